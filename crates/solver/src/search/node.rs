//! Nodes of the search tree, and the share of them that one thread holds.

use std::sync::Arc;

use qmod_interval::Interval;

use super::state::{Finding, Incumbent, Pending, State};
use crate::contract::WarmStart;

/// A box to search.
#[derive(Clone)]
pub struct Node {
    pub bounds: Vec<Interval>,
    /// On the objective in the box; `-inf` when solving a system.
    pub lower_bound: f64,
    /// How many splits led here.
    pub depth: u32,
    /// How far out it lies in an unbounded domain. A further shell waits for the nearer ones.
    pub shell: u8,
    /// From the box that it is half of.
    pub(crate) warm_start: Option<Arc<WarmStart>>,
}

impl Node {
    pub fn root(bounds: Vec<Interval>) -> Self {
        Self { bounds, lower_bound: f64::NEG_INFINITY, depth: 0, shell: 0, warm_start: None }
    }
}

/// What a thread has to do and has found, between two visits to the pool.
#[derive(Default)]
pub(crate) struct Batch {
    pub stack: Vec<Node>,
    /// Nodes of a further shell, which wait in the pool.
    pub postponed: Vec<Node>,
    pub findings: Vec<Finding>,
    pub incumbent: Option<Incumbent>,
    pub splits: u64,
    pub work: u64,
    /// Of the node that it began with.
    pub shell: u8,
}

impl Batch {
    pub fn of(stack: Vec<Node>) -> Self {
        Self { stack, ..Self::default() }
    }

    /// All that a stopped search had found, and had still to do.
    pub fn resuming(State { pending, findings, incumbent, .. }: State) -> Self {
        // Depths are not saved, so the nodes count as the leaves of an even tree.
        let depth = pending.len().next_power_of_two().ilog2();
        let node =
            |Pending { bounds, lower_bound }| Node { lower_bound, depth, ..Node::root(bounds) };
        Self { findings, incumbent, ..Self::of(pending.into_iter().map(node).collect()) }
    }
}

/// When a dive ends, if nodes are left: after so much work, or once the batch has so many findings.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub work: u64,
    pub findings: usize,
    /// Whatever the work, it goes on with a half of the last node whose lower bound is below this.
    pub dives_below: f64,
}

impl Allowance {
    pub const ONE_NODE: Self = Self { work: 0, findings: 0, dives_below: f64::NEG_INFINITY };
}
