//! From a root of some equations to a solution of the whole model.

use qmod_interval::Interval;
use qmod_model::Relation;

use super::exact;
use super::newton::{Isolation, Prover, Root};
use super::square::Square;
use crate::eval::Slot;
use crate::system::System;
use crate::tuning::prove::feasibility::*;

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

/// Whether a root solves the whole model. Its enclosure may narrow.
pub(crate) fn check_feasibility(prover: &mut Prover, root: &mut Root) -> Verdict {
    match check_by_intervals(prover, root) {
        doubt @ (Verdict::NearEdge | Verdict::NearEquation) => {
            exact::settle(prover, root).unwrap_or(doubt)
        }
        certain => certain,
    }
}

/// For each constraint, whether a root of `square` satisfies it if it is defined there.
pub(super) fn granted(system: &System, square: &Square) -> Vec<bool> {
    let constraints = &system.tape.constraints;
    let mut is_zero = vec![false; system.tape.model_len];
    for &equation in &square.equations {
        is_zero[constraints[equation].0] = true;
    }
    let is_granted = |(&(slot, relation), &is_implied): (&(Slot, Relation), &bool)| {
        is_implied || is_zero[slot] && relation != Relation::Less
    };
    constraints.iter().zip(&system.is_implied).map(is_granted).collect()
}

fn check_by_intervals(prover: &mut Prover, root: &Root) -> Verdict {
    let (system, enclosure) = (prover.system, &root.enclosure);
    let mut verdict = Verdict::Solution;
    for (slot, variable) in system.model().variables.iter().enumerate() {
        let is_inside = variable.is_fixed() || enclosure[slot].is_subset_of(system.inner[slot]);
        let is_outside = !enclosure[slot].overlaps(system.outer[slot]);
        verdict = verdict.and((is_inside || is_outside).then_some(!is_outside), Verdict::NearEdge);
    }
    let evaluated = prover.evaluator.evaluate_tightly(enclosure);
    for (index, is_granted) in granted(system, &root.square).into_iter().enumerate() {
        let holds =
            evaluated.decide(index).or((is_granted && evaluated.is_defined(index)).then_some(true));
        verdict = verdict.and(holds, Verdict::doubting(system.tape.constraints[index].1));
    }
    verdict
}

/// A small box near `point` that is proved to hold a solution, by Hansen's method of holding the
/// spare variables fixed. Only the `movable` ones leave their values, those of greater weight
/// first; integer variables must be whole.
pub(crate) fn solution_near(
    prover: &mut Prover,
    point: &[f64],
    movable: &[(Slot, f64)],
) -> Option<Vec<Interval>> {
    let system = prover.system;
    let variables = system.model().variables.iter().zip(point).zip(&system.outer);
    let start = variables.map(|((variable, &x), &domain)| {
        let is_valid = x.is_finite() && (!variable.is_integer || x == x.round());
        is_valid.then(|| if variable.is_fixed() { domain } else { Interval::point(x) })
    });
    let mut bounds: Vec<_> = start.collect::<Option<_>>()?;
    let square = prover.pick_square(&bounds, movable)?;
    let mut root = if square.len() == 0 {
        Root { enclosure: bounds.clone(), uniqueness_box: bounds, square }
    } else {
        prover.polish(&square, &mut bounds).then_some(())?;
        for &slot in &square.unknowns {
            bounds[slot] = bounds[slot].inflated(AROUND_A_POLISHED_POINT);
        }
        let Isolation::Root(root) = prover.isolate_square(square, &mut bounds) else { return None };
        root
    };
    (check_feasibility(prover, &mut root) == Verdict::Solution).then_some(root.enclosure)
}
