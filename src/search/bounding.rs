//! Branch and bound: pruning by cost, and feasible points that lower the bar.
//!
//! The cost is the objective, negated for `maximize`.

use super::pool::Limits;
use super::settings::Settings;
use super::state::Incumbent;
use super::strategy::Pruning;
use super::worker::{Batch, Task, Worker};
use crate::eval::Infeasible;
use crate::interval::Interval;
use crate::ir::{Goal, Model, Sense};

const MAX_ROUNDS: usize = 3;
const DEFAULT_GAP: f64 = 1e-6;

pub(super) fn gap(settings: &Settings) -> f64 {
    settings.gap.filter(|gap| *gap >= 0.0).unwrap_or(DEFAULT_GAP).min(1e6)
}

/// Points that cost more than this cannot beat `best_cost` by the gap. It rises with `best_cost`.
pub(super) fn within_gap(best_cost: f64, gap: f64) -> f64 {
    if best_cost.is_finite() {
        (best_cost - 0.999 * gap / (1.0 + gap) * best_cost.abs().max(1.0)).max(f64::MIN)
    } else {
        best_cost
    }
}

/// Points that cost more than this are of no interest.
pub(super) fn cutoff(settings: &Settings, best_cost: f64) -> f64 {
    if settings.all_optima { best_cost } else { within_gap(best_cost, gap(settings)) }
}

/// Encloses the optimum, given the least cost in the boxes that are left.
pub(super) fn objective(
    model: &Model,
    settings: &Settings,
    lowest_cost: f64,
    incumbent: Option<&Incumbent>,
) -> Option<Interval> {
    let Goal::Optimize(sense, _) = model.goal else { return None };
    let cost = match incumbent {
        Some(best) => Interval::new(
            lowest_cost.min(best.cost.lo).min(cutoff(settings, best.cost.hi)),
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
        if task.least_cost > cutoff(&self.plan.settings, self.best_cost) {
            return Err(Infeasible);
        }
        self.strategy.load(&mut self.domains, &task.bounds)?;
        let mut pruning = Pruning::Undecided;
        // A better incumbent is a tighter constraint, and worth another round.
        for _ in 0..MAX_ROUNDS {
            self.domains.narrow(
                cost,
                Interval::new(task.least_cost, cutoff(&self.plan.settings, self.best_cost)),
            )?;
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
