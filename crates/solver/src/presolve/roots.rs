//! Writes `g = 0` for `g^k = 0`. The two have the same solutions, and the gradient of `g` need not
//! vanish at them, so a point can be proved feasible.

use std::borrow::Cow;

use qmod_model::{Graph, Model, Node, NodeId, Relation};

/// It changes the model itself, so that whatever is derived later is derived from `g`.
pub(crate) fn take_roots(model: &mut Cow<Model>) {
    for index in 0..model.constraints.len() {
        let condition = model.constraints[index].condition;
        if condition.relation == Relation::Equal
            && let Some(base) = base_of_power(&model.graph, condition.value)
        {
            model.to_mut().constraints[index].condition.value = base;
        }
    }
}

/// The `g` of a multiple of `g^k`, which is zero, and defined, exactly where that is.
fn base_of_power(graph: &Graph, mut value: NodeId) -> Option<NodeId> {
    let is_nonzero = |id| graph.as_number(id).is_some_and(|number| number.reciprocal().is_some());
    let mut base = None;
    loop {
        value = match graph.node(value) {
            Node::Power(a, 2..) => *base.insert(a),
            Node::Mul(a, b) if a == b => *base.insert(a),
            Node::Mul(factor, a) if is_nonzero(factor) => a,
            Node::Mul(a, factor) | Node::Div(a, factor) if is_nonzero(factor) => a,
            Node::Neg(a) => a,
            _ => return base,
        };
    }
}
