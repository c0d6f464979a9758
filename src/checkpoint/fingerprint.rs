//! Whether two models pose the same problem.
//!
//! No fingerprint is ever stored, since a new release may lower a model differently. The running
//! release compiles both texts instead. Comments, layout and `Display` make no difference.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use qmod_model::{Goal, Model, Node, NodeId};

pub(crate) fn is_same_model(a: &Model, b: &Model) -> bool {
    fingerprint(a) == fingerprint(b)
}

fn fingerprint(model: &Model) -> u64 {
    let nodes = node_fingerprints(model);
    let of = |id: NodeId| nodes[id.index()];
    let mut hasher = DefaultHasher::new();
    for variable in &model.variables {
        let bounds = [variable.lower, variable.upper].map(|bound| bound.map(of));
        let precision = variable.precision.map(f64::to_bits);
        (&variable.name, bounds, variable.is_integer, precision).hash(&mut hasher);
    }
    for constraint in &model.constraints {
        (of(constraint.condition.value), constraint.condition.relation).hash(&mut hasher);
    }
    if let Goal::Optimize(sense, objective) = model.goal {
        (discriminant(&sense), of(objective)).hash(&mut hasher);
    }
    hasher.finish()
}

/// Each depends on the expression alone, and not on where the graph keeps it.
fn node_fingerprints(Model { graph, .. }: &Model) -> Vec<u64> {
    let mut fingerprints: Vec<u64> = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let node = graph.node(id);
        let hasher = &mut DefaultHasher::new();
        discriminant(&node).hash(hasher);
        match node {
            Node::Rational => graph.as_rational(id).hash(hasher),
            Node::Variable(index) => index.hash(hasher),
            Node::Power(_, exponent) => exponent.hash(hasher),
            Node::Unary(function, _) => function.hash(hasher),
            Node::Binary(function, ..) => function.hash(hasher),
            Node::If(condition, ..) => condition.relation.hash(hasher),
            Node::Pi
            | Node::Neg(_)
            | Node::Add(..)
            | Node::Sub(..)
            | Node::Mul(..)
            | Node::Div(..) => {}
        }
        let mut operands: Vec<u64> = node.operands().map(|id| fingerprints[id.index()]).collect();
        if matches!(node, Node::Add(..) | Node::Mul(..)) {
            operands.sort_unstable();
        }
        operands.hash(hasher);
        fingerprints.push(hasher.finish());
    }
    fingerprints
}
