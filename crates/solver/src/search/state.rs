//! Everything that a stopped search needs in order to go on.

use qmod_interval::Interval;
use qmod_model::Model;
use qmod_model::answer::{Kind, Reason, Stats};

/// Between them, `pending` and `findings` enclose every solution (or every better optimiser).
/// States that cover parts of a domain join by concatenation, keeping the best incumbent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    pub pending: Vec<Pending>,
    pub findings: Vec<Finding>,
    pub incumbent: Option<Incumbent>,
    pub stats: Stats,
}

/// A box that is still to be searched.
#[derive(Clone, Debug, PartialEq)]
pub struct Pending {
    pub bounds: Vec<Interval>,
    /// On the objective in the box; `-inf` when solving a system. Inside the solver the objective
    /// is always minimised, and so negated for `maximize`.
    pub lower_bound: f64,
}

impl State {
    /// Before the first node.
    pub fn start(model: &Model) -> Self {
        let root = Pending { bounds: model.outer_box(), lower_bound: f64::NEG_INFINITY };
        Self { pending: vec![root], ..Self::default() }
    }

    /// The least of all the boxes' lower bounds.
    pub fn lower_bound(&self) -> f64 {
        let found = self.findings.iter().map(|finding| finding.lower_bound);
        found.chain(self.pending.iter().map(|node| node.lower_bound)).fold(f64::INFINITY, f64::min)
    }
}

/// A leaf of the search, before duplicates and clusters are merged.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub kind: Kind,
    pub bounds: Vec<Interval>,
    pub reason: Option<Reason>,
    /// For an isolated root: a box around it in which the equations have no other.
    pub uniqueness_box: Option<Vec<Interval>>,
    /// As [`Pending::lower_bound`].
    pub lower_bound: f64,
}

impl Finding {
    pub fn new(kind: Kind, bounds: Vec<Interval>, reason: Option<Reason>) -> Self {
        Self { kind, bounds, reason, uniqueness_box: None, lower_bound: f64::NEG_INFINITY }
    }
}

/// The best box proved to hold a feasible point.
#[derive(Clone, Debug, PartialEq)]
pub struct Incumbent {
    pub bounds: Vec<Interval>,
    /// Its upper end is at least that point's value. Nothing that was discarded on account of an
    /// incumbent is below its lower end.
    pub objective: Interval,
}

impl Incumbent {
    /// Replaces `best` by the better of the two, which then answers for what both discarded.
    pub fn keep_better(best: &mut Option<Self>, other: Self) {
        let floor = best
            .as_ref()
            .map_or(other.objective.lo, |best| best.objective.lo.min(other.objective.lo));
        let mut better =
            best.take().filter(|best| best.objective.hi <= other.objective.hi).unwrap_or(other);
        better.objective.lo = floor;
        *best = Some(better);
    }
}
