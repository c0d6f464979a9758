//! The goals of a search: all solutions, one solution, and an optimum.
//!
//! Each one chooses its own relaxations, pipelines and heuristics. To add one, write a folder that implements
//! [`Goal`] as `optimum/` does, and name it in [`prepare`].

mod diagnosis;
mod first_solution;
mod optimum;
mod published;
mod solutions;

use qmod_model::Model;
use qmod_model::limits::{Limits, Stop};

use self::first_solution::FirstSolution;
use self::optimum::Optimum;
use self::solutions::AllSolutions;
use crate::presolve;
use crate::search::{Goal, Plan, Quota};
use crate::settings::Settings;
use crate::tuning::goal::general::*;

/// Presolves a model, and plans its search.
pub(crate) fn prepare<'m>(
    model: &'m Model,
    settings: &Settings,
    limits: &Limits,
) -> Result<(Plan<'m>, Box<dyn Goal>), Stop> {
    let presolved = presolve::rewrite(model, settings.scope(), &limits.with_grace(GRACE))?;
    let quota = Quota::new(model, settings);
    if let qmod_model::Goal::Optimize(sense, _) = model.goal {
        let (plan, goal) = Optimum::prepare(presolved, sense, settings, quota, limits)?;
        return Ok((plan, Box::new(goal)));
    }
    let (plan, goal) = AllSolutions::prepare(presolved, settings, quota, limits)?;
    Ok((
        plan,
        if quota.ends_at_a_solution { Box::new(FirstSolution(goal)) } else { Box::new(goal) },
    ))
}

/// For a search that has no plan, and so can only be concluded. It works in the model's units.
pub(crate) fn unprepared(model: &Model, settings: &Settings) -> Box<dyn Goal> {
    match model.goal {
        qmod_model::Goal::Optimize(sense, _) => Box::new(Optimum::unprepared(sense, settings)),
        _ => Box::new(AllSolutions::default()),
    }
}
