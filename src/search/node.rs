//! Nodes of the search tree, and the share of them that one thread holds.

use std::sync::Arc;

use super::state::{Finding, Incumbent};
use crate::contract::Legacy;
use crate::eval::{Infeasible, Pruned};
use crate::interval::{Interval, boxes};

/// A box to search.
#[derive(Clone)]
pub(crate) struct Node {
    pub bounds: Vec<Interval>,
    /// On the objective in the box; `-inf` when solving a system.
    pub lower_bound: f64,
    /// How many splits led here.
    pub depth: u32,
    /// How far out it lies in an unbounded domain; see `far.rs`.
    pub shell: u8,
    /// From the box that it is half of.
    pub legacy: Option<Arc<Legacy>>,
}

impl Node {
    pub fn root(bounds: Vec<Interval>) -> Self {
        Self { bounds, lower_bound: f64::NEG_INFINITY, depth: 0, shell: 0, legacy: None }
    }

    /// When optimising: whether it comes from the checkpoint of a search that had begun.
    pub(super) fn has_lost_its_legacy(&self) -> bool {
        self.legacy.is_none() && (self.depth > 0 || self.lower_bound > f64::NEG_INFINITY)
    }

    /// Takes over all that is known of a box which held this one before it was pruned.
    pub(super) fn inherit_from(&mut self, ancestor: &Self) -> Pruned {
        boxes::intersect_into(&mut self.bounds, &ancestor.bounds);
        self.lower_bound = self.lower_bound.max(ancestor.lower_bound);
        self.legacy.clone_from(&ancestor.legacy);
        if boxes::is_empty(&self.bounds) { Err(Infeasible) } else { Ok(()) }
    }
}

/// What a thread has to do and has found, between two visits to the pool.
#[derive(Default)]
pub(super) struct Batch {
    pub stack: Vec<Node>,
    /// Nodes of a further shell, which wait in the pool.
    pub postponed: Vec<Node>,
    pub findings: Vec<Finding>,
    pub incumbent: Option<Incumbent>,
    pub splits: u64,
}

impl Batch {
    pub fn of(stack: Vec<Node>) -> Self {
        Self { stack, ..Self::default() }
    }
}

/// When a dive ends, if nodes are left: after so much work, or once the batch has so many findings.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub work: u64,
    pub findings: usize,
    /// Whatever the work, it goes on with a half of the last node whose lower bound is below this.
    pub plunge: f64,
}

impl Allowance {
    pub const ONE_NODE: Self = Self { work: 0, findings: 0, plunge: f64::NEG_INFINITY };
}
