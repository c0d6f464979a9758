//! Models as people write them: without bounds, in any units, with poles and spare solutions.

use qmod::Kind::{self, Unique, Unknown};
use qmod::{Outcome, Reason, Status};
use qmod_testing::fraction;

use crate::harness::{kinds, kinds_at, settings, solve};

#[track_caller]
fn complete(variables: &str, body: &str) -> Outcome {
    let outcome = solve(&format!("Variable: {variables}; Body: {body}"), &settings());
    assert_eq!(outcome.status, Status::Complete, "{body}");
    outcome
}

#[track_caller]
fn all(variables: &str, constraints: &str) -> Outcome {
    complete(variables, &format!("solve system all {constraints}"))
}

fn count(outcome: &Outcome, kind: Kind) -> usize {
    outcome.boxes.iter().filter(|found| found.kind == kind).count()
}

#[test]
fn a_far_root_of_a_polynomial_is_found() {
    let outcome = all("x, y", "(x - 1)*(x - 1e40) = 0; x*y = 1;");
    assert_eq!(kinds(&outcome), [Unique; 2]);
    assert!(outcome.boxes[1].bounds[0].lo() > 0.99e40);
}

#[test]
fn a_far_region_that_cannot_be_excluded_is_given_up_in_a_few_boxes() {
    let outcome = all("x, y", "x^3 - 3*x*y^2 = cos(x); 3*x^2*y - y^3 = sin(y);");
    assert!(count(&outcome, Unique) >= 3 && count(&outcome, Unknown) <= 4, "{outcome:?}");
    for found in outcome.boxes.iter().filter(|found| found.kind == Unknown) {
        assert_eq!(found.reason, Some(Reason::Unbounded));
        assert!(found.bounds.iter().any(|side| side.lo() >= 1e4 || side.hi() <= -1e4), "{found:?}");
    }
}

#[test]
fn endless_roots_end_with_the_rest_enclosed() {
    let outcome = all("x", "sin(pi*x) = 0;");
    assert_eq!(kinds_at(&outcome, &[fraction(-99, 1)]), [Unique]);
    for digits in [5, 9, 13, 18] {
        assert!(!kinds_at(&outcome, &[fraction(10_i64.pow(digits), 1)]).is_empty(), "{digits}");
    }
}

#[test]
fn angles_without_bounds_give_their_first_turns() {
    let outcome = all("a, b", "cos(a) + cos(a + b) = 1.2; sin(a) + sin(a + b) = 0.5;");
    assert!(count(&outcome, Unique) >= 18 && outcome.boxes.len() < 3000, "{}", outcome.boxes.len());
    assert_eq!(count(&outcome, Unknown), 4);
}

#[test]
fn many_roots_are_all_found_when_they_do_end() {
    assert_eq!(kinds(&all("x", "sin(pi*x) = x/1000.25;")), [Unique; 1999]);
}

#[test]
fn a_horizon_that_is_no_whole_number_is_passed() {
    let outcome = all("x in [1.00004..inf]", "sin(log(x)) = 0.5;");
    assert!(count(&outcome, Unique) > 100, "{outcome:?}");
}

#[test]
fn a_curve_of_solutions_leaves_time_for_the_isolated_root() {
    let constraints = "sin(x - y)*(x - 1) = 0; sin(x - y)*(y - 2) = 0;";
    let outcome = all("x, y in [0..3]", constraints);
    assert_eq!(kinds_at(&outcome, &[fraction(1, 1), fraction(2, 1)]), [Unique]);
    for step in 0..=21 {
        let on_the_curve = [fraction(step, 7), fraction(step, 7)];
        assert!(!kinds_at(&outcome, &on_the_curve).is_empty(), "{step}");
    }
}

#[test]
fn a_regular_root_is_proved() {
    assert_eq!(kinds(&all("x, y", "exp(x) = 1; y = cos(exp(x));")), [Unique]);
}

#[test]
fn a_thin_region_gets_a_proved_point() {
    let outcome = all("x, y in [0..1]", "y - x^2 >= 0.1; y - x^2 <= 0.1 + 1e-9;");
    assert!(count(&outcome, Kind::Exists) > 0, "{:?}", kinds(&outcome));
}

#[test]
fn small_roots_are_enclosed_to_their_own_size() {
    let outcome = all("c in [0..1e-9]", "exp(-1e-12/c) = 0.5;");
    let (capacity, expected) = (outcome.boxes[0].bounds[0], 1e-12 / std::f64::consts::LN_2);
    assert_eq!(kinds(&outcome), [Unique]);
    assert!((capacity.midpoint() / expected - 1.0).abs() < 1e-8, "{capacity:?}");
}

#[test]
fn an_optimum_is_as_accurate_in_any_units() {
    for (x_unit, unit) in [(1.0, 1.0), (1e-9, 1e-12), (1e6, 1e-9), (1e-12, 1e9)] {
        let x = format!("(x/{x_unit:e})");
        let body = format!("minimize {unit:e}*({x}^4 - 8*{x}^2 + 3*{x}^3/4 - 9*{x})");
        let outcome = complete(&format!("x in [-9*{x_unit:e}..9*{x_unit:e}]"), &body);
        let optimum = outcome.objective.unwrap();
        assert!((optimum.midpoint() / unit + 28.0).abs() < 1e-4, "{body}: {optimum:?}");
        assert!((outcome.boxes[0].bounds[0].midpoint() / x_unit - 2.0).abs() < 1e-2, "{body}");
    }
}

#[test]
fn a_size_is_not_taken_from_bounds_that_only_stand_for_infinity() {
    let body = "minimize x - 2*y subject to x*q = y; y <= z; x + y = 3*z; q >= 0.1;";
    let [tight, loose] = ["300", "1e8"].map(|end| {
        complete(&format!("x, y in [0..{end}]; q in [0..9]; z in [0..100]"), body).stats.splits
    });
    assert!(loose <= 2 * tight + 4, "{loose} splits, and {tight} with tight bounds");
}

#[test]
fn a_zero_in_large_units_is_as_good_as_any() {
    let constraints = "sin(x/1e12 + y) = sin(0.3); exp(y) + x/1e12 = exp(0.3);";
    assert_eq!(kinds(&all("x in [-1e11..1e11]; y in [0..1]", constraints)), [Unique]);

    let body = "minimize 1e15*t subject to exp(x) - 3*x <= t; 3*x - exp(x) <= t;";
    let optimum = complete("x in [0..1]; t in [-9..9]", body).objective.unwrap();
    assert!(optimum.lo() <= 0.0 && (0.0..1e9).contains(&optimum.hi()), "{optimum:?}");
}

#[test]
fn a_fit_in_volts_needs_no_bounds_to_leave_its_plateau() {
    let squares = [(1, 2.1), (2, 1.4), (4, 0.7)]
        .map(|(time, volts)| format!("(a*exp(-{time}e-9/tau) - {volts}e-6)^2"));
    let text = format!("Variable: a, tau; Body: minimize {};", squares.join(" + "));
    let mut settings = settings();
    settings.max_boxes = Some(1000);
    let optimum = solve(&text, &settings).objective.unwrap();
    assert!(optimum.lo() <= 1.8475e-15 && optimum.hi() < 1.85e-15, "{optimum:?}");
}
