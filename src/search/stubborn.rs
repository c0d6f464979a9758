//! Boxes that splitting does not resolve, because rounding or cancellation hides the answer.
//!
//! They get a second look: a brief search with the model's polynomials rewritten, exactly, about
//! the centre of the box.

use super::leaf::finding;
use super::outcome::{Kind, Reason};
use super::pool::Limits;
use super::precision::{Precision, relative_width};
use super::state::Finding;
use super::worker::{Batch, Task, Worker};
use crate::interval::Interval;

/// A second look may cost this many passes over the tape.
const SECOND_LOOK_PASSES: u64 = 50_000;
/// The least that the exact rewriting is charged.
const RECENTRING_PASSES: u64 = 2_000;
/// A wide box may need recentring again in its parts.
const MAX_NESTED_LOOKS: u8 = 2;
/// Only a box narrower than this is taken for noise on the word of Newton's method.
const BLURRED_WIDTH: f64 = 1e-3;

/// The test costs an evaluation, so below the first levels of the tree it runs on every fourth.
/// Going by level, not by count, leaves no path on which noise is split without end.
fn is_noise_test_due(task: &Task) -> bool {
    let exponent = task.share.to_bits() >> (f64::MANTISSA_DIGITS - 1);
    task.share > 0.01 || exponent.is_multiple_of(4)
}

impl Worker<'_> {
    /// Whether the evaluated box was dealt with here, and needs no split.
    pub(super) fn report_if_stubborn(
        &mut self,
        task: &Task,
        batch: &mut Batch,
        limits: &Limits,
    ) -> bool {
        let (plan, bounds) = (self.plan, &task.bounds);
        // Sample points say nothing about the small end of a domain that spans many magnitudes.
        let is_of_one_scale =
            bounds.iter().all(|&bound| relative_width(bound) < 4.0 || bound.mignitude() > 1e100);
        let is_deep = task.share < 0.01;
        if !is_of_one_scale || plan.looks > 0 && !is_deep {
            return false;
        }
        if is_deep
            && is_noise_test_due(task)
            && self.may_recentre(bounds)
            && self.has_rewritable_equation()
            && self.prover.is_cancelling(bounds)
        {
            let found = self.search_recentred(bounds, plan.precision.clone(), task, limits);
            self.strategy.experience.record_look(found.is_some());
            // What is not proved from this far off may yet be from nearer by.
            if let Some(found) =
                found.filter(|found| found.iter().all(|found| found.kind == Kind::Unique))
            {
                batch.findings.extend(found);
                return true;
            }
        }
        let is_small = || bounds.iter().all(|&bound| relative_width(bound) < BLURRED_WIDTH);
        let is_blurred =
            self.strategy.has_tried_newton && self.prover.is_blurred(bounds) && is_small();
        let is_noise = is_blurred || is_noise_test_due(task) && self.prover.is_noise(bounds);
        if !is_noise || plan.precision.is_narrow(bounds) {
            return false;
        }
        if !self.look_again(bounds, plan.precision.clone(), task, batch, limits) {
            let reason = self.diagnose(bounds).unwrap_or(Reason::MultipleRoot);
            batch.findings.push(finding(Kind::Unknown, bounds.clone(), Some(reason), task));
        }
        true
    }

    /// Searches a stubborn box again. Returns whether that settled the box, in which case what it
    /// found has been reported.
    pub(super) fn look_again(
        &mut self,
        bounds: &[Interval],
        precision: Precision,
        task: &Task,
        batch: &mut Batch,
        limits: &Limits,
    ) -> bool {
        // Looking ever closer at noise would only scatter a cluster.
        if self.plan.looks > 0 || !self.may_recentre(bounds) {
            return false;
        }
        let found = self.search_recentred(bounds, precision, task, limits);
        let has_decided = found
            .as_ref()
            .is_some_and(|found| found.iter().all(|found| found.kind != Kind::Unknown));
        self.strategy.experience.record_look(has_decided);
        found.map(|found| batch.findings.extend(found)).is_some()
    }

    /// Recentring leaves alone an equation that may be undefined.
    fn has_rewritable_equation(&self) -> bool {
        let (model, equations) = (self.plan.system.model, &self.plan.system.equations);
        equations
            .iter()
            .any(|&index| model.graph.is_total(model.constraints[index].condition.value))
    }

    fn may_recentre(&self, bounds: &[Interval]) -> bool {
        let is_suitable =
            self.plan.looks < MAX_NESTED_LOOKS && !self.plan.system.is_underdetermined();
        is_suitable
            && bounds.iter().all(|bound| bound.magnitude() <= 1e100)
            && self.strategy.experience.may_look_again()
    }

    /// What a brief search finds with the model recentred on the box; `None` if it did not end.
    fn search_recentred(
        &mut self,
        bounds: &[Interval],
        precision: Precision,
        task: &Task,
        limits: &Limits,
    ) -> Option<Vec<Finding>> {
        let Some((plan, rewriting)) = self.plan.recentred(bounds, precision) else {
            self.strategy.experience.stop_looking();
            return None;
        };
        let mut experience = self.strategy.experience.for_second_look();
        let mut worker = Worker::new(&plan, &mut experience);
        let start = Task { bounds: bounds.to_vec(), least_cost: task.least_cost, share: 1.0 };
        let mut inside = Batch { stack: vec![start], ..Batch::default() };
        let budget = (SECOND_LOOK_PASSES * worker.domains.pass_cost()).min(200_000_000);
        worker.run(&mut inside, budget, 64, limits);
        self.domains
            .meter
            .add(worker.work() + rewriting.max(RECENTRING_PASSES * worker.domains.pass_cost()));
        self.strategy.experience.failed_looks = experience.failed_looks;
        // A root that missed a finer precision may still meet the one that was asked for.
        let roots = inside
            .findings
            .iter_mut()
            .filter(|found| found.kind == Kind::Exists && found.region.is_some());
        for root in roots.filter(|root| self.plan.precision.is_narrow(&root.bounds)) {
            (root.kind, root.reason) = (Kind::Unique, None);
        }
        inside.stack.is_empty().then_some(inside.findings)
    }
}
