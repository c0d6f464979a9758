//! The node queue: best bound first and, among equals, newest first, which is depth first for a
//! system. Boxes that are far out wait for the nearer ones, in case the search is stopped.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::node::Node;
use crate::tuning::search::queue::*;

struct Queued {
    node: Node,
    /// The decade in which the box begins.
    remoteness: i32,
    number: u64,
    /// Of its warm start.
    bytes: usize,
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.node.lower_bound.total_cmp(&self.node.lower_bound);
        let by_distance =
            (other.node.shell, other.remoteness).cmp(&(self.node.shell, self.remoteness));
        by_bound.then(by_distance).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

#[derive(Default)]
pub(crate) struct NodeQueue {
    heap: BinaryHeap<Queued>,
    pushed: u64,
    far_nodes: usize,
    warm_start_bytes: usize,
}

impl NodeQueue {
    pub fn push(&mut self, mut node: Node) {
        if self.warm_start_bytes > MAX_WARM_START_BYTES {
            node.warm_start = node.warm_start.map(|warm_start| Arc::new(warm_start.light()));
        }
        let bytes = node.warm_start.as_ref().map_or(0, |warm_start| warm_start.bytes());
        self.warm_start_bytes += bytes;
        self.pushed += 1;
        self.far_nodes += usize::from(node.shell > 0);
        let distance = node.bounds.iter().fold(1.0, |most: f64, bound| most.max(bound.mignitude()));
        let remoteness = if distance < NEAR { 0 } else { distance.log10() as i32 };
        self.heap.push(Queued { node, remoteness, number: self.pushed, bytes });
    }

    pub fn pop(&mut self) -> Option<Node> {
        let Queued { node, bytes, .. } = self.heap.pop()?;
        self.warm_start_bytes -= bytes;
        self.far_nodes -= usize::from(node.shell > 0);
        Some(node)
    }

    pub fn has_far_nodes(&self) -> bool {
        self.far_nodes > 0
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    /// The least of the nodes' lower bounds.
    pub fn lower_bound(&self) -> f64 {
        self.heap.peek().map_or(f64::INFINITY, |first| first.node.lower_bound)
    }

    /// The nodes' share of the whole tree, if every split were even.
    pub fn share(&self) -> f64 {
        self.heap.iter().map(|queued| (-f64::from(queued.node.depth)).exp2()).sum()
    }

    /// In the order of their pushing, so that pushing them again restores the queue.
    pub fn in_order(&self) -> Vec<&Node> {
        let mut queued: Vec<_> = self.heap.iter().collect();
        queued.sort_unstable_by_key(|queued| queued.number);
        queued.into_iter().map(|queued| &queued.node).collect()
    }

    /// In no order.
    pub fn drain(&mut self) -> impl Iterator<Item = Node> {
        (self.far_nodes, self.warm_start_bytes) = (0, 0);
        self.heap.drain().map(|queued| queued.node)
    }
}
