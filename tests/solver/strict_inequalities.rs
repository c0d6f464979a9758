//! A strict inequality removes the set where it is an equality, and nothing else.

use qmod::Kind::{self, Unique};
use qmod::Status;
use qmod_testing::{for_seeds, fraction, pick};

use crate::harness::{kinds, kinds_at, settings, solve};

#[track_caller]
fn assert_kinds(variables: &str, constraints: &str, expected: &[Kind]) {
    let text = format!("Variable: {variables}; Body: solve system all {constraints}");
    let outcome = solve(&text, &settings());
    assert_eq!((outcome.status, &kinds(&outcome)[..]), (Status::Complete, expected), "{text}");
}

#[test]
fn a_forbidden_line_of_roots_is_removed() {
    let constraints = "x*exp(y) = x*y^2; x*(x - 1 - y) = 0; x > 0;";
    assert_kinds("x in [0..3]; y in [-2..2]", constraints, &[Unique]);
    let constraints = "a*exp(-a) = b*exp(-b); a^2 - b^2 = 3*(a - b); a <> b;";
    assert_kinds("a, b in [0..3]", constraints, &[Unique; 2]);
    assert_kinds("a, b in [-2..2]", "exp(pi*a) = exp(pi*b); a <> b;", &[]);
}

#[test]
fn a_forbidden_root_is_removed_though_it_has_no_closed_form() {
    assert_kinds("a, b in [-3..3]", "exp(a) = a + 2; exp(b) = b + 2; a < b;", &[Unique]);
}

#[test]
fn an_inequality_that_the_rest_makes_an_equality_has_no_solution() {
    assert_kinds("x, y in [-2..2]", "x^2 + y^2 = 1; 1 > x^2 + y^2;", &[]);
    assert_kinds("x, y, z in [-2..2]", "sin(x) = z; y^3 = 2*z; 2*sin(x) <> y^3;", &[]);
    assert_kinds("x, y in [-2..2]", "exp(x) <= y; 2*exp(x) > 2*y;", &[]);
}

#[test]
fn coefficients_that_only_look_equal_remove_nothing() {
    let text = "Variable: a, b in [1..2]; Body: solve system all
        pi*a = (pi + 1e-40)*b; a + b = 3; a <> b;";
    assert_eq!(solve(text, &settings()).boxes.len(), 1);
}

#[test]
fn a_solution_near_the_forbidden_set_is_kept() {
    for_seeds(60, |random| {
        let gap = fraction(1, pick(random, &[1, 1000, 1_000_000_000, 1_000_000_000_000_000_000]));
        let (a, unit) = (fraction(random.i64(-9..9), 7), pick(random, &[1, 1_000_000]));
        let b = &a + &gap;
        // It is even about the middle of the planted pair.
        let shape = pick(random, &["(#)^2", "cosh(#)", "abs(#)", "1/(1 + (#)^2)", "sqrt(abs(#))"]);
        let [left, right] = ["x".to_owned(), format!("y/{unit}")]
            .map(|v| shape.replace('#', &format!("{v} - ({a}) - ({gap})/2")));
        let relation = pick(random, &["<", "<>"]);
        let text = format!(
            "Variable: x in [-3..3]; y in [-3*{unit}..3*{unit}]; Body: solve system all
             {left} = {right}; x = {a}; {unit}*x {relation} y;"
        );
        let mut settings = settings();
        settings.max_boxes = Some(100);
        let planted = [a, b * fraction(unit, 1)];
        assert!(!kinds_at(&solve(&text, &settings), &planted).is_empty(), "{text}");
    });
}

#[test]
fn a_power_of_an_equation_beside_a_strict_inequality_keeps_the_optimum() {
    for power in 2..=3 {
        for slope in 1..=4 {
            for form in ["(#)^K", "-2*(#)^K", "(#)^K/3"] {
                let zero = form.replace('#', &format!("y - 1 - {slope}*x"));
                let text = format!(
                    "Variable: x, y in [-9..9]; Body: minimize x + y subject to
                     {zero} = 0; (y - 1)^K = {slope}^K*x/2^(K - 1); x > 0;"
                )
                .replace('K', &power.to_string());
                // The only solution has x = 1/2.
                let optimum = solve(&text, &settings()).objective;
                let is_right = |found: qmod::Interval| {
                    found.contains(1.5 + 0.5 * f64::from(slope)) && found.width() < 1e-4
                };
                assert!(optimum.is_some_and(is_right), "{text}\n{optimum:?}");
            }
        }
    }
}
