//! A closed form has the value of its expression.

use fastrand::Rng;
use qmod_interval::{Interval, Unary};
use qmod_testing::{for_seeds, fraction, pick};

use super::{Known, Symbolic};
use crate::limits::Limits;
use crate::{Graph, NodeId, Relation, Value};

/// Builds on earlier expressions, so that functions meet their inverses and their special points.
fn random_expression(graph: &mut Graph, earlier: &[NodeId], random: &mut Rng) -> NodeId {
    use Unary::*;
    use qmod_interval::Binary::{Atan2, Max, Min, Pow};
    let [a, b, c] = [(); 3].map(|()| pick(random, earlier));
    match random.u8(..12) {
        0 => graph.add(a, b),
        1 => graph.sub(a, b),
        2 => graph.mul(a, b),
        3 => graph.div(a, b),
        4 => graph.power(a, pick(random, &[-3, -2, -1, 2, 2, 3, 30])),
        5 => graph.binary(pick(random, &[Atan2, Max, Min, Pow, Pow]), a, b),
        6 => {
            let condition = graph.compare(a, Relation::Less, b);
            graph.choose(condition, b, c)
        }
        7 => graph.unary(pick(random, &[Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Sign, Floor]), a),
        8 | 9 => graph.unary(pick(random, &[Sin, Cos, Tan, Asin, Acos, Atan]), a),
        _ => graph.unary(pick(random, &[Sqrt, Sqrt, Exp, Log, Log10, Abs]), a),
    }
}

#[test]
fn a_closed_form_agrees_with_interval_arithmetic() {
    let (limits, mut compared) = (Limits::default(), 0);
    for_seeds(1500, |random| {
        let mut graph = Graph::default();
        let [turn, ratio] = [12, pick(random, &[1, 2, 3])]
            .map(|denominator| graph.rational(fraction(random.i64(-30..30), denominator)));
        let (pi, half) = (graph.pi(), graph.rational(fraction(pick(random, &[-1, 1]), 2)));
        let mut nodes = vec![graph.mul(turn, pi), ratio, half, graph.variable(0)];
        for _ in 0..20 {
            nodes.push(random_expression(&mut graph, &nodes, random));
        }
        let x = 6.0 * random.f64() - 3.0;
        let range = [Interval::new(x, x.next_up())];
        let mut symbolic = Symbolic::new(&graph, &limits);
        let variables = [symbolic.variable(0, range[0])];
        let results = symbolic.evaluate(&nodes, &variables).expect("the expressions are small");
        for (&id, Known { value, form }) in nodes.iter().zip(&results) {
            if let Value::Defined(number) = graph.value_over(id, &range) {
                let (expected, node) = (number.enclosure(), graph.node(id));
                assert!(symbolic.atoms.enclosure(form).overlaps(expected), "{node:?}: {form:?}");
                assert!(value.enclosure().overlaps(expected), "{node:?}: {value:?}");
                compared += 1;
            }
        }
    });
    assert!(compared > 10_000, "{compared}");
}
