//! The arithmetic on big integers, against plain exact arithmetic.

use dashu_base::Abs;
use dashu_int::IBig;
use fastrand::Rng;
use qmod_model::{Rational, enclose};
use qmod_testing::for_seeds;

use super::shift::shift_by_one;
use super::{Univariate, real_roots};
use crate::integer::{dyadic, enclose_dyadic};
use crate::modular::Field;
use crate::tests::{random_integer, run};

fn random_polynomial(random: &mut Rng, max_len: usize) -> Univariate {
    let lower =
        (0..random.usize(..max_len)).map(|_| random_integer(random, 400)).collect::<Vec<_>>();
    Univariate::new([lower, vec![random_integer(random, 400) * 2 + 1]].concat())
}

fn product(a: &Univariate, b: &Univariate) -> Univariate {
    let mut product = Univariate::default();
    for (power, factor) in a.0.iter().enumerate() {
        run(async |meter| product.add_multiple(factor, power, b, meter).await);
    }
    product
}

fn value(f: &Univariate, x: &Rational) -> Rational {
    f.0.iter().rev().fold(Rational::ZERO, |sum, c| sum * x + Rational::from(c.clone()))
}

#[test]
fn a_shift_moves_the_values() {
    for_seeds(100, |random| {
        let f = random_polynomial(random, 100);
        let mut shifted = f.clone();
        run(async |meter| shift_by_one(&mut shifted.0, meter).await).unwrap();
        let x = Rational::from(random.i32(..));
        assert_eq!(value(&shifted, &x), value(&f, &(x + Rational::ONE)));
    });
}

#[test]
fn a_ball_holds_the_values_nearby() {
    for_seeds(500, |random| {
        let (f, mantissa) = (random_polynomial(random, 12), random_integer(random, 300));
        let (exponent, precision) = (random.isize(-350..50), random.usize(48..400));
        let ball = run(async |meter| f.near(&mantissa, exponent, precision, meter).await);
        let step = dyadic(&random.i8(-1..=1).into(), -(precision as isize));
        let x = dyadic(&mantissa, exponent) * (Rational::ONE + step);
        let error = value(&f, &x) - dyadic(&ball.centre, ball.exponent);
        assert!(error.abs() <= dyadic(&IBig::ONE, ball.exponent + ball.error_bits as isize));
    });
}

#[test]
fn a_dyadic_number_is_enclosed_tightly() {
    for_seeds(2000, |random| {
        let (mantissa, exponent) = (random_integer(random, 120), random.isize(-1200..1100));
        assert_eq!(enclose_dyadic(&mantissa, exponent), enclose(&dyadic(&mantissa, exponent)));
    });
}

#[test]
fn division_is_exact_or_refused() {
    for_seeds(100, |random| {
        let factor = Univariate::new(vec![random_integer(random, 99), IBig::ONE]);
        let divisor = product(&random_polynomial(random, 8), &factor).primitive();
        let quotient = random_polynomial(random, 8);
        let mut dividend = product(&divisor, &quotient);
        run(async |meter| {
            assert_eq!(dividend.divided_by(&divisor, meter).await, Ok(Some(quotient)));
            let unseen: IBig =
                Field::all().take(random.usize(..6)).map(|field| field.modulus.clone()).product();
            dividend.add_multiple(&unseen, 0, &Univariate::one(), meter).await;
            assert_eq!(dividend.divided_by(&divisor, meter).await, Ok(None));
        });
    });
}

#[test]
fn a_root_modulo_the_first_primes_is_no_root() {
    // The dividend is small, but its remainder at this root is a multiple of the modulus.
    let root = Field::all().next().unwrap().modulus.clone() + IBig::ONE;
    let [dividend, divisor] = [IBig::ONE, root].map(|root| Univariate::new(vec![-root, IBig::ONE]));
    run(async |meter| {
        assert_eq!(dividend.divided_by(&divisor, meter).await, Ok(None));
        assert_eq!(dividend.split_by(&divisor, meter).await.unwrap().0, Univariate::one());
    });
}

#[test]
fn every_real_root_is_isolated_in_order() {
    for_seeds(150, |random| {
        // Roots on the ends and middles of cells, and very near to those and to one another.
        let mut roots = Vec::new();
        for _ in 0..random.usize(1..10) {
            let centre = dyadic(
                &random.i8(-8..=8).into(),
                if random.bool() { 0 } else { random.isize(-70..70) },
            );
            roots.push(
                centre
                    + dyadic(&random.i8(-1..=1).into(), -random.isize(0..90)) / Rational::from(3),
            );
        }
        roots.sort();
        roots.dedup();
        let mut f = Univariate::new(vec![IBig::ONE, IBig::ZERO, IBig::ONE << random.usize(..99)]);
        for root in &roots {
            f = product(
                &f,
                &Univariate::new(vec![root.numerator().clone(), -root.denominator().as_ibig()]),
            );
        }
        run(async |meter| {
            let found = real_roots(&f, meter).await.unwrap();
            assert_eq!(found.len(), roots.len());
            let identity = Univariate::new(vec![IBig::ZERO, IBig::ONE]);
            for (mut found, root) in found.into_iter().zip(&roots) {
                let ball = found.value(&f, &identity, 300, meter).await.unwrap();
                assert!(
                    (dyadic(&ball.centre, ball.exponent) - root).abs() <= dyadic(&IBig::ONE, -200)
                );
            }
        });
    });
}
