//! The order of work in a search for solutions: depth first, near before far, and the exact algebra in
//! between.

use std::sync::mpsc::{self, Receiver, Sender};

use qmod_interval::{Interval, boxes};
use qmod_model::answer::Kind;

use super::AllSolutions;
use super::algebra::{Need, News, SharedAlgebra};
use super::far::{FarBudget, Horizons};
use crate::search::{
    Agenda, Allowance, Batch, Event, Finding, Job, Ledger, Node, Pending, Plan, State,
};
use crate::tuning::goal::solutions_agenda::*;

/// The algebra after a time slice, and what came of that.
type Returned<'a> = (Box<SharedAlgebra<'a>>, News);

pub(super) struct RootAgenda<'a> {
    plan: &'a Plan<'a>,
    horizons: &'a Horizons,
    budget: FarBudget,
    /// Far findings since they were last gathered.
    ungathered: usize,
    /// What the findings leave for the algebra to do.
    need: Need,
    /// `None` while a thread is at it, and for good once it has ended.
    algebra: Option<Box<SharedAlgebra<'a>>>,
    returns: (Sender<Returned<'a>>, Receiver<Returned<'a>>),
    /// A box that the algebra has proved to hold every solution.
    bounds: Option<Vec<Interval>>,
}

impl<'a> RootAgenda<'a> {
    pub fn new(goal: &'a AllSolutions, plan: &'a Plan<'a>, state: &State) -> Self {
        Self {
            plan,
            horizons: &goal.horizons,
            budget: FarBudget::default(),
            ungathered: 0,
            need: Need::None,
            algebra: goal
                .uses_algebra
                .then(|| SharedAlgebra::new(plan, state))
                .flatten()
                .map(Box::new),
            returns: mpsc::channel(),
            bounds: None,
        }
    }

    fn add_finding(&mut self, finding: Finding, ledger: &mut Ledger) {
        let is_far = self.horizons.is_undecided_and_far(&finding);
        let need = match finding.kind {
            Kind::Unique => Need::None,
            _ if is_far => Need::Bounds,
            _ => Need::Proof,
        };
        self.need = self.need.max(need);
        self.ungathered += usize::from(is_far);
        ledger.add_finding(finding);
        if self.ungathered >= GATHERED_AT {
            self.horizons.gather(&mut ledger.findings);
            self.ungathered = 0;
        }
    }

    /// The work that the algebra is to do next, if any is due.
    fn due_for_algebra(&self, ledger: &Ledger) -> Option<u64> {
        let need = match &self.bounds {
            Some(bounds) if boxes::is_bounded(bounds) => Need::Proof,
            _ if ledger.queue.has_far_nodes() => Need::Bounds,
            _ => self.need,
        };
        self.algebra.as_ref()?.due(need, ledger.work, ledger.queue.is_empty())
    }

    /// What the algebra's bounds leave of a node.
    fn within_bounds(&self, mut node: Node) -> Option<Node> {
        let Some(bounds) = &self.bounds else { return Some(node) };
        let before = node.bounds.clone();
        boxes::intersect_into(&mut node.bounds, bounds);
        let after = Some(node).filter(|node| !boxes::is_empty(&node.bounds));
        self.plan.tell_stage("algebra", &before, after.as_ref().map(|node| &node.bounds[..]));
        after
    }
}

impl<'a> Agenda<'a> for RootAgenda<'a> {
    fn absorb(&mut self, batch: &mut Batch, ledger: &mut Ledger) {
        self.budget.record(batch.shell, batch.work);
        // A saved node does not know its shell.
        for node in &mut batch.stack {
            node.shell = self.horizons.shell(&node.bounds);
        }
        ledger.add_nodes(batch);
        for finding in batch.findings.drain(..) {
            self.add_finding(finding, ledger);
        }
    }

    fn next_job(&mut self, ledger: &mut Ledger) -> Option<Job<'a>> {
        loop {
            if let Some(work) = self.due_for_algebra(ledger) {
                let (mut algebra, plan, back) =
                    (self.algebra.take()?, self.plan, self.returns.0.clone());
                return Some(Job::Side(Box::new(move || {
                    let news = algebra.run(work, plan);
                    // The agenda outlives its jobs.
                    let _ = back.send((algebra, news));
                })));
            }
            let Some(node) = self.within_bounds(ledger.queue.pop()?) else { continue };
            if node.shell > 0 && self.budget.is_spent(ledger.best().has_solution) {
                self.add_finding(self.horizons.give_up(node.bounds), ledger);
                continue;
            }
            // With nothing else to share, it goes node by node.
            let work = if ledger.queue.is_empty() { 0 } else { BATCH_WORK };
            let findings = ledger.room(self.plan.quota);
            return Some(Job::Search(node, Allowance { work, findings, ..Allowance::ONE_NODE }));
        }
    }

    fn has_side_job(&self, ledger: &Ledger) -> bool {
        self.due_for_algebra(ledger).is_some()
    }

    fn end_side_job(&mut self, ledger: &mut Ledger) {
        let Ok((algebra, news)) = self.returns.1.try_recv() else { return };
        ledger.side_work = algebra.work();
        let state = match news {
            News::None => return self.algebra = Some(algebra),
            News::Ended => return,
            News::Bounds(bounds) => {
                self.plan.tell(&Event::Algebra { has_solved: false, bounds: &bounds });
                (self.algebra, self.bounds) = (Some(algebra), Some(bounds));
                // What was given up may now be within reach.
                let far = ledger
                    .findings
                    .extract_if(.., |found| self.horizons.is_undecided_and_far(found));
                let pending =
                    far.map(|Finding { bounds, lower_bound, .. }| Pending { bounds, lower_bound });
                State { pending: pending.collect(), ..State::default() }
            }
            News::Solved(state) => {
                let bounds = &self.plan.system.outer;
                self.plan.tell(&Event::Algebra { has_solved: true, bounds });
                self.plan.tell(&Event::Leaf { bounds, findings: &state.findings });
                ledger.start_over();
                state
            }
        };
        self.budget.renew();
        self.absorb(&mut Batch::resuming(state), ledger);
    }
}
