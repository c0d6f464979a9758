//! Small models, each with one difficulty.

use std::f64::consts::{PI, SQRT_2};

use qmod_interval::Interval;

use super::{Report, model};
use crate::Algebra;
use crate::modular::Field;

/// The solutions must be certain, as tight as can be, and within rounding of the expected ones.
#[track_caller]
fn assert_solutions<const N: usize>(variables: &str, body: &str, expected: &[[f64; N]]) {
    let mut found = Report::of(variables, body).solutions.expect(body);
    assert_eq!(found.len(), expected.len(), "{body}: {found:?}");
    for point in expected {
        let is_near = |(side, x): (&Interval, &f64)| {
            side.hi <= side.lo.next_up() && (side.lo - x).abs() <= 1e-15 * x.abs()
        };
        let place =
            found.iter().position(|solution| solution.enclosure.iter().zip(point).all(is_near));
        assert!(found.remove(place.expect(body)).is_certain, "{body}");
    }
}

#[track_caller]
fn assert_no_solution(variables: &str, body: &str) {
    assert_solutions::<0>(variables, body, &[]);
}

#[test]
fn multiple_roots_are_single_points() {
    let cube = 2.0 * SQRT_2;
    assert_solutions("x, y", "x^4 - 4*x^2 + 4 = 0; y = x^3", &[[SQRT_2, cube], [-SQRT_2, -cube]]);
    assert_solutions("x, y, z", "x^2 = 0; y^3 = 0; (z - 1)^2 = x*y", &[[0.0, 0.0, 1.0]]);
    assert_solutions("x in [0..2]", "Sum(k in 2..60) (x^k - k*x + k - 1) = 0", &[[1.0]]);
}

#[test]
fn roots_too_close_for_doubles_are_counted() {
    assert_solutions("x", "(3*x - 1)^2 = 1e-200", &[[1.0 / 3.0], [1.0 / 3.0]]);
    assert_no_solution("x", "(3*x - 1)^2 = -1e-200");
}

#[test]
fn extra_equations_are_decided_exactly() {
    let circles = "x^2 + y^2 = 3; (x - 1)^2 + y^2 = 2; (x^2 + y^2)*x = 3";
    assert_solutions("x, y", circles, &[[1.0, SQRT_2], [1.0, -SQRT_2]]);
    assert_no_solution("x, y", &format!("{circles} + 1e-100"));
}

#[test]
fn solutions_at_infinity_are_none_but_far_ones_are_found() {
    assert_no_solution("x, y", "x^2 - y^2 = 1; x = y");
    assert_solutions("x, y", "x*y = 1; y*(1e200*y - 1) = 0", &[[1e200, 1e-200]]);
}

#[test]
fn values_beyond_the_doubles_are_enclosed() {
    let solutions = Report::of("x, y", "x = 1e400; x*y = -1").solutions.unwrap();
    let expected = [Interval::new(f64::MAX, f64::INFINITY), Interval::new(-5e-324, 0.0)];
    assert_eq!(solutions[0].enclosure, expected);
}

#[test]
fn poles_are_no_solutions() {
    assert_solutions("x", "x*(x - 1) + 0/x = 0", &[[1.0]]);
    assert_solutions("x", "x^2 = 2; (x - sqrt(2))/(x - sqrt(2)) > 0", &[[-SQRT_2]]);
    let expected = [[-1.0, 1.0], [0.0, 1.0], [-2.0, 0.5], [-1.0, 0.5]];
    assert_solutions("x, z", "(1/z - 1)*(z^-1 - 2) = 0; (x + 1/z)*(x + 1/z - 1) = 0", &expected);
}

#[test]
fn roots_and_kinks_keep_to_their_branches() {
    assert_solutions("x", "sqrt(x) = x - 2", &[[4.0]]);
    assert_solutions("x", "x^(2/3) = 4", &[[8.0]]);
    assert_solutions("x", "x*x^(-1/2) = x^(1/2)*x", &[[1.0]]);
    assert_solutions("x", "abs(x - 1) = 2*x + 4", &[[-1.0]]);
    assert_solutions("x", "max(x, x^2) + min(x, 1) = 5", &[[2.0], [-0.5 - 21_f64.sqrt() / 2.0]]);
}

#[test]
fn inequalities_are_decided_on_their_edges() {
    assert_solutions("x", "x^2 = 2; x^3 <= 2*x; x > 0", &[[SQRT_2]]);
    assert_no_solution("x", "x^2 = 2; x^3 < 2*x");
    assert_solutions("x, y", "x^2 = 2; y^2 = 2; x <> y", &[[SQRT_2, -SQRT_2], [-SQRT_2, SQRT_2]]);
    assert_solutions("x in [1/3..sqrt(2)]", "(3*x - 1)*(x^2 - 2) = 0", &[[1.0 / 3.0], [SQRT_2]]);
    assert_no_solution("x in [0..sqrt(2) - 1e-60]", "x^2 = 2");
}

#[test]
fn integer_and_fixed_variables_are_respected() {
    assert_solutions("int n", "(n - 3)*(n - 4 - 1e-50)*(n^2 - 2) = 0", &[[3.0]]);
    assert_solutions("int n", "(n - 1e40 - 1)*(n - 1e40 - 0.5) = 0", &[[1e40]]);
    assert_solutions("x; a in [1/3..1/3]", "a*x = 1", &[[3.0, 1.0 / 3.0]]);
}

#[test]
fn other_functions_are_judged_over_the_enclosure() {
    assert_solutions("x", "x^2 = 2; log(x) < 1", &[[SQRT_2]]);
    assert_solutions("x", "x^2 = x; sin(x) = 0", &[[0.0]]);
    let solutions = Report::of("x", "x^2 = 2; 2*log(x) = log(2)").solutions.unwrap();
    assert!(matches!(&solutions[..], [solution] if !solution.is_certain));
}

#[test]
fn unlucky_primes_lose_nothing() {
    let field = Field::all().next().unwrap();
    assert_eq!(&field.modulus % 268_435_399, 0);
    for factor in ["268435399".to_string(), field.modulus.to_string()] {
        let p: f64 = factor.parse().unwrap();
        assert_solutions("x", &format!("({factor}*x - 1)*(x - 1) = 0"), &[[1.0], [1.0 / p]]);
        // Modulo the prime, these are the same line, and these have a double root.
        let lines = Report::of("x, y", &format!("x + y = 1; x + (1 + {factor})*y = 1"));
        assert!(lines.solutions.is_none_or(|solutions| solutions.len() == 1));
        let roots = Report::of("x", &format!("x*(x - {factor}) = 0"));
        assert!(roots.solutions.is_none_or(|solutions| solutions.len() == 2));
    }
    assert_solutions("x, y", "x + y = 1; x + 268435400*y = 1", &[[1.0, 0.0]]);
    assert_solutions("x", "x*(x - 268435399) = 0", &[[0.0], [268435399.0]]);
}

#[test]
fn a_curve_is_never_solved_but_may_be_bounded() {
    let report = Report::of("x, y", "x^2 = 4; (x - 2)*y = 0");
    assert_eq!(report.solutions, None);
    let bounds = report.bounds.unwrap();
    assert!(bounds[0].contains(-2.0) && bounds[0].hi < 10.0 && bounds[1] == Interval::ENTIRE);
}

#[test]
fn transcendental_constants_give_bounds() {
    let report = Report::of("r, h", "pi*r^2*h = 1; h = 2*r");
    let (bounds, r) = (report.bounds.unwrap(), (0.5 / PI).cbrt());
    assert!(bounds[0].contains(r) && bounds[1].contains(2.0 * r) && bounds[1].hi < 10.0);
    assert_no_solution("x, y", "x + y = pi; x + y = 3");
}

#[test]
fn a_coefficient_that_may_be_zero_proves_nothing() {
    for body in ["sin(pi)*x = 0", "(sin(1)^2 + cos(1)^2 - 1)*x = sin(pi)"] {
        let report = Report::of("x", body);
        assert_eq!((report.bounds, report.solutions), (None, None));
    }
}

#[test]
fn hopeless_models_are_declined_or_end() {
    assert!(Algebra::new(&model("x, y", "x^2 + y^2 = 1")).is_none());
    assert!(Algebra::new(&model("x", "cos(x) = x")).is_none());
    for body in ["x^1000000 = 2; y = 1", "(x + y + 1)^5000 = 2; y = 1", "x^99 = 2; y^99 = 3"] {
        let report = Report::within(&model("x, y", body), 1_000_000, 100_000_000);
        assert_eq!(report.solutions, None);
    }
}

#[test]
fn turns_change_nothing() {
    fn assert_send(_: &impl Send) {}
    let model = model("x, y, z", "x + y + z = 1; x*y + y*z + z*x = -4; x*y*z = -2");
    assert_send(&Algebra::new(&model));
    let whole = Report::within(&model, u64::MAX, u64::MAX);
    assert_eq!(whole.solutions.as_ref().map(Vec::len), Some(6));
    assert_eq!(whole, Report::within(&model, 1, u64::MAX));
    assert!(Report::within(&model, 1000, 1).work < 100_000);
}
