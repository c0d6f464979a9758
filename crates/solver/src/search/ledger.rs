//! All that a search has still to do, and all that it has found.

use qmod_model::answer::{Stats, Status};

use super::plan::Quota;
use super::queue::NodeQueue;
use super::{Batch, Finding, Incumbent};

#[derive(Default)]
pub(crate) struct Ledger {
    pub queue: NodeQueue,
    pub findings: Vec<Finding>,
    pub incumbent: Option<Incumbent>,
    /// Of the threads' batches, and of the side jobs.
    pub work: u64,
    pub side_work: u64,
    pub(super) proved: usize,
    pub(super) splits: u64,
    /// Threads that are at a job.
    pub(super) busy: usize,
    pub(super) stop: Option<Status>,
    /// How often everything was replaced. A batch from before that is void.
    pub(super) generation: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Best {
    pub has_solution: bool,
    /// A feasible point is known whose objective is no greater.
    pub upper_bound: f64,
}

impl Ledger {
    pub fn add_nodes(&mut self, batch: &mut Batch) {
        for node in batch.postponed.drain(..).chain(batch.stack.drain(..)) {
            self.queue.push(node);
        }
    }

    pub fn add_finding(&mut self, finding: Finding) {
        self.proved += usize::from(finding.kind.is_proved());
        self.findings.push(finding);
    }

    /// For when something else answers for the whole search, the batches under way included.
    pub fn start_over(&mut self) {
        (self.queue, self.findings, self.proved) = Default::default();
        self.stop =
            self.stop.filter(|stop| matches!(stop, Status::TimeLimit | Status::Interrupted));
        self.generation += 1;
    }

    pub fn best(&self) -> Best {
        Best {
            has_solution: self.incumbent.is_some() || self.proved > 0,
            upper_bound: self.incumbent.as_ref().map_or(f64::INFINITY, |best| best.objective.hi),
        }
    }

    pub fn lower_bound(&self) -> f64 {
        let found = self.findings.iter().map(|finding| finding.lower_bound);
        found.fold(self.queue.lower_bound(), f64::min)
    }

    /// How many findings a batch may bring.
    pub fn room(&self, quota: Quota) -> usize {
        if quota.ends_at_a_solution { 1 } else { quota.found.saturating_sub(self.findings.len()) }
    }

    pub(super) fn is_searched(&self) -> bool {
        self.queue.is_empty() && self.busy == 0
    }

    pub(super) fn quota_reached(&self, quota: Quota) -> Option<Status> {
        if self.is_searched() {
            return None;
        }
        if quota.ends_at_a_solution && self.best().has_solution {
            return Some(Status::FirstSolution);
        }
        let is_full = self.findings.len() >= quota.found || self.queue.len() > quota.pending;
        is_full.then_some(Status::BoxLimit)
    }

    /// Without what the threads have counted.
    pub(super) fn stats(&self) -> Stats {
        Stats { splits: self.splits, work: self.side_work, ..Stats::default() }
    }
}
