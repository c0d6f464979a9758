//! From the search's raw findings to the reported boxes.

mod clusters;
mod display;
mod optima;
mod roots;
#[cfg(test)]
mod tests;
mod witness;

use std::time::Duration;

use qmod_interval::{Interval, boxes};
use qmod_model::answer::{DEFAULT_PRECISION, Kind, Outcome, Reason, ResultBox, Status};
use qmod_model::limits::Limits;
use qmod_model::{Evaluation, Goal, Model};

use crate::presolve::Unit;
use crate::prove::{Prover, has_steady_jacobian};
use crate::search::{Config, Finding, Gap, Settings, State, is_plunging};

/// After a stop, boxes are merged and examined for so long. What is left is reported as it is.
const GRACE: Duration = Duration::from_millis(450);
/// Only so many clusters are examined for a solution.
const MAX_EXAMINED: usize = 1000;
/// With more pairs of a root and an undecided box, none is checked for the one covering the other.
const MAX_PAIRS: usize = 10_000_000;

/// The search that a state comes from.
pub(crate) struct Origin<'a> {
    pub model: &'a Model,
    pub settings: &'a Settings,
    /// `None` if a limit was reached while it was made.
    pub config: Option<&'a Config<'a>>,
    pub limits: &'a Limits,
}

/// The state and the outcome are in the model's units.
pub(crate) fn conclude(origin: &Origin, state: State, mut status: Status) -> Outcome {
    let Origin { model, settings, config, .. } = *origin;
    let mut state = match config {
        Some(config) => state.for_solver(config),
        None => state,
    };
    let limits = &origin.limits.with_grace(GRACE);
    let mut objective = None;
    if matches!(model.goal, Goal::Optimize(..)) {
        (objective, status) = bound_optimum(origin, &mut state, status);
        let best = state.incumbent.as_ref();
        match config {
            Some(config) => {
                state.findings = optima::optima(config, state.findings, best, status, limits)
            }
            None => state.findings.extend(best.map(optima::proved)),
        }
    } else {
        state.findings = solutions(config, state.findings, status, limits);
        if let Some(config) = config {
            witness::add(config, &mut state.findings, limits);
        }
    }
    if let Some(config) = config {
        state = state.for_model(config);
        objective = objective.map(|value| config.system.scaling.objective.apply_outward(value));
    }
    let objective = objective.map(|optimum| with_known_sign(model, optimum, limits));
    let pending =
        state.pending.into_iter().map(|node| Finding::new(Kind::Pending, node.bounds, None));
    let all =
        state.findings.into_iter().chain(pending).filter(|found| !boxes::is_empty(&found.bounds));
    let mut boxes: Vec<_> = all.map(result_box).collect();
    display::enclose(model, &mut boxes, limits);
    boxes.sort_by(|a, b| order(&a.bounds, &b.bounds));
    let precision = config.map(|config| config.precision.general).or(settings.precision);
    Outcome {
        status,
        boxes,
        objective,
        precision: precision.unwrap_or(DEFAULT_PRECISION),
        stats: state.stats,
    }
}

/// Drops the boxes that the incumbent rules out, encloses the optimum, and says what that means.
fn bound_optimum(origin: &Origin, state: &mut State, status: Status) -> (Option<Interval>, Status) {
    let gap = origin.config.map_or(Gap::new(origin.settings, Unit::default()), |config| config.gap);
    let cutoff =
        gap.cutoff(state.incumbent.as_ref().map_or(f64::INFINITY, |best| best.objective.hi));
    state.findings.retain(|finding| finding.lower_bound <= cutoff);
    state.pending.retain(|node| node.lower_bound <= cutoff);
    let (lower_bound, best) = (state.lower_bound(), state.incumbent.as_ref());
    let optimum = gap.optimum(origin.model, lower_bound, best);
    if status != Status::Complete || optimum.is_none_or(|optimum| gap.is_met_by(optimum)) {
        return (optimum, status);
    }
    // Beside a pole the objective has no bound either, though doubles cannot follow it far.
    let is_unbounded = lower_bound == f64::NEG_INFINITY
        && origin.config.zip(best).is_some_and(|(config, best)| is_plunging(config, best));
    (optimum, if is_unbounded { Status::Unbounded } else { Status::Undecided })
}

/// The gap reaches past an optimum of zero, even where the objective, as a sum of squares, cannot.
fn with_known_sign(model: &Model, optimum: Interval, limits: &Limits) -> Interval {
    let Goal::Optimize(_, objective) = model.goal else { return optimum };
    if !optimum.is_bounded() || !optimum.contains(0.0) {
        return optimum;
    }
    let values = Evaluation::new(&model.graph, vec![objective]).over(&model.outer_box(), limits);
    values.map_or(optimum, |values| optimum.intersect(values[0].enclosure()))
}

fn solutions(
    config: Option<&Config>,
    mut findings: Vec<Finding>,
    status: Status,
    limits: &Limits,
) -> Vec<Finding> {
    if let (Some(config), Status::Complete) = (config, status) {
        config.horizons.give_up_strays(&mut findings);
    }
    let mut prover = config.map(|config| Prover::new(&config.system, limits));
    let (roots, mut rest): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|finding| finding.uniqueness_box.is_some());
    let mut roots = roots::distinct(roots, prover.as_mut(), limits);
    let Some((config, prover)) = config.zip(prover) else { return [roots, rest].concat() };
    let examine = |undecided: &mut dyn Iterator<Item = &mut Finding>| {
        for finding in undecided.take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
            roots::try_simplest_point(&prover, finding);
        }
    };
    config.horizons.gather(&mut rest);
    let is_far = |found: &mut Finding| {
        found.reason == Some(Reason::Unbounded) && config.horizons.is_undecided_and_far(found)
    };
    let far: Vec<_> = rest.extract_if(.., is_far).collect();
    if config.system.is_underdetermined() {
        examine(
            &mut rest
                .iter_mut()
                .filter(|found| found.kind == Kind::Unknown && boxes::is_point(&found.bounds)),
        );
        roots.extend(rest.into_iter().chain(far));
        return roots;
    }
    let (mut undecided, decided): (Vec<_>, Vec<_>) =
        rest.into_iter().partition(|finding| finding.kind == Kind::Unknown);
    if undecided.len() * roots.len() <= MAX_PAIRS {
        undecided.retain(|finding| !roots.iter().any(|root| roots::is_covered_by(finding, root)));
    }
    let mut clusters = clusters::merge(config, undecided, status, limits);
    examine(&mut clusters.iter_mut());
    for cluster in clusters.iter_mut().take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
        if cluster.reason == Some(Reason::MultipleRoot)
            && has_steady_jacobian(&config.system, &cluster.bounds, limits)
        {
            cluster.reason = Some(Reason::Noise);
        }
    }
    for point in clusters
        .extract_if(.., |found| found.kind == Kind::Exists && boxes::is_point(&found.bounds))
    {
        roots::add_point(&mut roots, point.bounds, point.reason);
    }
    roots.extend(clusters.into_iter().chain(decided).chain(far));
    roots
}

fn result_box(Finding { kind, mut bounds, reason, .. }: Finding) -> ResultBox {
    for bound in &mut bounds {
        // Adding zero turns -0 into 0.
        *bound = Interval::new(bound.lo + 0.0, bound.hi + 0.0);
    }
    ResultBox { kind, bounds, reason, display: Vec::new() }
}

/// By midpoints cut to single precision, so that noise in one coordinate does not hide the next.
fn order(a: &[Interval], b: &[Interval]) -> std::cmp::Ordering {
    let rough =
        |bound: &Interval| if bound.magnitude() < 1e-10 { 0.0 } else { bound.midpoint() as f32 };
    let roughly = a.iter().map(rough).partial_cmp(b.iter().map(rough));
    let ends = |bound: &Interval| (bound.lo, bound.hi);
    roughly
        .filter(|order| order.is_ne())
        .or_else(|| a.iter().map(ends).partial_cmp(b.iter().map(ends)))
        .unwrap_or(std::cmp::Ordering::Equal)
}
