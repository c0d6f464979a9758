//! The derivatives of the functions of one argument.

use qmod_interval::{Family, Unary};

use crate::{Graph, NodeId};

pub(super) enum Slope {
    Plain(NodeId),
    /// One over this.
    Reciprocal(NodeId),
}

/// The derivative of `y = function(x)` by `x`, away from any jump.
pub(super) fn slope(graph: &mut Graph, function: Unary, x: NodeId, y: NodeId) -> Slope {
    use Slope::{Plain, Reciprocal};
    match function {
        Unary::Exp => Plain(y),
        Unary::Sin => Plain(graph.unary(Unary::Cos, x)),
        Unary::Cos => {
            let sine = graph.unary(Unary::Sin, x);
            Plain(graph.neg(sine))
        }
        Unary::Sinh => Plain(graph.unary(Unary::Cosh, x)),
        Unary::Cosh => Plain(graph.unary(Unary::Sinh, x)),
        Unary::Tan => Plain(quadratic(graph, 1, 1, y)),
        Unary::Tanh => Plain(quadratic(graph, 1, -1, y)),
        Unary::Sign | Unary::Floor | Unary::Ceil => Plain(graph.integer(0)),
        Unary::Erf => Plain(bell(graph, 2, x)),
        Unary::Erfc => Plain(bell(graph, -2, x)),
        Unary::Lgamma => Plain(graph.unary(Unary::DIGAMMA, x)),
        Unary::Gamma => {
            let digamma = graph.unary(Unary::DIGAMMA, x);
            Plain(graph.mul(y, digamma))
        }
        Unary::Ordered(family, order) => Plain(family_derivative(graph, family, order, x)),
        Unary::Cbrt => {
            let (three, square) = (graph.integer(3), graph.power(y, 2));
            Reciprocal(graph.mul(three, square))
        }
        // The reciprocal of the sign is the sign, except at the kink.
        Unary::Abs => Reciprocal(graph.unary(Unary::Sign, x)),
        Unary::Sqrt => {
            let two = graph.integer(2);
            Reciprocal(graph.mul(two, y))
        }
        Unary::Log => Reciprocal(x),
        Unary::Log10 => {
            let ten = graph.integer(10);
            let log = graph.unary(Unary::Log, ten);
            Reciprocal(graph.mul(log, x))
        }
        Unary::Atan => Reciprocal(quadratic(graph, 1, 1, x)),
        Unary::Atanh => Reciprocal(quadratic(graph, 1, -1, x)),
        Unary::Asin => Reciprocal(root_of_quadratic(graph, 1, -1, x)),
        Unary::Acos => {
            let root = root_of_quadratic(graph, 1, -1, x);
            Reciprocal(graph.neg(root))
        }
        Unary::Asinh => Reciprocal(root_of_quadratic(graph, 1, 1, x)),
        Unary::Acosh => Reciprocal(root_of_quadratic(graph, -1, 1, x)),
    }
}

/// Whether the function has a point at which it is defined, and its slope is not.
pub(super) fn is_rough(function: Unary) -> bool {
    use Unary::{Abs, Acos, Acosh, Asin, Cbrt, Ceil, Floor, Sign, Sqrt};
    matches!(function, Abs | Acos | Acosh | Asin | Cbrt | Ceil | Floor | Sign | Sqrt)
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
