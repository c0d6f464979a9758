//! Optimisation problems as modelling systems write them, and their degenerate feasible points.

use dashu_ratio::RBig;
use qmod::{Kind, Status};
use qmod_testing::{for_seeds, fraction, pick};

use crate::harness::{kinds, settings, solve, solve_briefly};
use crate::optima::{assert_optimum, optimize};

const RATIO: &str = "(1 + 3*a + 5*b*c + 2*d - e*f)/(2 + a*b + c + 4*d*e + f)";

#[test]
fn an_objective_variable_or_a_slack_costs_no_splits() {
    let binaries = "int a, b, c, d, e, f in [0..1]";
    let plain = optimize(binaries, &format!("minimize {RATIO} subject to a + b + c + d >= 2"));
    assert_optimum(&plain, RBig::from(1) / RBig::from(4));
    for (variables, body) in [
        ("z", format!("minimize z subject to z = {RATIO}; a + b + c + d >= 2")),
        ("z", format!("minimize z subject to 2*{RATIO} - 2*z <= 0; a + b + c + d >= 2")),
        ("z in [-1e9..1e9]", format!("minimize z subject to z >= {RATIO}; a + b + c + d >= 2")),
        ("z, y", format!("minimize z subject to z = y + 1; y + 1 = {RATIO}; a + b + c + d >= 2")),
        ("z; s in [0..inf]", format!("minimize z subject to z = {RATIO}; a + b + c + d - s = 2")),
    ] {
        let outcome = optimize(&format!("{binaries}; {variables}"), &body);
        assert_optimum(&outcome, fraction(1, 4));
        assert!(outcome.stats.splits <= plain.stats.splits + 2, "{body}: {:?}", outcome.stats);
        let z = outcome.boxes[0].bounds[6];
        assert!(z.contains(0.25) && z.width() < 1e-12, "{body}: {z:?}");
    }
}

#[test]
fn a_variable_that_is_taken_out_keeps_its_bounds_and_its_domain_of_definition() {
    assert_optimum(
        &optimize("x in [-3..3]; z in [2..9]", "minimize z subject to z = x^2"),
        RBig::from(2),
    );
    assert_optimum(
        &optimize("x in [-3..3]; z in [2..9]", "minimize z + x subject to z >= x"),
        RBig::from(-1),
    );
    assert_optimum(
        &optimize("x in [-3..3]; z in [-9..1]", "minimize z - 5*x subject to z >= x"),
        RBig::from(-4),
    );
    assert_optimum(
        &optimize("x in [-3..3]; z", "maximize z subject to z <= 1 - x^2"),
        RBig::from(1),
    );
    assert_optimum(
        &optimize("x in [-3..3]; z", "minimize x subject to z = sqrt(x - 1)"),
        RBig::from(1),
    );
    let body = "minimize (if x > 2 then z else x) subject to z = 9 + sqrt(x)";
    assert_optimum(&optimize("x in [-3..3]; z", body), RBig::ZERO);
}

#[test]
fn a_maximum_needs_no_bounds_on_its_variable() {
    let outcome = optimize(
        "x, y in [-2..2]; t",
        "minimize t subject to t >= x*y - 1; t >= 1 - x; t >= 1 - y",
    );
    assert_optimum(&outcome, RBig::ZERO);
}

#[test]
fn rows_together_bound_what_none_does_alone() {
    let constraints = "y - x <= 1; x - y <= 1; 2*y - x <= 3; 2*x - y <= 3";
    assert_optimum(
        &optimize("x, y in [0..inf]", &format!("minimize -x^2 - y^2 subject to {constraints}")),
        RBig::from(-18),
    );
    assert_optimum(
        &optimize("x, y, z", "minimize x^2 + x*y + y^2 + y*z + z^2 - 4*x"),
        RBig::from(-6),
    );
}

/// Each has a last constraint that the others imply or leave no room for, and its optimum.
const DEGENERATE: [(&str, &str, i64); 5] = [
    (
        "x, y, z in [0..9]",
        "minimize x^2 + y - z subject to x + y = 3; y + z = 4; x + 2*y + z = 7 + E",
        1,
    ),
    ("x, y in [0..9]", "minimize (x - 1)^2 + y subject to x + 3*y <= 1; x + 3*y >= 1 + E", 0),
    ("x, y in [0..9]", "minimize x^2 + y^2 - 2 subject to x^2 + y^2 <= 3; x^2 + y^2 >= 3 + E", 1),
    (
        "x, y in [0..9]; int b in [0..0]",
        "minimize 2 - y subject to x <= 10*b; y + E <= log(1 + x)",
        2,
    ),
    (
        "p, q in [0..1]; f in [1..2]; u, v in [0..9]",
        "minimize (3*u - 1)^2 + (3*v - 2)^2 subject to p + q = 1; u = p*f; v = q*f; u + v = f + E",
        0,
    ),
];

#[test]
fn a_degenerate_point_is_proved() {
    for (variables, body, optimum) in DEGENERATE {
        assert_optimum(&optimize(variables, &body.replace('E', "0")), RBig::from(optimum));
    }
}

#[test]
fn a_degenerate_point_that_just_misses_is_not() {
    for (variables, body, _) in DEGENERATE {
        for miss in ["1e-30", "exp(-70)"] {
            let text = format!("Variable: {variables}; Body: {};", body.replace('E', miss));
            let outcome = solve_briefly(&text, &settings(), 200);
            assert!(!kinds(&outcome).contains(&Kind::Exists), "{body}: {outcome:?}");
        }
    }
}

/// A network's balances are dependent, and most of its flows are zero at the optimum.
#[test]
fn a_large_problem_with_dependent_equations_is_solved() {
    for_seeds(5, |random| {
        let costs: Vec<_> = (0..8).map(|_| pick(random, &[1, 2, 3, 5]).to_string()).collect();
        let text = format!(
            "Constant: c = [{}]; Variable: x : array[1..8, 1..8] in [0..inf];
             Body: minimize Sum(i in 1..8, j in 1..8) (c[(i + j) mod 8 + 1]*x[i, j] + x[i, j]^2/7) subject to
               [i in 1..8]: Sum(j in 1..8) x[i, j] = i/3;
               [j in 1..8]: Sum(i in 1..8) x[i, j] = 3/2;",
            costs.join(", ")
        );
        let outcome = solve(&text, &settings());
        assert_eq!(
            (outcome.status, kinds(&outcome)),
            (Status::Complete, vec![Kind::Exists]),
            "{text}"
        );
    });
}

#[test]
fn an_optimiser_at_a_kink_or_a_cusp_is_tried_exactly() {
    for objective in
        ["abs(x - 1/3)^0.1", "sqrt(sqrt(abs(7*x - 1)))", "abs(x - pi/4)^0.2", "abs(x^2 - 2)^0.2"]
    {
        assert_optimum(&optimize("x in [0..2]", &format!("minimize {objective}")), RBig::ZERO);
    }
}

#[test]
fn an_integer_point_where_the_objective_is_undefined_is_dropped() {
    assert_optimum(&optimize("int k in [0..3]", "minimize 1/(k - 1)"), RBig::from(-1));
    assert_optimum(
        &optimize("int k in [0..900]; x in [1..2]", "minimize x/(0.1*k - 0.3)"),
        RBig::from(-20),
    );
}

#[test]
fn an_integer_at_a_jump_is_on_its_own_side() {
    assert_optimum(
        &optimize("int j in [1..4]; int k in [-4..12]", "maximize (if j >= 2 then j else k) + j/3"),
        fraction(37, 3),
    );
    assert_optimum(&optimize("int k in [-2..4]", "minimize floor(-k)"), RBig::from(-4));
}

#[test]
fn a_kink_beside_a_strict_inequality_is_approached() {
    let body = "minimize (x - 1)^2 + abs(y) - x subject to x < 1";
    assert_optimum(&optimize("x in [-0.5..3.3]; y in [-3.5..0.7]", body), RBig::from(-1));
}

#[test]
fn a_removable_pole_has_a_bound() {
    assert_optimum(&optimize("x in [-1..2]", "maximize sin(x)/x"), RBig::ONE);
    assert_optimum(&optimize("x in [0..1]", "minimize (exp(2*x) - 1)/x"), RBig::from(2));
}

#[test]
fn an_entropy_has_a_bound() {
    let ln_2 = std::f64::consts::LN_2;
    for (variables, body, optimum) in [
        ("x in [0..1]", "minimize x*log(x)", -(-1.0_f64).exp()),
        ("x in [0..1]", "minimize x*log(x) + (1 - x)*log(1 - x)", -ln_2),
        (
            "x, y in [0..inf]",
            "minimize x*log(x/(x + y)) + y*log(y/(x + y)) subject to x + y = 2",
            -2.0 * ln_2,
        ),
        (
            "x in [0..1e-9]",
            "maximize -1e9*x*log10(1e9*x)",
            std::f64::consts::LOG10_E / 1.0_f64.exp(),
        ),
    ] {
        let outcome = optimize(variables, body);
        let objective = outcome.objective.unwrap();
        assert!(
            outcome.status == Status::Complete && (objective.midpoint() - optimum).abs() < 2e-6,
            "{body}: {outcome:?}"
        );
    }
}

#[test]
fn a_convex_problem_needs_no_splits() {
    for objective in [
        "Sum(i in 1..12) (exp(x[i]/i) - x[i])",
        "Sum(i in 1..12) (x[i]^3 - i*x[i])",
        "Sum(i in 1..12, j in 1..12) x[i]*x[j]/(1 + abs(i - j)) - Sum(i in 1..12) i*x[i]",
        "sqrt(1 + Sum(i in 1..12) (x[i] - i/2)^2) + x[1]/2",
        "1000*Prod(i in 1..12) x[i]^(-i/40) + Sum(i in 1..12) x[i]",
        "Sum(i in 1..12) x[i]/9 - Prod(i in 1..12) x[i]^(1/15)",
    ] {
        let outcome = optimize(
            "x : array[1..12] in [0.1..9]",
            &format!("minimize {objective} subject to Sum(i in 1..12) x[i] <= 20"),
        );
        assert!(
            outcome.status == Status::Complete && outcome.stats.splits <= 2,
            "{objective}: {:?}",
            outcome.stats
        );
    }
}
