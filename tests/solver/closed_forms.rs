//! Roots that lie exactly on an irrational bound, and roots that only just miss one.

use qmod::Kind::{self, Boundary, Exists, Unique};
use qmod::Status;
use qmod_testing::{for_seeds, pick};

use crate::harness::{kinds, settings, solve};

#[track_caller]
fn assert_kinds(variables: &str, constraints: &str, expected: &[Kind]) {
    let text = format!("Variable: {variables}; Body: solve system all {constraints}");
    let outcome = solve(&text, &settings());
    assert_eq!((outcome.status, &kinds(&outcome)[..]), (Status::Complete, expected), "{text}");
}

/// Equations, each with its only root within 1/4 of this one.
const ROOTS: [(&str, &str); 11] = [
    ("sin(x) = 0", "pi"),
    ("cos(x) = 0", "pi/2"),
    ("sin(x) = cos(x)", "pi/4"),
    ("tan(x)^2 = 3", "-2*pi/3"),
    ("log(x) = 1", "exp(1)"),
    ("exp(x) = 2", "log(2)"),
    ("x^2 = 2", "sqrt(2)"),
    ("x^3 = 5", "5^(1/3)"),
    ("x = 1 + 1/x", "(1 + sqrt(5))/2"),
    ("3*cos(x) = 1", "acos(1/3)"),
    ("sin(pi*x) = 0", "3"),
];

#[test]
fn a_root_on_a_bound_is_kept_and_one_just_past_it_is_not() {
    for_seeds(200, |random| {
        let (equation, root) = pick(random, &ROOTS);
        let (shift, is_inside) = pick(random, &[("", true), ("+ 1e-40", true), ("- 1e-40", false)]);
        let expected: &[Kind] = if is_inside { &[Unique] } else { &[] };
        let (partner, tie) = pick(random, &[("", ""), ("; y in [0..9]", "y + exp(y) = 9 + x;")]);
        let (top, limit) = match random.bool() {
            true => (format!("{root} {shift}"), String::new()),
            false => (format!("{root} + 1/4"), format!("x <= {root} {shift};")),
        };
        let variables = format!("x in [{root} - 1/4..{top}]{partner}");
        assert_kinds(&variables, &format!("{equation}; {tie} {limit}"), expected);
    });
}

#[test]
fn a_strict_bound_excludes_its_root() {
    for (equation, root) in ROOTS {
        let variables = format!("x in [{root} - 1/4..{root} + 1/4]");
        assert_kinds(&variables, &format!("{equation}; x < {root};"), &[]);
    }
}

#[test]
fn equations_that_agree_on_a_bound_count_as_one() {
    let constraints = "y + exp(y) = 2 + sin(x); y + exp(y) = 2 + cos(x);";
    assert_kinds("x in [0..pi/4]; y in [0..1]", constraints, &[Unique]);
}

#[test]
fn a_bound_that_only_looks_like_the_root_proves_nothing() {
    assert_kinds("x in [3..3.14159265358979323846]", "sin(x) = 0;", &[Boundary]);
    assert_kinds("x in [3..pi]", "sin(x) = -1e-40;", &[Boundary]);
}

#[test]
fn a_double_root_with_a_closed_form_exists() {
    assert_kinds("x in [0..2*pi]", "cos(x)^2 = 1;", &[Exists; 3]);
    assert_kinds("x in [0..2]", "(exp(x) - exp(sqrt(2)))^2 = 0;", &[Exists]);
}

#[test]
fn a_rational_coordinate_beside_irrational_ones_is_exact() {
    let text =
        "Variable: x, y in [-1..3]; Body: solve system all sin(x)*y = 0; y^2 + x = 2; x < 1;";
    let outcome = solve(text, &settings());
    assert_eq!(kinds(&outcome), [Unique]);
    let x = outcome.boxes[0].bounds[0];
    assert_eq!((x.lo(), x.hi()), (0.0, 0.0));
}
