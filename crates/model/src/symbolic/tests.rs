//! A closed form has the value of its expression, and the usual identities are found.

use fastrand::Rng;
use qmod_interval::{Interval, Unary};
use qmod_testing::{for_seeds, fraction, pick};

use super::{Known, Symbolic};
use crate::limits::Limits;
use crate::testing::compiled;
use crate::{Graph, NodeId, Number, Relation, Value};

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

fn is_shown_zero(expression: &str) -> bool {
    let model = compiled(&format!("Variable: x; Body: solve system all {expression} = x;"));
    let limits = Limits::default();
    let mut symbolic = Symbolic::new(&model.graph, &limits);
    let zero = symbolic.variable(0, Interval::ZERO);
    let results = symbolic.evaluate(&[model.constraints[0].condition.value], &[zero]).unwrap();
    results[0].value.number().is_some_and(Number::is_zero)
}

#[test]
fn identities_are_found_and_near_misses_are_not() {
    for identity in [
        "sin(-7*pi)",
        "cos(2*pi/3) + 1/2",
        "tan(pi/3)^2 - 3",
        "tan(pi/12) - 2 + sqrt(3)",
        "sin(pi/5) - cos(3*pi/10)",
        "4*atan(1) - pi",
        "atan2(-1, -1) + 3*pi/4",
        "cos(acos(1/3)) - 1/3",
        "tan(atan(2)) - 2",
        "exp(2*log(3)) - 9",
        "log(exp(1)^2*6) - 2 - log(2) - log(3)",
        "log10(sqrt(1000)) - 1.5",
        "sinh(log(2)) - 3/4",
        "sqrt(8) - 2*sqrt(2)",
        "(2^(1/3))^3 - 2",
        "sqrt(pi)^2 - pi",
        "sqrt((1 - sqrt(2))^2) + 1 - sqrt(2)",
        "2/(1 + sqrt(5)) + 1 - (1 + sqrt(5))/2",
        "sqrt(sin(pi))",
    ] {
        assert!(is_shown_zero(identity), "{identity}");
        assert!(!is_shown_zero(&format!("{identity} + 1e-40*pi")), "{identity}");
    }
}

#[test]
fn what_is_undefined_is_not_zero() {
    for undefined in ["0*tan(pi/2)", "0/sin(pi)", "sin(pi)/sin(pi) - 1", "0*log(cos(pi/2))"] {
        assert!(!is_shown_zero(undefined), "{undefined}");
    }
}
