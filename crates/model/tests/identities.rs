//! Closed forms find the usual identities.

use qmod_interval::Interval;
use qmod_model::limits::Limits;
use qmod_model::{Model, Number, Symbolic};

fn is_shown_zero(expression: &str) -> bool {
    let text = format!("Variable: x; Body: solve system all {expression} = x;");
    let model: Model = qmod::compile(&text).unwrap().into();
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
