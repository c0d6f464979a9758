//! The order of work in branch and bound: the lowest bound first, until the gap is closed.

use qmod_model::answer::Status;

use super::convergence::Convergence;
use super::gap::Gap;
use super::unbounded::looks_unbounded;
use crate::search::{Agenda, Allowance, Batch, Incumbent, Job, Ledger, Plan};
use crate::tuning::goal::optimum_agenda::*;
use crate::tuning::goal::optimum_unbounded::ENORMOUS_VALUE;

pub(super) struct BestFirst<'a> {
    plan: &'a Plan<'a>,
    convergence: Convergence,
    /// Whether it follows each node down for a while, in search of feasible points.
    dives: bool,
    looks_unbounded: bool,
}

impl<'a> BestFirst<'a> {
    pub fn new(gap: Gap, plan: &'a Plan<'a>) -> Self {
        let dives = plan.relaxations.linear.as_ref().is_some_and(|linear| linear.has_integers());
        Self { plan, convergence: Convergence::new(gap), dives, looks_unbounded: false }
    }

    /// Whether a box's bound is near enough to the incumbent, which then answers for the box.
    fn settles(&mut self, lower_bound: f64, ledger: &mut Ledger) -> bool {
        let Some(best) = &mut ledger.incumbent else { return false };
        let is_settled = self.convergence.settles(lower_bound, best.objective.hi, ledger.work);
        if is_settled {
            best.objective.lo = best.objective.lo.min(lower_bound);
        }
        is_settled
    }

    fn allowance(&self, lower_bound: f64, ledger: &Ledger) -> Allowance {
        let (work, dives_below) = match &ledger.incumbent {
            _ if !self.dives => (0, f64::NEG_INFINITY),
            Some(best) => (0, lower_bound + DIVING_SHARE * (best.objective.hi - lower_bound)),
            None => (ledger.work / BACKTRACKING_SHARE, f64::INFINITY),
        };
        Allowance { work, dives_below, findings: ledger.room(self.plan.quota) }
    }
}

impl<'a> Agenda<'a> for BestFirst<'a> {
    fn absorb(&mut self, batch: &mut Batch, ledger: &mut Ledger) {
        ledger.add_nodes(batch);
        for finding in batch.findings.drain(..) {
            if let Some(best) = &ledger.incumbent {
                self.convergence.meet_dead_end(finding.lower_bound, best.objective.hi);
            }
            if !self.settles(finding.lower_bound, ledger) {
                ledger.add_finding(finding);
            }
        }
        if let Some(found) = batch.incumbent.take() {
            self.looks_unbounded |=
                found.objective.hi < -ENORMOUS_VALUE && looks_unbounded(self.plan, &found);
            Incumbent::keep_better(&mut ledger.incumbent, found);
        }
    }

    fn next_job(&mut self, ledger: &mut Ledger) -> Option<Job<'a>> {
        loop {
            let node = ledger.queue.pop()?;
            if !self.settles(node.lower_bound, ledger) {
                let allowance = self.allowance(node.lower_bound, ledger);
                return Some(Job::Search(node, allowance));
            }
        }
    }

    fn reason_to_stop(&self, ledger: &Ledger) -> Option<Status> {
        (self.looks_unbounded && ledger.lower_bound() == f64::NEG_INFINITY)
            .then_some(Status::Unbounded)
    }
}
