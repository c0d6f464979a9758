//! The error bounds of sums and polynomials, judged in exact arithmetic, and the structure of systems.

use fastrand::Rng;
use qmod_interval::Interval;
use qmod_model::{Rational, enclose};
use qmod_testing::{exact, for_seeds, fraction, pick, signed_unit};

use super::sum::{Part, Sum};
use super::univariate::Univariate;
use crate::testing::{self, compiled, holds};

/// A sum, domains for its operands, a corner of them, and the sum's value there.
struct Sample {
    sum: Sum,
    values: Vec<Interval>,
    corner: Vec<Rational>,
    total: Rational,
}

impl Sample {
    fn new(random: &mut Rng) -> Self {
        let scale = pick(random, &[1.0, 1.0, 1.0, 1e-9, 1e20, 1e-280, 1e-305, 1e-320, 1e306]);
        let constant = if random.bool() {
            Rational::ZERO
        } else {
            exact(scale * signed_unit(random)) / fraction(3, 1)
        };
        let (mut parts, mut values, mut corner, mut total) =
            (Vec::new(), Vec::new(), Vec::new(), constant.clone());
        let is_least = random.bool();
        for slot in 0..pick(random, &[1, 2, 3, 5, 20]) {
            let weight = match random.u8(..3) {
                0 => fraction(pick(random, &[-1, 1]), 1),
                1 => fraction(2 * random.i64(-99..99) + 1, 7),
                _ => exact(signed_unit(random)),
            };
            // An irrational weight is known only to some ulps, and may lie at either end of them.
            let tight = enclose(&weight);
            let blur = pick(random, &[0.0, 0.0, 40.0]) * f64::EPSILON * tight.magnitude();
            let blurred = pick(
                random,
                &[
                    Interval::new(tight.lo - blur, tight.hi),
                    Interval::new(tight.lo, tight.hi + blur),
                ],
            );
            parts.push(Part::new(slot, blurred).expect("the weight is sharp"));

            let x = scale * signed_unit(random);
            let width = scale * pick(random, &[0.0, 1e-14, 1e-3, 1.0, 1.0, 9.0]);
            let width = if random.u8(..30) == 0 { f64::INFINITY } else { width };
            let is_lower_end =
                (is_least == (tight.lo > 0.0)) != (random.u8(..=slot as u8 + 2) == 0);
            values.push(if is_lower_end {
                Interval::new(x, x + width)
            } else {
                Interval::new(x - width, x)
            });
            total += weight * exact(x);
            corner.push(exact(x));
        }
        Self { sum: Sum::new(enclose(&constant), parts.into()), values, corner, total }
    }
}

#[test]
fn the_image_of_a_sum_holds_its_exact_value() {
    for_seeds(5000, |random| {
        let Sample { sum, values, total, .. } = Sample::new(random);
        assert!(holds(sum.image(&values), &total), "{sum:?} over {values:?}");
        assert!(holds(sum.careful_image(&values), &total), "{sum:?} over {values:?}");
    });
}

#[test]
fn projecting_a_sum_keeps_every_operand() {
    for_seeds(5000, |random| {
        let Sample { sum, values, corner, total } = Sample::new(random);
        let tight = enclose(&total);
        let target = tight + pick(random, &[Interval::NON_NEGATIVE, Interval::NON_POSITIVE]);
        let target = pick(random, &[tight, target]);
        let mut bounds = Vec::new();
        sum.project(&values, target, &mut bounds);
        for (slot, bound) in bounds {
            assert!(
                holds(bound, &corner[slot]),
                "operand {slot} of {sum:?} over {values:?} in {target:?}"
            );
        }
    });
}

#[test]
fn the_image_and_preimage_of_a_polynomial_keep_a_point() {
    for_seeds(3000, |random| {
        // Repeated roots put turning points on one another, and the point on or beside one.
        let scale = pick(random, &[1.0, 1.0, 1e-8, 1e5, 1e-90, 1e90]);
        let roots = [(); 3].map(|()| scale * signed_unit(random));
        let mut coefficients = vec![fraction(2 * random.i64(-9..9) + 1, 7)];
        for _ in 0..random.usize(2..=7) {
            let root = exact(pick(random, &roots));
            coefficients.push(Rational::ZERO);
            for index in (1..coefficients.len()).rev() {
                coefficients[index] = &coefficients[index] - &coefficients[index - 1] * &root;
            }
        }
        let polynomial = Univariate::new(coefficients.iter().map(enclose).collect());
        let x = roots[0] + scale * signed_unit(random) * pick(random, &[0.0, 1e-9, 1.0, 1e30]);
        let value = coefficients.iter().fold(Rational::ZERO, |sum, c| sum * exact(x) + c);
        let mut reach = || scale * pick(random, &[0.0, 1e-15, 1e-3, 2.0, 1e100, f64::INFINITY]);
        let domain = Interval::new(x - reach(), x + reach());
        assert!(holds(polynomial.image(domain), &value), "{polynomial:?} at {x} in {domain:?}");
        let slack = pick(random, &[Interval::ZERO, Interval::ZERO, Interval::NON_NEGATIVE]);
        let preimage = polynomial.preimage(domain, enclose(&value) + slack);
        assert!(preimage.contains(x), "{polynomial:?} at {x} in {domain:?}: {preimage:?}");
    });
}

#[test]
fn the_image_and_preimage_of_a_polynomial_are_sharp() {
    let cubic = Univariate::new([1.0, 0.0, -3.0, 0.0].map(Interval::point).into());
    assert!(cubic.image(Interval::new(-1.5, 1.5)).is_subset_of(Interval::new(-2.001, 2.001)));
    let preimage = cubic.preimage(Interval::ENTIRE, Interval::point(18.0));
    assert!(preimage.contains(3.0) && preimage.width() < 0.01, "{preimage:?}");
    assert!(cubic.preimage(Interval::new(-9.0, 1.9), Interval::new(2.1, 5.0)).is_empty());
}

#[test]
fn a_system_is_split_into_blocks_in_the_order_of_solving() {
    let model = compiled(
        "Variable: a, b, c, d, e; Body: solve system all
         a*b + c = e; a - b^2 = 1; c + e^3 = d; d*e = 2; d + e^2 = 5;",
    );
    let mut blocks = testing::system(&testing::presolved(&model)).blocks().to_vec();
    for block in &mut blocks {
        block.sort_unstable();
    }
    assert_eq!(blocks, [vec![3, 4], vec![2], vec![0, 1]]);
}

#[test]
fn a_circuit_is_torn_at_the_variable_that_all_its_equations_share() {
    let model = compiled(
        "Variable: x : array[1..20]; total; Body: solve system all
         [i in 1..20]: x[i]^3 + total = i; total = Sum(i in 1..20) x[i];",
    );
    let system = testing::system(&testing::presolved(&model));
    let tearing = system.tearing().unwrap();
    assert_eq!((&tearing.tears[..], tearing.sequence.len()), (&[20][..], 20));
}
