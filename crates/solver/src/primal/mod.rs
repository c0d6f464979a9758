//! Primal heuristics, which look for good feasible points. A point counts once it is proved.
//!
//! To add one, write a file with a [`Heuristic`] and a [`Build`] function, and name that in
//! the goals that it serves, under `goal/`. `simplest_point.rs` is a model to follow.

pub(crate) mod as_it_is;
pub(crate) mod descent;
mod interior;
pub(crate) mod levenberg_marquardt;
pub(crate) mod multistart;
mod proof;
mod schedule;
pub(crate) mod simplest_point;
mod sqp;
mod subproblem;

pub(crate) use schedule::Schedule;

use qmod_interval::{Interval, boxes};

use crate::prove::{FeasiblePoint, Prover};
use crate::relax::fit::Fit;
use crate::system::System;

pub(crate) trait Heuristic: Send {
    /// It adds its effort to the prover's meter, and heeds its limits.
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint>;
}

/// Makes a heuristic for a system, whose objective, if it has one, is wanted to within a gap.
pub(crate) type Build = for<'a> fn(&'a System<'a>, gap: f64) -> Box<dyn Heuristic + 'a>;

/// Where to look.
pub(crate) struct Start<'n> {
    /// The node's box. A heuristic may leave it.
    pub bounds: &'n [Interval],
    /// The most promising point that is known.
    pub point: Vec<f64>,
    /// A point that is no better than this is of no use.
    pub upper_bound: f64,
    /// The box cannot be split, and the gap stays open unless it yields a point.
    pub is_last_chance: bool,
    /// The best feasible point that is known.
    pub incumbent: Option<&'n [f64]>,
    pub fit: Option<&'n Fit>,
}

impl<'n> Start<'n> {
    /// For any feasible point.
    pub fn new(bounds: &'n [Interval], point: Vec<f64>) -> Self {
        Self {
            bounds,
            point,
            upper_bound: f64::INFINITY,
            is_last_chance: false,
            incumbent: None,
            fit: None,
        }
    }
}

/// Where in a box to start. The very first run starts where the model says.
pub(crate) fn starting_point(
    system: &System,
    schedule: &Schedule,
    bounds: &[Interval],
    relaxed_optimum: Option<&[f64]>,
) -> Vec<f64> {
    let mut point = match relaxed_optimum {
        // The box may have narrowed since it was relaxed.
        Some(optimum) => {
            optimum.iter().zip(bounds).map(|(x, bound)| x.min(bound.hi).max(bound.lo)).collect()
        }
        None => boxes::midpoint(bounds),
    };
    if !schedule.has_run() {
        let variables = system.model().variables.iter().zip(&system.scaling().variables);
        for (x, (variable, unit)) in point.iter_mut().zip(variables) {
            *x = variable.start.map_or(*x, |start| start / unit.size());
        }
    }
    point
}

/// One thread's heuristics.
pub(crate) struct Heuristics<'a>(Vec<Box<dyn Heuristic + 'a>>);

impl<'a> Heuristics<'a> {
    pub fn new(builds: &[Build], system: &'a System<'a>, gap: f64) -> Self {
        Self(builds.iter().map(|build| build(system, gap)).collect())
    }

    /// Tries them in turn, until one finds a point that is of use. At a last chance all have their turn.
    pub fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let found = self.0.iter_mut().filter_map(|heuristic| heuristic.find(start, prover));
        let better = found.filter(|found| found.objective < start.upper_bound);
        let turns = if start.is_last_chance { usize::MAX } else { 1 };
        better.take(turns).min_by(|a, b| a.objective.total_cmp(&b.objective))
    }
}
