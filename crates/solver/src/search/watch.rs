//! What a search tells those who watch it.

use qmod_interval::Interval;

use super::node::Node;
use super::state::{Finding, Incumbent};
use crate::branch::Split;
use crate::presolve::WayBack;

/// One step of a search. Those after a `Node` on the same thread are about that node.
pub enum Event<'e> {
    Node {
        node: &'e Node,
        pipeline: &'static str,
    },
    /// `after` is `None` if the box was excluded.
    Stage {
        name: &'static str,
        before: &'e [Interval],
        after: Option<&'e [Interval]>,
    },
    Split {
        bounds: &'e [Interval],
        split: &'e Split,
    },
    Leaf {
        bounds: &'e [Interval],
        findings: &'e [Finding],
    },
    /// The algebra has bounded all solutions by this box, or found them all in it.
    Algebra {
        has_solved: bool,
        bounds: &'e [Interval],
    },
    Incumbent(&'e Incumbent),
    /// The nodes of a trial that is lost, and of any race, count for nothing.
    Trial {
        pipeline: &'static str,
        has_won: bool,
    },
    Race {
        leader: &'static str,
        rival: &'static str,
        work: u64,
        has_won: bool,
    },
}

/// Any thread may call it. An event's numbers are the solver's.
pub trait Observer: Sync {
    fn observe(&self, event: &Event, way_back: &WayBack);
}
