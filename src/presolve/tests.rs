//! What the presolve deduces, and what it must not.

use super::polynomial::MAX_EXPONENT;
use super::{Presolved, Term, Terms};
use crate::testing::compiled;

fn flattened(constraints: &str) -> Presolved {
    crate::testing::presolved(&compiled(&format!(
        "Variable: x, y, z in [-9..9]; Body: solve system all {constraints}"
    )))
}

fn deduced(constraints: &str) -> Presolved {
    let mut presolved = flattened(constraints);
    presolved.deduce(true).unwrap();
    presolved
}

fn implied(constraints: &str) -> Vec<bool> {
    deduced(constraints).constraints.iter().map(|constraint| constraint.is_implied).collect()
}

#[test]
fn equal_sums_and_products_are_one_term() {
    let presolved = deduced("x*y + 2*z = 1; z + y*x + z - 1 <= 0;");
    assert_eq!(presolved.constraints[0].term, presolved.constraints[1].term);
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
    let mut presolved = flattened(spheres);
    let form = presolved.deduce(true).unwrap().unwrap();
    let rows = form.rows(&presolved.constraints, &form.expansion);
    assert_eq!(rows.iter().map(|row| row.0.degree()).collect::<Vec<_>>(), [2, 1, 1]);
}

#[test]
fn a_term_that_cancels_keeps_its_condition() {
    for constraint in
        ["y + log(x) + z - log(x) = 0;", "y + 0/x = 0;", "(y - 1 - y + 1)*sqrt(x) + z = 0;"]
    {
        let mut presolved = deduced(constraint);
        presolved.recentre(&[1.0, 2.0, 3.0]);
        assert!(!presolved.terms.is_total(presolved.constraints[0].term), "{constraint}");
    }
}

#[test]
fn exponents_beyond_the_largest_are_nested() {
    let mut terms = Terms::new(1);
    let x = terms.ids().next().unwrap();
    let product = terms.power_product(vec![(x, MAX_EXPONENT - 1); 5]);
    let Term::Product(product) = terms.get(product) else { panic!("not a product") };
    let &[(base, rest), (power, 4)] = product.factors() else { panic!("{product:?}") };
    assert_eq!((base, rest), (x, MAX_EXPONENT - 5));
    assert!(
        matches!(terms.get(power), Term::Product(inner) if inner.factors() == [(x, MAX_EXPONENT)])
    );
}

#[test]
fn recentring_gives_up_when_it_would_take_too_long() {
    let recentre = |degree: u32| {
        let sum = format!("Sum(k in 1..{degree}) x^k");
        let model = compiled(&format!("Variable: x; Body: solve system all {sum} = 1;"));
        crate::testing::presolved(&model).recentre(&[0.123_456_789])
    };
    assert!(recentre(20).is_some());
    assert_eq!(recentre(300), None);
}
