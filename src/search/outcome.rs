//! What a search reports.

use serde::{Deserialize, Serialize};

use crate::contract::StageStats;
use crate::interval::Interval;
use crate::limits::Stop;
use crate::lp::LpCounts;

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

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The whole domain was searched.
    Complete,
    /// A solution was proved, and no more were asked for.
    FirstSolution,
    /// The whole domain was searched, but the optimum could not be enclosed within the gap.
    Undecided,
    /// Feasible points were proved whose objective is beyond any practical bound.
    Unbounded,
    /// The time limit stopped the search.
    TimeLimit,
    /// The limit on boxes stopped the search.
    BoxLimit,
    /// The user stopped the search.
    Interrupted,
}

impl Status {
    /// Whether a limit or an interrupt ended the search before it had done what was asked.
    pub(crate) fn is_cut_short(self) -> bool {
        matches!(self, Self::TimeLimit | Self::BoxLimit | Self::Interrupted)
    }
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::TimeLimit => Self::TimeLimit,
            Stop::Interrupted => Self::Interrupted,
        }
    }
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

/// What is proved about a box. Kinds compare in the order listed, so the stronger claim is less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Exactly one solution is in the box, and no other unique box holds it.
    Unique,
    /// At least one solution is in the box.
    Exists,
    /// Every point of the box is a solution.
    Inner,
    /// The equations have exactly one root here, which may just miss a bound or an inequality.
    Boundary,
    /// Nothing: the box could not be excluded.
    Unknown,
    /// Not searched yet, because the search was stopped.
    Pending,
}

impl Kind {
    /// Whether the box is proved to hold a solution.
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Unique | Self::Exists | Self::Inner)
    }
}

/// The likely cause of a weak verdict. It is a diagnosis, not a proof; `Display` words it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// The Jacobian is singular.
    MultipleRoot,
    /// A function is undefined or not smooth in the box.
    Irregular,
    /// Rounding errors are wider than the precision.
    Noise,
    /// The box lies far out in an unbounded domain, and was given up.
    Unbounded,
    /// An equation beyond the square system could not be checked exactly.
    ExtraEquation,
    /// A bound or an inequality passes through the box.
    Edge,
    /// The solutions are not isolated.
    Continuum,
    /// Values in the box are too large or too small for doubles.
    Overflow,
}

impl std::fmt::Display for Reason {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::MultipleRoot => "likely a multiple root, or roots too close to tell apart",
            Self::Irregular => "a function has a pole, a jump or the edge of its domain here",
            Self::Noise => "rounding noise is wider than the precision",
            Self::Unbounded => "too far out to be searched",
            Self::ExtraEquation => "the extra equations nearly hold, but cannot be checked exactly",
            Self::Edge => "a bound or an inequality passes through the box",
            Self::Overflow => "values here are too large or too small for doubles",
            Self::Continuum => "likely part of a curve or surface of solutions",
        })
    }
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
    pub(crate) pivots: u64,
    pub(crate) stages: Vec<StageStats>,
}

impl Stats {
    pub(super) fn add_stage(&mut self, stage: &StageStats, lp: LpCounts) {
        self.lp_solves += lp.solves;
        self.pivots += lp.pivots;
        let Some(total) = self.stages.iter_mut().find(|total| total.name == stage.name) else {
            return self.stages.push(stage.clone());
        };
        total.calls += stage.calls;
        total.excluded += stage.excluded;
        total.narrowed += stage.narrowed;
        total.seconds += stage.seconds;
    }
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
