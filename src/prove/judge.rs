//! From a root of some equations to a solution of the whole model.

use super::Prover;
use super::newton::{Isolation, Root};
use crate::eval::Slot;
use crate::interval::{Interval, Regularity};
use crate::ir::Relation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Solution,
    NoSolution,
    /// All the equations hold, but a bound or an inequality may not.
    NearEdge,
    /// An equation outside the square system may not hold.
    NearEquation,
}

impl Verdict {
    /// The verdict after one more condition, whose doubt would mean `doubt`.
    pub(super) fn and(self, holds: Option<bool>, doubt: Self) -> Self {
        match (self, holds) {
            (Self::NoSolution, _) | (_, Some(false)) => Self::NoSolution,
            (Self::NearEquation, _) | (_, Some(true)) => self,
            (_, None) => doubt,
        }
    }

    pub(super) fn doubting(relation: Relation) -> Self {
        if relation == Relation::Equal { Self::NearEquation } else { Self::NearEdge }
    }
}

impl Prover<'_> {
    /// Whether the root that was just isolated solves the model. Its enclosure may narrow.
    pub fn judge(&mut self, root: &mut Root) -> Verdict {
        match self.judge_by_intervals(&root.enclosure) {
            doubt @ (Verdict::NearEdge | Verdict::NearEquation) => {
                self.settle(root).unwrap_or(doubt)
            }
            certain => certain,
        }
    }

    /// For each constraint, whether the square system's root satisfies it if it is defined there.
    pub(super) fn granted(&self) -> Vec<bool> {
        let constraints = &self.system.tape.constraints;
        let mut is_zero = vec![false; self.system.tape.model_len];
        self.square.equations.iter().for_each(|&equation| is_zero[constraints[equation].0] = true);
        let granted = constraints.iter().zip(&self.system.is_implied);
        granted
            .map(|(&(slot, relation), &is_implied)| {
                is_implied || is_zero[slot] && relation != Relation::Less
            })
            .collect()
    }

    fn judge_by_intervals(&mut self, enclosure: &[Interval]) -> Verdict {
        let system = self.system;
        let mut verdict = Verdict::Solution;
        for (slot, variable) in system.model.variables.iter().enumerate() {
            let is_inside = variable.is_fixed() || enclosure[slot].is_subset_of(system.inner[slot]);
            let is_outside = !enclosure[slot].overlaps(system.outer[slot]);
            verdict =
                verdict.and((is_inside || is_outside).then_some(!is_outside), Verdict::NearEdge);
        }
        self.evaluator.evaluate_tightly(enclosure);
        for (index, is_granted) in self.granted().into_iter().enumerate() {
            let (slot, relation) = system.tape.constraints[index];
            let is_defined = self.evaluator.regularity(slot) >= Regularity::Defined;
            let holds = self.evaluator.decide(index).or((is_granted && is_defined).then_some(true));
            verdict = verdict.and(holds, Verdict::doubting(relation));
        }
        verdict
    }

    /// A small box near `point` that is proved to hold a solution. Only the `movable` variables
    /// leave their values, those of greater weight first; integer variables must be whole.
    pub fn solution_near(
        &mut self,
        point: &[f64],
        movable: &[(Slot, f64)],
    ) -> Option<Vec<Interval>> {
        let system = self.system;
        let variables = system.model.variables.iter().zip(point).zip(&system.outer);
        let start = variables.map(|((variable, &x), &domain)| {
            let is_valid = x.is_finite() && (!variable.is_integer || x == x.round());
            is_valid.then(|| if variable.is_fixed() { domain } else { Interval::point(x) })
        });
        let mut bounds: Vec<_> = start.collect::<Option<_>>()?;
        if !self.pick_square(&bounds, movable) {
            return None;
        }
        let mut root = if self.square.len() == 0 {
            Root { enclosure: bounds.clone(), region: bounds }
        } else {
            self.polish(&mut bounds).then_some(())?;
            for &slot in &self.square.unknowns {
                let margin = 1e-10 * bounds[slot].magnitude() + 1e-13;
                bounds[slot] = bounds[slot] + Interval::new(-margin, margin);
            }
            let Isolation::Root(root) = self.isolate_square(&mut bounds) else { return None };
            root
        };
        (self.judge(&mut root) == Verdict::Solution).then_some(root.enclosure)
    }
}
