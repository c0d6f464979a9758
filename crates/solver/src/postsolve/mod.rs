//! From a search's raw findings to the reported boxes: what is the same for every goal.

mod clusters;
mod display;
mod way_back;

use crate::tuning::postsolve::general::*;

pub(crate) use clusters::Clustering;
use qmod_interval::{Interval, boxes};
use qmod_model::answer::{DEFAULT_PRECISION, Kind, Outcome, ResultBox, Status};
use qmod_model::limits::Limits;
use qmod_model::{Evaluation, Model};

use crate::search::{Conclusion, Finding, Goal, Plan, State};
use crate::settings::Settings;

/// The search that a state comes from.
pub(crate) struct Origin<'a> {
    pub model: &'a Model,
    pub settings: &'a Settings,
    pub goal: &'a dyn Goal,
    /// `None` if a limit was reached while it was made.
    pub plan: Option<&'a Plan<'a>>,
    pub limits: &'a Limits,
}

/// The state and the outcome are in the model's units.
pub(crate) fn conclude(origin: &Origin, mut state: State, status: Status) -> Outcome {
    let Origin { model, settings, goal, plan, .. } = *origin;
    let limits = &origin.limits.with_grace(GRACE);
    if let Some(plan) = plan {
        state = state.for_solver(plan);
    }
    let Conclusion { status, mut objective } = goal.conclude(plan, &mut state, status, limits);
    if let Some(plan) = plan {
        state = state.for_model(plan);
        objective = objective.map(|value| plan.system.scaling().objective.apply_outward(value));
    }
    let objective = objective.map(|optimum| with_known_sign(model, optimum, limits));
    let pending =
        state.pending.into_iter().map(|node| Finding::new(Kind::Pending, node.bounds, None));
    let all =
        state.findings.into_iter().chain(pending).filter(|found| !boxes::is_empty(&found.bounds));
    let mut boxes: Vec<_> = all.map(result_box).collect();
    display::enclose(model, &mut boxes, limits);
    boxes.sort_by(|a, b| order(&a.bounds, &b.bounds));
    let precision = plan.map(|plan| plan.precision.general).or(settings.precision);
    Outcome {
        status,
        boxes,
        objective,
        precision: precision.unwrap_or(DEFAULT_PRECISION),
        stats: state.stats,
    }
}

/// The gap reaches past an optimum of zero, even where the objective, as a sum of squares, cannot.
fn with_known_sign(model: &Model, optimum: Interval, limits: &Limits) -> Interval {
    let qmod_model::Goal::Optimize(_, objective) = model.goal else { return optimum };
    if !optimum.is_bounded() || !optimum.contains(0.0) {
        return optimum;
    }
    let values = Evaluation::new(&model.graph, vec![objective]).over(&model.outer_box(), limits);
    values.map_or(optimum, |values| optimum.intersect(values[0].enclosure()))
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
