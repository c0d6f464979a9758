//! A proved point for a curve or a region that is too thin for any of its boxes to be proved.

use qmod_interval::{Interval, boxes};
use qmod_model::answer::{DEFAULT_PRECISION, Kind};
use qmod_model::limits::Limits;

use super::HEURISTICS;
use crate::primal::{Heuristics, Start};
use crate::prove::{Prover, Verdict, check_simplest_point};
use crate::search::{Finding, Plan};
use crate::tuning::goal::solutions_witness::*;

/// A box that is hardly more than the point takes the proof itself.
pub(super) fn add(plan: &Plan, findings: &mut Vec<Finding>, limits: &Limits) {
    let Some(point) = find(plan, findings, limits) else { return };
    let is_the_point = |found: &&mut Finding| {
        boxes::is_inside(&point, &found.bounds)
            && found.bounds.iter().all(|side| side.relative_width() <= DEFAULT_PRECISION)
    };
    match findings.iter_mut().find(is_the_point) {
        Some(found) => (found.kind, found.reason) = (Kind::Exists, None),
        None => findings.push(Finding::new(Kind::Exists, point, None)),
    }
}

fn find(plan: &Plan, findings: &[Finding], limits: &Limits) -> Option<Vec<Interval>> {
    if !plan.system.is_underdetermined() || findings.iter().any(|found| found.kind.is_proved()) {
        return None;
    }
    let undecided = findings.iter().map(|found| &found.bounds);
    let stride = findings.len().div_ceil(MOST_STARTS).max(1);
    let mut prover = Prover::new(&plan.system, limits);
    let mut heuristics = GAPS.map(|gap| Heuristics::new(HEURISTICS, &plan.system, gap));
    for bounds in undecided.step_by(stride) {
        if limits.is_reached() || prover.evaluator.meter.work() > MOST_WORK {
            break;
        }
        let start = Start::new(bounds, boxes::midpoint(bounds));
        let point = heuristics
            .iter_mut()
            .find_map(|heuristics| heuristics.find(&start, &mut prover))
            .map(|found| found.bounds);
        let simplest = || {
            check_simplest_point(&prover, bounds)
                .filter(|(verdict, _)| *verdict == Verdict::Solution)
                .map(|(_, point)| point)
        };
        if let Some(point) = point.or_else(simplest) {
            return Some(point);
        }
    }
    None
}
