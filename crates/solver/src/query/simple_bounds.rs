//! Moves a bound onto the simple number just inside it, so that `x <= 5` shows as 5 and not 5.0000001.
//!
//! Propagation steps outward after every operation, exact or not. The sliver that this leaves is cut
//! off if some expression has reached the end of its allowed range at the simple number, and moves
//! strictly on from there. Exact evaluation shows the first, and Taylor's theorem the second.

use qmod_interval::Interval;
use qmod_model::limits::Limits;
use qmod_model::{Evaluation, Graph, Model, Node, NodeId, differentiate};

use crate::tuning::entry::simple_bounds::*;

pub(super) fn tighten(model: &Model, bounds: &mut [Interval], limits: &Limits) {
    let (nodes, allowed): (Vec<_>, Vec<_>) = requirements(model).into_iter().unzip();
    let mut evaluation = Evaluation::new(&model.graph, nodes.clone());
    if evaluation.len().max(bounds.len()) > MOST_NODES {
        return;
    }
    let (mut graph, count) = (model.graph.clone(), bounds.len());
    let sides = (0..count).flat_map(|variable| [(variable, -1.0), (variable, 1.0)]);
    for (variable, outward) in sides.cycle().take(SWEEPS * 2 * count) {
        let Interval { lo, hi } = bounds[variable];
        let (end, other) = if outward > 0.0 { (hi, lo) } else { (lo, hi) };
        let is_inside = |&simple: &f64| simple != end && (lo..=hi).contains(&simple);
        let Some(simple) = simple_number_near(end).filter(is_inside) else { continue };
        let up_to = |x: f64| Interval::new(simple.min(x), simple.max(x));
        let [face, sliver] = [simple, end]
            .map(|x| [&bounds[..variable], &[up_to(x)], &bounds[variable + 1..]].concat());
        let Ok(values) = evaluation.over(&face, limits) else { return };
        let varies = dependents(&model.graph, variable);

        // Whether `sign * node` rises strictly from the face through the sliver: one of its outward
        // derivatives is positive in the sliver, and no earlier one is negative on the face.
        let mut rises = |node, sign| -> Option<()> {
            let (mut node, mut sign) = varying_term(&graph, &varies, node, sign)?;
            for _ in 0..HIGHEST_DERIVATIVE {
                node = differentiate(&mut graph, node, variable, || limits.is_reached())?.value;
                sign *= outward;
                // A derivative is undefined at a kink or a jump, and where its function is.
                let least =
                    |part| Some(graph.value_over(node, part).number()?.enclosure().scaled(sign).lo);
                if least(&sliver)? > 0.0 {
                    return Some(());
                }
                least(&face).filter(|&least| least >= 0.0)?;
            }
            None
        };
        if nodes.iter().zip(&allowed).zip(values).any(|((&node, allowed), value)| {
            value.enclosure().lo >= allowed.hi && rises(node, 1.0).is_some()
                || value.enclosure().hi <= allowed.lo && rises(node, -1.0).is_some()
        }) {
            bounds[variable] = up_to(other);
        }
        graph.truncate(model.graph.len());
    }
}

/// Expressions, and the ranges that they have at every solution: the constraints, and the arguments
/// of functions that must be defined.
fn requirements(Model { graph, constraints, .. }: &Model) -> Vec<(NodeId, Interval)> {
    let conditions = constraints.iter().map(|posted| posted.condition);
    let nodes = graph.reachable(conditions.clone().map(|condition| condition.value));
    let choices = nodes.iter().filter(|&&id| matches!(graph.node(id), Node::If(..)));
    let optional = graph.reachable(choices.copied());
    let arguments = nodes.iter().filter_map(|id| match graph.node(*id) {
        Node::Unary(function, a) if !function.is_total() && optional.binary_search(id).is_err() => {
            Some((a, function.preimage(Interval::ENTIRE, Interval::ENTIRE)))
        }
        _ => None,
    });
    conditions.map(|it| (it.value, it.relation.closure())).chain(arguments).collect()
}

/// A guess. The first rounding undoes cancellation, and the second serves large numbers.
fn simple_number_near(x: f64) -> Option<f64> {
    let simple: f64 = format!("{:.11e}", (x * 4096.0).round() / 4096.0).parse().ok()?;
    simple.is_finite().then_some(simple + 0.0)
}

/// Whether each node depends on the variable.
fn dependents(graph: &Graph, variable: usize) -> Vec<bool> {
    let mut varies: Vec<bool> = Vec::new();
    for node in graph.ids().map(|id| graph.node(id)) {
        let is_variable = node == Node::Variable(variable as u32);
        varies.push(is_variable || node.operands().any(|id| varies[id.index()]));
    }
    varies
}

/// `sign * id` without the terms that do not vary, which therefore need not be defined.
fn varying_term(graph: &Graph, varies: &[bool], id: NodeId, sign: f64) -> Option<(NodeId, f64)> {
    let inner = |&(id, sign): &(NodeId, f64)| match graph.node(id) {
        Node::Add(a, b) | Node::Sub(a, b) if !varies[b.index()] => Some((a, sign)),
        Node::Add(a, b) if !varies[a.index()] => Some((b, sign)),
        Node::Sub(a, b) if !varies[a.index()] => Some((b, -sign)),
        _ => None,
    };
    std::iter::successors(varies[id.index()].then_some((id, sign)), inner).last()
}

#[cfg(test)]
mod tests {
    use qmod_testing::{exact, pick};

    use super::*;

    #[test]
    fn a_planted_solution_is_never_lost() {
        const FORMS: [&str; 12] = [
            "X + Y",
            "X - 3*Y",
            "X*Y",
            "X/Y",
            "1/Y - X",
            "-X^2 + Y/7",
            "abs(X)*Y - X^3",
            "max(X, Y)^2",
            "(if X < 0 then -Y else sqrt(X)*0 + Y) + X",
            "(if X < 0 then Y else sqrt(X))",
            "floor(X) + sqrt(X^2 - 2*X + 1)*Y",
            "(X - 1)^3 + sqrt(Y + 5)*0",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut made_simple = 0;
        for _ in 0..3000 {
            let point =
                [random.i32(-40..40), 2 * random.i32(-20..20) + 1].map(|k| f64::from(k) / 8.0);
            // Some solutions lie in a sliver themselves.
            let point = point.map(|value| value + pick(&mut random, &[0.0, 0.0, 1e-6, -1e-6]));
            let [x, y] = point.map(|value| format!("({})", exact(value)));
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
            // Slivers on either side of the solution, and of simple numbers near it.
            let mut reach = || {
                let sliver = pick(&mut random, &[0.0, 1e-14, 1e-5]);
                pick(&mut random, &[0.0, 0.0, 0.0, 0.125, 1.0, 5.0, 1e300, f64::INFINITY]) + sliver
            };
            let start = point.map(|value| Interval::new(value - reach(), value + reach()));
            let mut bounds = start;
            tighten(&model, &mut bounds, &Limits::default());
            for ((bound, start), value) in bounds.into_iter().zip(start).zip(point) {
                assert!(bound.contains(value), "{constraints} {start:?}");
                let ends = [(bound.lo, start.lo), (bound.hi, start.hi)];
                made_simple += ends.iter().filter(|end| end.0 == value && end.1 != value).count();
            }
        }
        assert!(made_simple > 200, "only {made_simple} bounds were made simple");
    }
}
