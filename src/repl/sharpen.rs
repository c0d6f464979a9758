//! Hull consistency with the tightest rounding, so that `x <= 5` shows as 5 and not 5.0000001.
//!
//! The solver's arithmetic steps outward after every operation, exact or not. That is fast, and
//! harmless anywhere but in a reply that a person reads.

use std::ops::{Add, Div, Mul};

use qmod_interval::Interval;
use qmod_model::{Graph, Model, Node, NodeId, Rational, enclose};

/// Exact arithmetic is slow, and large models seldom have round bounds.
const MOST_NODES: usize = 1000;
/// A bound that one sweep makes exact can make others exact in the next.
const SWEEPS: usize = 3;

/// Narrows `bounds` a little further. False when they hold no solution.
pub(super) fn narrow(model: &Model, bounds: &mut [Interval]) -> bool {
    let nodes =
        model.graph.reachable(model.constraints.iter().map(|posted| posted.condition.value));
    nodes.len() > MOST_NODES || (0..SWEEPS).all(|_| sweep(model, &nodes, bounds))
}

/// Holds the expression's values wherever it is defined in the box.
pub(super) fn range(model: &Model, expression: NodeId, bounds: &[Interval]) -> Interval {
    let nodes = model.graph.reachable([expression]);
    if nodes.len() > MOST_NODES {
        return Interval::ENTIRE;
    }
    evaluate(&model.graph, &nodes, bounds)[expression.index()]
}

fn evaluate(graph: &Graph, nodes: &[NodeId], bounds: &[Interval]) -> Vec<Interval> {
    let mut values = vec![Interval::ENTIRE; graph.len()];
    for &id in nodes {
        let of = |operand: NodeId| values[operand.index()];
        values[id.index()] = match (graph.node(id), graph.as_constant(id)) {
            (_, Some(constant)) => constant.enclosure(),
            (Node::Variable(index), _) => bounds[index as usize],
            (Node::If(..) | Node::Rational | Node::Pi, _) => Interval::ENTIRE,
            (node, _) if node.operands().any(|operand| of(operand).is_empty()) => Interval::EMPTY,
            (Node::Neg(a), _) => -of(a),
            (Node::Add(a, b), _) => sum(of(a), of(b)),
            (Node::Sub(a, b), _) => sum(of(a), -of(b)),
            (Node::Mul(a, b), _) => product(of(a), of(b)),
            (Node::Div(a, b), _) => quotient(of(a), of(b)),
            (Node::Power(a, 2), _) => {
                let size = Interval::new(of(a).mignitude(), of(a).magnitude());
                product(size, size)
            }
            (Node::Power(a, exponent), _) => of(a).powi(exponent),
            (Node::Unary(function, a), _) => function.image(of(a)),
            (Node::Binary(function, a, b), _) => function.image(of(a), of(b)),
        };
    }
    values
}

fn sweep(model: &Model, nodes: &[NodeId], bounds: &mut [Interval]) -> bool {
    let values = evaluate(&model.graph, nodes, bounds);
    // What each node must be at a solution. Nothing is demanded of the branches of an `if`.
    let mut demands: Vec<Option<Interval>> = vec![None; values.len()];
    let demand = |demands: &mut [Option<Interval>], id: NodeId, range: Interval| {
        let earlier = demands[id.index()].unwrap_or(values[id.index()]);
        demands[id.index()] = Some(earlier.intersect(range));
    };
    for posted in &model.constraints {
        demand(&mut demands, posted.condition.value, posted.condition.relation.closure());
    }
    for &id in nodes.iter().rev() {
        let Some(result) = demands[id.index()] else {
            continue;
        };
        if result.is_empty() {
            return false;
        }
        let of = |operand: NodeId| values[operand.index()];
        let factor = |other: Interval| {
            if other.contains(0.0) { Interval::ENTIRE } else { quotient(result, other) }
        };
        let implied = match model.graph.node(id) {
            _ if model.graph.as_constant(id).is_some() => continue,
            Node::Variable(index) => {
                bounds[index as usize] = result;
                continue;
            }
            Node::Neg(a) => vec![(a, -result)],
            Node::Add(a, b) => vec![(a, sum(result, -of(b))), (b, sum(result, -of(a)))],
            Node::Sub(a, b) => vec![(a, sum(result, of(b))), (b, sum(of(a), -result))],
            Node::Mul(a, b) => vec![(a, factor(of(b))), (b, factor(of(a)))],
            Node::Div(a, b) => vec![(a, product(result, of(b)))],
            Node::Power(a, exponent) => vec![(a, of(a).narrow_base(exponent, result))],
            Node::Unary(function, a) => vec![(a, function.preimage(of(a), result))],
            Node::Rational | Node::Pi | Node::Binary(..) | Node::If(..) => continue,
        };
        for (operand, range) in implied {
            demand(&mut demands, operand, range);
        }
    }
    true
}

fn sum(a: Interval, b: Interval) -> Interval {
    let end = |x, y| exactly(x, y, Add::add);
    let lo = end(a.lo, b.lo).map_or(f64::NEG_INFINITY, Interval::lo);
    Interval::new(lo, end(a.hi, b.hi).map_or(f64::INFINITY, Interval::hi))
}

fn product(a: Interval, b: Interval) -> Interval {
    over_corners(a, b, Mul::mul, |a, b| a * b)
}

fn quotient(a: Interval, b: Interval) -> Interval {
    if b.contains(0.0) { a.div(b) } else { over_corners(a, b, Div::div, Interval::div) }
}

type Exact = fn(Rational, Rational) -> Rational;

/// For an operation that is monotone in each operand. An infinite corner stands for the numbers
/// beyond the largest double, on which the `loose` operation will do.
fn over_corners(
    a: Interval,
    b: Interval,
    exact: Exact,
    loose: fn(Interval, Interval) -> Interval,
) -> Interval {
    let near = |x: f64| Interval::new(x.min(f64::MAX), x.max(f64::MIN));
    let corners = [(a.lo, b.lo), (a.lo, b.hi), (a.hi, b.lo), (a.hi, b.hi)];
    let values =
        corners.map(|(x, y)| exactly(x, y, exact).unwrap_or_else(|| loose(near(x), near(y))));
    values.into_iter().fold(Interval::EMPTY, Interval::hull)
}

/// `None` if an operand is infinite.
fn exactly(x: f64, y: f64, operation: Exact) -> Option<Interval> {
    Some(enclose(&operation(x.try_into().ok()?, y.try_into().ok()?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_solution_is_never_lost() {
        const FORMS: [&str; 8] = [
            "X + Y",
            "X - 3*Y",
            "X*Y",
            "X/Y",
            "-X^2 + Y/7",
            "abs(X)*Y - X^3",
            "max(X, Y)^2",
            "(if X < 0 then -Y else sqrt(X)*0 + Y) + X",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut narrowed = 0;
        for _ in 0..1500 {
            let point =
                [random.i32(-40..40), 2 * random.i32(-20..20) + 1].map(|k| f64::from(k) / 8.0);
            let [x, y] = point.map(|value| format!("({value})"));
            let constraints: String = (0..2)
                .map(|_| {
                    let (form, relation) =
                        (FORMS[random.usize(..FORMS.len())], ["=", "<=", ">="][random.usize(..3)]);
                    format!("{form} {relation} {};", form.replace('X', &x).replace('Y', &y))
                })
                .collect();
            let model = crate::testing::compiled(&format!(
                "Variable: X, Y; Body: solve system all {constraints}"
            ));
            let mut reach = || [0.0, 0.1, 1.0, 5.0, 1e300, f64::INFINITY][random.usize(..6)];
            let start = point.map(|value| Interval::new(value - reach(), value + reach()));
            let mut bounds = start;
            assert!(narrow(&model, &mut bounds), "{constraints} {start:?}");
            assert!(
                bounds[0].contains(point[0]) && bounds[1].contains(point[1]),
                "{constraints} {start:?}"
            );
            narrowed += usize::from(bounds != start);
        }
        assert!(narrowed > 500);
    }
}
