//! Each condition of definedness lands on what it belongs to, whatever is folded.

use super::*;

const HELPERS: &str = "use complex; Function: first(a, b) = a; same(a) = a; logs = [y, log(x)];";

/// Every case holds at `x = 1`, and at `x = -1` unless it needs `log(x)`.
fn assert_needs_log(needs_log: bool, cases: &[(&str, &str)]) {
    for (declarations, constraint) in cases {
        let model = model(&over_x_and_y(&format!("{HELPERS} {declarations}"), constraint));
        let point = |x| [x, "0", "0"];
        assert!(is_solution(&model, &point("1")), "{declarations} {constraint}");
        assert_eq!(is_solution(&model, &point("-1")), !needs_log, "{declarations} {constraint}");
    }
}

#[test]
fn an_element_is_free_of_the_conditions_of_the_others() {
    assert_needs_log(
        false,
        &[
            ("v = [y, re([x, log(x)])];", "v[1] = 0"),
            ("v = [if i = 1 then y else first(y, log(x)) for i in 1..2];", "v[1] = 0"),
            ("m = [[y, y], first([y, y], log(x))];", "m[1] = 0"),
            ("m[i in 1..2] = [y, first(y, log(x))];", "m[2, 1] = 0"),
            ("m = [logs, logs]; row = m[1];", "row[1] = 0"),
            ("f(t) = [y, first(t, log(t))]; v = f(x);", "v[1] = 0"),
            ("v = 2*[y, first(y, log(x))] - [y, y];", "v[1] = 0"),
            ("v = if y < 1 then [y, first(y, log(x))] else [1, 1];", "v[1] = 0"),
            ("v = diff([y^2, first(y, log(x))], y);", "v[1] = 0"),
            ("c = [y = 0, first(y, log(x)) = 0];", "c[1]"),
            ("v = first([y, y], log(x));", "size(v) = 2"),
            ("", "same(logs)[1] = 0"),
            ("r = indices([log(x)]);", "y = 0"),
        ],
    );
}

#[test]
fn an_element_keeps_its_own_conditions() {
    assert_needs_log(
        true,
        &[
            ("v = [first(y, log(x)), log(x)];", "v[1] = 0"),
            ("f(a) = [y, a]; v = f(log(x));", "v[1] = 0"),
            ("v = [[y, log(x)], logs][1];", "v[1] = 0"),
            ("v = if y < 1 then [first(y, log(x)), log(x)] else [1, 1];", "v[1] = 0"),
            ("v = [first(y, log(x)), 0];", "max(v) = 0"),
            ("v = [first(y, log(x)), 0];", "-v = 0"),
            ("v = [first(0, log(x)), 0];", "diff(v, y) = 0"),
            ("c = [first(1, log(x)) = 1, log(x) < 9];", "c[1]"),
            (
                "costly(t) = [first(0, Sum(i in 1..300) log(t)), log(t)]; v = [costly(x), costly(x)];",
                "v[2, 1] = 0",
            ),
            ("", "first(y, first(logs, log(x))) = 0"),
        ],
    );
}

#[test]
fn sets_indices_and_empty_arrays_keep_their_conditions() {
    assert_needs_log(
        true,
        &[
            ("r = indices([log(x)]);", "Sum(i in r) y = 0"),
            ("n = size([log(x)]);", "logs[n] = 0"),
            ("v[i in indices([log(x)])] = y;", "v[1] = 0"),
            ("v[i in 1..2 | first(i, log(x)) = 1] = y;", "v[1] = 0"),
            ("", "[i in indices([log(x)])]: y = 0"),
            ("", "[i in 1..2 | first(i, log(x)) > 2]: y = 1"),
            ("Variable: z in [0..first(1, log(x))];", "y = 0"),
            ("", "first(y, 0..log(x)) = 0"),
            ("", "size(log(x)*[]) = 0"),
            ("", "[] <= log(x)"),
            ("", "size(diff(log(x), [])) = 0"),
            ("", "size(if log(x) > 0 then [] else []) = 0"),
            ("", "size(if y < 1 then first([], log(x)) else []) = 0"),
        ],
    );
}

#[test]
fn only_a_constant_left_side_excuses_the_right() {
    assert_needs_log(
        true,
        &[
            ("", "y - y = 0 or log(x) > 0"),
            ("", "y^2 >= 0 or log(x) > 0"),
            ("", "not (0*y = 1 and log(x) > 0)"),
            ("", "not y^0 = 2 or log(x) > 0"),
            ("", "y > 5 or 1 = 1 or log(x) > 0"),
            ("", "y in [-inf..inf] or log(x) > 0"),
            ("", "y - y = 0 or log(x) > 0 and (y - y = 0 or logs[9] > 0)"),
            ("", "diff(y, y) = 1 or log(x) > 0"),
            ("", "(if y - y = 0 then 1 else 2) = 1 or log(x) > 0"),
            ("", "x^(if y - y = 0 then 2 else 3) = 1"),
            ("c = y - y = 0; either(a) = a or log(x) > 0;", "either(c)"),
        ],
    );
    assert_needs_log(
        false,
        &[("", "size(logs) = 2 or log(x) > 0"), ("", "1 = 1 or y > 5 or log(x) > 0")],
    );
}

#[test]
fn a_constant_that_cannot_be_decided_may_excuse_the_right() {
    for constraint in ["sin(pi) = 0 or log(x) > 0", "not (sin(pi) > 0 and log(x) > 0)"] {
        let model = model(&over_x_and_y("", constraint));
        let condition = model.constraints[0].condition;
        let value = value_at(&model, condition.value, &["-1", "0"]);
        assert_eq!(value.satisfies(condition.relation), None, "{constraint}");
    }
}

#[test]
fn a_folded_condition_still_guards_an_index_and_ends_a_recursion() {
    assert_needs_log(
        false,
        &[
            ("Constant: k = if y - y = 0 then 2 else 3;", "x^k = 1"),
            ("", "[i in 1..2]: y > 5 or i = 1 or logs[i - 1] = 0"),
            ("", "Sum(i in 1..2) (if y - y = 0 or Sum(j in 1..2) logs[9] > 0 then i else 0) = 3"),
            ("ends(p) = diff(p, y) = 0 or ends(diff(p, y)) and ends(diff(p, y));", "ends(y^3)"),
            (
                "degree(p) = if diff(p, y) = 0 then 0 else 1 + degree(diff(p, y));",
                "logs[degree(y)] = 0",
            ),
            (
                "Constant: k = if y - y = 0 then 1 else 2; Range: r = 1..k;",
                "[i in r]: logs[i mod 2] = 0",
            ),
        ],
    );
}

#[test]
fn an_ignored_argument_is_no_step_of_a_derivative() {
    for constraint in
        ["diff(first(x, sqrt(x)), x) = 1", "diff(if y < 1 then first(x, sqrt(x)) else 0, x) = 1"]
    {
        let model = model(&over_x_and_y(HELPERS, constraint));
        assert!(is_solution(&model, &["0", "0"]) && !is_solution(&model, &["-1", "0"]));
    }
}

#[test]
fn each_displayed_element_has_its_own_conditions() {
    let display = "Display: [y, first(y, log(x))], [first(y, log(x)), log(x)];";
    let model = model(&over_x_and_y(&format!("{HELPERS} {display}"), ""));
    let values = model.displays.iter().map(|shown| value_at(&model, shown.value, &["-1", "0"]));
    let is_defined: Vec<bool> = values.map(|value| value.number().is_some()).collect();
    assert_eq!(is_defined, [true, false, false, false]);
}
