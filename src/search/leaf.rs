//! What is reported for a box that is not split.

use super::outcome::{Kind, Reason};
use super::pool::Limits;
use super::state::Finding;
use super::worker::{Batch, Task, Worker};
use crate::eval::Infeasible;
use crate::interval::{Interval, Regularity};
use crate::prove::{Root, Verdict};

pub(super) fn finding(
    kind: Kind,
    bounds: Vec<Interval>,
    reason: Option<Reason>,
    task: &Task,
) -> Finding {
    Finding { kind, bounds, reason, region: None, least_cost: task.least_cost }
}

pub(super) fn hull_into(hull: &mut [Interval], other: &[Interval]) {
    hull.iter_mut().zip(other).for_each(|(hull, other)| *hull = hull.hull(*other));
}

impl Worker<'_> {
    pub(super) fn report_root(
        &mut self,
        mut root: Root,
        task: &Task,
        batch: &mut Batch,
        limits: &Limits,
    ) {
        let verdict = self.prover.judge(&mut root);
        if verdict == Verdict::Solution {
            self.prover.sharpen(&mut root);
        }
        let is_narrow = self.plan.precision.is_narrow(&root.enclosure);
        let (kind, reason) = match verdict {
            Verdict::NoSolution => return,
            _ if !is_narrow
                && self.look_again(
                    &root.enclosure,
                    self.plan.precision.clone(),
                    task,
                    batch,
                    limits,
                ) =>
            {
                return;
            }
            Verdict::Solution if is_narrow => (Kind::Unique, None),
            Verdict::Solution => (Kind::Exists, Some(Reason::Noise)),
            Verdict::NearEdge => (Kind::Boundary, Some(Reason::Edge)),
            Verdict::NearEquation => (Kind::Unknown, Some(Reason::ExtraEquation)),
        };
        if verdict == Verdict::Solution {
            let domains = root.enclosure.iter_mut().zip(&self.plan.system.outer);
            domains.for_each(|(bound, domain)| *bound = bound.intersect(*domain));
        }
        batch.findings.push(Finding {
            region: Some(root.region),
            ..finding(kind, root.enclosure, reason, task)
        });
    }

    /// Reports the evaluated box if it is all solutions, or if splitting it would tell nothing.
    pub(super) fn report_if_decided(
        &mut self,
        task: &Task,
        batch: &mut Batch,
        limits: &Limits,
    ) -> Result<bool, Infeasible> {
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
            batch
                .findings
                .extend(is_done.then(|| finding(Kind::Unknown, bounds.clone(), None, task)));
            return Ok(is_done);
        }
        if !system.are_integers_fixed(bounds) {
            return Ok(false);
        }
        let is_inner = all_hold && !system.unknowns.is_empty() && self.report_inner(task, batch);
        Ok(is_inner || self.report_if_stubborn(task, batch, limits))
    }

    /// Whether the constraint is defined on the evaluated box, and follows from the others.
    fn is_identity(&self, index: usize) -> bool {
        let system = &self.plan.system;
        system.is_implied[index]
            && self.prover.evaluator.regularity(system.tape.constraints[index].0)
                >= Regularity::Defined
    }

    /// Where a domain's bound is no double, the last step of the box is left undecided.
    fn report_inner(&mut self, task: &Task, batch: &mut Batch) -> bool {
        let system = &self.plan.system;
        // A variable that is fixed between two doubles is wrong at all but one point of its box.
        let variables = system.model.variables.iter().zip(&system.outer).zip(&task.bounds);
        let mut blurred = variables
            .filter(|((variable, domain), _)| variable.is_fixed() && !domain.is_point())
            .peekable();
        let has_blurred = blurred.peek().is_some();
        let meets_domain = || {
            (0..task.bounds.len()).all(|slot| {
                system.model.variables[slot].is_fixed()
                    || task.bounds[slot].overlaps(system.inner[slot])
            })
        };
        if has_blurred && blurred.all(|((_, domain), bound)| domain == bound) && meets_domain() {
            batch.findings.push(finding(Kind::Exists, task.bounds.clone(), None, task));
            return true;
        }
        let inner: Vec<_> = task
            .bounds
            .iter()
            .zip(&system.inner)
            .map(|(bound, inner)| bound.intersect(*inner))
            .collect();
        if inner.iter().any(|bound| bound.is_empty()) {
            batch.findings.push(finding(
                Kind::Unknown,
                task.bounds.clone(),
                Some(Reason::Edge),
                task,
            ));
            return true;
        }
        // A flat box is part of a curve or a surface, and is reported as such.
        if system.unknowns.iter().any(|&slot| inner[slot].is_point()) {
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
                Some((Verdict::Solution, point)) => Finding {
                    region: Some(point.clone()),
                    ..finding(Kind::Unique, point, None, task)
                },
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
    pub(super) fn diagnose(&mut self, bounds: &[Interval]) -> Option<Reason> {
        if bounds.iter().any(|bound| bound.magnitude() > 1e150) {
            return Some(Reason::Unbounded);
        }
        let margin = |bound: &Interval| 1e-14 * bound.magnitude() + f64::MIN_POSITIVE;
        let around: Vec<_> = bounds
            .iter()
            .map(|bound| *bound + Interval::new(-margin(bound), margin(bound)))
            .collect();
        self.prover.evaluator.evaluate(&around);
        let mut slots = self.plan.system.tape.constraints.iter().map(|constraint| constraint.0);
        slots
            .any(|slot| self.prover.evaluator.regularity(slot) < Regularity::Lipschitz)
            .then_some(Reason::Irregular)
    }
}
