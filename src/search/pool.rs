//! The nodes that wait and the results so far, shared by the threads.
//!
//! A thread takes a node, searches a little below it alone, and gives back what is left.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::config::Config;
use super::convergence::Convergence;
use super::node::{Allowance, Batch, Node};
use super::outcome::{Progress, Stats, Status};
use super::portfolio::{Dive, Portfolio};
use super::queue::NodeQueue;
use super::state::{Finding, Incumbent, Pending, State};
use super::unbounded::{ENORMOUS_VALUE, is_plunging};
use super::worker::Worker;

/// The work of a batch: long enough to hide the lock, and short enough to share well.
const BATCH_WORK: u64 = 200_000;

#[derive(Default)]
struct Shared {
    queue: NodeQueue,
    findings: Vec<Finding>,
    proved: usize,
    incumbent: Option<Incumbent>,
    /// Whether the objective looks unbounded beside an incumbent.
    is_plunging: bool,
    convergence: Convergence,
    splits: u64,
    work: u64,
    /// Threads that hold a batch, and threads that wait for one.
    busy: usize,
    idle: usize,
    stop: Option<Status>,
}

impl Shared {
    fn absorb(&mut self, batch: &mut Batch, config: &Config) {
        for node in batch.stack.drain(..) {
            self.queue.push(node);
        }
        self.splits += std::mem::take(&mut batch.splits);
        self.proved += batch.findings.iter().filter(|finding| finding.kind.is_proved()).count();
        self.findings.append(&mut batch.findings);
        if let Some(found) = batch.incumbent.take() {
            self.is_plunging |= found.objective.hi < -ENORMOUS_VALUE && is_plunging(config, &found);
            Incumbent::keep_better(&mut self.incumbent, found);
        }
        self.stop = self.stop.or_else(|| self.reason_to_stop(config));
    }

    fn reason_to_stop(&self, config: &Config) -> Option<Status> {
        if self.is_plunging && self.lower_bound() == f64::NEG_INFINITY {
            return Some(Status::Unbounded);
        }
        if self.is_finished() {
            return None;
        }
        if config.stops_at_first && (self.incumbent.is_some() || self.proved > 0) {
            return Some(Status::FirstSolution);
        }
        let is_full =
            self.findings.len() >= config.max_found || self.queue.len() > config.max_pending;
        is_full.then_some(Status::BoxLimit)
    }

    /// Whether the node is near enough to the incumbent, which then answers for it.
    fn settles(&mut self, node: &Node) -> bool {
        let Some(best) = &mut self.incumbent else { return false };
        let is_settled = self.convergence.settles(node.lower_bound, best.objective.hi, self.work);
        if is_settled {
            best.objective.lo = best.objective.lo.min(node.lower_bound);
        }
        is_settled
    }

    fn is_finished(&self) -> bool {
        self.queue.is_empty() && self.busy == 0
    }

    fn lower_bound(&self) -> f64 {
        self.findings
            .iter()
            .map(|finding| finding.lower_bound)
            .fold(self.queue.lower_bound(), f64::min)
    }

    fn allowance(&self, config: &Config) -> Allowance {
        // A best-first search, and one that has nothing else to share, goes node by node.
        let is_stepping = config.system.is_optimizing() || self.queue.is_empty();
        let room = config.max_found.saturating_sub(self.findings.len());
        Allowance {
            work: if is_stepping { 0 } else { BATCH_WORK },
            findings: if config.stops_at_first { 1 } else { room },
        }
    }
}

pub(super) struct Pool {
    shared: Mutex<Shared>,
    changed: Condvar,
    /// The queue's share of the tree when the pool was made.
    initial_share: f64,
}

impl Pool {
    pub fn new(state: State, config: &Config) -> Self {
        // Depths are not saved, so the nodes count as the leaves of an even tree.
        let depth = state.pending.len().next_power_of_two().ilog2();
        let node = |Pending { bounds, lower_bound }| Node { bounds, lower_bound, depth };
        let stack = state.pending.into_iter().map(node).collect();
        let mut batch =
            Batch { stack, findings: state.findings, incumbent: state.incumbent, splits: 0 };
        let mut shared = Shared { convergence: Convergence::new(config.gap), ..Shared::default() };
        shared.absorb(&mut batch, config);
        let initial_share = shared.queue.share().max(f64::MIN_POSITIVE);
        Self { shared: Mutex::new(shared), changed: Condvar::new(), initial_share }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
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
            let Some(node) = shared.queue.pop() else {
                shared.idle += 1;
                shared = self.changed.wait(shared).unwrap_or_else(PoisonError::into_inner);
                shared.idle -= 1;
                continue;
            };
            if shared.settles(&node) {
                continue;
            }
            let (allowance, start) = (shared.allowance(config), worker.work());
            worker.learn_of(shared.incumbent.as_ref());
            shared.busy += 1;
            drop(shared);
            batch.stack.push(node);
            portfolio.run(worker, &mut batch, allowance);
            shared = self.lock();
            shared.busy -= 1;
            shared.work += worker.work() - start;
            shared.absorb(&mut batch, config);
            if shared.idle > 0 {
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
        while nodes.len() < count.min(config.max_pending)
            && batch.findings.len() < config.max_found
            && !config.limits.is_reached()
            && let Some(node) = nodes.pop_front()
        {
            batch.stack.push(node);
            worker.dive(config.lineup.favourite, &mut batch, Allowance::ONE_NODE);
            nodes.extend(batch.stack.drain(..));
        }
        batch.stack.extend(nodes);
        shared.absorb(&mut batch, config);
    }

    /// `None` while there is more to do.
    pub fn status(&self) -> Option<Status> {
        let shared = self.lock();
        let is_done = shared.queue.is_empty() && shared.stop != Some(Status::Unbounded);
        if is_done { Some(Status::Complete) } else { shared.stop }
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
                config.system.model,
                shared.lower_bound(),
                shared.incumbent.as_ref(),
            ),
        }
    }

    /// A copy, from which the search would go on as this one does. Its stats are the splits.
    pub fn state(&self) -> State {
        let shared = self.lock();
        let pending =
            |node: &Node| Pending { bounds: node.bounds.clone(), lower_bound: node.lower_bound };
        State {
            pending: shared.queue.in_order().into_iter().map(pending).collect(),
            findings: shared.findings.clone(),
            incumbent: shared.incumbent.clone(),
            stats: Stats { splits: shared.splits, ..Stats::default() },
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
            stats: Stats { splits: shared.splits, ..Stats::default() },
        }
    }
}
