//! Looks for cheap feasible points, by local descent followed by a proof.

use super::bounding::cutoff;
use super::state::Incumbent;
use super::worker::{Batch, Worker};
use crate::interval::{Interval, Regularity};
use crate::local::Target;

/// After failures, descents get down to one part in this many of the work.
const MAX_PATIENCE: u64 = 32;

/// When the next descent is due.
#[derive(Clone, Default)]
pub(super) struct Scouting {
    descents: u64,
    patience: u64,
    /// The thread's total work at which the next one may start.
    due: u64,
}

impl Worker<'_> {
    /// Tries for a better incumbent from the current box, if it is time. Returns whether it did.
    pub(super) fn scout(&mut self, batch: &mut Batch, is_urgent: bool) -> bool {
        let (now, start) = (self.strategy.experience.work, self.work());
        let scouting = &self.strategy.experience.scouting;
        if now < scouting.due && !is_urgent {
            return false;
        }
        let relaxed = self.strategy.used_quad().filter(|quad| !quad.candidate.is_empty());
        // The box may have narrowed since it was relaxed.
        let coordinate = |(slot, bound): (usize, &Interval)| {
            relaxed
                .map_or(bound.midpoint(), |quad| quad.candidate[slot].min(bound.hi).max(bound.lo))
        };
        let mut point: Vec<_> = self.domains.bounds().iter().enumerate().map(coordinate).collect();
        if scouting.descents == 0 {
            let variables = &self.plan.system.model.variables;
            point
                .iter_mut()
                .zip(variables)
                .for_each(|(x, variable)| *x = variable.start.unwrap_or(*x));
        }
        let mut found =
            self.descend_from(point, if is_urgent { f64::INFINITY } else { self.best_cost });
        if is_urgent && found.is_none() {
            let simplest = self.prover.solution_at_simplest_point(self.domains.bounds());
            found = simplest.and_then(|bounds| self.priced(bounds));
        }
        let found = found.filter(|found| found.cost.hi < self.best_cost);
        let is_progress = found
            .as_ref()
            .is_some_and(|found| found.cost.hi < cutoff(&self.plan.settings, self.best_cost));
        let spent = self.work() - start;
        let most = if self.best_cost.is_finite() { MAX_PATIENCE } else { 2 };
        let scouting = &mut self.strategy.experience.scouting;
        scouting.descents += 1;
        scouting.patience = if is_progress { 1 } else { (2 * scouting.patience).clamp(1, most) };
        scouting.due = now + (1 + scouting.patience) * spent;
        if let Some(found) = found {
            self.best_cost = found.cost.hi;
            Incumbent::keep_better(&mut batch.incumbent, found);
        }
        is_progress
    }

    /// A proved feasible point at the end of a descent, if that looks like beating `cost_to_beat`.
    pub(super) fn descend_from(
        &mut self,
        mut point: Vec<f64>,
        cost_to_beat: f64,
    ) -> Option<Incumbent> {
        let system = &self.plan.system;
        for (slot, x) in point.iter_mut().enumerate() {
            let Interval { lo, hi } = system.inner[slot];
            *x = x.min(hi).max(lo);
            if system.tape.is_integer(slot) {
                *x = x.round().min(hi.floor()).max(lo.ceil());
            }
        }
        let accuracy = (1e-4 * self.plan.gap).clamp(1e-14, 1e-9);
        let start = point.clone();
        let target =
            Target { bounds: &system.inner, accuracy, cost_to_beat, limits: &self.plan.limits };
        if !self.descend(&mut point, &target) {
            return None;
        }
        // First with the variables that are at a bound held exactly there.
        let snapped = point.iter().zip(&system.inner).map(|(&x, bound)| {
            [bound.lo, bound.hi]
                .into_iter()
                .find(|end| (x - end).abs() <= 1e-10 * x.abs().max(1.0))
                .unwrap_or(x)
        });
        let snapped: Vec<_> = snapped.collect();
        let found = self.prove_near(&snapped).or_else(|| self.prove_inside(point, &target));
        found.or_else(|| self.prove_near(&start))
    }

    /// Tries again from just inside the bounds, where every variable can give way.
    fn prove_inside(&mut self, mut point: Vec<f64>, target: &Target) -> Option<Incumbent> {
        let accuracy = 10.0 * target.accuracy;
        let inside: Vec<_> = target.bounds.iter().map(|&bound| shrunk(bound, accuracy)).collect();
        for &slot in &self.plan.system.unknowns {
            point[slot] = point[slot].min(inside[slot].hi).max(inside[slot].lo);
        }
        self.descend(&mut point, &Target { bounds: &inside, accuracy, ..*target })
            .then(|| self.prove_near(&point))?
    }

    fn descend(&mut self, point: &mut [f64], target: &Target) -> bool {
        let Some(solver) = &mut self.local_solver else { return true };
        let before = solver.work();
        let cost = solver.descend(point, target);
        self.domains.meter.add(solver.work() - before);
        // Without an incumbent, even the point where a descent broke down is worth a try.
        cost.is_some_and(|cost| cost < target.cost_to_beat - target.accuracy * cost.abs())
            || target.cost_to_beat == f64::INFINITY
    }

    fn prove_near(&mut self, point: &[f64]) -> Option<Incumbent> {
        let system = &self.plan.system;
        let room = |slot: usize| {
            (point[slot] - system.inner[slot].lo).min(system.inner[slot].hi - point[slot])
        };
        let movable: Vec<_> = system
            .unknowns
            .iter()
            .map(|&slot| (slot, room(slot).min(1.0 + point[slot].abs())))
            .collect();
        self.domains.meter.add(20 * self.domains.pass_cost());
        let bounds = self.prover.solution_near(point, &movable)?;
        self.priced(bounds)
    }

    /// A box that holds a feasible point, with its cost, if that is defined.
    fn priced(&mut self, bounds: Vec<Interval>) -> Option<Incumbent> {
        let (evaluator, cost) = (&mut self.prover.evaluator, self.plan.system.tape.cost?);
        evaluator.evaluate_tightly(&bounds);
        let most = evaluator.value(cost).hi;
        let is_defined = evaluator.regularity(cost) >= Regularity::Defined && most.is_finite();
        is_defined.then(|| Incumbent {
            bounds,
            cost: Interval::new(cutoff(&self.plan.settings, most), most),
        })
    }
}

fn shrunk(bound: Interval, share: f64) -> Interval {
    let margin = |end: f64| {
        if end.is_finite() {
            (share * end.abs().max(1.0)).min(0.25 * bound.width().max(0.0))
        } else {
            0.0
        }
    };
    Interval::new(bound.lo + margin(bound.lo), bound.hi - margin(bound.hi))
}
