//! The relaxations, the pipeline and the heuristics that suit an optimisation problem.

use qmod_interval::boxes;
use qmod_model::limits::Stop;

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
use crate::contract::recession::RECESSION;
use crate::contract::removable_poles::REMOVABLE_POLES;
use crate::contract::shaving::SHAVING;
use crate::contract::{Pipeline, Relaxations};
use crate::eval::Reach;
use crate::goal::published;
use crate::presolve::Presolved;
use crate::primal::{self, as_it_is, descent, levenberg_marquardt, multistart, simplest_point};
use crate::relax::dynamic_programming::DynamicProgram;
use crate::relax::fit::Fit;
use crate::relax::{Relaxation, lower};
use crate::search::Portfolio;
use crate::settings::{Filter, Settings};
use crate::system::System;
use crate::tuning::goal::optimum_methods::*;

/// A model that is nothing but a fit gets no linear relaxation.
pub(super) fn relax<'m>(
    presolved: Presolved<'m>,
    settings: &Settings,
) -> Result<(System<'m>, Relaxations), Stop> {
    let (limits, is_auto) = (&presolved.limits.clone(), settings.filter == Filter::Auto);
    if is_auto && presolved.constraints().is_empty() {
        let (system, _) = System::new(&presolved, &[])?;
        if let fit @ Some(_) = Fit::new(&system, limits).filter(|fit| fit.is_all_of(&system)) {
            return Ok((system, Relaxations { fit, ..Relaxations::new(None, settings.lp) }));
        }
    }
    let (system, linear) = lower(presolved, settings.scope(), settings.lifting())?;
    let mut relaxations = Relaxations::new(linear, settings.lp);
    if is_auto {
        relaxations.fit = Fit::new(&system, limits);
        relaxations.dynamic_program = DynamicProgram::new(&system, limits);
    }
    Ok((system, relaxations))
}

pub(super) fn is_plain_fit(system: &System, relaxations: &Relaxations) -> bool {
    relaxations.fit.as_ref().is_some_and(|fit| fit.is_all_of(system))
}

/// Branch and bound needs only the optimisers kept. It looks for a root only in a box that cannot be split,
/// where one that a strict inequality forbids would hold the bound down.
pub(super) fn portfolio(filter: Filter, system: &System, relaxations: &Relaxations) -> Portfolio {
    if is_plain_fit(system, relaxations) {
        return Portfolio::single(for_plain_fit());
    }
    let mut pipeline = published::pipeline(filter, &[]).unwrap_or_else(|| match relaxations {
        Relaxations { linear: Some(linear), .. } => with_cuts(linear),
        Relaxations { fit: Some(_), .. } => Pipeline::of("least squares", &[&LEAST_SQUARES]),
        _ => Pipeline::of("shaving", &[&SHAVING]),
    });
    pipeline.first.insert(0, &MONOTONICITY);
    pipeline.round.push(&EXACT_INTEGERS);
    pipeline.last.push(&NEWTON);
    Portfolio::single(pipeline)
}

fn with_cuts(linear: &Relaxation) -> Pipeline {
    let usual = Pipeline::of("quad", &[&LEAST_SQUARES, &CUTTING_PLANES, &LATTICE]);
    Pipeline {
        first: vec![
            &DYNAMIC_PROGRAMMING,
            &LATTICE,
            &HULL,
            &REMOVABLE_POLES,
            &DUAL_BOUNDS,
            &RECESSION,
            &DEFLATION,
        ],
        least_gain: if linear.has_integers() { INTEGER_GAIN } else { usual.least_gain },
        ..usual
    }
}

/// Propagation over all the data would cost many times what the bound does, and add little.
fn for_plain_fit() -> Pipeline {
    Pipeline {
        first: Vec::new(),
        round: vec![&LEAST_SQUARES],
        reach: Reach::Variables,
        least_gain: f64::INFINITY,
        ..Pipeline::of("least squares", &[])
    }
}

pub(super) fn heuristics(system: &System, relaxations: &Relaxations) -> &'static [primal::Build] {
    match &relaxations.fit {
        Some(fit) if fit.is_all_of(system) => {
            &[levenberg_marquardt::build, multistart::build_for_fit]
        }
        Some(fit) if fit.others.is_empty() => {
            &[levenberg_marquardt::build, descent::build, as_it_is::build, simplest_point::build]
        }
        _ if boxes::is_bounded(&system.outer) => {
            &[descent::build, as_it_is::build, simplest_point::build]
        }
        // Without bounds, a node's best point says little of where to look.
        _ => &[descent::build, as_it_is::build, simplest_point::build, multistart::build],
    }
}
