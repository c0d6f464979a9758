//! Everything that a stopped search needs in order to go on.

use super::outcome::{Kind, Reason, Stats};
use crate::interval::Interval;

/// Between them, `pending` and `findings` enclose every solution (or every better optimiser).
/// States that cover parts of a domain join by concatenation, keeping the best incumbent.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct State {
    pub pending: Vec<Pending>,
    pub findings: Vec<Finding>,
    pub incumbent: Option<Incumbent>,
    pub stats: Stats,
}

/// A box that is still to be searched.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pending {
    pub bounds: Vec<Interval>,
    /// No feasible point of the box costs less; `-inf` when solving a system.
    /// The cost is the objective, negated for `maximize`.
    pub least_cost: f64,
}

/// A leaf of the search, before duplicates and clusters are merged.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub kind: Kind,
    pub bounds: Vec<Interval>,
    pub reason: Option<Reason>,
    /// For an isolated root: a box around it in which the equations have no other.
    pub region: Option<Vec<Interval>>,
    /// As [`Pending::least_cost`].
    pub least_cost: f64,
}

/// The best box proved to hold a feasible point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Incumbent {
    pub bounds: Vec<Interval>,
    /// Encloses the cost of that point.
    pub cost: Interval,
}
