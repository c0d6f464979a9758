//! Branch and bound: pruning by cost, and feasible points that lower the bar.
//!
//! The cost is the objective, negated for `maximize`.

use super::plan::Plan;
use super::pool::Limits;
use super::state::Incumbent;
use super::strategy::Pruning;
use super::worker::{Batch, Task, Worker};
use crate::eval::Infeasible;
use crate::interval::Interval;
use crate::ir::{Goal, Sense};

const MAX_ROUNDS: usize = 3;
/// A feasible point cheaper than minus this, with no lower bound in sight, ends the search.
pub(super) const UNBOUNDED_COST: f64 = 1e100;

/// Points that cost more than this cannot beat `best_cost` by the gap. It rises with `best_cost`.
pub(super) fn within_gap(best_cost: f64, gap: f64) -> f64 {
    if best_cost.is_finite() {
        best_cost - 0.999 * gap / (1.0 + gap) * best_cost.abs().max(1.0)
    } else {
        best_cost
    }
}

/// Points that cost more than this are of no interest.
pub(super) fn cutoff(plan: &Plan, best_cost: f64) -> f64 {
    if plan.settings.all_optima { best_cost } else { within_gap(best_cost, plan.gap) }
}

/// Encloses the optimum, given the least cost in the boxes that are left.
pub(super) fn objective(
    plan: &Plan,
    lowest_cost: f64,
    incumbent: Option<&Incumbent>,
) -> Option<Interval> {
    let Goal::Optimize(sense, _) = plan.system.model.goal else { return None };
    let cost = match incumbent {
        Some(best) => Interval::new(
            lowest_cost.min(best.cost.lo).min(cutoff(plan, best.cost.hi)),
            best.cost.hi,
        ),
        None if lowest_cost == f64::INFINITY => return None,
        None => Interval::new(lowest_cost, f64::INFINITY),
    };
    Some(if sense == Sense::Maximize { -cost } else { cost })
}

impl Worker<'_> {
    pub(super) fn prune_for_cost(
        &mut self,
        task: &mut Task,
        batch: &mut Batch,
        limits: &Limits,
    ) -> Result<Pruning, Infeasible> {
        let Some(cost) = self.plan.system.tape.cost else { return Ok(Pruning::Undecided) };
        if task.least_cost > cutoff(self.plan, self.best_cost) {
            return Err(Infeasible);
        }
        self.strategy.load(&mut self.domains, &task.bounds)?;
        let mut pruning = Pruning::Undecided;
        // A better incumbent is a tighter constraint, and worth another round.
        for _ in 0..MAX_ROUNDS {
            self.domains
                .narrow(cost, Interval::new(task.least_cost, cutoff(self.plan, self.best_cost)))?;
            self.domains.propagate()?;
            self.drop_slopes()?;
            pruning = self.strategy.prune(&mut self.domains, &mut self.prover, limits)?;
            task.least_cost = task.least_cost.max(self.domains.value(cost).lo);
            let is_last_chance = self.plan.precision.is_narrow(self.domains.bounds())
                && task.least_cost < within_gap(self.best_cost, self.plan.gap);
            if matches!(pruning, Pruning::Stopped) || !self.scout(batch, is_last_chance) {
                break;
            }
        }
        Ok(pruning)
    }

    /// Whether splitting the box would tell no more: it is settled, or so far out that all overflows.
    pub(super) fn is_final(&self, task: &Task) -> bool {
        let is_far_out = task.bounds.iter().any(|bound| bound.mignitude() > 1e150);
        let is_settled = task.least_cost >= within_gap(self.best_cost, self.plan.gap);
        is_settled && self.plan.precision.is_reportable(&task.bounds)
            || is_far_out && task.least_cost == f64::NEG_INFINITY
    }
}
