//! What a search reports, as the library's users see it.

use qmod_model::answer::{self, Kind, Reason, Status};

use super::Interval;

/// The result of a search. Every solution in the domain lies in one of the boxes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why the search ended.
    pub status: Status,
    /// Sorted by their bounds. When optimising, they concern optimisers instead of solutions.
    pub boxes: Vec<ResultBox>,
    /// Encloses the global optimum. Its far end is infinite while no feasible point is proved;
    /// `None` without an objective, or when the model is proved infeasible.
    pub objective: Option<Interval>,
    /// The precision that was used.
    pub precision: f64,
    /// What the search cost.
    pub stats: Stats,
}

/// A box, and what is proved about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResultBox {
    /// What is proved.
    pub kind: Kind,
    /// One interval for each variable, in order of declaration.
    pub bounds: Vec<Interval>,
    /// Why no more could be proved.
    pub reason: Option<Reason>,
    /// The model's `Display` expressions over the box; `None` where one is undefined.
    pub display: Vec<Option<Interval>>,
}

/// What a search cost.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Bisections of the search tree.
    pub splits: u64,
    /// Linear programs solved.
    pub lp_solves: u64,
    /// Counted operations, weighted so that one takes about a nanosecond. Unlike the time, they
    /// repeat exactly on one thread. A resumed search counts from where it was resumed.
    pub work: u64,
    /// Wall-clock time.
    pub seconds: f64,
}

/// How far a search has come.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Bisections of the search tree.
    pub splits: u64,
    /// Boxes that are proved to hold a solution. Some may yet turn out to hold the same one.
    pub proved: usize,
    /// Boxes that have been found, proved or not.
    pub found: usize,
    /// Boxes that are still to be searched.
    pub pending: usize,
    /// A rough guide, from 0 to 1: each split counts its two halves as equal.
    pub fraction_done: f64,
    /// As [`Outcome::objective`].
    pub objective: Option<Interval>,
}

impl Outcome {
    pub(super) fn of(outcome: answer::Outcome) -> Self {
        let answer::Outcome { status, boxes, objective, precision, stats } = outcome;
        let answer::Stats { splits, lp_solves, work, seconds, .. } = stats;
        let result_box = |answer::ResultBox { kind, bounds, reason, display }| ResultBox {
            kind,
            bounds: bounds.into_iter().map(Interval).collect(),
            reason,
            display: display.into_iter().map(|value| value.map(Interval)).collect(),
        };
        Self {
            status,
            boxes: boxes.into_iter().map(result_box).collect(),
            objective: objective.map(Interval),
            precision,
            stats: Stats { splits, lp_solves, work, seconds },
        }
    }

    pub(super) fn to_inner(&self) -> answer::Outcome {
        let Stats { splits, lp_solves, work, seconds } = self.stats;
        let result_box = |found: &ResultBox| answer::ResultBox {
            kind: found.kind,
            bounds: found.bounds.iter().map(|bound| bound.0).collect(),
            reason: found.reason,
            display: found.display.iter().map(|value| value.map(|value| value.0)).collect(),
        };
        answer::Outcome {
            status: self.status,
            boxes: self.boxes.iter().map(result_box).collect(),
            objective: self.objective.map(|objective| objective.0),
            precision: self.precision,
            stats: answer::Stats { splits, lp_solves, work, seconds, ..answer::Stats::default() },
        }
    }
}

impl Progress {
    pub(super) fn of(progress: answer::Progress) -> Self {
        let answer::Progress { splits, proved, found, pending, fraction_done, objective } =
            progress;
        Self { splits, proved, found, pending, fraction_done, objective: objective.map(Interval) }
    }
}
