//! What a search reports.
//!
//! The crate `qmod` exports these enums as they are, so whatever is public on them is promised for good.
//! It has structs of its own for the rest.

use qmod_interval::Interval;
use serde::{Deserialize, Serialize};

use crate::limits::Stop;

/// The precision of isolated roots, unless another is asked for.
pub const DEFAULT_PRECISION: f64 = 1e-8;

/// See `qmod::Outcome`.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    pub boxes: Vec<ResultBox>,
    pub objective: Option<Interval>,
    pub precision: f64,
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

/// Whether a limit or an interrupt ended the search before it had done what was asked.
pub fn is_cut_short(status: Status) -> bool {
    matches!(status, Status::TimeLimit | Status::BoxLimit | Status::Interrupted)
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::TimeLimit => Self::TimeLimit,
            Stop::Interrupted => Self::Interrupted,
        }
    }
}

/// See `qmod::ResultBox`.
#[derive(Clone, Debug, PartialEq)]
pub struct ResultBox {
    pub kind: Kind,
    pub bounds: Vec<Interval>,
    pub reason: Option<Reason>,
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

/// See `qmod::Stats`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stats {
    pub splits: u64,
    pub lp_solves: u64,
    pub work: u64,
    pub seconds: f64,
    pub pivots: u64,
    pub stages: Vec<StageStats>,
}

impl Stats {
    pub fn add(&mut self, other: &Self) {
        self.splits += other.splits;
        self.lp_solves += other.lp_solves;
        self.work += other.work;
        self.seconds += other.seconds;
        self.pivots += other.pivots;
        other.stages.iter().for_each(|stage| self.add_stage(stage));
    }

    pub fn add_stage(&mut self, stage: &StageStats) {
        let Some(total) = self.stages.iter_mut().find(|total| total.name == stage.name) else {
            return self.stages.push(stage.clone());
        };
        total.calls += stage.calls;
        total.excluded += stage.excluded;
        total.narrowed += stage.narrowed;
        total.seconds += stage.seconds;
    }
}

/// See `qmod::Progress`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub splits: u64,
    pub proved: usize,
    pub found: usize,
    pub pending: usize,
    pub fraction_done: f64,
    pub objective: Option<Interval>,
}

/// What one contractor cost and gained.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StageStats {
    pub name: &'static str,
    pub calls: u64,
    /// Calls that emptied their box.
    pub excluded: u64,
    /// Other calls that narrowed it noticeably.
    pub narrowed: u64,
    /// Summed over threads.
    pub seconds: f64,
}
