//! The error bounds of weighted sums, judged in exact arithmetic.

use fastrand::Rng;

use super::sum::{Part, Sum};
use crate::interval::Interval;
use crate::ir::{Rational, enclose};
use crate::testing::{exact, for_seeds, fraction, holds, pick, signed_unit};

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
