//! Primal heuristics, which look for good feasible points. A point counts once it is proved.
//!
//! To add one, write a file with a [`Heuristic`] and a [`Build`] function, and name that in
//! `search/config.rs`. `simplest_point.rs` is a model to follow.

pub(crate) mod descent;
pub(crate) mod multistart;
mod quadratic;
mod schedule;
pub(crate) mod simplest_point;
mod sqp;

pub(crate) use schedule::Schedule;

use crate::eval::System;
use crate::interval::{Interval, Regularity};
use crate::prove::Prover;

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
}

/// A box that is proved to hold a feasible point.
pub(crate) struct FeasiblePoint {
    pub bounds: Vec<Interval>,
    /// The objective is at most this there; zero without one.
    pub objective: f64,
}

impl FeasiblePoint {
    /// `bounds` must be proved to hold a solution. `None` if the objective may be undefined there.
    fn new(prover: &mut Prover, bounds: Vec<Interval>) -> Option<Self> {
        let Some(slot) = prover.system.tape.objective else {
            return Some(Self { bounds, objective: 0.0 });
        };
        let evaluated = prover.evaluator.evaluate_tightly(&bounds);
        let objective = evaluated.value(slot).hi;
        let is_defined = evaluated.regularity(slot) >= Regularity::Defined && objective.is_finite();
        is_defined.then_some(Self { bounds, objective })
    }
}

/// One thread's heuristics.
pub(crate) struct Heuristics<'a>(Vec<Box<dyn Heuristic + 'a>>);

impl<'a> Heuristics<'a> {
    pub fn new(builds: &[Build], system: &'a System<'a>, gap: f64) -> Self {
        Self(builds.iter().map(|build| build(system, gap)).collect())
    }

    /// Tries them in turn, until one succeeds.
    pub fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        self.0.iter_mut().find_map(|heuristic| heuristic.find(start, prover))
    }
}
