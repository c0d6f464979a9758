//! Branch and prune, and branch and bound.

mod bounding;
mod branching;
mod cluster;
mod experience;
mod finish;
mod leaf;
mod monotonic;
mod outcome;
mod plan;
mod pool;
mod precision;
mod probe;
mod scout;
mod settings;
mod state;
mod strategy;
mod stubborn;
mod tactic;
mod unbounded;
mod worker;

use std::time::{Duration, Instant};

pub use outcome::{Kind, Outcome, Reason, ResultBox, Stats, Status};
pub(crate) use probe::{describe_relaxation, narrow};
pub use settings::{Filter, LpBackend, Quadrify, Settings};
pub(crate) use state::{Finding, Incumbent, Pending, State};

use crate::interval::Interval;
use crate::ir::Model;
use crate::limits::{Interrupt, Stop};
use experience::Experience;
use plan::Plan;
use pool::{Limits, Pool};
use worker::Worker;

/// Most small models are solved in this time, which is about what starting threads would cost.
const SOLO_TIME: Duration = Duration::from_millis(2);

/// Searches the model's whole domain, or until a limit in `settings` is reached.
pub fn solve(model: &Model, settings: &Settings) -> Outcome {
    let limits = crate::limits::Limits::new(Instant::now(), settings.time_limit, Interrupt::new());
    let mut search = Search::new(model, settings, &limits);
    loop {
        if let Some(status) = search.advance(Duration::from_secs(3600)) {
            return search.finish(status);
        }
    }
}

/// How far a search has come.
#[derive(Clone, Debug)]
pub(crate) struct Progress {
    pub splits: u64,
    pub proved: usize,
    pub found: usize,
    pub pending: usize,
    /// A rough guide: each split counts its two halves as equal.
    pub fraction_done: f64,
    pub objective: Option<Interval>,
}

/// A search that can be run in slices, saved between them, and resumed.
pub(crate) struct Search<'a> {
    model: &'a Model,
    settings: Settings,
    limits: crate::limits::Limits,
    /// A limit may be reached before the model is ready to be searched.
    plan: Result<Plan<'a>, Stop>,
    pool: Pool,
    /// What each thread has learnt about the model.
    experience: Vec<Experience>,
    /// What earlier runs cost.
    earlier: Stats,
    started: Instant,
}

impl<'a> Search<'a> {
    pub fn new(model: &'a Model, settings: &Settings, limits: &crate::limits::Limits) -> Self {
        let root = Pending { bounds: model.outer_box(), least_cost: f64::NEG_INFINITY };
        Self::resume(model, settings, State { pending: vec![root], ..State::default() }, limits)
    }

    pub fn resume(
        model: &'a Model,
        settings: &Settings,
        mut state: State,
        limits: &crate::limits::Limits,
    ) -> Self {
        let started = Instant::now();
        let plan = Plan::new(model, settings, limits);
        let earlier = std::mem::take(&mut state.stats);
        let pool = Pool::new(state, plan.as_ref().ok());
        let (settings, limits) = (settings.clone(), limits.clone());
        let experience = vec![Experience::default()];
        Self { model, settings, limits, plan, pool, experience, earlier, started }
    }

    /// Searches for about `slice`, and returns a status once the search is over.
    pub fn advance(&mut self, slice: Duration) -> Option<Status> {
        if let Err(stop) = self.plan {
            return Some(stop.into());
        }
        let now = Instant::now();
        if self.experience.len() == 1 {
            self.run(now.checked_add(slice.min(SOLO_TIME)));
            if self.pool.status().is_none() {
                let cores = || std::thread::available_parallelism().ok();
                let threads = self.settings.threads.or_else(cores).map_or(1, usize::from);
                let fresh = self.experience[0].without_stats();
                self.experience.resize(threads.min(pool::MAX_THREADS), fresh);
            }
        }
        if self.pool.status().is_none() {
            self.run(now.checked_add(slice));
        }
        self.pool.status()
    }

    fn run(&mut self, pause: Option<Instant>) {
        let (Ok(plan), pool) = (&self.plan, &self.pool) else { return };
        let limits = &Limits { pause, stop: &self.limits };
        let work = move |experience: &mut Experience| {
            pool.serve(&mut Worker::new(plan, experience), limits)
        };
        let Some((own, others)) = self.experience.split_first_mut() else { return };
        std::thread::scope(|scope| {
            for experience in others {
                // If the system has no more threads to give, the others do the work.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || work(experience));
            }
            work(own);
        });
    }

    /// Searches breadth first until `count` boxes are pending, or none is.
    pub fn fan_out(&mut self, count: usize) {
        if let Ok(plan) = &self.plan {
            self.pool.fan_out(&mut Worker::new(plan, &mut self.experience[0]), count);
        }
    }

    pub fn progress(&self) -> Progress {
        self.pool.progress(self.model, &self.settings, self.earlier.splits)
    }

    pub fn state(&self) -> State {
        State { stats: self.stats(), ..self.pool.state() }
    }

    fn stats(&self) -> Stats {
        let mut stats = self.earlier.clone();
        stats.splits += self.pool.splits();
        stats.seconds += self.started.elapsed().as_secs_f64();
        self.experience.iter().for_each(|experience| experience.add_to(&mut stats));
        stats
    }

    /// Merges what was found into a report. Whatever is left of the search is pending in it.
    pub fn finish(self, status: Status) -> Outcome {
        let (stats, finishing) = (self.stats(), Instant::now());
        let state = State { stats, ..self.pool.into_state() };
        let plan = self.plan.as_ref().ok();
        let mut outcome =
            finish::finish(self.model, &self.settings, plan, state, status, &self.limits);
        outcome.stats.seconds += finishing.elapsed().as_secs_f64();
        outcome
    }
}
