//! Symbolic derivatives.
//!
//! A derivative is defined where its expression is, and where each step of the chain rule that
//! involves the variable is: not at the kinks of `abs`, `min` and `max`, nor where `sign`,
//! `floor`, `ceil`, `atan2` or an `if` may jump. A step whose argument is at rest does not involve the
//! variable.

mod rest;
mod unary;

use qmod_interval::{Binary, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

use self::unary::Slope;
use super::graph::{Condition, Graph, Node, NodeId, Relation};
use crate::tuning::differentiate::*;

pub struct Derivative {
    pub value: NodeId,
    pub nodes_visited: usize,
}

/// `None` if `must_stop`, which is asked now and then, ends the work.
pub fn differentiate(
    graph: &mut Graph,
    function: NodeId,
    variable: usize,
    must_stop: impl Fn() -> bool,
) -> Option<Derivative> {
    let must_stop_at = |count: usize| count.is_multiple_of(NODES_BETWEEN_LOOKS) && must_stop();
    let nodes = operands_first(graph, function, must_stop_at)?;
    let may_matter = rest::below_rough_steps(graph, &nodes);
    let mut pass =
        Pass { zero: graph.integer(0), one: graph.integer(1), graph, found: FxHashMap::default() };
    for (position, &id) in nodes.iter().enumerate() {
        if must_stop_at(position + 1) {
            return None;
        }
        let node = pass.graph.node(id);
        if node == Node::Variable(variable as u32) {
            pass.found
                .insert(id, Local { derivative: pass.one, continuity: pass.zero, rest: pass.one });
        } else if node.operands().any(|operand| pass.found.contains_key(&operand)) {
            let continuity = pass.continuity(node);
            let derivative = pass.derivative(id, node, continuity);
            let rest = if may_matter.contains(&id) { pass.rest(node) } else { pass.one };
            pass.found.insert(id, Local { derivative, continuity, rest });
        }
    }
    let derivative = pass.derivative_of(function);
    Some(Derivative {
        value: graph.where_defined(derivative, function),
        nodes_visited: nodes.len(),
    })
}

/// Takes time in proportion to the expression, however large the graph is.
fn operands_first(
    graph: &Graph,
    root: NodeId,
    must_stop_at: impl Fn(usize) -> bool,
) -> Option<Vec<NodeId>> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
    while let Some(id) = pending.pop() {
        if graph.as_constant(id).is_none() && seen.insert(id) {
            if must_stop_at(seen.len()) {
                return None;
            }
            pending.extend(graph.node(id).operands());
        }
    }
    let mut nodes: Vec<NodeId> = seen.into_iter().collect();
    nodes.sort_unstable();
    Some(nodes)
}

/// How a node that depends on the variable behaves near a point where it is defined.
#[derive(Clone, Copy)]
struct Local {
    derivative: NodeId,
    /// Zero, and undefined where the node may jump.
    continuity: NodeId,
    /// Zero where the node is known to be at rest, if it does not jump there.
    rest: NodeId,
}

struct Pass<'a> {
    graph: &'a mut Graph,
    found: FxHashMap<NodeId, Local>,
    zero: NodeId,
    one: NodeId,
}

impl Pass<'_> {
    fn varies(&self, id: NodeId) -> bool {
        self.found.contains_key(&id)
    }

    fn derivative_of(&self, id: NodeId) -> NodeId {
        self.found.get(&id).map_or(self.zero, |local| local.derivative)
    }

    fn continuity_of(&self, id: NodeId) -> NodeId {
        self.found.get(&id).map_or(self.zero, |local| local.continuity)
    }

    /// Zero, and undefined where `id` is zero and not at `rest`.
    fn unless_zero(&mut self, id: NodeId, rest: NodeId) -> NodeId {
        let divisor = self.off_zero(id, rest);
        self.graph.div(self.zero, divisor)
    }

    fn continuity(&mut self, node: Node) -> NodeId {
        let own = match node {
            Node::If(condition, then, otherwise) => {
                let branches =
                    self.choose(condition, self.continuity_of(then), self.continuity_of(otherwise));
                let steady = self.steadiness(condition);
                return self.graph.add(branches, steady);
            }
            Node::Unary(Unary::Sign, a) => self.unless_zero(a, self.rest_of(a)),
            Node::Unary(Unary::Floor | Unary::Ceil, a) => {
                let floor = self.graph.unary(Unary::Floor, a);
                let fraction = self.graph.sub(a, floor);
                self.unless_zero(fraction, self.rest_of(a))
            }
            Node::Binary(Binary::Atan2, y, x) if self.varies(y) => {
                // It jumps on the negative x axis, which is where `max(|y|, x)` is zero.
                let height = self.graph.unary(Unary::Abs, y);
                let off_cut = self.graph.binary(Binary::Max, height, x);
                self.unless_zero(off_cut, self.rest_of(y))
            }
            _ => self.zero,
        };
        node.operands().fold(own, |all, operand| {
            let inherited = self.continuity_of(operand);
            self.graph.add(all, inherited)
        })
    }

    /// Zero, and undefined where the condition's truth may change.
    fn steadiness(&mut self, condition: Condition) -> NodeId {
        if !self.varies(condition.value) {
            return self.zero;
        }
        let off_edge = self.unless_zero(condition.value, self.rest_of(condition.value));
        self.graph.add(off_edge, self.continuity_of(condition.value))
    }

    fn choose(&mut self, condition: Condition, then: NodeId, otherwise: NodeId) -> NodeId {
        if then == otherwise { then } else { self.graph.choose(condition, then, otherwise) }
    }

    /// `factor` times the derivative of `id`; plain zero if `id` does not vary.
    fn chain(&mut self, id: NodeId, factor: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        if !self.varies(id) {
            return self.zero;
        }
        let (factor, derivative) = (factor(self), self.derivative_of(id));
        self.graph.mul(factor, derivative)
    }

    fn derivative(&mut self, id: NodeId, node: Node, continuity: NodeId) -> NodeId {
        match node {
            Node::Rational | Node::Pi | Node::Variable(_) => self.zero,
            Node::Neg(a) => self.graph.neg(self.derivative_of(a)),
            Node::Add(a, b) => self.graph.add(self.derivative_of(a), self.derivative_of(b)),
            Node::Sub(a, b) => self.graph.sub(self.derivative_of(a), self.derivative_of(b)),
            Node::Mul(a, b) => {
                let (left, right) = (self.chain(a, |_| b), self.chain(b, |_| a));
                self.graph.add(left, right)
            }
            Node::Div(a, b) => {
                let change = self.chain(b, |_| id);
                let numerator = self.graph.sub(self.derivative_of(a), change);
                self.graph.div(numerator, b)
            }
            Node::Power(a, exponent) => self.chain(a, |Self { graph, .. }| {
                let (factor, power) =
                    (graph.integer(exponent.into()), graph.power(a, exponent.saturating_sub(1)));
                graph.mul(factor, power)
            }),
            Node::Unary(Unary::Sign | Unary::Floor | Unary::Ceil, _) => continuity,
            Node::Unary(function, a) => self.chain(a, |pass| pass.slope(function, a, id)),
            Node::Binary(function, a, b) => self.binary_derivative(function, a, b, id, continuity),
            Node::If(condition, then, otherwise) => {
                let derivative =
                    self.choose(condition, self.derivative_of(then), self.derivative_of(otherwise));
                let steady = self.steadiness(condition);
                self.graph.add(derivative, steady)
            }
        }
    }

    /// Where the argument is at rest, any finite factor will do.
    fn slope(&mut self, function: Unary, x: NodeId, y: NodeId) -> NodeId {
        let divisor = match unary::slope(self.graph, function, x, y) {
            Slope::Plain(slope) => return slope,
            Slope::Reciprocal(divisor) if !unary::is_rough(function) => divisor,
            Slope::Reciprocal(divisor) => self.off_zero(divisor, self.rest_of(x)),
        };
        self.graph.div(self.one, divisor)
    }

    fn binary_derivative(
        &mut self,
        function: Binary,
        a: NodeId,
        b: NodeId,
        id: NodeId,
        continuity: NodeId,
    ) -> NodeId {
        match function {
            Binary::Min | Binary::Max if a == b => self.derivative_of(a),
            Binary::Min | Binary::Max => {
                let (first, second) = if function == Binary::Min { (a, b) } else { (b, a) };
                let takes_a = self.graph.compare(first, Relation::Less, second);
                let derivative = self.choose(takes_a, self.derivative_of(a), self.derivative_of(b));
                let rest = self.both(self.rest_of(a), self.rest_of(b));
                let apart = self.unless_zero(takes_a.value, rest);
                let smooth = self.graph.add(apart, continuity);
                self.graph.add(derivative, smooth)
            }
            Binary::Atan2 => {
                let (up, across) = (self.chain(a, |_| b), self.chain(b, |_| a));
                let graph = &mut *self.graph;
                let (turn, squares) =
                    (graph.sub(up, across), [graph.power(a, 2), graph.power(b, 2)]);
                let radius_squared = graph.add(squares[0], squares[1]);
                let derivative = graph.div(turn, radius_squared);
                graph.add(derivative, continuity)
            }
            Binary::Pow => {
                let by_base = self.chain(a, |pass| {
                    // A first power has the slope 1 at a zero base too.
                    let lowered = pass.graph.sub(b, pass.one);
                    let excused = pass.either(pass.rest_of(a), lowered);
                    let base = pass.off_zero(a, excused);
                    let power = pass.graph.binary(Binary::Pow, base, lowered);
                    pass.graph.mul(b, power)
                });
                let by_exponent = self.chain(b, |pass| {
                    // Every power of a zero base is zero.
                    let base = pass.off_zero(a, pass.zero);
                    let log = pass.graph.unary(Unary::Log, base);
                    pass.graph.mul(id, log)
                });
                self.graph.add(by_base, by_exponent)
            }
        }
    }
}
