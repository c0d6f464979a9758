//! A search under way: its configuration, its pool, and its threads.

use std::time::{Duration, Instant};

use qmod_model::answer::{Progress, Stats, Status};

use super::config::Config;
use super::pool::Pool;
use super::portfolio::Portfolio;
use super::state::State;
use super::worker::Worker;

/// Most small models are solved in this time, which is about what starting threads would cost.
const SOLO_TIME: Duration = Duration::from_millis(2);
const MAX_THREADS: usize = 1024;

/// What a thread has learnt and counted. It outlives a step, so that pauses change nothing.
struct ThreadState<'a> {
    worker: Worker<'a>,
    portfolio: Portfolio<'a>,
}

type ThreadStates<'a> = Vec<ThreadState<'a>>;

self_cell::self_cell!(
    struct Threads<'m> {
        owner: Config<'m>,
        #[not_covariant]
        dependent: ThreadStates,
    }
);

/// What goes in and comes out is in the model's units.
pub(crate) struct Engine<'m> {
    threads: Threads<'m>,
    pool: Pool<'m>,
    /// What earlier runs cost.
    earlier: Stats,
    has_started_threads: bool,
}

impl<'m> Engine<'m> {
    pub fn new(config: Config<'m>, mut state: State) -> Self {
        let earlier = std::mem::take(&mut state.stats);
        let pool = Pool::new(state.for_solver(&config), &config);
        let threads = Threads::new(config, |config| {
            vec![ThreadState {
                worker: Worker::new(config),
                portfolio: Portfolio::new(&config.lineup),
            }]
        });
        Self { threads, pool, earlier, has_started_threads: false }
    }

    pub fn config(&self) -> &Config<'m> {
        self.threads.borrow_owner()
    }

    /// Searches for about `time`, and returns a status once the search is over.
    pub fn step(&mut self, time: Duration) -> Option<Status> {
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
        self.threads.with_dependent_mut(|config, states| {
            let cores = || std::thread::available_parallelism().ok();
            let count = config.threads.or_else(cores).map_or(1, usize::from).min(MAX_THREADS);
            while states.len() < count && !config.limits.is_reached() {
                let first = &states[0];
                let state =
                    ThreadState { worker: first.worker.fork(), portfolio: first.portfolio.clone() };
                states.push(state);
            }
        });
    }

    fn run(&mut self, pause: Option<Instant>) {
        let pool = &self.pool;
        let serve = move |state: &mut ThreadState| {
            pool.serve(&mut state.worker, &mut state.portfolio, pause)
        };
        self.threads.with_dependent_mut(|_, states| {
            let Some((own, others)) = states.split_first_mut() else { return };
            std::thread::scope(|scope| {
                for state in others {
                    // If the system has no more threads to give, the others do the work.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, move || serve(state));
                }
                serve(own);
            });
        });
    }

    /// Searches breadth first until `count` boxes are pending, or none is.
    pub fn fan_out(&mut self, count: usize) {
        self.threads
            .with_dependent_mut(|_, states| self.pool.fan_out(&mut states[0].worker, count));
    }

    pub fn progress(&self) -> Progress {
        let progress = self.pool.progress(self.config());
        let unit = self.config().system.scaling.objective;
        let objective = progress.objective.map(|objective| unit.apply_outward(objective));
        Progress { splits: self.earlier.splits + progress.splits, objective, ..progress }
    }

    pub fn state(&self) -> State {
        self.with_all_stats(self.pool.state())
    }

    /// As [`Engine::state`], and quicker, but the search cannot go on.
    pub fn take_state(&mut self) -> State {
        self.with_all_stats(self.pool.take_state())
    }

    fn with_all_stats(&self, state: State) -> State {
        let mut stats = self.earlier.clone();
        stats.splits += state.stats.splits;
        stats.work += state.stats.work;
        self.threads.with_dependent(|_, states| {
            for state in states {
                state.worker.add_stats_to(&mut stats);
            }
        });
        State { stats, ..state }.for_model(self.config())
    }
}
