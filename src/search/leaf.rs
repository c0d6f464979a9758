//! What is reported for a box that is not split.

use super::outcome::{Kind, Reason};
use super::pool::Limits;
use super::precision::{Precision, relative_width};
use super::state::Finding;
use super::strategy::Experience;
use super::worker::{Batch, Task, Worker};
use crate::eval::Infeasible;
use crate::interval::{Interval, Regularity};
use crate::prove::{Root, Verdict};

/// A second look may cost this many passes over the tape.
const SECOND_LOOK_PASSES: u64 = 20_000;
/// Only a box narrower than this is taken for noise on the word of Newton's method.
const BLURRED_WIDTH: f64 = 1e-3;

fn finding(kind: Kind, bounds: Vec<Interval>, reason: Option<Reason>, task: &Task) -> Finding {
    Finding { kind, bounds, reason, region: None, least_cost: task.least_cost }
}

pub(super) fn hull_into(hull: &mut [Interval], other: &[Interval]) {
    hull.iter_mut().zip(other).for_each(|(hull, other)| *hull = hull.hull(*other));
}

/// The test costs an evaluation, so below the first levels of the tree it runs on every fourth.
/// Going by level, not by count, leaves no path on which noise is split without end.
fn is_noise_test_due(task: &Task) -> bool {
    let exponent = task.share.to_bits() >> (f64::MANTISSA_DIGITS - 1);
    task.share > 0.01 || exponent.is_multiple_of(4)
}

impl Worker<'_> {
    pub(super) fn report_root(&mut self, mut root: Root, task: &Task, batch: &mut Batch, limits: &Limits) {
        let verdict = self.prover.judge(&mut root);
        let is_narrow = self.plan.precision.is_narrow(&root.enclosure);
        let (kind, reason) = match verdict {
            Verdict::NoSolution => return,
            _ if !is_narrow && self.look_again(&root.enclosure, self.plan.precision.clone(), task, batch, limits) => return,
            Verdict::Solution if is_narrow => (Kind::Unique, None),
            Verdict::Solution => (Kind::Exists, Some(Reason::Noise)),
            Verdict::NearEdge => (Kind::Boundary, Some(Reason::Edge)),
            Verdict::NearEquation => (Kind::Unknown, Some(Reason::ExtraEquation)),
        };
        if verdict == Verdict::Solution {
            let domains = root.enclosure.iter_mut().zip(&self.plan.system.outer);
            domains.for_each(|(bound, domain)| *bound = bound.intersect(*domain));
        }
        batch.findings.push(Finding { region: Some(root.region), ..finding(kind, root.enclosure, reason, task) });
    }

    /// Reports the evaluated box if it is all solutions, or if splitting it would tell nothing.
    pub(super) fn report_if_decided(&mut self, task: &Task, batch: &mut Batch, limits: &Limits) -> Result<bool, Infeasible> {
        let (plan, bounds) = (self.plan, &task.bounds);
        let system = &plan.system;
        let mut all_hold = true;
        for index in 0..system.tape.constraints.len() {
            match self.prover.evaluator.decide(index) {
                Some(false) => return Err(Infeasible),
                holds => all_hold &= holds.is_some() || self.is_identity(index),
            }
        }
        if plan.is_optimizing() {
            let is_done = self.is_final(task);
            batch.findings.extend(is_done.then(|| finding(Kind::Unknown, bounds.clone(), None, task)));
            return Ok(is_done);
        }
        if !system.are_integers_fixed(bounds) {
            return Ok(false);
        }
        if all_hold && !system.unknowns.is_empty() && self.report_inner(task, batch) {
            return Ok(true);
        }
        let is_small = || bounds.iter().all(|&bound| relative_width(bound) < BLURRED_WIDTH);
        let is_blurred = self.strategy.has_tried_newton && self.prover.is_blurred(bounds) && is_small();
        // Sample points say nothing about the small end of a domain that spans many magnitudes.
        let is_of_one_scale = bounds.iter().all(|&bound| relative_width(bound) < 4.0 || bound.mignitude() > 1e100);
        let is_settled_in = is_of_one_scale && (!plan.is_second_look || task.share < 0.01);
        let is_deep = task.share < 0.01 && is_noise_test_due(task);
        if is_of_one_scale && is_deep && self.may_recentre(bounds) && self.prover.is_cancelling(bounds) {
            let found = self.search_recentred(bounds, plan.precision.clone(), task, limits);
            self.strategy.experience.record_look(found.is_some());
            // What is not proved from this far off may yet be from nearer by.
            if let Some(found) = found.filter(|found| found.iter().all(|found| found.kind == Kind::Unique)) {
                batch.findings.extend(found);
                return Ok(true);
            }
        }
        let is_noise = is_settled_in && (is_blurred || is_noise_test_due(task) && self.prover.is_noise(bounds));
        if is_noise && !plan.precision.is_narrow(bounds) {
            if !self.look_again(bounds, plan.precision.clone(), task, batch, limits) {
                let reason = self.diagnose(bounds).unwrap_or(Reason::MultipleRoot);
                batch.findings.push(finding(Kind::Unknown, bounds.clone(), Some(reason), task));
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Whether the constraint is defined on the evaluated box, and follows from the others.
    fn is_identity(&self, index: usize) -> bool {
        let system = &self.plan.system;
        system.is_implied[index] && self.prover.evaluator.regularity(system.tape.constraints[index].0) >= Regularity::Defined
    }

    /// Where a domain's bound is no double, the last step of the box is left undecided.
    fn report_inner(&mut self, task: &Task, batch: &mut Batch) -> bool {
        let system = &self.plan.system;
        // A variable that is fixed between two doubles is wrong at all but one point of its box.
        let variables = system.model.variables.iter().zip(&system.outer).zip(&task.bounds);
        let mut blurred = variables.filter(|((variable, domain), _)| variable.is_fixed() && !domain.is_point()).peekable();
        let has_blurred = blurred.peek().is_some();
        let meets_domain = || (0..task.bounds.len()).all(|slot| system.model.variables[slot].is_fixed() || task.bounds[slot].overlaps(system.inner[slot]));
        if has_blurred && blurred.all(|((_, domain), bound)| domain == bound) && meets_domain() {
            batch.findings.push(finding(Kind::Exists, task.bounds.clone(), None, task));
            return true;
        }
        let inner: Vec<_> = task.bounds.iter().zip(&system.inner).map(|(bound, inner)| bound.intersect(*inner)).collect();
        // A flat box is part of a curve or a surface, and is reported as such.
        if inner.iter().any(|bound| bound.is_empty()) || system.unknowns.iter().any(|&slot| inner[slot].is_point()) {
            return false;
        }
        for (slot, (&outer, &inner)) in task.bounds.iter().zip(&inner).enumerate() {
            for sliver in [Interval::new(outer.lo, inner.lo), Interval::new(inner.hi, outer.hi)] {
                if !sliver.is_point() {
                    let mut bounds = task.bounds.clone();
                    bounds[slot] = sliver;
                    batch.findings.push(finding(Kind::Unknown, bounds, Some(Reason::Edge), task));
                }
            }
        }
        batch.findings.push(finding(Kind::Inner, inner, None, task));
        true
    }

    /// Reports a box that is too narrow to split.
    pub(super) fn report_narrow(&mut self, task: &Task, batch: &mut Batch, limits: &Limits) {
        let (plan, bounds) = (self.plan, &task.bounds);
        let system = &plan.system;
        let unknown = |reason| finding(Kind::Unknown, bounds.clone(), reason, task);
        let found = if plan.is_optimizing() {
            unknown(self.diagnose(bounds))
        } else if system.unknowns.is_empty() && system.are_integers_fixed(bounds) {
            match self.prover.judge_simplest_point(bounds) {
                Some((Verdict::NoSolution, _)) => return,
                Some((Verdict::Solution, point)) => {
                    Finding { region: Some(point.clone()), ..finding(Kind::Unique, point, None, task) }
                }
                _ => unknown(Some(Reason::ExtraEquation)),
            }
        } else if system.equations.is_empty() {
            unknown(self.diagnose(bounds).or(Some(Reason::Edge)))
        } else if system.is_underdetermined() {
            match self.around_a_solution(bounds) {
                Some(bounds) => finding(Kind::Exists, bounds, None, task),
                None => unknown(self.diagnose(bounds).or(Some(Reason::Continuum))),
            }
        } else if self.look_again(bounds, plan.precision.finer(), task, batch, limits) {
            return;
        } else {
            unknown(self.diagnose(bounds).or(Some(Reason::MultipleRoot)))
        };
        batch.findings.push(found);
    }

    /// The box, grown by next to nothing so that it is proved to hold a solution.
    fn around_a_solution(&mut self, bounds: &[Interval]) -> Option<Vec<Interval>> {
        let system = &self.plan.system;
        let point: Vec<_> = bounds.iter().map(|bound| bound.midpoint()).collect();
        let weight = |slot: usize| bounds[slot].width() + 1e-6 * bounds[slot].magnitude().max(1.0);
        let movable: Vec<_> = system.unknowns.iter().map(|&slot| (slot, weight(slot))).collect();
        let mut hull = self.prover.solution_near(&point, &movable)?;
        hull_into(&mut hull, bounds);
        self.plan.precision.is_narrow(&hull).then_some(hull)
    }

    /// A cause for an undecided box that can be seen in the box itself.
    fn diagnose(&mut self, bounds: &[Interval]) -> Option<Reason> {
        if bounds.iter().any(|bound| bound.magnitude() > 1e150) {
            return Some(Reason::Unbounded);
        }
        let margin = |bound: &Interval| 1e-14 * bound.magnitude() + f64::MIN_POSITIVE;
        let around: Vec<_> = bounds.iter().map(|bound| *bound + Interval::new(-margin(bound), margin(bound))).collect();
        self.prover.evaluator.evaluate(&around);
        let mut slots = self.plan.system.tape.constraints.iter().map(|constraint| constraint.0);
        slots.any(|slot| self.prover.evaluator.regularity(slot) < Regularity::Lipschitz).then_some(Reason::Irregular)
    }

    /// Searches a stubborn box again. Returns whether that settled the box, in which case what it
    /// found has been reported.
    fn look_again(&mut self, bounds: &[Interval], precision: Precision, task: &Task, batch: &mut Batch, limits: &Limits) -> bool {
        if !self.may_recentre(bounds) {
            return false;
        }
        let found = self.search_recentred(bounds, precision, task, limits);
        let has_decided = found.as_ref().is_some_and(|found| found.iter().all(|found| found.kind != Kind::Unknown));
        self.strategy.experience.record_look(has_decided);
        found.map(|found| batch.findings.extend(found)).is_some()
    }

    fn may_recentre(&self, bounds: &[Interval]) -> bool {
        let is_suitable = !self.plan.is_second_look && !self.plan.system.is_underdetermined();
        is_suitable && bounds.iter().all(|bound| bound.magnitude() <= 1e100) && self.strategy.experience.may_look_again()
    }

    /// What a brief search finds with the model recentred on the box; `None` if it did not end.
    fn search_recentred(&self, bounds: &[Interval], precision: Precision, task: &Task, limits: &Limits) -> Option<Vec<Finding>> {
        let plan = self.plan.recentred(bounds, precision);
        let mut experience = Experience::default();
        let mut worker = Worker::new(&plan, &mut experience);
        let start = Task { bounds: bounds.to_vec(), least_cost: task.least_cost, share: 1.0 };
        let mut inside = Batch { stack: vec![start], ..Batch::default() };
        let budget = (SECOND_LOOK_PASSES * worker.domains.pass_cost()).min(200_000_000);
        worker.run(&mut inside, budget, 64, limits);
        // A root that missed a finer precision may still meet the one that was asked for.
        let roots = inside.findings.iter_mut().filter(|found| found.kind == Kind::Exists && found.region.is_some());
        for root in roots.filter(|root| self.plan.precision.is_narrow(&root.bounds)) {
            (root.kind, root.reason) = (Kind::Unique, None);
        }
        inside.stack.is_empty().then_some(inside.findings)
    }
}
