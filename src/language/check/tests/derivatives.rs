//! `diff`: its values, and where it is defined.

use qmod_interval::Unary;

use super::*;

/// The expression, and its derivative by `x`.
fn with_derivative(expression: &str) -> (Model, [NodeId; 2]) {
    let model = model(&over_x_and_y(&format!("Display: {expression}, diff({expression}, x);"), ""));
    let nodes = [0, 1].map(|position| model.displays[position].value);
    (model, nodes)
}

#[test]
fn derivatives_match_difference_quotients() {
    let functions = Unary::ALL.map(|function| match function {
        Unary::Acosh => "acosh(x*y)".to_owned(),
        _ => format!("{}(x/y)", function.name()),
    });
    let others = [
        "x^3*y - 1/x^2",
        "-x/(x + y)",
        "x^y",
        "besselj(0, x*y) + besselj(3, x) + bessely(0, x) + bessely(1, x*y)",
        "besseli(0, x) + besseli(2, x*y) + besselk(0, x) + besselk(1, x*y)",
        "digamma(x*y) + polygamma(2, x + y)",
        "y^x",
        "x^x",
        "x^1.5",
        "atan2(x, y)",
        "atan2(y, -x^2)",
        "min(x^2, y*x)",
        "max(x^2, y*x)",
        "abs(x - y)",
        "if x < y then x^2 else y",
        "if x > y then y else x^3",
        "diff(sin(x*y), x)",
        "x*floor(x*y)",
        "gamma(-x) + lgamma(-x) + digamma(-x) + polygamma(1, -x)",
        "besselj(1, -x) + besseli(0, -x) + cbrt(-x) + abs(-x)",
        "diff((x*y)^(x + y), y)",
    ];
    for expression in functions.iter().map(String::as_str).chain(others) {
        let (model, [function, derivative]) = with_derivative(expression);
        let at = |node, x| value_at(&model, node, &[x, "2"]).enclosure().lo;
        let quotient = (at(function, "700001/1000000") - at(function, "699999/1000000")) / 2e-6;
        assert!((at(derivative, "7/10") - quotient).abs() < 1e-7, "{expression}");
    }
}

#[test]
fn a_derivative_is_undefined_at_kinks_jumps_and_where_its_expression_is() {
    for (expression, x, y) in [
        ("log(x)", "-1", "0"),
        ("x + log(y)", "1", "-1"),
        ("sqrt(y)", "1", "-1"),
        ("atanh(x)", "2", "0"),
        ("acosh(x)", "-2", "0"),
        ("sqrt(x)", "0", "0"),
        ("x^0.5", "0", "0"),
        ("asin(x)", "1", "0"),
        ("abs(x)", "0", "0"),
        ("min(x, y)", "1", "1"),
        ("max(x, -x)", "0", "0"),
        ("sign(x)", "0", "0"),
        ("floor(x)", "3", "0"),
        ("ceil(2*x)", "1/2", "0"),
        ("atan2(x, y)", "0", "-1"),
        ("if x <= 1 then x else x + 1", "1", "0"),
        ("if x = 1 then 0 else 1", "1", "0"),
        ("if x > 0 and y = 0 then 1 else 0", "0", "0"),
        ("if sign(x) > 1/2 then 1 else 0", "0", "0"),
        ("min(sign(x), 1/2)", "0", "0"),
        ("0^x", "0", "0"),
        ("y^x", "-1", "0"),
        ("(0/x)^y", "0", "2"),
        ("sqrt(0/x)", "0", "0"),
        ("x^y", "0", "1/2"),
        ("sqrt(x*y)", "0", "1"),
        ("sqrt(y/x)", "0", "0"),
        ("abs(x*y)", "0", "1"),
        ("sqrt(max(x, 0))", "0", "0"),
        ("sign(max(x, y))", "0", "0"),
        ("sign(min(y, x))", "0", "0"),
        ("sqrt(floor(x))", "1", "0"),
        ("if floor(x) = 1 then 1 else 0", "1", "0"),
        ("sqrt(if x < 0 then 0 else 1)", "0", "0"),
        ("diff(x^y, x)", "0", "3/2"),
        ("diff(abs(x*y), y)", "0", "1"),
        // These are defined at the origin, but not beside it.
        ("diff(max(x*y, 0) + min(x*y, 0), y)", "0", "0"),
        ("diff(if x*y = 0 then 0 else sin(x*y), y)", "0", "0"),
        ("diff(sign(x*y), y)", "0", "0"),
        ("x + 0*sqrt(-x^2)", "0", "0"),
        ("diff(sign(x), x)", "0", "0"),
        ("diff(y^2 + sqrt(x), y)", "0", "1"),
    ] {
        let (model, [_, derivative]) = with_derivative(expression);
        assert!(
            matches!(value_at(&model, derivative, &[x, y]), qmod_model::Value::Undefined),
            "{expression}"
        );
    }
}

#[test]
fn a_derivative_is_defined_where_only_other_things_break() {
    for (expression, x, y, slope) in [
        ("x*abs(y) + x", "1", "0", 1),
        ("x + sqrt(y)", "1", "0", 1),
        ("if y > 0 then x else 2*x", "1", "0", 2),
        ("if abs(x) < 1 then 3*x else 0", "0", "0", 3),
        ("if x > 0 then log(x) else -x", "-1", "0", -1),
        ("floor(abs(x) + 1/2)", "0", "0", 0),
        ("atan2(x, y)", "0", "1", 1),
        ("atan2(y, x)", "-1", "0", 0),
        ("x^1.5", "0", "0", 0),
        ("x^2", "-1", "0", -2),
        ("x^y", "0", "1", 1),
        ("x^y", "0", "2", 0),
        ("x^(x + 1)", "0", "0", 1),
        ("y^x", "1/2", "0", 0),
        ("max(x, x)", "0", "0", 1),
        ("diff(x^y, x)", "0", "2", 2),
        ("diff(y^x, y)", "1", "1", 1),
    ] {
        assert_slope(expression, [x, y], slope);
    }
}

#[track_caller]
fn assert_slope(expression: &str, point: [&str; 2], slope: i64) {
    let (model, [_, derivative]) = with_derivative(expression);
    let value = value_at(&model, derivative, &point);
    assert_eq!(value.number().and_then(Number::exact), Some(&slope.into()), "{expression}");
}

#[test]
fn no_step_breaks_a_derivative_where_its_argument_does_not_move() {
    // Each is zero all around `x = 1/2`, if `T` is zero.
    let arguments = [
        "T",
        "x*T",
        "T/x",
        "T^x",
        "(T/x)^x",
        "x*(1 - exp(-x*T))",
        "1 - x^T",
        "1 - (1 + T)^x",
        "atan2(T, x)",
        "max(T - x, 0)",
        "min(T, x)",
        "floor(x) + T",
        "if x < 1 then T else x",
    ];
    let steps = [
        "sqrt(U)",
        "cbrt(U)",
        "U^0.3",
        "U^x",
        "abs(U)",
        "sign(U)",
        "ceil(U)",
        "asin(1 - U)",
        "acos(U - 1)",
        "acosh(1 + U)",
        "atan2(U, -x)",
        "max(U, 0)",
        "if U > 0 then x else 0",
    ];
    for (step, argument) in steps.iter().flat_map(|step| arguments.map(|one| (step, one))) {
        for datum in ["0", "y"] {
            let still = step.replace('U', &format!("({})", argument.replace('T', datum)));
            assert_slope(&format!("3*x + ({still})"), ["1/2", "0"], 3);
            assert_slope(&format!("diff(x^2 + ({still}), x)"), ["1/2", "0"], 2);
        }
    }
}

#[test]
fn arrays_give_gradients_and_jacobians() {
    assert_eq!(lowered("", "diff([x*y, y^2], [x, y]) = [[1, 2], [0, 4]]"), "y = 1; x = 2; 2*y = 4");
}
