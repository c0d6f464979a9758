//! Whole arrays in operators and functions, labels, and the newer built-in names.

use super::*;

const ARRAYS: &str = "Function: v = [x, y]; m = [[1, 2], [3, 4], [5, 6]]; w[i in 0..1] = i + 2;";

#[test]
fn an_array_expression_means_its_elements() {
    for (short, long) in [
        ("sum(v) = prod(v)", "x + y = x*y"),
        ("x = sum(m) + sum([]) + Prod([]) + sum /* a loop */ (i\nin 1..2) i", "x = 25"),
        ("exp(v) = 1 - v^2", "exp(x) = 1 - x^2; exp(y) = 1 - y^2"),
        ("v*w = 2^v/v", "x*2 = 2^x/x; y*3 = 2^y/y"),
        ("m*v = 0", "x + 2*y = 0; 3*x + 4*y = 0; 5*x + 6*y = 0"),
        ("[1, 0, x]*m = v", "1 + x*5 = x; 2 + x*6 = y"),
        ("x = (m*[[1, 0, 1], [0, 1, 1]])[3, 3] + (w + 1)[0] + sqr(m)[2, 1]", "x = 23"),
        (
            "max(v, 0, [1, x]) = atan2(1, v)",
            "max(x, 0, 1) = atan2(1, x); max(y, 0, x) = atan2(1, y)",
        ),
        (
            "besselj(-1, v) = besseli(-1, v)",
            "-besselj(1, x) = besseli(1, x); -besselj(1, y) = besseli(1, y)",
        ),
        ("x = gamma(6) + cbrt(-27/8) + lgamma(2) + erfc(0) + besselj(0, 0)", "x = 120.5"),
    ] {
        assert_eq!(lowered(ARRAYS, short), lowered("", long), "{short}");
    }
}

#[test]
fn what_could_mean_two_things_is_refused() {
    for (constraint, cause) in [
        ("m^2 = 0", "cannot form a power"),
        ("1/m = 0", "cannot divide"),
        ("m + [1, 2, 3] = 0", "differ in shape"),
        ("v*m = 0", "a row of 2 elements and an array of 3 by 2"),
        ("[[1, 2], 3]*v = 0", "a row of a matrix"),
        ("sum(x) = 0", "expected an array"),
        ("besselj(0.5, x) = 0", "the order must be a whole number"),
        ("besselj(x, 0) = 0", "the order must be constant"),
        ("polygamma(-1, x) = 0", "limits 0 and 50"),
        ("gamma(-2) = x", "`gamma` is undefined at -2"),
        ("x = \"one\"", "found text"),
    ] {
        let found = errors(&over_x_and_y(ARRAYS, constraint));
        assert!(found.contains(cause), "{constraint}: {found}");
    }
    for call in ["distance(v, 1)", "midpoint(1, v)", "re(1)", "dot(v, 1)"] {
        let found = errors(&over_x_and_y(
            &format!("use geometry; use complex; {ARRAYS}"),
            &format!("{call} = 0"),
        ));
        assert!(found.contains("expected an array"), "{call}: {found}");
    }
}

#[test]
fn a_displayed_expression_may_have_a_label() {
    let labelled =
        model(&over_x_and_y("Display: pH = -log10(x), x + y, \"flow (l/s)\" = [x, y];", ""));
    assert!(labelled.display_labels().eq(["pH", "x + y", "flow (l/s)[1]", "flow (l/s)[2]"]));
    assert!(errors(&over_x_and_y("Display: x = 2*y;", "")).contains("already have a column `x`"));
}

#[test]
fn a_model_keeps_its_own_meaning_for_a_new_name() {
    let own = "use complex; use kinematics;
        Input: real text = 2;
        Constant: gamma = 3; column = [4];
        Function: erf(a) = a + text; sine(a) = gamma*a; has_pose(a) = a = column[1];
        Variable: besselj; digamma start 1;";
    assert_eq!(
        lowered(own, "has_pose(erf(besselj) + sine(digamma))"),
        "besselj + 2 + 3*digamma = 4"
    );
    assert_eq!(lowered("Variable: z; text start 1;", "text = 1"), "text = 1");
}
