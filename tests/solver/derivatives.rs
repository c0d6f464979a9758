//! Curves through data of which one is at zero, where powers and roots are steep.

use qmod::{Kind, Outcome, Status};

use crate::harness::{kinds, settings, solve};

const CURVES: [&str; 8] = [
    "a*T^b",
    "(a*T)^b",
    "(T/a)^b",
    "4*T^b/(a^b + T^b)",
    "4*(1 - exp(-a*T/10))^b",
    "4*(1 - exp(-(T/a)^b))",
    "sqrt(T/a) + b*cbrt(T/a)/4",
    "max(T - a/5, 0)^b",
];

/// With the data of the curve itself at `a = 2` and `b = 1/2`.
fn fitted(curve: &str, body: &str) -> Outcome {
    let curve = curve.replace('T', "t");
    let text = format!(
        "Constant: times = [0, 1, 3, 8];
         Function: f(t, a, b) = {curve};
         Variable: p in [1..4]; q in [0.2..1.5];
         Function: miss(i) = f(times[i], p, q) - f(times[i], 2, 1/2);
         Function: misfit = Sum(i in 1..4) miss(i)^2;
         Body: {body}"
    );
    solve(&text, &settings())
}

fn is_at_the_planted_point(outcome: &Outcome) -> bool {
    let mut sides = outcome.boxes[0].bounds.iter().zip([2.0, 0.5]);
    outcome.status == Status::Complete && sides.all(|(side, x)| (side.lo() - x).abs() < 1e-4)
}

#[test]
fn a_datum_at_zero_costs_no_solution_and_no_proof() {
    for curve in CURVES {
        for body in ["diff(misfit, [p, q]) = 0;", "miss(1) + miss(2) = 0; miss(4) = 0;"] {
            let outcome = fitted(curve, &format!("solve system all {body}"));
            assert_eq!(kinds(&outcome), [Kind::Unique], "{curve}: {body}");
            assert!(is_at_the_planted_point(&outcome), "{curve}: {body}");
        }
        assert!(is_at_the_planted_point(&fitted(curve, "minimize misfit;")), "{curve}");
    }
}

#[test]
fn a_base_that_may_be_zero_keeps_its_solutions() {
    for equation in ["diff(t^b, b) = b - 2", "diff(sqrt(b*t), b) = b - 2"] {
        let outcome = solve(
            &format!("Variable: b in [1..3]; int t in [0..0]; Body: solve system all {equation};"),
            &settings(),
        );
        assert_eq!(outcome.boxes.len(), 1, "{equation}");
        assert!(outcome.boxes[0].bounds[0].contains(2.0), "{equation}");
    }
}
