//! Shares a search among threads.
//!
//! A thread takes a node, searches a little below it alone, and gives back what is left.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use qmod_model::answer::{Progress, Status};

use super::plan::Quota;
use super::races::{Dive, Races};
use super::worker::Worker;
use super::{Agenda, Allowance, Batch, Goal, Job, Ledger, Node, Pending, Plan, State};

pub(super) struct Pool<'a> {
    plan: &'a Plan<'a>,
    shared: Mutex<Shared<'a>>,
    changed: Condvar,
    /// Threads that wait for a job. It changes only under the lock.
    idle: AtomicUsize,
    /// The queue's share of the tree when the pool was made.
    initial_share: f64,
}

struct Shared<'a> {
    ledger: Ledger,
    agenda: Box<dyn Agenda<'a> + 'a>,
}

impl<'a> Shared<'a> {
    /// Leaves the batch empty.
    fn absorb(&mut self, batch: &mut Batch, quota: Quota) {
        let Self { ledger, agenda } = self;
        ledger.splits += batch.splits;
        ledger.work += batch.work;
        agenda.absorb(batch, ledger);
        (batch.splits, batch.work) = (0, 0);
        ledger.stop = ledger
            .stop
            .or_else(|| agenda.reason_to_stop(ledger))
            .or_else(|| ledger.quota_reached(quota));
    }

    fn next_job(&mut self) -> Option<Job<'a>> {
        self.agenda.next_job(&mut self.ledger)
    }

    fn is_finished(&self) -> bool {
        self.ledger.is_searched() && !self.agenda.has_side_job(&self.ledger)
    }
}

impl<'a> Pool<'a> {
    pub fn new(state: State, plan: &'a Plan<'a>, goal: &'a dyn Goal) -> Self {
        let mut shared = Shared { ledger: Ledger::default(), agenda: goal.agenda(plan, &state) };
        shared.absorb(&mut Batch::resuming(state), plan.quota);
        Self {
            plan,
            initial_share: shared.ledger.queue.share().max(f64::MIN_POSITIVE),
            shared: Mutex::new(shared),
            changed: Condvar::new(),
            idle: AtomicUsize::new(0),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does a job without the lock.
    fn unlocked<'p>(
        &'p self,
        mut shared: MutexGuard<'p, Shared<'a>>,
        job: impl FnOnce(),
    ) -> MutexGuard<'p, Shared<'a>> {
        shared.ledger.busy += 1;
        drop(shared);
        job();
        let mut shared = self.lock();
        shared.ledger.busy -= 1;
        shared
    }

    /// Works until the search ends, or until it is time to `pause`.
    pub fn serve(&self, worker: &mut Worker, races: &mut Races, pause: Option<Instant>) {
        let mut batch = Batch::default();
        let mut shared = self.lock();
        while shared.ledger.stop.is_none() && !shared.is_finished() {
            shared.ledger.stop = self.plan.limits.reached().map(Status::from);
            if shared.ledger.stop.is_some() {
                break;
            }
            match shared.next_job() {
                Some(Job::Search(node, allowance)) => {
                    let (shell, start, generation) =
                        (node.shell, worker.work(), shared.ledger.generation);
                    worker.judge.hear_of(shared.ledger.best());
                    batch.stack.push(node);
                    shared = self.unlocked(shared, || races.run(worker, &mut batch, allowance));
                    if shared.ledger.generation != generation {
                        batch = Batch::default();
                    }
                    (batch.shell, batch.work) = (shell, worker.work() - start);
                    shared.absorb(&mut batch, self.plan.quota);
                }
                Some(Job::Side(job)) => {
                    shared = self.unlocked(shared, job);
                    let Shared { ledger, agenda } = &mut *shared;
                    agenda.end_side_job(ledger);
                    ledger.stop = ledger.stop.or_else(|| ledger.quota_reached(self.plan.quota));
                }
                None if shared.ledger.busy == 0 => {}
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
        let Plan { quota, limits, portfolio, .. } = self.plan;
        let mut shared = self.lock();
        let mut nodes: VecDeque<_> = shared.ledger.queue.drain().collect();
        let mut batch = Batch::default();
        worker.judge.hear_of(shared.ledger.best());
        while nodes.len() < count.min(quota.pending)
            && batch.findings.len() < quota.found
            && !limits.is_reached()
            && let Some(node) = nodes.pop_front()
        {
            batch.stack.push(node);
            worker.dive(portfolio.favourite, &mut batch, Allowance::ONE_NODE);
            nodes.extend(batch.stack.drain(..).chain(batch.postponed.drain(..)));
        }
        batch.stack.extend(nodes);
        shared.absorb(&mut batch, *quota);
    }

    /// `None` while there is more to do.
    pub fn status(&self) -> Option<Status> {
        let shared = self.lock();
        match shared.ledger.stop {
            None => shared.is_finished().then_some(Status::Complete),
            Some(stop) if stop == Status::Unbounded || !shared.ledger.queue.is_empty() => {
                Some(stop)
            }
            Some(_) => Some(Status::Complete),
        }
    }

    pub fn progress(&self, goal: &dyn Goal) -> Progress {
        let ledger = &self.lock().ledger;
        Progress {
            splits: ledger.splits,
            proved: ledger.proved,
            found: ledger.findings.len(),
            pending: ledger.queue.len(),
            fraction_done: (1.0 - ledger.queue.share() / self.initial_share).clamp(0.0, 1.0),
            objective: goal.optimum(ledger.lower_bound(), ledger.incumbent.as_ref()),
        }
    }

    /// A copy, from which the search would go on as this one does. Its stats are the pool's own.
    pub fn state(&self) -> State {
        let ledger = &self.lock().ledger;
        let pending =
            |node: &Node| Pending { bounds: node.bounds.clone(), lower_bound: node.lower_bound };
        State {
            pending: ledger.queue.in_order().into_iter().map(pending).collect(),
            findings: ledger.findings.clone(),
            incumbent: ledger.incumbent.clone(),
            stats: ledger.stats(),
        }
    }

    /// As [`Pool::state`], without the copy or the order. It leaves the pool empty.
    pub fn take_state(&self) -> State {
        let mut ledger = std::mem::take(&mut self.lock().ledger);
        let pending = |Node { bounds, lower_bound, .. }| Pending { bounds, lower_bound };
        State {
            pending: ledger.queue.drain().map(pending).collect(),
            stats: ledger.stats(),
            findings: ledger.findings,
            incumbent: ledger.incumbent,
        }
    }
}
