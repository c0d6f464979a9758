//! The pipelines of each filter, and those that race under `auto`. Every choice is sound, so all
//! constants may be tuned.

use super::portfolio::Lineup;
use super::settings::Filter;
use crate::contract::bernstein::BERNSTEIN;
use crate::contract::box_consistency::BOX;
use crate::contract::cutting_planes::CUTTING_PLANES;
use crate::contract::deflation::DEFLATION;
use crate::contract::dual_bounds::DUAL_BOUNDS;
use crate::contract::dynamic_programming::DYNAMIC_PROGRAMMING;
use crate::contract::exact_integers::EXACT_INTEGERS;
use crate::contract::hull::HULL;
use crate::contract::lattice::LATTICE;
use crate::contract::least_squares::LEAST_SQUARES;
use crate::contract::monotonicity::MONOTONICITY;
use crate::contract::newton::NEWTON;
use crate::contract::quad::{AFFINE, QUAD, QUAD_AS_PUBLISHED};
use crate::contract::recession::RECESSION;
use crate::contract::removable_poles::REMOVABLE_POLES;
use crate::contract::shaving::{SHAVING, SUM_SHAVING};
use crate::contract::{Branching, Specification, Stage};
use crate::eval::{Reach, System};
use crate::relax::Relaxation;
use crate::relax::bernstein::Form;
use crate::relax::fit::Fit;

/// The gain that earns a pipeline another round. The paper's solvers go on to a fixed point.
const AUTO_GAIN: f64 = 3.0;
const INTEGER_GAIN: f64 = 12.0;
const BERNSTEIN_GAIN: f64 = 1.5;
const FIXED_POINT_GAIN: f64 = 0.05;
/// The plain pipeline's trial takes a fifth of one relaxation's work.
const PLAIN_TRIAL_SHARE: u64 = 5;
/// The most passes over the tape for its trial, for shaving's before tearing has had one, and for that.
const PLAIN_TRIAL_PASSES: u64 = 300;
const SHAVING_TRIAL_PASSES: u64 = 600;
const TEARING_TRIAL_PASSES: u64 = 6000;
/// The Bernstein form leads if it is so many times cheaper than the relaxation, which gains most from
/// a linear equation.
const ADVANTAGE: u64 = 2;
const ADVANTAGE_WITH_LINEAR_ROW: u64 = 7;
/// With a linear equation it races only if it is so many times cheaper: its wins do not last otherwise.
const HANDICAP_WITH_LINEAR_ROW: u64 = 3;
/// From here on the relaxation does not even race.
const DECISIVE_ADVANTAGE: u64 = 25;
/// A smaller system gains nothing from being torn.
const LEAST_TORN_UNKNOWNS: usize = 12;

/// The strongest pipeline of `auto` that suits any model, which queries use too.
pub(super) static EVERYTHING: &[&Stage] = &[&NEWTON, &SHAVING, &QUAD];

/// A box is never given up on without a last attempt at a proof.
pub(super) fn pipeline(name: &'static str, round: &[&'static Stage]) -> Specification {
    Specification {
        name,
        first: vec![&HULL, &DEFLATION],
        round: [round, &[&DEFLATION]].concat(),
        between: Vec::new(),
        last: vec![&NEWTON],
        least_gain: AUTO_GAIN,
        most_work: u64::MAX,
        propagates: true,
        reach: Reach::Everything,
        branching: Branching::Smear,
    }
}

pub(super) fn lineup(
    filter: Filter,
    system: &System,
    relaxation: Option<&Relaxation>,
    bernstein: Option<&Form>,
    fit: Option<&Fit>,
) -> Lineup {
    let published =
        |name, round| Specification { least_gain: FIXED_POINT_GAIN, ..pipeline(name, round) };
    let mut only = match filter {
        Filter::Auto if !system.is_optimizing() => return portfolio(system, relaxation, bernstein),
        Filter::Auto if fit.is_some_and(|fit| fit.is_all_of(system)) => {
            return Lineup::single(plain_fit());
        }
        Filter::Auto if relaxation.is_some() => Specification {
            first: vec![
                &DYNAMIC_PROGRAMMING,
                &LATTICE,
                &HULL,
                &REMOVABLE_POLES,
                &DUAL_BOUNDS,
                &RECESSION,
                &DEFLATION,
            ],
            least_gain: if relaxation.is_some_and(Relaxation::has_integers) {
                INTEGER_GAIN
            } else {
                AUTO_GAIN
            },
            ..pipeline("quad", &[&LEAST_SQUARES, &CUTTING_PLANES, &LATTICE])
        },
        Filter::Auto if fit.is_some() => pipeline("least squares", &[&LEAST_SQUARES]),
        Filter::Auto => pipeline("shaving", &[&SHAVING]),
        Filter::Hull => published("hull", &[&NEWTON]),
        Filter::Box => published("box", &[&BOX, &NEWTON]),
        Filter::BoxSimplex => published("box+simplex", &[&BOX, &QUAD_AS_PUBLISHED, &NEWTON]),
        Filter::BoxQuad => published("box+quad", &[&BOX, &QUAD_AS_PUBLISHED, &NEWTON]),
        Filter::Quad => {
            Specification { propagates: false, ..published("quad", &[&QUAD_AS_PUBLISHED, &NEWTON]) }
        }
    };
    if system.is_optimizing() {
        // Branch and bound has no use for roots, and needs only the optimisers kept.
        only.round.retain(|stage| !std::ptr::eq(*stage, &NEWTON));
        only.round.push(&EXACT_INTEGERS);
        only.last.clear();
        only.first.insert(0, &MONOTONICITY);
    }
    Lineup::single(only)
}

/// Propagation over all the data would cost many times what the bound does, and add little.
fn plain_fit() -> Specification {
    let rounds = pipeline("least squares", &[]);
    Specification {
        first: Vec::new(),
        round: vec![&LEAST_SQUARES],
        last: Vec::new(),
        reach: Reach::Variables,
        least_gain: f64::INFINITY,
        ..rounds
    }
}

/// The pipelines that race on a system.
fn portfolio(system: &System, relaxation: Option<&Relaxation>, bernstein: Option<&Form>) -> Lineup {
    let mut lineup = Lineup::default();
    // They are entered weakest first.
    let plain = lineup.enter(pipeline("plain", &[&NEWTON]));
    let shaving = lineup.enter(pipeline("shaving", &[&NEWTON, &SHAVING]));
    let tearing = tearing(system).map(|pipeline| lineup.enter(pipeline));
    let pass = system.tape.pass_work();
    let Some(relaxation) = relaxation else {
        return Lineup {
            trials: tearing.map(|_| (shaving, SHAVING_TRIAL_PASSES * pass)).into_iter().collect(),
            favourite: tearing.unwrap_or(shaving),
            rivals: [shaving, plain].into_iter().chain(tearing).collect(),
            ..lineup
        };
    };
    let work = relaxation.expected_work();
    let affine = lineup.enter(pipeline("affine", &[&NEWTON, &AFFINE]));
    let quad = lineup.enter(pipeline("quad", &[&NEWTON, &QUAD]));
    let everything = lineup.enter(pipeline("shaving+quad", EVERYTHING));
    let handicap = |form: &Form| if form.has_linear_row() { HANDICAP_WITH_LINEAR_ROW } else { 1 };
    let bernstein = bernstein.filter(|form| handicap(form) * form.expected_work() < work);
    let hull = bernstein.map(|form| lineup.enter(bernstein_pipeline(form)));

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
    let is_far_cheaper = |form: &Form| {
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
    Lineup { trials, favourite, rivals, ..lineup }
}

/// For a system in which all else follows from one variable, or from a shared sum.
fn tearing(system: &System) -> Option<Specification> {
    let has_one_tear = || system.tearing().is_some_and(|tearing| tearing.tears.len() == 1);
    let is_large = system.unknowns.len() >= LEAST_TORN_UNKNOWNS;
    (system.shared_sum.is_some() || is_large && has_one_tear()).then(|| Specification {
        branching: Branching::Tears,
        ..pipeline("tearing", &[&NEWTON, &SUM_SHAVING])
    })
}

/// Near a root the Bernstein form converges as fast as Newton's method, which can wait until it does.
fn bernstein_pipeline(form: &Form) -> Specification {
    Specification {
        between: vec![&NEWTON],
        least_gain: BERNSTEIN_GAIN,
        reach: Reach::StandIns,
        branching: if form.has_only_angles() { Branching::Width } else { Branching::Smear },
        ..pipeline("bernstein", &[&BERNSTEIN])
    }
}
