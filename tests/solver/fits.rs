//! Least squares: the best fit is proved, and its parameters have all their digits.

use qmod::{Outcome, Status};

use crate::harness::{settings, solve};

/// The noise is orthogonal to the curve's gradient at `truth`, since each abscissa has two readings that
/// miss by the same either way. So `truth` is the best fit, and leaves `2 * count * noise²`.
fn fit(variables: &str, curve: &str, truth: &str, count: usize, noise: f64, tail: &str) -> Outcome {
    let text = format!(
        "Variable: {variables};
         Function: f(t, a, b, c) = {curve};
         Body: minimize Sum(i in 1..{count}, s in 0..1)
           (f(4*i/{count}, p, q, r) - f(4*i/{count}, {truth}) + (2*s - 1)*{noise})^2 {tail};"
    );
    let outcome = solve(&text, &settings());
    let (objective, least) = (outcome.objective.unwrap(), 2.0 * count as f64 * noise * noise);
    let is_right =
        objective.lo() <= least * (1.0 + 1e-12) && objective.hi() >= least * (1.0 - 1e-12);
    assert!(outcome.status == Status::Complete && is_right, "{text}\n{outcome:?}");
    outcome
}

#[track_caller]
fn assert_parameters(outcome: &Outcome, truth: [f64; 3]) {
    for (bound, x) in outcome.boxes[0].bounds.iter().zip(truth) {
        assert!((bound.midpoint() / x - 1.0).abs() < 1e-11, "{bound:?} for {x}");
    }
}

#[test]
fn the_best_fit_has_all_its_digits() {
    for curve in [
        "a*exp(-b*t) + c",
        "a*sin(b*t + c)",
        "a*t/(b + t) + c*t",
        "a/(1 + exp(c - b*t))",
        "a*(t + c)^(-b)",
        "(a + c*t)/(1 + b*t)",
    ] {
        let outcome = fit(
            "p in [0.1..50]; q in [0.1..9]; r in [0.1..3]",
            curve,
            "7/3, 1.7, 0.6",
            20,
            0.01,
            "",
        );
        assert_parameters(&outcome, [7.0 / 3.0, 1.7, 0.6]);
    }
}

#[test]
fn the_gap_is_relative_to_what_a_close_fit_leaves() {
    let outcome = fit("p, q, r in [0.1..9]", "a*exp(-b*t) + c", "7/3, 1.7, 0.6", 20, 1e-7, "");
    assert!(outcome.objective.is_some_and(|sum| sum.width() < 1e-5 * sum.lo()), "{outcome:?}");
}

#[test]
fn a_perfect_fit_has_no_negative_bound() {
    let outcome = fit("p, q, r in [0.1..9]", "a*exp(-b*t) + c", "7/3, 1.7, 0.6", 20, 0.0, "");
    assert_eq!(outcome.objective.unwrap().lo(), 0.0);
    let mirrored = solve("Variable: x in [0..2]; Body: maximize -(x^2 - 2)^2;", &settings());
    assert_eq!(mirrored.objective.unwrap().hi(), 0.0);
}

#[test]
fn linear_parameters_need_no_bounds_and_no_splits() {
    let outcome = fit("p, q, r", "a + b*t + c*t^2", "1e5, -3, 0.25", 50, 0.5, "");
    assert_parameters(&outcome, [1e5, -3.0, 0.25].map(|x: f64| x * (1.0 + 1e-13)));
    assert_eq!(outcome.stats.splits, 0);
    let outcome = fit("p; q in [0.5..9]; r", "a*exp(-b*t) + c", "7/3, 1.7, 0.6", 20, 0.01, "");
    assert_parameters(&outcome, [7.0 / 3.0, 1.7, 0.6]);
}

#[test]
fn a_constraint_that_does_not_bind_changes_nothing() {
    let outcome = fit(
        "p, q, r in [0.1..9]",
        "a*exp(-b*t) + c",
        "7/3, 1.7, 0.6",
        20,
        0.01,
        "subject to p + q*r <= 8",
    );
    assert_parameters(&outcome, [7.0 / 3.0, 1.7, 0.6]);
}

#[test]
fn the_work_grows_linearly_with_the_data() {
    let splits = |count| {
        fit("p, q, r in [0.1..9]", "a*exp(-b*t) + c", "7/3, 1.7, 0.6", count, 0.1, "").stats.splits
    };
    assert!(splits(2000) <= 2 * splits(20));
}
