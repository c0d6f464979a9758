//! The certificate against wrong guesses, and the basis against known counts.

use dashu_int::IBig;

use super::certificate::reduces_to_zero;
use super::{Basis, Builder};
use crate::modular::Field;
use crate::tests::{equations, run};

/// Whether the certificate passes the last equation as a consequence of the others.
fn is_certified(body: &str) -> bool {
    let mut polynomials = equations("x, y", body);
    let claim = polynomials.split_off(polynomials.len() - 1);
    let mut basis = Basis::default();
    for polynomial in polynomials {
        basis.adopt(polynomial).unwrap();
    }
    let claim = basis.store(claim).unwrap()[0];
    run(async |meter| {
        let mut builder = Builder::new(&basis);
        builder.add_pending(claim, meter).await.unwrap();
        let matrix = builder.finish(meter).await.unwrap();
        reduces_to_zero(&matrix, &mut basis, meter).await.unwrap()
    })
}

#[test]
fn a_claim_that_is_true_only_modulo_the_first_primes_is_rejected() {
    assert!(is_certified("3*x = 2*y; y = 7; 9*x^2 = 196"));
    for count in 0..5 {
        let modulus: IBig = Field::all().take(count).map(|field| field.modulus.clone()).product();
        assert!(!is_certified(&format!("3*x = 2*y; y = 7; 9*x^2 = 196 + {modulus}")));
    }
}

#[test]
fn the_bound_allows_for_growth_along_chains() {
    // Every coefficient is short, and the remainder is the modulus: it is written in base 2^16.
    let modulus = &Field::all().next().unwrap().modulus;
    let digit = |place: usize| (modulus >> (16 * place)) & IBig::from(0xffff);
    let sum = |power: fn(usize) -> usize| {
        (0..28)
            .map(|place| format!("{}*x^{}", digit(place), power(place)))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    assert!(!is_certified(&format!("x = 65536; {} = 0", sum(|place| place))));
    // Here it is the numerator of a remainder that is small.
    assert!(!is_certified(&format!("65536*x = 1; {} = 0", sum(|place| 27 - place))));
}

#[test]
fn the_cyclic_system_has_its_known_number_of_solutions() {
    let body = "a + b + c + d + e = 0; a*b + b*c + c*d + d*e + e*a = 0;
        a*b*c + b*c*d + c*d*e + d*e*a + e*a*b = 0;
        a*b*c*d + b*c*d*e + c*d*e*a + d*e*a*b + e*a*b*c = 0; a*b*c*d*e = 1";
    let equations = equations("a, b, c, d, e", body);
    run(async |meter| {
        let mut basis = Basis::default();
        basis.extend(&equations, meter).await.unwrap();
        assert_eq!(basis.count_standard(5, 100, meter).await, Some(70));
    });
}
