//! The pipelines that look for roots, and those that race under `auto`.

use crate::contract::bernstein::BERNSTEIN;
use crate::contract::newton::NEWTON;
use crate::contract::quad::{AFFINE, QUAD};
use crate::contract::shaving::{SHAVING, SUM_SHAVING};
use crate::contract::{Branching, Pipeline, Relaxations, Stage};
use crate::eval::Reach;
use crate::goal::published;
use crate::relax::Relaxation;
use crate::relax::bernstein::BernsteinForm;
use crate::search::Portfolio;
use crate::settings::Filter;
use crate::system::System;
use crate::tuning::goal::solutions_pipelines::*;

/// A box is never given up on without a last attempt at a proof.
fn with_last_attempt(pipeline: Pipeline) -> Pipeline {
    Pipeline { last: vec![&NEWTON], ..pipeline }
}

fn pipeline(name: &'static str, round: &[&'static Stage]) -> Pipeline {
    with_last_attempt(Pipeline::of(name, round))
}

pub(super) fn portfolio(filter: Filter, system: &System, relaxations: &Relaxations) -> Portfolio {
    match published::pipeline(filter, &[&NEWTON]) {
        Some(only) => Portfolio::single(with_last_attempt(only)),
        None => racing(system, relaxations.linear.as_ref(), relaxations.bernstein.as_ref()),
    }
}

fn racing(
    system: &System,
    relaxation: Option<&Relaxation>,
    bernstein: Option<&BernsteinForm>,
) -> Portfolio {
    let mut portfolio = Portfolio::default();
    // They are entered weakest first.
    let plain = portfolio.enter(pipeline("plain", &[&NEWTON]));
    let shaving = portfolio.enter(pipeline("shaving", &[&NEWTON, &SHAVING]));
    let tearing = tearing(system).map(|pipeline| portfolio.enter(pipeline));
    let pass = system.tape.pass_work();
    let Some(relaxation) = relaxation else {
        return Portfolio {
            trials: tearing.map(|_| (shaving, SHAVING_TRIAL_PASSES * pass)).into_iter().collect(),
            favourite: tearing.unwrap_or(shaving),
            rivals: [shaving, plain].into_iter().chain(tearing).collect(),
            ..portfolio
        };
    };
    let work = relaxation.expected_work();
    let affine = portfolio.enter(pipeline("affine", &[&NEWTON, &AFFINE]));
    let quad = portfolio.enter(pipeline("quad", &[&NEWTON, &QUAD]));
    let everything = portfolio.enter(pipeline("shaving+quad", &[&NEWTON, &SHAVING, &QUAD]));
    let handicap =
        |form: &BernsteinForm| if form.has_linear_row() { HANDICAP_WITH_LINEAR_ROW } else { 1 };
    let bernstein = bernstein.filter(|form| handicap(form) * form.expected_work() < work);
    let hull = bernstein.map(|form| portfolio.enter(bernstein_pipeline(form)));

    let mut trials = vec![(plain, (work / PLAIN_TRIAL_SHARE).min(PLAIN_TRIAL_PASSES * pass))];
    match tearing {
        Some(tearing) if system.shared_sum.is_some() => {
            trials.push((tearing, TEARING_TRIAL_PASSES * pass));
        }
        Some(tearing) => trials.extend([
            (shaving, work.min(SHAVING_TRIAL_PASSES * pass)),
            (tearing, TEARING_TRIAL_PASSES * pass),
        ]),
        None => {}
    }
    if trials.iter().all(|&trial| trial != (shaving, work)) {
        trials.push((shaving, work));
    }
    let is_far_cheaper = |form: &BernsteinForm| {
        let advantage = if form.has_linear_row() { ADVANTAGE_WITH_LINEAR_ROW } else { ADVANTAGE };
        form.is_exact() && advantage * form.expected_work() < work
    };
    let favourite = match hull {
        Some(hull) if bernstein.is_some_and(is_far_cheaper) => hull,
        // Functions are relaxed loosely on wide boxes, where shaving helps.
        _ if relaxation.has_functions() => everything,
        _ => quad,
    };
    let rivals = tearing.into_iter().chain([shaving, quad]).chain(hull);
    let mut rivals: Vec<_> = rivals.chain([everything, affine, plain]).collect();
    if bernstein
        .is_some_and(|form| form.is_exact() && DECISIVE_ADVANTAGE * form.expected_work() < work)
    {
        rivals.retain(|rival| ![affine, quad, everything].contains(rival));
    }
    Portfolio { trials, favourite, rivals, ..portfolio }
}

/// For a system in which all else follows from one variable, or from a shared sum.
fn tearing(system: &System) -> Option<Pipeline> {
    let has_one_tear = || system.tearing().is_some_and(|tearing| tearing.tears.len() == 1);
    let is_large = system.unknowns.len() >= LEAST_TORN_UNKNOWNS;
    (system.shared_sum.is_some() || is_large && has_one_tear()).then(|| Pipeline {
        branching: Branching::Tears,
        ..pipeline("tearing", &[&NEWTON, &SUM_SHAVING])
    })
}

/// Near a root the Bernstein form converges as fast as Newton's method, which can wait until it does.
fn bernstein_pipeline(form: &BernsteinForm) -> Pipeline {
    Pipeline {
        between: vec![&NEWTON],
        least_gain: BERNSTEIN_GAIN,
        reach: Reach::Substituted,
        branching: if form.has_only_angles() { Branching::Width } else { Branching::Smear },
        ..pipeline("bernstein", &[&BERNSTEIN])
    }
}
