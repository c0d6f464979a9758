//! Values and gradients at one point in plain doubles: fast, and never more than a hint.

use qmod_interval::Interval;
use qmod_model::limits::Limits;

use super::tape::{Formula, Op, Slot, Tape};

pub(crate) struct Sampler<'a> {
    tape: &'a Tape,
    pub limits: Limits,
    /// NaN where undefined, or if a limit was reached.
    values: Vec<f64>,
    /// Each slot's derivatives by its first two operands.
    partials: Vec<[f64; 2]>,
    adjoints: Vec<f64>,
    /// Work done so far; see [`Op::work`].
    pub work: u64,
}

impl<'a> Sampler<'a> {
    pub fn new(tape: &'a Tape, limits: &Limits) -> Self {
        let len = tape.model_len;
        Self {
            tape,
            limits: limits.clone(),
            values: vec![0.0; len],
            partials: vec![[0.0; 2]; len],
            adjoints: vec![0.0; len],
            work: 0,
        }
    }

    pub fn value(&self, slot: Slot) -> f64 {
        self.values[slot]
    }

    pub fn evaluate(&mut self, point: &[f64]) {
        self.work += 6 * self.values.len() as u64;
        self.values[..point.len()].copy_from_slice(point);
        for slot in point.len()..self.values.len() {
            let values = &self.values;
            let (value, first, second) = match self.tape.ops[slot] {
                ref op if op.is_cut_short(&self.limits) => (f64::NAN, 0.0, 0.0),
                Op::Variable => continue,
                Op::Constant(value) => (value.midpoint(), 0.0, 0.0),
                Op::Sum(ref sum) => {
                    let parts = sum.parts.iter().map(|part| part.factor * values[part.slot]);
                    (sum.constant.midpoint() + parts.sum::<f64>(), 0.0, 0.0)
                }
                Op::Mul(a, b) => (values[a] * values[b], values[b], values[a]),
                Op::Div(a, b) => {
                    (values[a] / values[b], 1.0 / values[b], -values[a] / (values[b] * values[b]))
                }
                Op::Power(a, power) => {
                    (values[a].powi(power), f64::from(power) * values[a].powi(power - 1), 0.0)
                }
                Op::Univariate(ref polynomial, a) => {
                    let (value, derivative) = polynomial.approximate(values[a]);
                    (value, derivative, 0.0)
                }
                Op::Entropy(..) => (f64::NAN, 0.0, 0.0),
                Op::Unary(function, a) => {
                    let (value, derivative) = function.approximate(values[a]);
                    (value, derivative, 0.0)
                }
                Op::Binary(function, a, b) => function.approximate(values[a], values[b]),
                Op::If { test, relation, then, otherwise } => {
                    match relation.decide_over(Interval::point(values[test])) {
                        Some(true) => (values[then], 1.0, 0.0),
                        _ => (values[otherwise], 0.0, 1.0),
                    }
                }
            };
            (self.values[slot], self.partials[slot]) = (value, [first, second]);
        }
    }

    /// The derivatives of an evaluated formula by each of its variables.
    pub fn gradient(&mut self, formula: &Formula, mut visit: impl FnMut(Slot, f64)) {
        self.work += 4 * (formula.steps.len() + formula.variables.len()) as u64;
        let mut adjoints = std::mem::take(&mut self.adjoints);
        adjoints[formula.root] = 1.0;
        for &slot in formula.steps.iter().rev() {
            let adjoint = std::mem::take(&mut adjoints[slot]);
            if adjoint != 0.0 {
                self.for_each_partial(slot, |operand, partial| {
                    adjoints[operand] += adjoint * partial
                });
            }
        }
        for &slot in &formula.variables {
            visit(slot, std::mem::take(&mut adjoints[slot]));
        }
        self.adjoints = adjoints;
    }

    /// An evaluated slot's derivative by each of its operands.
    #[inline]
    pub fn for_each_partial(&self, slot: Slot, mut visit: impl FnMut(Slot, f64)) {
        let [first, second] = self.partials[slot];
        match self.tape.ops[slot] {
            Op::Variable | Op::Constant(_) => {}
            Op::Sum(ref sum) => sum.parts.iter().for_each(|part| visit(part.slot, part.factor)),
            Op::Power(a, _) | Op::Univariate(_, a) | Op::Unary(_, a) => visit(a, first),
            Op::Mul(a, b)
            | Op::Div(a, b)
            | Op::Entropy(a, b)
            | Op::Binary(_, a, b)
            | Op::If { then: a, otherwise: b, .. } => {
                visit(a, first);
                visit(b, second);
            }
        }
    }
}
