//! What the presolve deduces, and what it must not.

use qmod_model::Model;
use qmod_model::limits::{Limits, Stop};

use super::{Presolved, Scope, deduce, rewrite};
use crate::testing::{compiled, presolved};

fn model(constraints: &str) -> Model {
    compiled(&format!("Variable: x, y, z in [-9..9]; Body: solve system all {constraints}"))
}

fn deduced(model: &Model) -> Presolved<'_> {
    let mut presolved = presolved(model);
    deduce(&mut presolved, Scope::Full).unwrap();
    presolved
}

fn recentred<'m>(presolved: &Presolved<'m>, centre: &[f64]) -> Option<Presolved<'m>> {
    Some(Presolved::recentred(presolved.problem(), centre, &Limits::default())?.0)
}

fn implied(constraints: &str) -> Vec<bool> {
    let model = model(constraints);
    let problem = deduced(&model).problem().clone();
    (0..model.constraints.len()).map(|index| problem.is_implied(index)).collect()
}

#[test]
fn rewriting_heeds_the_limits() {
    let outcome = rewrite(&model("x*y = 1;"), Scope::Full, &Limits::stopped()).map(drop);
    assert_eq!(outcome, Err(Stop::Interrupted));
}

#[test]
fn equal_sums_and_products_are_one_term() {
    let model = model("x*y + 2*z = 1; z + y*x + z - 1 <= 0;");
    let presolved = deduced(&model);
    assert_eq!(presolved.constraints()[0].term, presolved.constraints()[1].term);
}

#[test]
fn of_equations_that_imply_one_another_one_stays() {
    assert_eq!(implied("x*y = 1; 3*x*y = 3; 0.1*x*y = 0.1;"), [false, true, true]);
    assert_eq!(implied("x + y = 1; y + z = 2; x - z = -1;"), [false, false, true]);
}

#[test]
fn a_multiple_is_implied_but_its_factor_is_not() {
    assert_eq!(implied("z*(x^2 + y^2 - 1) = 0; x^2 + y^2 = 1;"), [true, false]);
}

#[test]
fn equations_that_differ_by_less_than_rounding_are_not_implied() {
    assert_eq!(implied("x + y = 1; x + y = 1 + 1e-40;"), [false, false]);
    assert_eq!(implied("x + y = 1; x + (1 + 1e-40)*y = 1;"), [false, false]);
    assert_eq!(implied("x + y = pi; x + y = pi + 1e-40;"), [false, false]);
    assert_eq!(implied("x + pi*y = 1; x + (pi + 1e-40)*y = 1;"), [false, false]);
}

#[test]
fn an_inequality_implies_nothing() {
    assert_eq!(implied("x*y <= 1; x*y = 1; 2*x*y < 2;"), [false, false, false]);
}

#[test]
fn spheres_lose_their_squares() {
    let spheres = "x^2 + y^2 + z^2 = 9; (x - 1)^2 + y^2 + z^2 = 8; x^2 + (y - 2)^2 + z^2 = 5;";
    let model = model(spheres);
    let mut presolved = presolved(&model);
    let polynomials = deduce(&mut presolved, Scope::Full).unwrap().unwrap();
    let rows = polynomials.rows(presolved.constraints(), &polynomials.expansion);
    assert_eq!(rows.iter().map(|row| row.0.degree()).collect::<Vec<_>>(), [2, 1, 1]);
}

#[test]
fn a_term_that_cancels_keeps_its_condition() {
    for constraint in
        ["y + log(x) + z - log(x) = 0;", "y + 0/x = 0;", "(y - 1 - y + 1)*sqrt(x) + z = 0;"]
    {
        let model = model(constraint);
        let presolved = recentred(&deduced(&model), &[1.0, 2.0, 3.0]).unwrap();
        assert!(!presolved.terms.is_total(presolved.constraints()[0].term), "{constraint}");
    }
}

#[test]
fn recentring_gives_up_when_it_would_take_too_long() {
    let recentre = |degree: u32| {
        let sum = format!("Sum(k in 1..{degree}) x^k");
        let model = compiled(&format!("Variable: x; Body: solve system all {sum} = 1;"));
        recentred(&presolved(&model), &[0.123_456_789]).is_some()
    };
    assert!(recentre(20));
    assert!(!recentre(300));
}

fn defined(text: &str) -> Vec<usize> {
    deduced(&compiled(text)).definitions.iter().map(|definition| definition.variable).collect()
}

#[test]
fn named_subexpressions_are_substituted_in_order() {
    let text = "Variable: x, y in [-9..9]; s, p; Body: solve system all
                s = 2*p*x; p = x*y; s + y = 1; 2*x^2*y + y = 1;";
    assert_eq!(defined(text), [3, 2]);
    let substituted = deduced(&compiled(text)).substituted;
    assert_eq!(substituted[2].term, substituted[3].term);
}

#[test]
fn cycles_recurrences_and_bounded_sums_define_nothing() {
    for text in [
        "Variable: x, y; Body: solve system all x = sin(y); y = cos(x);",
        "Variable: x, y; Body: solve system all x = x*y; x^2 + y^2 = 2;",
        "Variable: x, y in [0..1]; Body: solve system all x = 1 - y; x^2 = 2*y^2 + 0.1;",
        "Variable: x : array[0..20]; Body: solve system all
         [i in 1..20]: x[i] = x[i - 1] + x[i - 1]^2/20; x[0]*x[20] = 1;",
    ] {
        assert_eq!(defined(text), [0; 0], "{text}");
    }
}

#[test]
fn a_sum_that_is_written_out_is_named() {
    let parts = |constraint: &str| {
        let model = compiled(&format!(
            "Variable: x : array[1..9]; Body: solve system all [i in 1..9]: {constraint}"
        ));
        let Presolved { terms, shared_sum, substituted, .. } = deduced(&model);
        shared_sum
            .map(|sum| [sum, substituted[0].term].map(|term| terms.get(term).operands().len()))
    };
    assert_eq!(parts("x[i]^3 + Sum(j in 1..9 | j <> i) x[j] = i;"), Some([9, 3]));
    assert_eq!(parts("(Sum(j in 1..9 | j <> i) x[i]*x[j]^2) - 2*x[i] = 1;"), Some([9, 3]));
    assert_eq!(parts("x[i]^3 + Sum(j in 1..9 | j <> i) log(x[j]) = i;"), None);
}
