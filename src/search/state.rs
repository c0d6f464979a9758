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
    /// That point costs at most `cost.hi`. Nothing that was discarded on account of an incumbent
    /// costs less than `cost.lo`.
    pub cost: Interval,
}

impl Incumbent {
    /// Replaces `best` by the cheaper of the two, which then answers for what both discarded.
    pub fn keep_better(best: &mut Option<Self>, other: Self) {
        let floor = best.as_ref().map_or(other.cost.lo, |best| best.cost.lo.min(other.cost.lo));
        let mut better = best.take().filter(|best| best.cost.hi <= other.cost.hi).unwrap_or(other);
        better.cost.lo = floor;
        *best = Some(better);
    }
}
