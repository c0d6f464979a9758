//! What a search tells those who watch it.

use super::node::Node;
use super::state::{Finding, Incumbent};
use crate::branch::Split;
use crate::interval::Interval;
use crate::presolve::Scaling;

/// One step of a search. Those after a `Node` on the same thread are about that node.
pub(crate) enum Event<'e> {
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

/// Any thread may call it.
pub(crate) trait Observer: Sync {
    /// The scaling takes the event's numbers to the model's units.
    fn observe(&self, event: &Event, scaling: &Scaling);
}

#[derive(Clone)]
pub(super) struct Watch<'a> {
    observers: Vec<&'a dyn Observer>,
    scaling: Scaling,
}

impl<'a> Watch<'a> {
    pub fn new(observers: &[&'a dyn Observer], scaling: &Scaling) -> Self {
        Self { observers: observers.to_vec(), scaling: scaling.clone() }
    }

    #[inline]
    pub fn tell(&self, event: &Event) {
        for observer in &self.observers {
            observer.observe(event, &self.scaling);
        }
    }

    #[inline]
    pub fn stage(&self, name: &'static str, before: &[Interval], after: Option<&[Interval]>) {
        self.tell(&Event::Stage { name, before, after });
    }
}
