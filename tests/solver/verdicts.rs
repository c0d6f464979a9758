//! Each kind of box and each status, on models small enough to solve by hand.

use std::time::Duration;

use qmod::Kind::{self, Boundary, Exists, Inner, Pending, Unique, Unknown};
use qmod::{Outcome, Reason, Settings, Status};
use qmod_testing::{exact, fraction};

use crate::harness::{kinds, kinds_at, settings, solve};

fn search(variables: &str, constraints: &str, change: impl FnOnce(&mut Settings)) -> Outcome {
    let mut settings = settings();
    change(&mut settings);
    solve(&format!("Variable: {variables}; Body: solve system all {constraints}"), &settings)
}

#[track_caller]
fn complete(variables: &str, constraints: &str) -> Outcome {
    let outcome = search(variables, constraints, |_| {});
    assert_eq!(outcome.status, Status::Complete, "{constraints}");
    outcome
}

#[track_caller]
fn assert_kinds(variables: &str, constraints: &str, expected: &[Kind]) {
    assert_eq!(kinds(&complete(variables, constraints)), expected, "{constraints}");
}

#[test]
fn simple_roots_are_unique_and_sorted() {
    let outcome = complete("x, y", "x^2 + y^2 = 1; 4*x = 3*y;");
    assert_eq!(kinds(&outcome), [Unique; 2]);
    assert!(outcome.boxes[0].bounds[0].hi() < 0.0);
    assert_eq!(kinds_at(&outcome, &[fraction(3, 5), fraction(4, 5)]), [Unique]);
}

#[test]
fn poles_jumps_and_limits_are_no_roots() {
    for constraint in
        ["1/x = 0;", "exp(x) = 0;", "sign(x) = 0.5;", "x^2 < 0;", "(if x < 0 then -1 else 1) = 0;"]
    {
        assert_kinds("x", constraint, &[]);
    }
}

#[test]
fn newton_does_not_step_across_a_pole() {
    // The chain makes the system banded, where a slope of `[1, inf]` would pass for regular.
    let constraints = "x[1] = 1/x[1]; [i in 2..20]: x[i] = x[i - 1];";
    assert_kinds("x : array[1..20] in [-2..3]", constraints, &[Unique; 2]);
}

#[test]
fn a_root_on_a_cut_is_reported_once() {
    // A huge domain is first cut at zero, where the root (1, 0) lies.
    assert_kinds("x, y in [-1e9..1e9]", "x^3 - 3*x*y^2 = 1; 3*x^2*y - y^3 = 0;", &[Unique; 3]);
}

#[test]
fn a_point_where_a_term_is_undefined_is_no_root() {
    assert_kinds("x in [-3..3]", "x^2 - 1 + 0*log(x) = 0;", &[Unique]);
    assert_kinds("x in [-3..3]", "x^2 = 1; (x - 1)/(x - 1) >= 0;", &[Unique]);
    assert_kinds("x in [-3..3]", "(if x > 0 then log(x) else x + 1) = 0;", &[Unique; 2]);
}

#[test]
fn a_rational_root_on_an_edge_is_settled() {
    assert_kinds("x in [0.1..1]", "100*x^2 = 1;", &[Unique]);
    assert_kinds("x in [0.1 + 1e-40..1]", "100*x^2 = 1;", &[]);
    assert_kinds("x in [0..1]", "9*x^2 = 1; 3*x <= 1;", &[Unique]);
    assert_kinds("x in [0..1]", "9*x^2 = 1; 3*x < 1;", &[]);
    assert_kinds("x, y in [0..2]", "x*exp(y) = 0; y^2 + x = 2;", &[Unique]);
}

#[test]
fn a_root_on_an_edge_that_no_identity_settles_is_boundary() {
    assert_kinds("x in [0..cos(pi/5)]", "4*x^2 - 2*x = 1;", &[Boundary]);
}

#[test]
fn an_extra_equation_counts_only_when_it_is_proved() {
    assert_kinds("x in [0..2]", "x^2 = 2; x^4 = 4;", &[Unique]);
    assert_kinds("x in [0..2]", "9*x^2 = 1; abs(x) = 1/3;", &[Unique]);
    let outcome = complete("x in [0..2]", "x^2 = 2; exp(x) = exp(sqrt(2) + 1e-30);");
    assert_eq!(
        (kinds(&outcome), outcome.boxes[0].reason),
        (vec![Unknown], Some(Reason::ExtraEquation))
    );
}

#[test]
fn a_multiple_root_is_one_box() {
    assert_kinds("x, y in [-2..2]", "x^2 + y^2 = 2; x*y = 1;", &[Unique; 2]);
    assert_kinds("x, y in [-2..2]", "y = x^2; y = x^2 + (x - 1/3)^6;", &[Unique]);
    assert_kinds("x in [0..2]", "x^4 - 4*x^2 + 4 = 0;", &[Unique]);
    assert_kinds("x in [-1..2]", "exp(x) = 1 + x;", &[Exists]);
    let outcome = complete("x in [0..2]", "(x - cos(x))^2 = 0;");
    assert_eq!(
        (kinds(&outcome), outcome.boxes[0].reason),
        (vec![Unknown], Some(Reason::MultipleRoot))
    );
}

#[test]
fn a_solution_that_is_a_whole_box_is_unique() {
    assert_kinds("x in [-5..5]", "sqrt(x) = 0;", &[Unique]);
    assert_kinds("x in [-5..5]", "x^2 <= 0;", &[Exists]);
}

#[test]
fn roots_closer_than_the_precision_are_told_apart() {
    assert_kinds("x in [0..2]", "(x - 1)*(x - 1 - 1e-10) = 0;", &[Unique; 2]);
}

#[test]
fn an_ill_conditioned_polynomial_is_recentred_instead_of_split() {
    // The product of `x - k/2` for k up to 18, multiplied out.
    let mut coefficients = vec![fraction(1, 1)];
    for k in 1..=18 {
        coefficients.push(fraction(0, 1));
        for index in (1..coefficients.len()).rev() {
            coefficients[index] = &coefficients[index] - &coefficients[index - 1] * fraction(k, 2);
        }
    }
    let terms = coefficients
        .iter()
        .rev()
        .zip(0..)
        .map(|(weight, power)| format!("({weight})*x^{power} + "));
    let outcome = complete("x in [-50..50]", &(terms.collect::<String>() + "0 = 0;"));
    assert_eq!(kinds(&outcome), [Unique; 18]);
    assert!(outcome.stats.splits < 5000, "{} splits", outcome.stats.splits);
}

#[test]
fn whole_numbers_are_checked_exactly() {
    assert_kinds("int a, b in [-1e9..1e9]", "a*b = 91;", &[Unique; 8]);
    assert_kinds("int k", "k^2 = 49 + 1e-30;", &[]);
    // Here doubles are 16 apart, and the domain's bound is no whole number.
    let outcome = complete("int k in [1e17 + 0.5..1e17 + 40]", "k = 1e17 + 0.5;");
    assert!(kinds(&outcome).iter().all(|&kind| kind == Unknown), "{outcome:?}");
}

#[test]
fn inner_boxes_hold_only_solutions() {
    let outcome = search("x, y in [-2..2]", "x^2 + y^2 < 1; sqrt(x) >= 0;", |settings| {
        settings.precision = Some(0.02)
    });
    let mut area = 0.0;
    for found in outcome.boxes.iter().filter(|found| found.kind == Inner) {
        let [x, y] =
            [0, 1].map(|axis| exact(found.bounds[axis].hi().max(-found.bounds[axis].lo())));
        assert!(&x * &x + &y * &y < fraction(1, 1) && found.bounds[0].lo() >= 0.0, "{found:?}");
        area += found.bounds[0].width() * found.bounds[1].width();
    }
    assert!((1.5..std::f64::consts::FRAC_PI_2).contains(&area), "{area}");
}

#[test]
fn an_inner_box_stops_short_of_a_bound_that_is_no_double() {
    let outcome = complete("x in [0.1..1]", "");
    assert_eq!(kinds(&outcome), [Unknown, Inner]);
    assert_eq!(kinds_at(&outcome, &[fraction(1, 10)]), [Unknown]);
}

#[test]
fn a_variable_fixed_between_two_doubles_does_not_flood_a_region() {
    assert_kinds("x in [0.1..0.1]; y in [0..1]", "x + y <= 2;", &[Exists]);
}

#[test]
fn a_box_on_a_curve_is_proved_to_meet_it() {
    let outcome =
        search("x, y in [0..2]", "x^2 + y^2 = 1;", |settings| settings.precision = Some(0.05));
    assert!(kinds(&outcome).contains(&Exists));
    for found in outcome.boxes.iter().filter(|found| found.kind == Exists) {
        let norm = |x: f64, y: f64| exact(x) * exact(x) + exact(y) * exact(y);
        let (x, y) = (found.bounds[0], found.bounds[1]);
        assert!(
            (norm(x.lo(), y.lo())..=norm(x.hi(), y.hi())).contains(&fraction(1, 1)),
            "{found:?}"
        );
    }
}

#[test]
fn a_continuum_in_a_square_system_ends_without_a_unique_box() {
    for constraint in ["sin(x)^2 + cos(x)^2 = 1;", "x/x = 1;", "abs(x) = x;", "floor(x) = 2;"] {
        let outcome = complete("x in [-1e6..1e6]", constraint);
        assert!(
            outcome.boxes.len() <= 4 && !kinds(&outcome).contains(&Unique),
            "{constraint} {outcome:?}"
        );
        assert!(!kinds_at(&outcome, &[fraction(7, 3)]).is_empty(), "{constraint}");
    }
}

#[test]
fn a_root_beyond_the_doubles_exists() {
    let outcome = complete("x", "x = 1e400;");
    assert_eq!((kinds(&outcome), outcome.boxes[0].reason), (vec![Exists], Some(Reason::Overflow)));
}

#[test]
fn terms_that_cancel_far_out_leave_no_box_there() {
    assert_kinds("x, y", "x^3 - 3*x*y^2 = 1; 3*x^2*y - y^3 = 0;", &[Unique; 3]);
}

#[test]
fn a_stopped_search_says_why_and_leaves_the_rest_pending() {
    type Change = fn(&mut Settings);
    let stops: [(Status, Change); 3] = [
        (Status::FirstSolution, |settings| settings.first = true),
        (Status::BoxLimit, |settings| settings.max_boxes = Some(3)),
        (Status::TimeLimit, |settings| settings.time_limit = Some(Duration::ZERO)),
    ];
    for (status, change) in stops {
        let outcome = search("x in [0.5..99.5]", "sin(pi*x) = 0;", change);
        assert_eq!(outcome.status, status);
        assert!(kinds(&outcome).contains(&Pending));
        assert_eq!(kinds(&outcome).contains(&Unique), status != Status::TimeLimit);
        assert!(
            (1..100).all(|root| !kinds_at(&outcome, &[fraction(root, 1)]).is_empty()),
            "{status:?}"
        );
    }
}

#[test]
fn a_root_that_is_a_simple_fraction_is_enclosed_as_tightly_as_doubles_can() {
    let outcome = complete("x, y in [0..9]", "x^2 + y^2 = 10/9; y = 3*x;");
    let bounds: Vec<_> = outcome.boxes[0].bounds.iter().map(|b| (b.lo(), b.hi())).collect();
    assert_eq!(bounds, [(1.0 / 3.0, (1.0_f64 / 3.0).next_up()), (1.0, 1.0)]);
}

#[test]
fn a_chain_too_long_for_quad_gives_both_its_solutions() {
    let variables = "u : array[1..250] in [-10..10];
        Function: at(i) = if i in 1..250 then u[i] else 0";
    let bratu = "[i in 1..250]: at(i - 1) - 2*u[i] + at(i + 1) + exp(u[i])/251^2 = 0;";
    assert_kinds(variables, bratu, &[Unique; 2]);
}

#[test]
fn a_fixed_integer_must_be_whole() {
    let with = |value: &str, constraints| {
        kinds(&complete(&format!("int k in [{value}..{value}]; x in [0..2]"), constraints))
    };
    assert_eq!(with("3", "x^2 = k;"), [Unique]);
    for constraints in ["x^2 = k + 1;", "x = k;", "(x - k)^2 = 0;", "x <= k;"] {
        let found = with("1 + exp(-50)", constraints);
        assert!(
            found.iter().all(|kind| [Boundary, Unknown].contains(kind)),
            "{constraints} {found:?}"
        );
    }
}

#[test]
fn a_point_that_is_found_twice_is_unique_once() {
    let constraints = "x*abs(x) = x^2; y*abs(y) = y^2; x^2 = y^2;";
    let outcome = search("x, y in [-30..30]", constraints, |settings| {
        (settings.filter, settings.precision) = (qmod::Filter::Hull, Some(0.1));
    });
    let at_origin = kinds_at(&outcome, &[fraction(0, 1), fraction(0, 1)]);
    assert_eq!(at_origin.iter().filter(|&&kind| kind == Unique).count(), 1, "{at_origin:?}");
}

#[test]
fn huge_exponents_add_up() {
    for power in [
        "x^(2^30)*x^(2^30)*x^(2^30)",
        "(x^(2^30)*x^(2^29))^2",
        "(x^(2^29)*x^(2^30) + 0*x)*x^(3*2^28)*x^(3*2^28)",
    ] {
        let outcome = complete("x in [0.5..9]", &format!("{power} = 2*x;"));
        let root = (2.0_f64.ln() / (3.0 * 2.0_f64.powi(30) - 1.0)).exp();
        assert_eq!(kinds(&outcome), [Unique], "{power}");
        assert!((outcome.boxes[0].bounds[0].midpoint() - root).abs() < 1e-14, "{power}");
    }
}
