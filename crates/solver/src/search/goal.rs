//! What the search loop asks of a goal.
//!
//! A goal has two parts that change as the search goes on. Each thread has a [`Judge`], which bounds a
//! node and gives the verdict on it. All threads share one [`Agenda`], which orders the work and says when
//! it is over.

use qmod_interval::{Infeasible, Interval};
use qmod_model::answer::Status;
use qmod_model::limits::Limits;

use super::{Allowance, Batch, Best, Finding, Incumbent, Ledger, Node, Plan, Pruner, State};
use crate::branch::Split;

pub(crate) trait Goal: Send + Sync {
    fn judge<'a>(&'a self, plan: &'a Plan<'a>) -> Box<dyn Judge<'a> + 'a>;

    /// For a search that goes on from `state`.
    fn agenda<'a>(&'a self, plan: &'a Plan<'a>, state: &State) -> Box<dyn Agenda<'a> + 'a>;

    /// Encloses the optimum, if there is an objective, given the least lower bound of what is left.
    fn optimum(&self, _lower_bound: f64, _incumbent: Option<&Incumbent>) -> Option<Interval> {
        None
    }

    /// Turns the state's raw findings into those that are reported, and returns the status to report.
    /// There is no plan if a limit was reached while it was made.
    fn conclude(
        &self,
        plan: Option<&Plan>,
        state: &mut State,
        status: Status,
        limits: &Limits,
    ) -> Conclusion;
}

pub(crate) struct Conclusion {
    pub status: Status,
    pub objective: Option<Interval>,
}

pub(crate) trait Judge<'a>: Send {
    /// Narrows the node, and says what becomes of it. What it finds on the way goes into the batch.
    fn judge(
        &mut self,
        node: &mut Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Result<Verdict, Infeasible>;

    /// Before each batch: what all the threads have found so far.
    fn hear_of(&mut self, _best: Best) {}

    /// Whether to give up the rest of this node as soon as an undecided box is met in it.
    fn gives_up_early(&self, _node: &Node) -> bool {
        false
    }

    /// The [`Node::shell`] of a new box.
    fn shell(&self, _bounds: &[Interval]) -> u8 {
        0
    }

    /// A judge for another thread, which goes on from what this one has learnt.
    fn fork(&self) -> Box<dyn Judge<'a> + 'a>;
}

pub(crate) enum Verdict {
    Split(Split),
    /// These hold all of the node that matters.
    Leaf(Vec<Finding>),
    /// A limit was reached first.
    Stopped,
}

/// It is only called under the pool's lock.
pub(crate) trait Agenda<'a>: Send {
    /// Moves a batch's nodes and findings into the ledger, but for those that no longer matter.
    fn absorb(&mut self, batch: &mut Batch, ledger: &mut Ledger);

    /// `None` when there is nothing to do for now.
    fn next_job(&mut self, ledger: &mut Ledger) -> Option<Job<'a>>;

    /// Whether a side job is due, even if no node is left.
    fn has_side_job(&self, _ledger: &Ledger) -> bool {
        false
    }

    fn end_side_job(&mut self, _ledger: &mut Ledger) {}

    fn reason_to_stop(&self, _ledger: &Ledger) -> Option<Status> {
        None
    }
}

/// What a thread is to do next.
pub(crate) enum Job<'a> {
    Search(Node, Allowance),
    /// Work of the goal's own, to be done without the lock.
    Side(Box<dyn FnOnce() + 'a>),
}
