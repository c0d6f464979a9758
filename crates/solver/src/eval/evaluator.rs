//! Values and gradients of the model over a box, assuming none of its constraints.

use qmod_interval::{Interval, Regularity, audit};
use qmod_model::limits::{Limits, Meter};

use super::tape::{Formula, Op, Slot, Tape};

pub(crate) struct Evaluator<'a> {
    pub tape: &'a Tape,
    values: Vec<Interval>,
    regularity: Vec<Regularity>,
    /// Whether `regularity` says Lipschitz throughout, which spares reading it.
    is_regular: bool,
    adjoints: Vec<Interval>,
    /// Work done so far; see [`Op::work`].
    pub meter: Meter,
    pass_work: u64,
}

/// The values over one box. They can be read only until the evaluator moves on to another.
pub(crate) struct Evaluated<'e, 'a>(&'e mut Evaluator<'a>);

impl<'e, 'a> Evaluated<'e, 'a> {
    /// Encloses the slot's values where it is defined; empty if that is nowhere.
    pub fn value(&self, slot: Slot) -> Interval {
        self.0.values[slot]
    }

    pub fn regularity(&self, slot: Slot) -> Regularity {
        self.0.regularity[slot]
    }

    /// Whether constraint number `index` is defined all over the box.
    pub fn is_defined(&self, index: usize) -> bool {
        self.regularity(self.0.tape.constraints[index].0) >= Regularity::Defined
    }

    /// Whether constraint number `index` holds all over the box, or nowhere in it.
    pub fn decide(&self, index: usize) -> Option<bool> {
        let (slot, relation) = self.0.tape.constraints[index];
        if self.value(slot).is_empty() {
            return Some(false);
        }
        relation.decide_over(self.value(slot)).filter(|&holds| self.is_defined(index) || !holds)
    }

    /// Writes a formula's derivative by each of its variables. They enclose its generalised
    /// gradient only if it is Lipschitz on the box; otherwise they are a hint.
    pub fn gradient(&mut self, formula: &Formula, derivatives: &mut [Interval]) {
        self.0.gradient(formula, derivatives);
    }

    pub fn into_evaluator(self) -> &'e mut Evaluator<'a> {
        self.0
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(tape: &'a Tape, limits: &Limits) -> Self {
        let len = tape.model_len;
        Self {
            tape,
            values: vec![Interval::ZERO; len],
            regularity: vec![Regularity::Lipschitz; len],
            is_regular: true,
            adjoints: vec![Interval::ZERO; len],
            meter: Meter::new(limits),
            pass_work: tape.ops[..len].iter().map(|op| u64::from(op.work())).sum(),
        }
    }

    pub fn evaluate(&mut self, bounds: &[Interval]) -> Evaluated<'_, 'a> {
        self.run::<false>(bounds);
        Evaluated(self)
    }

    /// As [`Evaluator::evaluate`], with the tighter sums that matter at a point.
    pub fn evaluate_tightly(&mut self, bounds: &[Interval]) -> Evaluated<'_, 'a> {
        self.run::<true>(bounds);
        Evaluated(self)
    }

    fn run<const TIGHT: bool>(&mut self, bounds: &[Interval]) {
        self.meter.add(self.pass_work);
        self.values[..bounds.len()].copy_from_slice(bounds);
        if !std::mem::replace(&mut self.is_regular, true) {
            self.regularity.fill(Regularity::Lipschitz);
        }
        for slot in bounds.len()..self.values.len() {
            self.step::<TIGHT>(slot);
        }
    }

    /// Evaluates one formula only; `bound` gives the domain of each of its variables.
    pub fn evaluate_formula(
        &mut self,
        formula: &Formula,
        bound: impl Fn(Slot) -> Interval,
    ) -> Evaluated<'_, 'a> {
        self.meter.add(8 * formula.steps.len() as u64);
        for &variable in &formula.variables {
            self.values[variable] = bound(variable);
        }
        for &slot in &formula.steps {
            self.step::<false>(slot);
        }
        Evaluated(self)
    }

    #[inline(always)]
    fn step<const TIGHT: bool>(&mut self, slot: Slot) {
        let op = &self.tape.ops[slot];
        if op.is_cut_short(self.meter.limits()) {
            self.is_regular = false;
            (self.values[slot], self.regularity[slot]) = (Interval::ENTIRE, Regularity::Partial);
            return;
        }
        if !self.is_regular {
            return self.step_irregular(slot);
        }
        self.values[slot] = match op {
            Op::Sum(sum) if TIGHT => sum.careful_image(&self.values),
            _ => op.image(&self.values),
        };
        let own = self.own_regularity(op);
        if own != Regularity::Lipschitz || self.values[slot].is_empty() {
            self.is_regular = false;
            self.step_irregular(slot);
        }
    }

    fn step_irregular(&mut self, slot: Slot) {
        let op = &self.tape.ops[slot];
        self.values[slot] = op.guarded_image(&self.values);
        if self.values[slot].is_empty() {
            self.regularity[slot] = Regularity::Partial;
            return;
        }
        let mut regularity = self.own_regularity(op);
        let mut inherit = |operand: Slot| regularity = regularity.min(self.regularity[operand]);
        match self.taken_branch(op) {
            Some((test, branch)) => {
                // The test only has to be defined: its value does not reach the result.
                inherit(branch);
                if self.regularity[test] == Regularity::Partial {
                    inherit(test);
                }
            }
            None => op.for_each_operand(inherit),
        }
        self.regularity[slot] = regularity;
    }

    /// The test of a conditional, and the branch that the whole box takes.
    fn taken_branch(&self, op: &Op) -> Option<(Slot, Slot)> {
        let Op::If { test, relation, then, otherwise } = *op else { return None };
        Some((test, if relation.decide_over(self.values[test])? { then } else { otherwise }))
    }

    #[inline(always)]
    fn own_regularity(&self, op: &Op) -> Regularity {
        let values = &self.values;
        match *op {
            Op::Div(_, divisor) | Op::Power(divisor, ..0) if values[divisor].contains(0.0) => {
                Regularity::Partial
            }
            Op::Unary(function, a) => function.regularity(values[a]),
            Op::Binary(function, a, b) => function.regularity(values[a], values[b]),
            Op::If { .. } if self.taken_branch(op).is_none() => Regularity::Defined,
            _ => Regularity::Lipschitz,
        }
    }

    /// Reverse-mode automatic differentiation.
    fn gradient(&mut self, formula: &Formula, derivatives: &mut [Interval]) {
        let work = 16 * formula.steps.len() as u64 + 4 * derivatives.len() as u64;
        self.meter.add(work);
        if self.meter.is_stopped() {
            return derivatives.fill(Interval::ENTIRE);
        }
        audit::spend(|| work);
        self.adjoints[formula.root] = Interval::ONE;
        for &slot in formula.steps.iter().rev() {
            let adjoint = std::mem::replace(&mut self.adjoints[slot], Interval::ZERO);
            if adjoint != Interval::ZERO && !self.values[slot].is_empty() {
                self.pull_back(slot, adjoint);
            }
        }
        for (derivative, &variable) in derivatives.iter_mut().zip(&formula.variables) {
            *derivative = std::mem::replace(&mut self.adjoints[variable], Interval::ZERO);
        }
    }

    #[inline(always)]
    fn pull_back(&mut self, slot: Slot, adjoint: Interval) {
        let op = &self.tape.ops[slot];
        let taken = self.taken_branch(op);
        let Self { values, adjoints, meter, .. } = self;
        let mut add = |operand: Slot, derivative: Interval| {
            let derivative = if derivative.is_empty() { Interval::ENTIRE } else { derivative };
            let share = if adjoint == Interval::ONE { derivative } else { adjoint * derivative };
            let total = &mut adjoints[operand];
            *total = if *total == Interval::ZERO { share } else { *total + share };
        };
        match *op {
            _ if op.is_cut_short(meter.limits()) => {
                op.for_each_operand(|operand| add(operand, Interval::ENTIRE));
            }
            Op::Variable | Op::Constant(_) => {}
            Op::Sum(ref sum) => {
                for part in &sum.parts {
                    add(part.slot, part.weight);
                }
            }
            Op::Mul(a, b) => {
                add(a, values[b]);
                add(b, values[a]);
            }
            Op::Div(a, b) => {
                add(a, Interval::ONE.div(values[b]));
                add(b, (-values[slot]).div(values[b]));
            }
            Op::Power(a, 2) => add(a, values[a].scaled(2.0)),
            Op::Power(a, exponent) => add(a, values[a].powi(exponent - 1).scaled(exponent.into())),
            Op::Univariate(..) | Op::Entropy(..) => {
                op.for_each_operand(|operand| add(operand, Interval::ENTIRE));
            }
            Op::Unary(function, a) => add(a, function.derivative(values[a], values[slot])),
            Op::Binary(function, a, b) => {
                let (left, right) = function.derivatives(values[a], values[b], values[slot]);
                add(a, left);
                add(b, right);
            }
            Op::If { .. } => match taken {
                Some((_, branch)) => add(branch, Interval::ONE),
                None => op.for_each_operand(|operand| add(operand, Interval::ENTIRE)),
            },
        }
    }
}
