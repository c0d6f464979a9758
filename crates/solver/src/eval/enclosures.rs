//! Evaluation over a box, which also tells where the model is defined and where it is Lipschitz.

use qmod_interval::{Interval, Regularity};

use super::Evaluator;
use super::tape::{Formula, Op, Slot};

/// The values over one box. They can be read only until the evaluator moves on to another.
pub(crate) struct Evaluated<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    /// Whether all is Lipschitz. Otherwise the evaluator's notes say what is.
    is_regular: bool,
}

impl<'e, 'a> Evaluated<'e, 'a> {
    /// Encloses the slot's values where it is defined; empty if that is nowhere.
    pub fn value(&self, slot: Slot) -> Interval {
        self.evaluator.values[slot]
    }

    pub fn regularity(&self, slot: Slot) -> Regularity {
        if self.is_regular || slot < self.evaluator.tape.variable_count {
            Regularity::Lipschitz
        } else {
            self.evaluator.notes[slot]
        }
    }

    /// Whether constraint number `index` is defined all over the box.
    pub fn is_defined(&self, index: usize) -> bool {
        self.regularity(self.evaluator.tape.constraints[index].0) >= Regularity::Defined
    }

    /// Whether constraint number `index` holds all over the box, or nowhere in it.
    pub fn decide(&self, index: usize) -> Option<bool> {
        let (slot, relation) = self.evaluator.tape.constraints[index];
        if self.value(slot).is_empty() {
            return Some(false);
        }
        relation.decide_over(self.value(slot)).filter(|&holds| self.is_defined(index) || !holds)
    }

    /// Writes a formula's derivative by each of its variables. They enclose its generalised
    /// gradient only if it is Lipschitz on the box; otherwise they are a hint.
    pub fn gradient(&mut self, formula: &Formula, derivatives: &mut [Interval]) {
        let mut entries = derivatives.iter_mut();
        self.evaluator.gradient(formula, |_, derivative| {
            entries.next().into_iter().for_each(|entry| *entry = derivative)
        });
    }

    pub fn into_evaluator(self) -> &'e mut Evaluator<'a> {
        self.evaluator
    }
}

impl<'a> Evaluator<'a> {
    pub fn evaluate(&mut self, bounds: &[Interval]) -> Evaluated<'_, 'a> {
        self.run::<false>(bounds);
        self.graded(&self.tape.functions, bounds.len()..self.values.len())
    }

    /// As [`Evaluator::evaluate`], with the tighter sums that matter at a point.
    pub fn evaluate_tightly(&mut self, bounds: &[Interval]) -> Evaluated<'_, 'a> {
        self.run::<true>(bounds);
        self.graded(&self.tape.functions, bounds.len()..self.values.len())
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
        self.run_steps::<false>(formula.steps.iter().copied());
        let suspects = if self.tape.functions.is_empty() { &[][..] } else { &formula.steps };
        self.graded(suspects, formula.steps.iter().copied())
    }

    /// Among the `steps` that were evaluated, all but the `suspects` are polynomials.
    fn graded(
        &mut self,
        suspects: &[Slot],
        steps: impl Iterator<Item = Slot>,
    ) -> Evaluated<'_, 'a> {
        let is_regular = !self.has_undefined
            && suspects.iter().all(|&slot| self.own_regularity(slot) == Regularity::Lipschitz);
        if !is_regular {
            steps.for_each(|slot| self.notes[slot] = self.regularity(slot));
        }
        Evaluated { evaluator: self, is_regular }
    }

    /// Given that of its operands.
    fn regularity(&self, slot: Slot) -> Regularity {
        if self.values[slot].is_empty() {
            return Regularity::Partial;
        }
        let of = |operand: Slot| match operand < self.tape.variable_count {
            true => Regularity::Lipschitz,
            false => self.notes[operand],
        };
        let (op, mut least) = (&self.tape.ops[slot], self.own_regularity(slot));
        match (op, op.taken_branch(&self.values)) {
            // The test only has to be defined: its value does not reach the result.
            (&Op::If { test, .. }, Some(branch)) if of(test) != Regularity::Partial => {
                least = least.min(of(branch))
            }
            _ => op.for_each_operand(|operand| least = least.min(of(operand))),
        }
        least
    }

    #[inline(always)]
    fn own_regularity(&self, slot: Slot) -> Regularity {
        let (op, values) = (&self.tape.ops[slot], &self.values);
        match *op {
            Op::Div(_, divisor) | Op::Power(divisor, ..0) if values[divisor].contains(0.0) => {
                Regularity::Partial
            }
            Op::Unary(function, a) => function.regularity(values[a]),
            Op::Binary(function, a, b) => function.regularity(values[a], values[b]),
            Op::If { .. } if op.taken_branch(values).is_none() => Regularity::Defined,
            _ => Regularity::Lipschitz,
        }
    }
}
