//! What is reported for `minimize` and `maximize`.

use dashu_ratio::RBig;
use fastrand::Rng;
use qmod::{Kind, Outcome, ResultBox, Status};
use qmod_testing::{exact, for_seeds, fraction, is_between, pick};

use crate::harness::{every_method, kinds, kinds_at, settings, solve};

pub fn optimize(variables: &str, body: &str) -> Outcome {
    solve(&format!("Variable: {variables}; Body: {body};"), &settings())
}

#[track_caller]
pub fn assert_optimum(outcome: &Outcome, optimum: RBig) {
    let objective = outcome.objective.expect("the model is feasible");
    assert_eq!((outcome.status, kinds(outcome)), (Status::Complete, vec![Kind::Exists]));
    assert!(is_between(objective.lo(), objective.hi(), &optimum), "{objective:?}");
    assert!(objective.width() <= 1e-6 * objective.lo().abs().max(1.0), "{objective:?}");
}

#[test]
fn the_optimum_is_enclosed_within_the_gap() {
    assert_optimum(&optimize("x in [-9..9]", "minimize (x^2 - 2)^2 + 1/3"), fraction(1, 3));
    assert_optimum(
        &optimize("x, y", "maximize 3*x + 4*y subject to x^2 + y^2 = 1"),
        fraction(5, 1),
    );
    assert_optimum(&optimize("x in [0.1..2]", "minimize x"), fraction(1, 10));
    assert_optimum(&optimize("int k; x in [0..1]", "minimize (k - 2.4)^2 + x"), fraction(4, 25));
}

#[test]
fn a_lone_point_past_a_jump_is_not_skipped() {
    let outcome = optimize("x in [-1..2]", "minimize x^2 + (if x = 1 then -5 else 0)");
    assert!(outcome.objective.is_some_and(|objective| objective.contains(-4.0)), "{outcome:?}");
}

#[test]
fn an_infeasible_model_has_no_objective() {
    let outcome = optimize("x, y in [-3..3]", "minimize x subject to x^2 + y^2 = 1; x + y >= 1.5");
    assert_eq!(
        (outcome.status, outcome.objective, outcome.boxes),
        (Status::Complete, None, vec![])
    );
}

#[test]
fn an_unbounded_model_is_reported_so() {
    let outcome = optimize("x; y in [1..2]", "maximize x*y");
    assert_eq!(outcome.status, Status::Unbounded);
    assert_eq!(outcome.objective.map(|objective| objective.hi()), Some(f64::INFINITY));
}

#[test]
fn an_equation_is_never_relaxed_by_a_tolerance() {
    // Each second equation misses by 1e-30, which doubles cannot see. Closed forms see the first miss.
    let outcome = optimize("x in [0..2]", "minimize x subject to x^2 = 2; x^3 = 2*sqrt(2) + 1e-30");
    assert_eq!((outcome.status, kinds(&outcome)), (Status::Complete, vec![]));
    let outcome = optimize("x in [0..2]", "minimize x subject to x*exp(x) = 1; x + log(x) = 1e-30");
    assert_eq!(outcome.status, Status::Undecided);
    assert_eq!(outcome.objective.map(|objective| objective.hi()), Some(f64::INFINITY));
    assert!(!kinds(&outcome).contains(&Kind::Exists));
}

#[test]
fn all_optima_gives_one_box_for_each() {
    let mut settings = settings();
    settings.all_optima = true;
    let outcome =
        solve("Variable: x, y in [-3..3]; Body: minimize (x^2 - 1)^2 + (y - x/3)^2;", &settings);
    assert_eq!(kinds(&outcome), [Kind::Exists; 2]);
    for sign in [-1, 1] {
        assert_eq!(kinds_at(&outcome, &[fraction(sign, 1), fraction(sign, 3)]), [Kind::Exists]);
    }
}

/// A quadratic in `x` and `y` that is zero at the origin.
struct Quadratic([RBig; 5]);

impl Quadratic {
    fn new(random: &mut Rng) -> Self {
        Self([(); 5].map(|()| fraction(2 * random.i64(-500..500) + 1, 333)))
    }

    fn text(&self) -> String {
        let terms = self.0.iter().zip(["x", "y", "x^2", "x*y", "y^2"]);
        terms
            .map(|(weight, monomial)| format!("({weight})*{monomial}"))
            .collect::<Vec<_>>()
            .join(" + ")
    }

    /// The least and greatest values at the corners of a box too small to show any curvature.
    fn range(&self, found: &ResultBox) -> [RBig; 2] {
        let [xs, ys] =
            [0, 1].map(|axis| [found.bounds[axis].lo(), found.bounds[axis].hi()].map(exact));
        let [a, b, c, d, e] = &self.0;
        let value = |x: &RBig, y: &RBig| (a + c * x + d * y) * x + (b + e * y) * y;
        let mut values: Vec<_> = xs.iter().flat_map(|x| ys.iter().map(|y| value(x, y))).collect();
        values.sort();
        [values[0].clone(), values[3].clone()]
    }
}

#[test]
fn the_reported_box_is_feasible_and_its_value_is_enclosed() {
    for_seeds(100, |random| {
        let [cost, equation, inequality] = [(); 3].map(|()| Quadratic::new(random));
        let has_equation = random.bool();
        let text = format!(
            "Variable: x, y in [-1.1..0.7]; Body: minimize {} subject to {} {} 0; {} <= 0.1;",
            cost.text(),
            equation.text(),
            if has_equation { "=" } else { "<=" },
            inequality.text()
        );
        let mut settings = pick(random, &every_method());
        settings.gap = Some(1e-3);
        let outcome = solve(&text, &settings);
        let context = format!("{text}\n{outcome:?}");
        assert_eq!(
            (outcome.status, kinds(&outcome)),
            (Status::Complete, vec![Kind::Exists]),
            "{context}"
        );
        let (found, objective) = (&outcome.boxes[0], outcome.objective.expect(&context));
        let meets_domain = |axis: usize| {
            exact(found.bounds[axis].hi()) >= fraction(-11, 10)
                && exact(found.bounds[axis].lo()) <= fraction(7, 10)
        };
        let ([least, most], [cheapest, dearest]) = (equation.range(found), cost.range(found));
        assert!(meets_domain(0) && meets_domain(1), "{context}");
        assert!(least <= RBig::ZERO && (most >= RBig::ZERO || !has_equation), "{context}");
        assert!(inequality.range(found)[0] <= fraction(1, 10), "{context}");
        assert!(cheapest <= exact(objective.hi()) && exact(objective.lo()) <= dearest, "{context}");
        assert!(objective.lo() <= 0.0, "the origin is feasible: {context}");
    });
}

#[test]
fn an_inequality_between_integers_may_be_tight_at_the_optimum() {
    let outcome = optimize(
        "int a, b in [1..20]; x in [-1e8..1e8]",
        "minimize 3*b - a subject to a <= b; x = sqrt(a + 9*b); x/a >= 1.3;",
    );
    assert_optimum(&outcome, RBig::from(2));
}

#[test]
fn an_objective_appears_unbounded_only_where_it_plunges() {
    for objective in ["1/x", "1e10 + 1/x", "-1e-20/x^2"] {
        let outcome = optimize("x in [-1..1]", &format!("minimize {objective}"));
        assert_eq!(outcome.status, Status::Unbounded, "{objective}");
    }
    for objective in ["-1e10 + sin(x)/x", "-1e200 - sin(x)/x", "-1e120*sin(x)/x"] {
        let outcome = optimize("x in [-1..1]", &format!("minimize {objective}"));
        assert_ne!(outcome.status, Status::Unbounded, "{objective}");
    }
}

#[test]
fn no_gap_is_wide_enough_without_a_feasible_point() {
    let mut settings = settings();
    settings.gap = Some(2.0);
    let outcome = solve("Variable: x in [800..1000]; Body: minimize exp(x);", &settings);
    assert_eq!(outcome.status, Status::Undecided);
}

#[test]
fn a_fixed_integer_that_is_not_whole_gives_no_feasible_point() {
    let variables = "int k in [1 + exp(-50)..1 + exp(-50)]; x in [0..2]";
    let outcome = optimize(variables, "minimize (x - 1)^2 + k");
    assert!(!kinds(&outcome).contains(&Kind::Exists), "{outcome:?}");
}
