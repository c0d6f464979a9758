//! What is reported for a node that is not split.

use qmod_interval::{Inflation, Interval, boxes};
use qmod_model::answer::{Kind, Reason};

use super::AllSolutions;
use super::recentring::Recentring;
use crate::contract::Workspace;
use crate::goal::diagnosis::diagnose;
use crate::prove::{self, Isolation, Root, Verdict};
use crate::search::{Finding, Node, Plan};
use crate::system::{Precision, System};
use crate::tuning::goal::solutions_leaf::*;

/// The verdicts on one pruned node. An empty list excludes it.
pub(super) struct Leaves<'w, 'a> {
    pub plan: &'a Plan<'a>,
    pub goal: &'a AllSolutions,
    pub workspace: &'w mut Workspace<'a>,
    pub recentring: &'w mut Recentring,
    pub node: &'w Node,
}

impl Leaves<'_, '_> {
    /// For a node that holds no root but this one.
    pub fn of_root(&mut self, mut root: Root) -> Vec<Finding> {
        let Plan { system, precision, .. } = self.plan;
        let verdict = prove::check_feasibility(&mut self.workspace.prover, &mut root);
        if verdict == Verdict::Solution {
            prove::snap_to_rational(&mut self.workspace.prover, &mut root);
        }
        let is_narrow = precision.is_narrow(&root.enclosure);
        let (kind, reason) = match verdict {
            Verdict::NoSolution => return Vec::new(),
            Verdict::Solution if precision.is_kept_by(&root.enclosure) => (Kind::Unique, None),
            Verdict::Solution => (Kind::Exists, Some(Reason::Noise)),
            Verdict::NearEdge => (Kind::Boundary, Some(Reason::Edge)),
            Verdict::NearEquation => (Kind::Unknown, Some(Reason::ExtraEquation)),
        };
        if !is_narrow && let Some(findings) = self.look_again(&root.enclosure, precision.clone()) {
            return findings;
        }
        if verdict == Verdict::Solution {
            boxes::intersect_into(&mut root.enclosure, &system.outer);
        }
        let uniqueness_box = Some(root.uniqueness_box);
        vec![Finding { uniqueness_box, ..Finding::new(kind, root.enclosure, reason) }]
    }

    /// For a solution that a heuristic has proved, anywhere in the domain. `None` unless it is a root.
    pub fn of_feasible_point(&mut self, bounds: &[Interval]) -> Option<Vec<Finding>> {
        match self.isolate_around(bounds) {
            Isolation::Root(root) => Some(self.of_root(root)),
            _ => None,
        }
    }

    /// Propagation can leave a box thinner than rounding lets Newton's image be, so this gives the
    /// image ever more room.
    fn isolate_around(&mut self, bounds: &[Interval]) -> Isolation {
        for room in ROOMS {
            let mut around = bounds.to_vec();
            for &slot in &self.plan.system.unknowns {
                around[slot] = bounds[slot].inflated(Inflation {
                    of_width: 0.0,
                    of_magnitude: room,
                    absolute: room,
                });
            }
            match self.workspace.prover.isolate(&mut around) {
                Isolation::Undecided => {}
                decided => return decided,
            }
        }
        Isolation::Undecided
    }

    /// For a box that a square system will not split again.
    fn of_last_resort(&mut self, precision: Precision) -> Vec<Finding> {
        let bounds = &self.node.bounds;
        match self.isolate_around(bounds) {
            Isolation::NoRoot => Vec::new(),
            Isolation::Root(root) => self.of_root(root),
            Isolation::Undecided => self
                .look_again(bounds, precision)
                .unwrap_or_else(|| self.diagnosed(Reason::MultipleRoot)),
        }
    }

    /// `None` unless the box holds no solution or only solutions, or splitting would tell nothing.
    pub fn if_decided(&mut self) -> Option<Vec<Finding>> {
        let (plan, bounds) = (self.plan, &self.node.bounds);
        let system = &plan.system;
        let evaluated = self.workspace.prover.evaluator.evaluate(bounds);
        let mut all_hold = true;
        for (index, &is_implied) in system.is_implied.iter().enumerate() {
            match evaluated.decide(index) {
                Some(false) => return Some(Vec::new()),
                Some(true) => {}
                None => all_hold &= is_implied && evaluated.is_defined(index),
            }
        }
        if !system.are_integers_fixed(bounds) {
            return None;
        }
        if all_hold
            && !system.unknowns.is_empty()
            && let Some(findings) = inner(system, bounds)
        {
            return Some(findings);
        }

        let is_of_one_scale = bounds.iter().all(|bound| {
            bound.relative_width() < ONE_SCALE_WIDTH || bound.mignitude() > OVERFLOWING
        });
        let is_deep = self.node.depth >= DEEP;
        if !is_of_one_scale || self.recentring.is_nested() && !is_deep {
            return None;
        }
        let is_test_due =
            !is_deep || (self.node.depth - DEEP).is_multiple_of(LEVELS_PER_NOISE_TEST);
        if is_deep
            && is_test_due
            && self.recentring.may_help(plan, bounds)
            && prove::is_cancelling(system, evaluated, bounds)
            && let Some(roots) =
                self.recentring.roots(plan, bounds, &mut self.workspace.domains.meter)
        {
            return Some(roots);
        }
        self.if_noise(is_test_due)
    }

    fn if_noise(&mut self, is_test_due: bool) -> Option<Vec<Finding>> {
        let (Plan { system, precision, .. }, bounds) = (self.plan, &self.node.bounds);
        let prover = &mut self.workspace.prover;
        let is_rounding = prover.is_mostly_rounding(bounds)
            && bounds.iter().all(|bound| bound.relative_width() < NOISY_WIDTH);
        let is_noise =
            is_rounding || is_test_due && prove::is_noise(system, &mut prover.evaluator, bounds);
        if !is_noise || precision.is_narrow(bounds) {
            return None;
        }
        Some(self.of_last_resort(precision.clone()))
    }

    /// For a box that is too narrow to split.
    pub fn of_narrow_box(&mut self) -> Vec<Finding> {
        let (Plan { system, precision, .. }, bounds) = (self.plan, &self.node.bounds);
        if system.unknowns.is_empty() && system.are_integers_fixed(bounds) {
            match prove::check_simplest_point(&self.workspace.prover, bounds) {
                Some((Verdict::NoSolution, _)) => Vec::new(),
                Some((Verdict::Solution, point)) => {
                    vec![Finding {
                        uniqueness_box: Some(point.clone()),
                        ..Finding::new(Kind::Unique, point, None)
                    }]
                }
                _ => self.unknown(Some(Reason::ExtraEquation)),
            }
        } else if system.equations.is_empty() {
            self.diagnosed(Reason::Edge)
        } else if system.is_underdetermined() {
            match self.around_a_solution() {
                Some(bounds) => vec![Finding::new(Kind::Exists, bounds, None)],
                None => self.diagnosed(Reason::Continuum),
            }
        } else {
            self.of_last_resort(precision.finer())
        }
    }

    fn look_again(&mut self, bounds: &[Interval], precision: Precision) -> Option<Vec<Finding>> {
        self.recentring.findings(self.plan, bounds, precision, &mut self.workspace.domains.meter)
    }

    /// The box, grown by next to nothing so that it is proved to hold a solution.
    fn around_a_solution(&mut self) -> Option<Vec<Interval>> {
        let bounds = &self.node.bounds;
        let weight = |slot: usize| bounds[slot].width() + 1e-6 * bounds[slot].magnitude().max(1.0);
        let movable: Vec<_> =
            self.plan.system.unknowns.iter().map(|&slot| (slot, weight(slot))).collect();
        let mut hull =
            prove::solution_near(&mut self.workspace.prover, &boxes::midpoint(bounds), &movable)?;
        boxes::hull_into(&mut hull, bounds);
        self.plan.precision.is_narrow(&hull).then_some(hull)
    }

    fn unknown(&self, reason: Option<Reason>) -> Vec<Finding> {
        vec![Finding::new(Kind::Unknown, self.node.bounds.clone(), reason)]
    }

    /// Undecided, for a reason that can be seen in the box itself, or else for the `likely` one.
    fn diagnosed(&mut self, likely: Reason) -> Vec<Finding> {
        let bounds = &self.node.bounds;
        let reason =
            diagnose(&mut self.workspace.prover, bounds, self.goal.horizons.shell(bounds) > 0);
        self.unknown(reason.or(Some(likely)))
    }
}

/// For a box on which every constraint holds. Where a domain's bound is no double, the last step
/// of the box is left undecided. `None` for a flat box, which is part of a curve or a surface.
fn inner(system: &System, bounds: &[Interval]) -> Option<Vec<Finding>> {
    let whole = |kind, reason| Some(vec![Finding::new(kind, bounds.to_vec(), reason)]);
    let is_fixed = |slot: usize| system.model().variables[slot].is_fixed();
    // A variable that is fixed between two doubles is wrong at all but one point of its box.
    let is_between_doubles = |slot: usize| is_fixed(slot) && !system.outer[slot].is_point();
    let holds_a_value = |slot: usize| match is_fixed(slot) {
        true => bounds[slot] == system.outer[slot],
        false => bounds[slot].overlaps(system.inner[slot]),
    };
    if (0..bounds.len()).any(is_between_doubles) && (0..bounds.len()).all(holds_a_value) {
        return whole(Kind::Exists, None);
    }
    let mut inner = bounds.to_vec();
    boxes::intersect_into(&mut inner, &system.inner);
    if boxes::is_empty(&inner) {
        return whole(Kind::Unknown, Some(Reason::Edge));
    }
    if system.unknowns.iter().any(|&slot| inner[slot].is_point()) {
        return None;
    }
    let mut findings = Vec::new();
    for (slot, (outer, inner)) in bounds.iter().zip(&inner).enumerate() {
        for sliver in [Interval::new(outer.lo, inner.lo), Interval::new(inner.hi, outer.hi)] {
            if !sliver.is_point() {
                let mut bounds = bounds.to_vec();
                bounds[slot] = sliver;
                findings.push(Finding::new(Kind::Unknown, bounds, Some(Reason::Edge)));
            }
        }
    }
    findings.push(Finding::new(Kind::Inner, inner, None));
    Some(findings)
}
