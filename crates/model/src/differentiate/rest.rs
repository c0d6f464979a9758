//! Where an expression is at rest: constant in the variable, all around a point.
//!
//! `x*t` rests where `t` is zero, and `max(x, 0)` where `x` is negative. Any function of it then rests
//! too, and has the derivative zero even at its own kink or steep point.
//!
//! A set of points is given by a node that is zero on just those.

use qmod_interval::{Binary, Unary};
use rustc_hash::FxHashSet;

use super::{Pass, unary};
use crate::{Condition, Graph, Node, NodeId, Relation};

/// The nodes whose rest may matter: all that lie below a step which is not smooth everywhere.
pub(super) fn below_rough_steps(graph: &Graph, operands_first: &[NodeId]) -> FxHashSet<NodeId> {
    let mut below = FxHashSet::default();
    for id in operands_first.iter().rev() {
        let node = graph.node(*id);
        let is_rough = match node {
            Node::Unary(function, _) => unary::is_rough(function),
            _ => matches!(node, Node::Binary(..) | Node::If(..)),
        };
        if is_rough || below.contains(id) {
            below.extend(node.operands());
        }
    }
    below
}

impl Pass<'_> {
    pub(super) fn rest_of(&self, id: NodeId) -> NodeId {
        self.found.get(&id).map_or(self.zero, |local| local.rest)
    }

    /// Where the node rests, if it does not jump.
    pub(super) fn rest(&mut self, node: Node) -> NodeId {
        let (zero, one) = (self.zero, self.one);
        // An operand that rests at one of these values holds the node still, whatever the other does.
        let holds: &[(NodeId, NodeId)] = match node {
            Node::Unary(Unary::Sign | Unary::Floor | Unary::Ceil, _) => return zero,
            Node::If(condition, then, otherwise) => {
                return self.choose(condition, self.rest_of(then), self.rest_of(otherwise));
            }
            Node::Binary(Binary::Min, a, b) => return self.rest_of_extreme([a, b], [a, b]),
            Node::Binary(Binary::Max, a, b) => return self.rest_of_extreme([a, b], [b, a]),
            Node::Mul(a, b) => &[(a, zero), (b, zero)],
            Node::Div(a, _) | Node::Binary(Binary::Atan2, a, _) => &[(a, zero)],
            Node::Binary(Binary::Pow, a, b) => &[(a, zero), (a, one), (b, zero)],
            _ => &[],
        };
        let mut rest = node.operands().fold(zero, |all, id| self.both(all, self.rest_of(id)));
        for &(operand, value) in holds {
            let distance = self.graph.sub(operand, value);
            let held = self.both(self.rest_of(operand), distance);
            rest = self.either(rest, held);
        }
        rest
    }

    /// It is `a` where `first < second`, and `b` where `second < first`.
    fn rest_of_extreme(&mut self, [a, b]: [NodeId; 2], [first, second]: [NodeId; 2]) -> NodeId {
        let takes_a = self.graph.compare(first, Relation::Less, second);
        let takes_b = self.graph.compare(second, Relation::Less, first);
        let at_tie = self.both(self.rest_of(a), self.rest_of(b));
        let otherwise = self.choose(takes_b, self.rest_of(b), at_tie);
        self.choose(takes_a, self.rest_of(a), otherwise)
    }

    /// `value`, with 1 in place of a zero at the `excused` points. A box that holds no such zero
    /// loses nothing by it: the added term is exactly zero there.
    pub(super) fn off_zero(&mut self, value: NodeId, excused: NodeId) -> NodeId {
        let is_hit = Condition { value: self.both(excused, value), relation: Relation::Equal };
        let step = self.graph.choose(is_hit, self.one, self.zero);
        self.graph.add(value, step)
    }

    pub(super) fn both(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match [a, b].map(|set| self.is_everywhere(set)) {
            [Some(false), _] | [_, Some(true)] => a,
            [_, Some(false)] | [Some(true), _] => b,
            [None, None] => self.join(Binary::Max, a, b),
        }
    }

    pub(super) fn either(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match [a, b].map(|set| self.is_everywhere(set)) {
            [Some(true), _] | [_, Some(false)] => a,
            [_, Some(true)] | [Some(false), _] => b,
            [None, None] => self.join(Binary::Min, a, b),
        }
    }

    /// `Some(false)` for the empty set.
    fn is_everywhere(&self, set: NodeId) -> Option<bool> {
        Relation::Equal.decide(self.graph.fixed_value(set)?)
    }

    /// Unlike [`Graph::and`] it makes no jump of each set, which a second derivative would stumble on.
    fn join(&mut self, function: Binary, a: NodeId, b: NodeId) -> NodeId {
        let [a, b] = [a, b].map(|set| self.graph.unary(Unary::Abs, set));
        self.graph.binary(function, a, b)
    }
}
