//! From the search's raw findings to the reported boxes: one for each solution.

use std::time::Duration;

use super::bounding::{self, cutoff, within_gap};
use super::cluster::{groups, overlap};
use super::experience::Experience;
use super::leaf::hull_into;
use super::outcome::{Kind, Outcome, Reason, ResultBox, Status};
use super::plan::Plan;
use super::precision::{self, relative_width};
use super::settings::Settings;
use super::state::{Finding, Incumbent, State};
use super::unbounded::is_plunging;
use super::worker::Worker;
use crate::interval::Interval;
use crate::ir::{Evaluation, Goal, Model};
use crate::limits::Limits;
use crate::prove::{Isolation, Prover, Verdict};

/// A cluster no wider than this is taken for one point.
const POINT_WIDTH: f64 = 2e-3;
/// So is one up to this wide, if it is finished or has this few boxes: noise smears a root of
/// high multiplicity.
const SMEAR_WIDTH: f64 = 0.05;
const SMEAR_BOXES: usize = 100;
/// More undecided boxes than this are likely such a smear in pieces, with gaps up to this wide.
const DEBRIS_BOXES: usize = 16;
const DEBRIS_REACH: f64 = 1e-3;
/// In an unfinished search, a cluster of more boxes than this is taken for the start of a curve.
const CURVE_BOXES: usize = 1000;
/// Only so many clusters are examined for an exact solution.
const MAX_EXAMINED: usize = 1000;

/// After a stop, boxes are merged and examined for so long. What is left is reported as it is.
const GRACE: Duration = Duration::from_millis(450);
const DISPLAY_GRACE: Duration = Duration::from_millis(600);

/// There is no plan if a limit was reached while it was made.
pub(super) fn finish(
    model: &Model,
    settings: &Settings,
    plan: Option<&Plan>,
    state: State,
    mut status: Status,
    limits: &Limits,
) -> Outcome {
    let State { mut pending, mut findings, incumbent, stats } = state;
    let limits = &limits.with_grace(GRACE);
    let mut objective = None;
    if matches!(model.goal, Goal::Optimize(..)) {
        let bar = cutoff(settings, incumbent.as_ref().map_or(f64::INFINITY, |best| best.cost.hi));
        findings.retain(|finding| finding.least_cost <= bar);
        pending.retain(|task| task.least_cost <= bar);
        let costs =
            findings.iter().map(|f| f.least_cost).chain(pending.iter().map(|p| p.least_cost));
        let lowest = costs.fold(f64::INFINITY, f64::min);
        objective = bounding::objective(model, settings, lowest, incumbent.as_ref());
        let is_loose = |value: Interval| {
            !value.is_bounded()
                || value.width() > bounding::gap(settings) * value.mignitude().max(1.0)
        };
        if status == Status::Complete && objective.is_some_and(is_loose) {
            // Beside a pole the cost has no bound either, though doubles cannot follow it far.
            let is_unbounded = lowest == f64::NEG_INFINITY
                && plan.zip(incumbent.as_ref()).is_some_and(|(plan, best)| is_plunging(plan, best));
            status = if is_unbounded { Status::Unbounded } else { Status::Undecided };
        }
        match plan {
            Some(plan) => findings = optima(plan, findings, incumbent, status, limits),
            None => findings.extend(incumbent.as_ref().map(proved)),
        }
    } else {
        findings = solutions(plan, findings, status, limits);
    }
    let found = findings.into_iter().map(|finding| (finding.kind, finding.bounds, finding.reason));
    let mut boxes: Vec<_> = found
        .chain(pending.into_iter().map(|task| (Kind::Pending, task.bounds, None)))
        .filter(|(_, bounds, _)| !bounds.iter().any(|bound| bound.is_empty()))
        .map(|(kind, mut bounds, reason)| {
            // Adding zero turns -0 into 0.
            bounds
                .iter_mut()
                .for_each(|bound| *bound = Interval::new(bound.lo + 0.0, bound.hi + 0.0));
            ResultBox { kind, display: Vec::new(), bounds, reason }
        })
        .collect();
    enclose_displays(model, &mut boxes, &limits.with_grace(DISPLAY_GRACE));
    boxes.sort_by(|a, b| order(&a.bounds, &b.bounds));
    let precision = plan.map(|plan| plan.precision.general).or(settings.precision);
    Outcome { status, boxes, objective, precision: precision.unwrap_or(precision::DEFAULT), stats }
}

/// Boxes for which no time is left share the enclosures over their hull.
fn enclose_displays(model: &Model, boxes: &mut [ResultBox], limits: &Limits) {
    if model.displays.is_empty() {
        return;
    }
    let roots = model.displays.iter().map(|display| display.value).collect();
    let mut evaluation = Evaluation::new(&model.graph, roots);
    let mut over = |bounds: &[Interval], limits: &Limits| {
        let values = evaluation.over(bounds, limits).ok()?;
        Some(values.iter().map(|value| value.enclosure().non_empty()).collect::<Vec<_>>())
    };
    let mut done = 0;
    while let Some(found) = boxes.get_mut(done)
        && let Some(display) = over(&found.bounds, limits)
    {
        found.display = display;
        done += 1;
    }
    let Some(first) = boxes.get(done) else { return };
    let mut hull = first.bounds.clone();
    for found in &boxes[done..] {
        hull_into(&mut hull, &found.bounds);
    }
    let anything = || vec![Some(Interval::ENTIRE); model.displays.len()];
    let shared =
        over(&hull, &limits.with_grace(DISPLAY_GRACE + DISPLAY_GRACE / 4)).unwrap_or_else(anything);
    for found in &mut boxes[done..] {
        found.display.clone_from(&shared);
    }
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

fn solutions(
    plan: Option<&Plan>,
    findings: Vec<Finding>,
    status: Status,
    limits: &Limits,
) -> Vec<Finding> {
    let mut prover = plan.map(|plan| Prover::new(&plan.system, limits));
    let (roots, mut rest): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|finding| finding.region.is_some());
    let mut results = distinct_roots(prover.as_mut(), roots, limits);
    let Some((plan, prover)) = plan.zip(prover) else { return [results, rest].concat() };
    if plan.system.is_underdetermined() {
        let lone_points = rest
            .iter_mut()
            .filter(|finding| finding.kind == Kind::Unknown && is_one_point(finding));
        lone_points
            .take(MAX_EXAMINED)
            .take_while(|_| !limits.is_reached())
            .for_each(|finding| look_for_exact_solution(&prover, finding));
        results.extend(rest);
        return results;
    }
    let (mut undecided, decided): (Vec<_>, Vec<_>) =
        rest.into_iter().partition(|finding| finding.kind == Kind::Unknown);
    if undecided.len() * results.len() <= 10_000_000 {
        undecided.retain(|finding| !results.iter().any(|root| lies_in_region(finding, root)));
    }
    let mut clusters = merge_clusters(plan, undecided, status, limits);
    for cluster in clusters.iter_mut().take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
        look_for_exact_solution(&prover, cluster);
    }
    // A solution that fills its box is unique there, unless a root's box has the claim already.
    let is_lone_solution =
        |cluster: &mut Finding| cluster.kind == Kind::Exists && is_one_point(cluster);
    for mut point in clusters.extract_if(.., is_lone_solution) {
        let is_claimed = |root: &Finding| root.kind == Kind::Unique && root.bounds == point.bounds;
        if results.iter().any(is_claimed) {
            continue;
        }
        if !results.iter().any(|root| overlap(&root.bounds, &point.bounds)) {
            (point.kind, point.reason) = (Kind::Unique, None);
        }
        results.push(point);
    }
    results.extend(clusters.into_iter().chain(decided));
    results
}

fn is_one_point(finding: &Finding) -> bool {
    finding.bounds.iter().all(|bound| bound.is_point())
}

fn look_for_exact_solution(prover: &Prover, finding: &mut Finding) {
    if let Some((Verdict::Solution, point)) = prover.judge_simplest_point(&finding.bounds) {
        hull_into(&mut finding.bounds, &point);
        finding.kind = Kind::Exists;
    }
}

fn lies_in_region(finding: &Finding, root: &Finding) -> bool {
    let region = root.region.iter().flatten();
    root.region.is_some()
        && finding.bounds.iter().zip(region).all(|(bound, region)| bound.is_subset_of(*region))
}

/// A root near a cut is found from both sides. Enclosures that are apart hold different roots;
/// those that overlap are one only if that is proved, and otherwise lose their claim to be unique.
fn distinct_roots(
    mut prover: Option<&mut Prover>,
    mut roots: Vec<Finding>,
    limits: &Limits,
) -> Vec<Finding> {
    roots.sort_by_key(|root| root.kind);
    let enclosures: Vec<_> = roots.iter().map(|root| root.bounds.clone()).collect();
    let Ok(groups) = groups(&enclosures, limits) else {
        for root in roots.iter_mut().filter(|root| root.kind == Kind::Unique) {
            root.kind = Kind::Exists;
        }
        return roots;
    };
    let merge = |group: Vec<usize>| {
        let mut best = roots[group[0]].clone();
        let mut others = group[1..].iter().map(|&member| &roots[member]);
        let mut hull = best.bounds.clone();
        others.clone().for_each(|other| hull_into(&mut hull, &other.bounds));
        let is_same = others.all(|other| {
            lies_in_region(other, &best)
                || lies_in_region(&best, other) && other.kind != Kind::Unknown
        });
        let isolates = |prover: &mut &mut Prover| {
            matches!(prover.isolate(&mut hull.clone()), Isolation::Root(_))
        };
        if !is_same && !prover.as_mut().is_some_and(isolates) {
            let kind = if best.kind <= Kind::Exists { Kind::Exists } else { Kind::Unknown };
            best = Finding {
                kind,
                bounds: hull,
                reason: Some(Reason::MultipleRoot),
                region: None,
                ..best
            };
        } else if best.kind > Kind::Exists && !is_same {
            best.bounds = hull;
            best.kind = Kind::Unknown;
        }
        best
    };
    groups.into_iter().map(merge).collect()
}

/// Joins neighbouring boxes where their hull adds little, so that a curve stays a curve.
fn merge_clusters(
    plan: &Plan,
    mut findings: Vec<Finding>,
    status: Status,
    limits: &Limits,
) -> Vec<Finding> {
    // Merged clusters reach further, and may then meet one another.
    for _ in 0..3 {
        let is_debris =
            findings.len() > DEBRIS_BOXES && status == Status::Complete && !plan.is_optimizing();
        let least_reach = if is_debris { DEBRIS_REACH } else { 0.0 };
        let reaches: Vec<_> =
            findings.iter().map(|finding| with_reach(plan, &finding.bounds, least_reach)).collect();
        let Ok(groups) = groups(&reaches, limits) else { break };
        let count = findings.len();
        let mut left: Vec<_> = findings.into_iter().map(Some).collect();
        findings = Vec::new();
        for group in groups {
            let members: Vec<_> = group.iter().filter_map(|&member| left[member].take()).collect();
            findings.extend(merge_group(plan, members, status));
        }
        if findings.len() == count || findings.len() > CURVE_BOXES {
            break;
        }
    }
    findings
}

/// The box, grown to bridge the gaps that pruning leaves within a cluster.
fn with_reach(plan: &Plan, bounds: &[Interval], least: f64) -> Vec<Interval> {
    let widest = bounds.iter().fold(plan.precision.general.min(POINT_WIDTH), |most, &bound| {
        most.max(relative_width(bound))
    });
    let grown = bounds.iter().enumerate().map(|(slot, &bound)| {
        let margin = if plan.system.tape.is_integer(slot) {
            0.0
        } else {
            ((4.0 * widest).min(POINT_WIDTH) * bound.mignitude().max(1.0)).max(least)
        };
        bound + Interval::new(-margin, margin)
    });
    grown.collect()
}

fn merge_group(plan: &Plan, mut members: Vec<Finding>, status: Status) -> Vec<Finding> {
    let mut hull = members[0].bounds.clone();
    members.iter().for_each(|member| hull_into(&mut hull, &member.bounds));
    let is_cut_short = status != Status::Complete && members.len() > CURVE_BOXES;
    let may_be_smeared =
        (status == Status::Complete || members.len() <= SMEAR_BOXES) && !plan.is_optimizing();
    let point_width = (if may_be_smeared { SMEAR_WIDTH } else { POINT_WIDTH })
        .max(if plan.is_optimizing() { 100.0 } else { 4.0 } * plan.precision.general);
    let is_point = hull.iter().all(|&bound| relative_width(bound) <= point_width) && !is_cut_short;
    let share_of_hull = |member: &Finding| -> f64 {
        let sides = member
            .bounds
            .iter()
            .zip(&hull)
            .filter(|(_, side)| relative_width(**side) > point_width);
        sides
            .map(|(bound, side)| {
                if bound == side {
                    1.0
                } else {
                    bound.width().min(f64::MAX) / side.width().min(f64::MAX)
                }
            })
            .product()
    };
    let wide_sides = hull.iter().filter(|&&side| relative_width(side) > point_width).count();
    let is_filled = wide_sides == 1 && members.len() <= CURVE_BOXES
        || members.iter().map(share_of_hull).sum::<f64>() >= 0.5;
    let is_continuum = is_cut_short || !is_point && !is_filled;
    for member in members
        .iter_mut()
        .filter(|member| is_continuum && member.reason == Some(Reason::MultipleRoot))
    {
        member.reason = Some(Reason::Continuum);
    }
    if !is_point && !is_filled {
        return members;
    }
    let reasons = members.iter().filter_map(|member| member.reason);
    let reason =
        reasons.clone().find(|&reason| reason != Reason::MultipleRoot).or(reasons.clone().next());
    let least_cost = members.iter().map(|member| member.least_cost).fold(f64::INFINITY, f64::min);
    vec![Finding { kind: Kind::Unknown, bounds: hull, reason, region: None, least_cost }]
}

fn proved(best: &Incumbent) -> Finding {
    let (bounds, least_cost) = (best.bounds.clone(), best.cost.lo);
    Finding { kind: Kind::Exists, bounds, reason: None, region: None, least_cost }
}

fn optima(
    plan: &Plan,
    findings: Vec<Finding>,
    incumbent: Option<Incumbent>,
    status: Status,
    limits: &Limits,
) -> Vec<Finding> {
    let mut clusters = merge_clusters(plan, findings, status, limits);
    let Some(best) = incumbent else { return clusters };
    if !plan.settings.all_optima {
        clusters.retain(|_| status != Status::Complete);
        clusters.push(proved(&best));
        return clusters;
    }
    let mut experience = Experience::default();
    let mut worker = Worker::new(plan, &mut experience);
    let mut is_best_reported = false;
    for cluster in clusters.iter_mut().take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
        let reach = with_reach(plan, &cluster.bounds, 0.0);
        let holds_best = overlap(&reach, &best.bounds);
        is_best_reported |= holds_best;
        let point = cluster.bounds.iter().map(|bound| bound.midpoint()).collect();
        let witness =
            if holds_best { Some(best.clone()) } else { worker.descend_from(point, f64::INFINITY) };
        let is_good = |found: &Incumbent| {
            within_gap(found.cost.hi, plan.gap) <= best.cost.hi && overlap(&reach, &found.bounds)
        };
        if let Some(witness) = witness.filter(is_good) {
            hull_into(&mut cluster.bounds, &witness.bounds);
            (cluster.kind, cluster.reason) = (Kind::Exists, None);
        }
    }
    clusters.extend((!is_best_reported).then(|| proved(&best)));
    clusters
}
