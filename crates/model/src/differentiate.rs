//! Symbolic derivatives.
//!
//! A derivative is defined where its expression is, and where each step of the chain rule that
//! involves the variable is: not at the kinks of `abs`, `min` and `max`, nor where `sign`,
//! `floor`, `ceil`, `atan2` or an `if` may jump.

use qmod_interval::{Binary, Family, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Condition, Graph, Node, NodeId, Relation};

const NODES_BETWEEN_LOOKS: usize = 64;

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
    let mut pass =
        Pass { zero: graph.integer(0), one: graph.integer(1), graph, found: FxHashMap::default() };
    for (position, &id) in nodes.iter().enumerate() {
        if must_stop_at(position + 1) {
            return None;
        }
        let node = pass.graph.node(id);
        if node == Node::Variable(variable as u32) {
            pass.found.insert(id, Local { derivative: pass.one, continuity: pass.zero });
        } else if node.operands().any(|operand| pass.found.contains_key(&operand)) {
            let continuity = pass.continuity(node);
            let derivative = pass.derivative(id, node, continuity);
            pass.found.insert(id, Local { derivative, continuity });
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

    /// Zero, and undefined where `id` is zero.
    fn unless_zero(&mut self, id: NodeId) -> NodeId {
        self.graph.div(self.zero, id)
    }

    fn continuity(&mut self, node: Node) -> NodeId {
        let own = match node {
            Node::If(condition, then, otherwise) => {
                let branches =
                    self.choose(condition, self.continuity_of(then), self.continuity_of(otherwise));
                let steady = self.steadiness(condition);
                return self.graph.add(branches, steady);
            }
            Node::Unary(Unary::Sign, a) => self.unless_zero(a),
            Node::Unary(Unary::Floor | Unary::Ceil, a) => {
                let floor = self.graph.unary(Unary::Floor, a);
                let fraction = self.graph.sub(a, floor);
                self.unless_zero(fraction)
            }
            Node::Binary(Binary::Atan2, y, x) if self.varies(y) => {
                // It jumps on the negative x axis, which is where `max(|y|, x)` is zero.
                let height = self.graph.unary(Unary::Abs, y);
                let off_cut = self.graph.binary(Binary::Max, height, x);
                self.unless_zero(off_cut)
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
        let (off_edge, continuous) =
            (self.unless_zero(condition.value), self.continuity_of(condition.value));
        self.graph.add(off_edge, continuous)
    }

    fn choose(&mut self, condition: Condition, then: NodeId, otherwise: NodeId) -> NodeId {
        if then == otherwise { then } else { self.graph.choose(condition, then, otherwise) }
    }

    /// `factor` times the derivative of `id`; plain zero if `id` does not vary.
    fn chain(&mut self, id: NodeId, factor: impl FnOnce(&mut Graph) -> NodeId) -> NodeId {
        if !self.varies(id) {
            return self.zero;
        }
        let (factor, derivative) = (factor(self.graph), self.derivative_of(id));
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
            Node::Power(a, exponent) => self.chain(a, |graph| {
                let (factor, power) =
                    (graph.integer(exponent.into()), graph.power(a, exponent.saturating_sub(1)));
                graph.mul(factor, power)
            }),
            Node::Unary(Unary::Sign | Unary::Floor | Unary::Ceil, _) => continuity,
            Node::Unary(function, a) => {
                self.chain(a, |graph| unary_derivative(graph, function, a, id))
            }
            Node::Binary(function, a, b) => self.binary_derivative(function, a, b, id, continuity),
            Node::If(condition, then, otherwise) => {
                let derivative =
                    self.choose(condition, self.derivative_of(then), self.derivative_of(otherwise));
                let steady = self.steadiness(condition);
                self.graph.add(derivative, steady)
            }
        }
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
            Binary::Min | Binary::Max => {
                let (first, second) = if function == Binary::Min { (a, b) } else { (b, a) };
                let takes_a = self.graph.compare(first, Relation::Less, second);
                let derivative = self.choose(takes_a, self.derivative_of(a), self.derivative_of(b));
                let apart = self.unless_zero(takes_a.value);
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
                let one = self.one;
                let by_base = self.chain(a, |graph| {
                    let lowered = graph.sub(b, one);
                    let power = graph.binary(Binary::Pow, a, lowered);
                    graph.mul(b, power)
                });
                let by_exponent = self.chain(b, |graph| {
                    let log = graph.unary(Unary::Log, a);
                    graph.mul(id, log)
                });
                self.graph.add(by_base, by_exponent)
            }
        }
    }
}

/// The derivative of `y = function(x)` by `x`, for the functions that do not jump.
fn unary_derivative(graph: &mut Graph, function: Unary, x: NodeId, y: NodeId) -> NodeId {
    let one = graph.integer(1);
    let denominator = match function {
        Unary::Exp => return y,
        Unary::Sin => return graph.unary(Unary::Cos, x),
        Unary::Cos => {
            let sine = graph.unary(Unary::Sin, x);
            return graph.neg(sine);
        }
        Unary::Sinh => return graph.unary(Unary::Cosh, x),
        Unary::Cosh => return graph.unary(Unary::Sinh, x),
        Unary::Tan => return quadratic(graph, 1, 1, y),
        Unary::Tanh => return quadratic(graph, 1, -1, y),
        Unary::Sign | Unary::Floor | Unary::Ceil => return graph.integer(0),
        Unary::Erf => return bell(graph, 2, x),
        Unary::Erfc => return bell(graph, -2, x),
        Unary::Lgamma => return graph.unary(Unary::DIGAMMA, x),
        Unary::Gamma => {
            let digamma = graph.unary(Unary::DIGAMMA, x);
            return graph.mul(y, digamma);
        }
        Unary::Ordered(family, order) => return family_derivative(graph, family, order, x),
        Unary::Cbrt => {
            let (three, square) = (graph.integer(3), graph.power(y, 2));
            graph.mul(three, square)
        }
        // The reciprocal of the sign is the sign, except at the kink.
        Unary::Abs => graph.unary(Unary::Sign, x),
        Unary::Sqrt => {
            let two = graph.integer(2);
            graph.mul(two, y)
        }
        Unary::Log => x,
        Unary::Log10 => {
            let ten = graph.integer(10);
            let log = graph.unary(Unary::Log, ten);
            graph.mul(log, x)
        }
        Unary::Atan => quadratic(graph, 1, 1, x),
        Unary::Atanh => quadratic(graph, 1, -1, x),
        Unary::Asin => root_of_quadratic(graph, 1, -1, x),
        Unary::Acos => {
            let root = root_of_quadratic(graph, 1, -1, x);
            graph.neg(root)
        }
        Unary::Asinh => root_of_quadratic(graph, 1, 1, x),
        Unary::Acosh => root_of_quadratic(graph, -1, 1, x),
    };
    graph.div(one, denominator)
}

/// `factor / sqrt(pi) * exp(-x^2)`
fn bell(graph: &mut Graph, factor: i64, x: NodeId) -> NodeId {
    let (factor, pi, exponent) = (graph.integer(factor), graph.pi(), quadratic(graph, 0, -1, x));
    let (root, bell) = (graph.unary(Unary::Sqrt, pi), graph.unary(Unary::Exp, exponent));
    let height = graph.div(factor, root);
    graph.mul(height, bell)
}

fn family_derivative(graph: &mut Graph, family: Family, order: u16, x: NodeId) -> NodeId {
    let mut term = |sign: i8, order| {
        let member = graph.unary(Unary::Ordered(family, order), x);
        if sign < 0 { graph.neg(member) } else { member }
    };
    let next = order.saturating_add(1);
    match family.signs_of_neighbours() {
        None => term(1, next),
        Some([_, after]) if order == 0 => term(after, next),
        Some([before, after]) => {
            let (before, after) = (term(before, order - 1), term(after, next));
            let (sum, two) = (graph.add(before, after), graph.integer(2));
            graph.div(sum, two)
        }
    }
}

/// `constant + sign * x^2`
fn quadratic(graph: &mut Graph, constant: i64, sign: i64, x: NodeId) -> NodeId {
    let (constant, square) = (graph.integer(constant), graph.power(x, 2));
    if sign > 0 { graph.add(constant, square) } else { graph.sub(constant, square) }
}

fn root_of_quadratic(graph: &mut Graph, constant: i64, sign: i64, x: NodeId) -> NodeId {
    let radicand = quadratic(graph, constant, sign, x);
    graph.unary(Unary::Sqrt, radicand)
}
