//! What a search tells those who watch it.

use qmod_interval::Interval;

use super::node::Node;
use super::state::{Finding, Incumbent};
use crate::branch::Split;
use crate::presolve::{Eliminated, Scaling};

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

/// Any thread may call it.
pub trait Observer: Sync {
    fn observe(&self, event: &Event, view: &View);
}

/// Takes an event's numbers to the model's.
#[derive(Clone)]
pub struct View {
    pub(crate) scaling: Scaling,
    eliminated: Vec<Eliminated>,
}

impl View {
    /// An eliminated variable shows as its domain.
    pub fn bounds(&self, bounds: &[Interval]) -> Vec<Interval> {
        let mut bounds = self.scaling.apply_outward(bounds);
        for eliminated in &self.eliminated {
            bounds[eliminated.variable] = eliminated.domain;
        }
        bounds
    }
}

#[derive(Clone)]
pub(super) struct Watch<'a> {
    observers: Vec<&'a dyn Observer>,
    view: View,
}

impl<'a> Watch<'a> {
    pub fn new(
        observers: &[&'a dyn Observer],
        scaling: &Scaling,
        eliminated: &[Eliminated],
    ) -> Self {
        let view = View { scaling: scaling.clone(), eliminated: eliminated.to_vec() };
        Self { observers: observers.to_vec(), view }
    }

    #[inline]
    pub fn tell(&self, event: &Event) {
        for observer in &self.observers {
            observer.observe(event, &self.view);
        }
    }

    #[inline]
    pub fn stage(&self, name: &'static str, before: &[Interval], after: Option<&[Interval]>) {
        self.tell(&Event::Stage { name, before, after });
    }
}
