//! A search under way: its plan and its goal, its pool, and its threads. All is in the solver's units.

use std::time::{Duration, Instant};

use qmod_model::answer::{Progress, Status};

use super::pool::Pool;
use super::races::Races;
use super::worker::Worker;
use super::{Goal, Plan, State};
use crate::tuning::search::engine::*;

struct Running<'a> {
    plan: &'a Plan<'a>,
    pool: Pool<'a>,
    threads: Vec<(Worker<'a>, Races<'a>)>,
    has_started_threads: bool,
}

self_cell::self_cell!(
    pub(crate) struct Engine<'m> {
        owner: (Plan<'m>, Box<dyn Goal>),
        #[not_covariant]
        dependent: Running,
    }
);

impl<'m> Engine<'m> {
    pub fn start(plan: Plan<'m>, goal: Box<dyn Goal>, state: State) -> Self {
        Self::new((plan, goal), |(plan, goal)| Running {
            plan,
            pool: Pool::new(state, plan, &**goal),
            threads: vec![(Worker::new(plan, &**goal), Races::new(&plan.portfolio))],
            has_started_threads: false,
        })
    }

    pub fn plan(&self) -> &Plan<'m> {
        &self.borrow_owner().0
    }

    pub fn goal(&self) -> &dyn Goal {
        &*self.borrow_owner().1
    }

    /// Searches for about `time`, and returns a status once the search is over.
    pub fn step(&mut self, time: Duration) -> Option<Status> {
        self.with_dependent_mut(|_, running| running.step(time))
    }

    /// Searches breadth first until `count` boxes are pending, or none is.
    pub fn fan_out(&mut self, count: usize) {
        self.with_dependent_mut(|_, running| {
            running.pool.fan_out(&mut running.threads[0].0, count)
        });
    }

    pub fn progress(&self) -> Progress {
        self.with_dependent(|(_, goal), running| running.pool.progress(&**goal))
    }

    pub fn state(&self) -> State {
        self.with_dependent(|_, running| running.with_all_stats(running.pool.state()))
    }

    /// As [`Engine::state`], and quicker, but the search cannot go on.
    pub fn take_state(&mut self) -> State {
        self.with_dependent(|_, running| running.with_all_stats(running.pool.take_state()))
    }
}

impl Running<'_> {
    fn step(&mut self, time: Duration) -> Option<Status> {
        let now = Instant::now();
        if !self.has_started_threads {
            self.run(now.checked_add(time.min(SOLO_TIME)));
            if self.pool.status().is_none() {
                self.start_threads();
            }
        }
        if self.pool.status().is_none() {
            self.run(now.checked_add(time));
        }
        self.pool.status()
    }

    fn start_threads(&mut self) {
        self.has_started_threads = true;
        let cores = || std::thread::available_parallelism().ok();
        let count = self.plan.quota.threads.or_else(cores).map_or(1, usize::from).min(MAX_THREADS);
        while self.threads.len() < count && !self.plan.limits.is_reached() {
            let (worker, races) = &self.threads[0];
            self.threads.push((worker.fork(), races.clone()));
        }
    }

    fn run(&mut self, pause: Option<Instant>) {
        let pool = &self.pool;
        let serve = move |(worker, races): &mut (Worker, Races)| pool.serve(worker, races, pause);
        let Some((own, others)) = self.threads.split_first_mut() else { return };
        std::thread::scope(|scope| {
            for thread in others {
                // If the system has no more threads to give, the others do the work.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || serve(thread));
            }
            serve(own);
        });
    }

    fn with_all_stats(&self, mut state: State) -> State {
        self.threads.iter().for_each(|(worker, _)| worker.add_stats_to(&mut state.stats));
        state
    }
}
