//! Writes `g = 0` for `g^k = 0`. The two have the same solutions, and the gradient of `g` need not
//! vanish at them, so a point can be proved feasible.

use qmod_model::limits::{Limits, Stop};
use qmod_model::{Constraint, Graph, Node, NodeId, Relation};

use super::problem::{Draft, Rewritten};

/// Only with an objective: a system's multiple roots are left to the algebra.
pub(super) fn take_roots(draft: &Draft, _: &Limits) -> Result<Option<Rewritten>, Stop> {
    let (model, mut new) = (draft.model(), None);
    for (index, Constraint { condition, .. }) in model.constraints.iter().enumerate() {
        if model.is_optimizing()
            && condition.relation == Relation::Equal
            && let Some(base) = base_of_power(&model.graph, condition.value)
        {
            new.get_or_insert_with(|| model.clone()).constraints[index].condition.value = base;
        }
    }
    Ok(new.map(Rewritten::SameVariables))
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
