//! Values and gradients of the model in any kind of number, assuming none of its constraints.

use qmod_interval::{Interval, audit};
use qmod_model::limits::{Limits, Meter};

use super::Arithmetic;
use super::tape::{Formula, Op, Slot, Tape};

/// What a limit cuts short comes out as [`Arithmetic::unknown`].
pub(crate) struct Evaluator<'a, N: Arithmetic = Interval> {
    pub tape: &'a Tape,
    pub(super) values: Vec<N>,
    pub(super) notes: Vec<N::Note>,
    adjoints: Vec<N>,
    /// Whether the last evaluation has met an undefined value.
    pub(super) has_undefined: bool,
    /// Work done so far; see [`Op::work`].
    pub meter: Meter,
    pass_work: u64,
}

/// At one point, in plain doubles.
pub(crate) type Sampler<'a> = Evaluator<'a, f64>;

impl<'a, N: Arithmetic> Evaluator<'a, N> {
    pub fn new(tape: &'a Tape, limits: &Limits) -> Self {
        let zeros = vec![N::constant(Interval::ZERO); tape.model_len];
        Self {
            tape,
            values: zeros.clone(),
            notes: vec![N::Note::default(); tape.model_len],
            adjoints: zeros,
            has_undefined: false,
            meter: Meter::new(limits),
            pass_work: tape.ops[..tape.model_len].iter().map(N::work).sum(),
        }
    }

    pub fn value(&self, slot: Slot) -> N {
        self.values[slot].clone()
    }

    pub fn evaluate_at(&mut self, variables: &[N]) {
        self.run::<false>(variables);
    }

    pub(super) fn run<const CAREFULLY: bool>(&mut self, variables: &[N]) {
        self.meter.add(self.pass_work);
        self.values[..variables.len()].clone_from_slice(variables);
        self.run_steps::<CAREFULLY>(variables.len()..self.values.len());
    }

    #[inline(always)]
    pub(super) fn run_steps<const CAREFULLY: bool>(&mut self, steps: impl Iterator<Item = Slot>) {
        let Self { tape, values, notes, meter, .. } = self;
        let mut has_undefined = false;
        for slot in steps {
            let value = match &tape.ops[slot] {
                op if has_undefined && op.lacks_an_operand(values) => N::undefined(),
                op if op.is_cut_short(meter.limits()) => N::unknown(),
                Op::Sum(sum) if CAREFULLY => N::careful_sum(sum, values),
                op => op.apply(values, &mut notes[slot]),
            };
            has_undefined |= value.is_undefined();
            values[slot] = value;
        }
        self.has_undefined = has_undefined;
    }

    /// The derivatives of an evaluated formula by each of its variables in turn, by reverse-mode
    /// automatic differentiation.
    #[inline]
    pub fn gradient(&mut self, formula: &Formula, mut visit: impl FnMut(Slot, N)) {
        let work =
            N::GRADIENT_WORK * formula.steps.len() as u64 + 4 * formula.variables.len() as u64;
        self.meter.add(work);
        if self.meter.is_stopped() {
            return formula.variables.iter().for_each(|&slot| visit(slot, N::unknown()));
        }
        audit::spend(|| work);
        let mut adjoints = std::mem::take(&mut self.adjoints);
        let take = |adjoint: &mut N| std::mem::replace(adjoint, N::constant(Interval::ZERO));
        adjoints[formula.root] = N::constant(Interval::ONE);
        for &slot in formula.steps.iter().rev() {
            let adjoint = take(&mut adjoints[slot]);
            if !adjoint.is_zero() && !self.values[slot].is_undefined() {
                self.for_each_partial(slot, |operand, partial| {
                    adjoints[operand].accumulate(&adjoint, &partial)
                });
            }
        }
        for &slot in &formula.variables {
            visit(slot, take(&mut adjoints[slot]));
        }
        self.adjoints = adjoints;
    }

    /// An evaluated slot's derivative by each operand that it depends on.
    #[inline(always)]
    pub fn for_each_partial(&self, slot: Slot, mut visit: impl FnMut(Slot, N)) {
        let (op, values, one) = (&self.tape.ops[slot], &self.values, || N::constant(Interval::ONE));
        let is_in_time = || !op.is_cut_short(self.meter.limits());
        match *op {
            Op::Sum(ref sum) => sum.parts.iter().for_each(|part| visit(part.slot, N::weight(part))),
            Op::Mul(a, b) => {
                visit(a, values[b].clone());
                visit(b, values[a].clone());
            }
            Op::Div(a, b) => {
                visit(a, one().over(&values[b]));
                visit(b, values[slot].negated().over(&values[b]));
            }
            Op::Power(a, 2) => visit(a, values[a].scaled(2.0)),
            Op::Power(a, exponent) => {
                visit(a, values[a].power(exponent - 1).scaled(exponent.into()))
            }
            Op::Unary(function, a) if is_in_time() => {
                visit(
                    a,
                    N::unary_derivative(function, &values[a], &values[slot], &self.notes[slot]),
                );
            }
            Op::Binary(function, a, b) if is_in_time() => {
                let (operands, note) = ([&values[a], &values[b]], &self.notes[slot]);
                let (left, right) = N::binary_derivatives(function, operands, &values[slot], note);
                visit(a, left);
                visit(b, right);
            }
            _ => match op.taken_branch(values) {
                Some(branch) => visit(branch, one()),
                None => op.for_each_operand(|operand| visit(operand, N::unknown())),
            },
        }
    }
}
