//! When and from where one thread runs its heuristics, and the best that it knows of.

use qmod_interval::{Interval, boxes};

use super::config::Config;
use super::state::Incumbent;
use crate::eval::System;
use crate::primal::{Heuristics, Schedule, Start};
use crate::prove::{FeasiblePoint, Prover};

pub(super) struct Incumbents<'a> {
    config: &'a Config<'a>,
    heuristics: Heuristics<'a>,
    pub schedule: Schedule,
    /// A feasible point is known that is no worse than this.
    pub upper_bound: f64,
    /// The last of those that this thread found.
    best: Option<Vec<f64>>,
}

impl<'a> Incumbents<'a> {
    pub fn new(config: &'a Config<'a>) -> Self {
        let heuristics = Heuristics::new(config.heuristics, &config.system, config.gap.size);
        Self {
            config,
            heuristics,
            schedule: Schedule::default(),
            upper_bound: f64::INFINITY,
            best: None,
        }
    }

    /// Whether a relaxation's optimum is whole in the integers, with values that are new.
    pub fn is_new_assignment(&mut self, optimum: &[f64]) -> bool {
        let tape = &self.config.system.tape;
        let mut integers = (0..optimum.len()).filter(|&slot| tape.is_integer(slot)).peekable();
        integers.peek().is_some() && self.schedule.is_new(integers.map(|slot| optimum[slot]))
    }

    /// The first run starts where the model says.
    pub fn starting_point(&self, bounds: &[Interval], relaxed_optimum: Option<&[f64]>) -> Vec<f64> {
        let mut point = match relaxed_optimum {
            // The box may have narrowed since it was relaxed.
            Some(optimum) => {
                optimum.iter().zip(bounds).map(|(x, bound)| x.min(bound.hi).max(bound.lo)).collect()
            }
            None => boxes::midpoint(bounds),
        };
        if !self.schedule.has_run() {
            let System { model, scaling, .. } = &self.config.system;
            for ((x, variable), unit) in
                point.iter_mut().zip(&model.variables).zip(&scaling.variables)
            {
                *x = variable.start.map_or(*x, |start| start / unit.size());
            }
        }
        point
    }

    /// A point that is better than any so far; for a system, any solution.
    pub fn find(
        &mut self,
        bounds: &[Interval],
        point: Vec<f64>,
        is_last_chance: bool,
        prover: &mut Prover,
    ) -> Option<FeasiblePoint> {
        let (incumbent, fit) = (self.best.as_deref(), self.config.fit.as_ref());
        let start = Start {
            is_last_chance,
            upper_bound: self.upper_bound,
            incumbent,
            fit,
            ..Start::new(bounds, point)
        };
        self.heuristics.find(&start, prover)
    }

    pub fn adopt(&mut self, found: FeasiblePoint) -> Incumbent {
        self.upper_bound = found.objective;
        self.best = Some(boxes::midpoint(&found.bounds));
        let objective = Interval::new(self.config.gap.cutoff(found.objective), found.objective);
        Incumbent { bounds: found.bounds, objective }
    }
}
