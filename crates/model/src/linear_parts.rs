//! The variables that are plain terms of expressions, with their rational coefficients.

use super::graph::{Graph, Node, NodeId};
use super::number::Rational;

pub struct LinearParts {
    /// For each expression. A variable that is written twice is listed twice.
    pub terms: Vec<Vec<(usize, Rational)>>,
    /// For each expression, whether it has nothing else but constants.
    pub is_linear: Vec<bool>,
    /// For each variable, whether it is also inside something else.
    pub is_nested: Vec<bool>,
}

impl LinearParts {
    /// A long subexpression with several users is not taken apart, which keeps the time linear.
    pub fn of(graph: &Graph, roots: &[NodeId], variable_count: usize) -> Self {
        let nodes = graph.reachable(roots.iter().copied());
        let mut users = vec![0_u32; graph.len()];
        for id in nodes.iter().flat_map(|&id| graph.node(id).operands()).chain(roots.to_vec()) {
            users[id.index()] += 1;
        }
        let (mut terms, mut is_linear, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for &root in roots {
            let (mut own, known) = (Vec::new(), others.len());
            let mut stack = vec![(root, Rational::ONE)];
            while let Some((id, weight)) = stack.pop() {
                match graph.node(id) {
                    _ if graph.as_number(id).is_some() => {}
                    Node::Variable(index) => own.push((index as usize, weight)),
                    node if users[id.index()] > 1 && !is_short(graph, node) => others.push(id),
                    Node::Neg(a) => stack.push((a, -weight)),
                    Node::Add(a, b) => stack.extend([(a, weight.clone()), (b, weight)]),
                    Node::Sub(a, b) => stack.extend([(a, weight.clone()), (b, -weight)]),
                    node => match multiple(graph, node) {
                        Some((a, factor)) => stack.push((a, weight * factor)),
                        None => others.push(id),
                    },
                }
            }
            terms.push(own);
            is_linear.push(others.len() == known);
        }
        let mut is_nested = vec![false; variable_count];
        for id in graph.reachable(others) {
            if let Node::Variable(index) = graph.node(id) {
                is_nested[index as usize] = true;
            }
        }
        Self { terms, is_linear, is_nested }
    }
}

/// The operand of which a node is a rational multiple, and the factor.
fn multiple(graph: &Graph, node: Node) -> Option<(NodeId, Rational)> {
    let times = |a: NodeId, factor: NodeId| Some((a, graph.as_rational(factor)?.clone()));
    match node {
        Node::Mul(a, b) => times(a, b).or_else(|| times(b, a)),
        Node::Div(a, b) => Some((a, graph.as_number(b)?.reciprocal()?.exact()?.clone())),
        _ => None,
    }
}

/// Whether it has only variables and numbers for operands.
fn is_short(graph: &Graph, node: Node) -> bool {
    node.operands()
        .all(|id| graph.as_number(id).is_some() || matches!(graph.node(id), Node::Variable(_)))
}
