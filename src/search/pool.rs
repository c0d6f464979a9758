//! Shares a search among threads.
//!
//! A thread takes a node, searches a little below it alone, and gives back what is left.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::config::Config;
use super::node::{Allowance, Batch, Node};
use super::outcome::{Progress, Stats, Status};
use super::portfolio::{Dive, Portfolio};
use super::shared::{Job, Shared};
use super::state::{Pending, State};
use super::worker::Worker;

pub(super) struct Pool<'m> {
    shared: Mutex<Shared<'m>>,
    changed: Condvar,
    /// Threads that wait for a job. It changes only under the lock.
    idle: AtomicUsize,
    /// The queue's share of the tree when the pool was made.
    initial_share: f64,
}

impl<'m> Pool<'m> {
    pub fn new(state: State, config: &Config<'m>) -> Self {
        let shared = Shared::new(state, config);
        let initial_share = shared.queue.share().max(f64::MIN_POSITIVE);
        Self {
            shared: Mutex::new(shared),
            changed: Condvar::new(),
            idle: AtomicUsize::new(0),
            initial_share,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared<'m>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does a job without the lock.
    fn unlocked<'p, T>(
        &'p self,
        mut shared: MutexGuard<'p, Shared<'m>>,
        job: impl FnOnce() -> T,
    ) -> (MutexGuard<'p, Shared<'m>>, T) {
        shared.busy += 1;
        drop(shared);
        let result = job();
        let mut shared = self.lock();
        shared.busy -= 1;
        (shared, result)
    }

    /// Works until the search ends, or until it is time to `pause`.
    pub fn serve(&self, worker: &mut Worker, portfolio: &mut Portfolio, pause: Option<Instant>) {
        let config = worker.config();
        let mut batch = Batch::default();
        let mut shared = self.lock();
        while shared.stop.is_none() && !shared.is_finished() {
            shared.stop = config.limits.reached().map(Status::from);
            if shared.stop.is_some() {
                break;
            }
            match shared.next_job(config) {
                Some(Job::Search(node, allowance)) => {
                    let (shell, start, generation) = (node.shell, worker.work(), shared.generation);
                    worker.learn_of(shared.incumbent.as_ref(), shared.has_solution());
                    batch.stack.push(node);
                    (shared, ()) =
                        self.unlocked(shared, || portfolio.run(worker, &mut batch, allowance));
                    if shared.generation != generation {
                        batch = Batch::default();
                    }
                    shared.record_work(shell, worker.work() - start);
                    shared.absorb(&mut batch, config);
                }
                Some(Job::Algebra(mut turns, work)) => {
                    let news;
                    (shared, news) = self.unlocked(shared, || turns.take(work, config));
                    shared.end_turn(turns, news, config);
                }
                None if shared.busy == 0 => {}
                None => {
                    self.idle.fetch_add(1, Ordering::Relaxed);
                    shared = self.changed.wait(shared).unwrap_or_else(PoisonError::into_inner);
                    self.idle.fetch_sub(1, Ordering::Relaxed);
                    continue;
                }
            }
            if self.idle.load(Ordering::Relaxed) > 0 {
                self.changed.notify_all();
            }
            if pause.is_some_and(|pause| Instant::now() >= pause) {
                break;
            }
        }
        drop(shared);
        self.changed.notify_all();
    }

    /// Searches breadth first until `count` nodes wait, or none does. It holds no trials, which
    /// might finish a search that is wanted in parts.
    pub fn fan_out(&self, worker: &mut Worker, count: usize) {
        let config = worker.config();
        let mut shared = self.lock();
        let mut nodes: VecDeque<_> = shared.queue.drain().collect();
        let mut batch = Batch::default();
        worker.learn_of(shared.incumbent.as_ref(), shared.has_solution());
        while nodes.len() < count.min(config.max_pending)
            && batch.findings.len() < config.max_found
            && !config.limits.is_reached()
            && let Some(node) = nodes.pop_front()
        {
            batch.stack.push(node);
            worker.dive(config.lineup.favourite, &mut batch, Allowance::ONE_NODE);
            nodes.extend(batch.stack.drain(..).chain(batch.postponed.drain(..)));
        }
        batch.stack.extend(nodes);
        shared.absorb(&mut batch, config);
    }

    /// `None` while there is more to do.
    pub fn status(&self) -> Option<Status> {
        let shared = self.lock();
        match shared.stop {
            None => shared.is_finished().then_some(Status::Complete),
            Some(stop) if stop == Status::Unbounded || !shared.queue.is_empty() => Some(stop),
            Some(_) => Some(Status::Complete),
        }
    }

    pub fn progress(&self, config: &Config) -> Progress {
        let shared = self.lock();
        Progress {
            splits: shared.splits,
            proved: shared.proved,
            found: shared.findings.len(),
            pending: shared.queue.len(),
            fraction_done: (1.0 - shared.queue.share() / self.initial_share).clamp(0.0, 1.0),
            objective: config.gap.optimum(
                config.model,
                shared.lower_bound(),
                shared.incumbent.as_ref(),
            ),
        }
    }

    /// A copy, from which the search would go on as this one does. Its stats are the pool's own.
    pub fn state(&self) -> State {
        let shared = self.lock();
        let pending =
            |node: &Node| Pending { bounds: node.bounds.clone(), lower_bound: node.lower_bound };
        State {
            pending: shared.queue.in_order().into_iter().map(pending).collect(),
            findings: shared.findings.clone(),
            incumbent: shared.incumbent.clone(),
            stats: Stats { splits: shared.splits, work: shared.algebra_work, ..Stats::default() },
        }
    }

    /// As [`Pool::state`], without the copy or the order. It leaves the pool empty.
    pub fn take_state(&self) -> State {
        let mut shared = std::mem::take(&mut *self.lock());
        let pending = |Node { bounds, lower_bound, .. }| Pending { bounds, lower_bound };
        State {
            pending: shared.queue.drain().map(pending).collect(),
            findings: shared.findings,
            incumbent: shared.incumbent,
            stats: Stats { splits: shared.splits, work: shared.algebra_work, ..Stats::default() },
        }
    }
}
