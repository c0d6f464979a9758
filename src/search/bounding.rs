//! Branch and bound: pruning by cost, and feasible points that lower the bar.
//!
//! The cost is the objective, negated for `maximize`.

use super::plan::Plan;
use super::pool::Limits;
use super::state::Incumbent;
use super::strategy::Pruning;
use super::worker::{Batch, Task, Worker};
use crate::eval::Infeasible;
use crate::interval::{Interval, Regularity};
use crate::ir::{Goal, Sense};

/// A feasible point cheaper than minus this, with no lower bound in sight, ends the search.
pub(super) const UNBOUNDED_COST: f64 = 1e100;

/// What a thread remembers from one slice of the search to the next.
#[derive(Clone, Default)]
pub(super) struct Memory {}

pub(super) struct Bounder {}

impl Bounder {
    pub fn new(_plan: &Plan) -> Self {
        Self {}
    }
}

/// Points that cost more than this cannot beat `best_cost` by the gap. It rises with `best_cost`.
pub(super) fn within_gap(best_cost: f64, gap: f64) -> f64 {
    if best_cost.is_finite() { best_cost - 0.999 * gap / (1.0 + gap) * best_cost.abs().max(1.0) } else { best_cost }
}

/// Points that cost more than this are of no interest.
pub(super) fn cutoff(plan: &Plan, best_cost: f64) -> f64 {
    if plan.settings.all_optima { best_cost } else { within_gap(best_cost, plan.gap) }
}

/// Encloses the optimum, given the least cost in the boxes that are left.
pub(super) fn objective(plan: &Plan, lowest_cost: f64, incumbent: Option<&Incumbent>) -> Option<Interval> {
    let Goal::Optimize(sense, _) = plan.system.model.goal else { return None };
    let cost = match incumbent {
        Some(best) => Interval::new(lowest_cost.min(best.cost.lo).min(cutoff(plan, best.cost.hi)), best.cost.hi),
        None if lowest_cost == f64::INFINITY => return None,
        None => Interval::new(lowest_cost, f64::INFINITY),
    };
    Some(if sense == Sense::Maximize { -cost } else { cost })
}

impl Worker<'_> {
    pub(super) fn prune_for_cost(&mut self, task: &mut Task, batch: &mut Batch, limits: &Limits) -> Result<Pruning, Infeasible> {
        let Some(cost) = self.plan.system.tape.cost else { return Ok(Pruning::Undecided) };
        if task.least_cost > cutoff(self.plan, self.best_cost) {
            return Err(Infeasible);
        }
        self.strategy.load(&mut self.domains, &task.bounds)?;
        self.domains.narrow(cost, Interval::new(task.least_cost, cutoff(self.plan, self.best_cost)))?;
        let pruning = self.strategy.prune(&mut self.domains, &mut self.prover, limits)?;
        task.least_cost = task.least_cost.max(self.domains.value(cost).lo);

        let relaxed = self.strategy.quad.as_ref().filter(|quad| self.strategy.has_relaxed && !quad.candidate.is_empty());
        let middle = || self.domains.bounds().iter().map(|bound| bound.midpoint()).collect();
        let point = relaxed.map_or_else(middle, |quad| quad.candidate.clone());
        if let Some(found) = self.feasible_near(point).filter(|found| found.cost.hi < self.best_cost) {
            self.best_cost = found.cost.hi;
            Incumbent::keep_better(&mut batch.incumbent, found);
        }
        Ok(pruning)
    }

    /// Whether the box needs no more splitting.
    pub(super) fn is_optimal_enough(&self, task: &Task) -> bool {
        task.least_cost >= within_gap(self.best_cost, self.plan.gap) && self.plan.precision.is_narrow(&task.bounds)
    }

    /// A proved feasible point near `point`.
    pub(super) fn feasible_near(&mut self, mut point: Vec<f64>) -> Option<Incumbent> {
        let system = &self.plan.system;
        let cost = system.tape.cost?;
        for (slot, x) in point.iter_mut().enumerate() {
            let Interval { lo, hi } = system.inner[slot];
            *x = x.min(hi).max(lo);
            if system.tape.is_integer(slot) {
                *x = x.round();
            }
        }
        let room = |slot: usize| (point[slot] - system.inner[slot].lo).min(system.inner[slot].hi - point[slot]);
        let movable: Vec<_> = system.unknowns.iter().map(|&slot| (slot, room(slot).min(1.0 + point[slot].abs()))).collect();
        let bounds = self.prover.solution_near(&point, &movable)?;
        let evaluator = &mut self.prover.evaluator;
        evaluator.evaluate_tightly(&bounds);
        let value = evaluator.value(cost);
        let is_defined = evaluator.regularity(cost) >= Regularity::Defined && value.hi.is_finite();
        is_defined.then(|| Incumbent { bounds, cost: Interval::new(cutoff(self.plan, value.hi), value.hi) })
    }
}
