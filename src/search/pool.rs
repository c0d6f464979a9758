//! The boxes that wait and the results so far, shared by the threads.
//!
//! A thread takes a box, searches a few nodes below it alone, and gives back what is left.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::Progress;
use super::bounding;
use super::outcome::{Kind, Status};
use super::plan::Plan;
use super::settings::Settings;
use super::state::{Finding, Incumbent, Pending, State};
use super::unbounded;
use super::worker::{Batch, Task, Worker};
use crate::ir::Model;

pub(super) const MAX_THREADS: usize = 1024;
/// The work of a batch: long enough to hide the lock, and short enough to share well.
const BATCH_WORK: u64 = 200_000;

pub(super) struct Limits<'a> {
    /// When to come back between two batches.
    pub pause: Option<Instant>,
    pub stop: &'a crate::limits::Limits,
}

impl Limits<'_> {
    /// Why the search must stop at once, if it must.
    pub fn reached(&self) -> Option<Status> {
        self.stop.reached().map(Status::from)
    }
}

/// The cheapest box comes first and, among equals, the newest: depth first for a system. Boxes
/// that are far out wait for the nearer ones, in case the search is stopped.
struct Queued {
    task: Task,
    remoteness: i32,
    number: u64,
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_cost = other.task.least_cost.total_cmp(&self.task.least_cost);
        by_cost.then(other.remoteness.cmp(&self.remoteness)).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

#[derive(Default)]
struct Shared {
    queue: BinaryHeap<Queued>,
    queued_so_far: u64,
    findings: Vec<Finding>,
    proved: usize,
    incumbent: Option<Incumbent>,
    /// Whether the cost looks unbounded beside an incumbent.
    is_plunging: bool,
    splits: u64,
    /// Threads that hold a batch, and threads that wait for one.
    busy: usize,
    idle: usize,
    stop: Option<Status>,
}

impl Shared {
    fn push(&mut self, task: Task) {
        self.queued_so_far += 1;
        let distance = task.bounds.iter().fold(1.0, |most: f64, bound| most.max(bound.mignitude()));
        let remoteness = if distance < 1e3 { 0 } else { distance.log10() as i32 };
        self.queue.push(Queued { task, remoteness, number: self.queued_so_far });
    }

    fn absorb(&mut self, batch: &mut Batch, plan: Option<&Plan>) {
        batch.stack.drain(..).for_each(|task| self.push(task));
        self.splits += std::mem::take(&mut batch.splits);
        self.proved += batch.findings.iter().filter(|finding| finding.kind <= Kind::Inner).count();
        self.findings.append(&mut batch.findings);
        if let Some(found) = batch.incumbent.take() {
            self.is_plunging |= found.cost.hi < -unbounded::ENORMOUS_COST
                && plan.is_some_and(|plan| unbounded::is_plunging(plan, &found));
            Incumbent::keep_better(&mut self.incumbent, found);
        }
        let Some(plan) = plan else { return };
        let is_unfinished = !self.queue.is_empty() || self.busy > 0;
        let has_solution =
            if plan.is_optimizing() { self.incumbent.is_some() } else { self.proved > 0 };
        let stop = if self.is_plunging && self.lowest_cost() == f64::NEG_INFINITY {
            Some(Status::Unbounded)
        } else if plan.settings.first && has_solution && is_unfinished {
            Some(Status::FirstSolution)
        } else {
            let is_full =
                self.findings.len() >= plan.max_found || self.queue.len() > plan.max_pending;
            (is_full && is_unfinished).then_some(Status::BoxLimit)
        };
        self.stop = self.stop.or(stop);
    }

    fn lowest_cost(&self) -> f64 {
        let costs = self.findings.iter().map(|finding| finding.least_cost);
        costs
            .chain(self.queue.peek().map(|first| first.task.least_cost))
            .fold(f64::INFINITY, f64::min)
    }

    /// In the order in which they were queued.
    fn pending(&self) -> Vec<Pending> {
        let mut queued: Vec<_> = self.queue.iter().collect();
        queued.sort_by_key(|queued| queued.number);
        let pending = |queued: &Queued| Pending {
            bounds: queued.task.bounds.clone(),
            least_cost: queued.task.least_cost,
        };
        queued.into_iter().map(pending).collect()
    }
}

pub(super) struct Pool {
    shared: Mutex<Shared>,
    changed: Condvar,
}

impl Pool {
    pub fn new(state: State, plan: Option<&Plan>) -> Self {
        let share = 1.0 / state.pending.len() as f64;
        let tasks = state.pending.into_iter().map(|Pending { bounds, least_cost }| Task {
            bounds,
            least_cost,
            share,
        });
        let mut batch = Batch {
            stack: tasks.collect(),
            findings: state.findings,
            incumbent: state.incumbent,
            splits: 0,
        };
        let mut shared = Shared::default();
        shared.absorb(&mut batch, plan);
        Self { shared: Mutex::new(shared), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Works until the search ends or pauses.
    pub fn serve(&self, worker: &mut Worker, limits: &Limits) {
        let plan = worker.plan;
        let mut batch = Batch::default();
        let mut shared = self.lock();
        while shared.stop.is_none() && (!shared.queue.is_empty() || shared.busy > 0) {
            shared.stop = limits.reached();
            if shared.stop.is_some() {
                break;
            }
            let Some(Queued { task, .. }) = shared.queue.pop() else {
                shared.idle += 1;
                shared = self.changed.wait(shared).unwrap_or_else(PoisonError::into_inner);
                shared.idle -= 1;
                continue;
            };
            // A best-first search, and one that has nothing else to share, goes node by node.
            let budget =
                if plan.is_optimizing() || shared.queue.is_empty() { 0 } else { BATCH_WORK };
            let room = if plan.settings.first {
                1
            } else {
                plan.max_found.saturating_sub(shared.findings.len())
            };
            worker.best_cost = shared.incumbent.as_ref().map_or(f64::INFINITY, |best| best.cost.hi);
            shared.busy += 1;
            drop(shared);
            batch.stack.push(task);
            worker.run_and_learn(&mut batch, budget, room, limits);
            shared = self.lock();
            shared.busy -= 1;
            shared.absorb(&mut batch, Some(plan));
            if shared.idle > 0 {
                self.changed.notify_all();
            }
            if limits.pause.is_some_and(|pause| Instant::now() >= pause) {
                break;
            }
        }
        drop(shared);
        self.changed.notify_all();
    }

    pub fn fan_out(&self, worker: &mut Worker, count: usize) {
        let limits = Limits { pause: None, stop: &worker.plan.limits };
        let mut shared = self.lock();
        let mut tasks: VecDeque<_> = shared.queue.drain().map(|queued| queued.task).collect();
        let mut batch = Batch::default();
        // The opening might finish the search, which is wanted in parts.
        worker.skip_opening();
        let count = count.min(worker.plan.max_pending);
        while tasks.len() < count
            && batch.findings.len() < worker.plan.max_found
            && let Some(task) = tasks.pop_front()
        {
            batch.stack.push(task);
            worker.run(&mut batch, 0, 0, &limits);
            tasks.extend(batch.stack.drain(..));
        }
        batch.stack.extend(tasks);
        shared.absorb(&mut batch, Some(worker.plan));
    }

    /// `None` while there is more to do.
    pub fn status(&self) -> Option<Status> {
        let shared = self.lock();
        let is_done = shared.queue.is_empty() && shared.stop != Some(Status::Unbounded);
        if is_done { Some(Status::Complete) } else { shared.stop }
    }

    pub fn splits(&self) -> u64 {
        self.lock().splits
    }

    pub fn progress(&self, model: &Model, settings: &Settings, earlier_splits: u64) -> Progress {
        let shared = self.lock();
        Progress {
            splits: earlier_splits + shared.splits,
            proved: shared.proved,
            found: shared.findings.len(),
            pending: shared.queue.len(),
            fraction_done: (1.0 - shared.queue.iter().map(|queued| queued.task.share).sum::<f64>())
                .clamp(0.0, 1.0),
            objective: bounding::objective(
                model,
                settings,
                shared.lowest_cost(),
                shared.incumbent.as_ref(),
            ),
        }
    }

    pub fn state(&self) -> State {
        let shared = self.lock();
        let (findings, incumbent) = (shared.findings.clone(), shared.incumbent.clone());
        State { pending: shared.pending(), findings, incumbent, ..State::default() }
    }

    pub fn into_state(self) -> State {
        let shared = self.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        let pending = shared.queue.into_iter().map(|Queued { task, .. }| Pending {
            bounds: task.bounds,
            least_cost: task.least_cost,
        });
        State {
            pending: pending.collect(),
            findings: shared.findings,
            incumbent: shared.incumbent,
            ..State::default()
        }
    }
}
