//! A proved point for a curve or a region that is too thin for any of its boxes to be proved.

use crate::interval::boxes;
use crate::limits::Limits;
use crate::primal::{Heuristics, Start};
use crate::prove::{Prover, Verdict, check_simplest_point};
use crate::search::{Config, Finding, Kind, State};

/// So many boxes are tried, evenly spread, for no more than this much work.
const MOST_STARTS: usize = 200;
const MOST_WORK: u64 = 200_000_000;
/// The heuristics keep inside inequalities by a margin that goes with the gap: these, in turn.
const GAPS: [f64; 2] = [1e-6, 0.0];

pub(super) fn find(config: &Config, state: &State, limits: &Limits) -> Option<Finding> {
    if !config.system.is_underdetermined()
        || state.findings.iter().any(|found| found.kind.is_proved())
    {
        return None;
    }
    let undecided = state.findings.iter().map(|found| &found.bounds);
    let stride = state.findings.len().div_ceil(MOST_STARTS).max(1);
    let mut prover = Prover::new(&config.system, limits);
    let mut heuristics = GAPS.map(|gap| Heuristics::new(config.heuristics, &config.system, gap));
    for bounds in undecided.step_by(stride) {
        if limits.is_reached() || prover.evaluator.meter.work() > MOST_WORK {
            break;
        }
        let start = Start {
            bounds,
            point: boxes::midpoint(bounds),
            upper_bound: f64::INFINITY,
            is_last_chance: false,
        };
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
            return Some(Finding::new(Kind::Exists, point, None));
        }
    }
    None
}
