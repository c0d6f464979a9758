//! Residues and lifting, against exact arithmetic.

use dashu_int::IBig;
use qmod_testing::for_seeds;

use super::field::MAX_PRODUCTS;
use super::{Accumulator, Field, Images, Lifter};
use crate::integer::bits;
use crate::tests::{random_integer, run};

#[test]
fn every_field_has_its_promised_size() {
    assert!(Field::all().all(|field| bits(&field.modulus) > Field::BITS));
}

#[test]
fn long_sums_of_the_largest_residues_do_not_overflow() {
    let field = Field::all().next().unwrap();
    // In Montgomery's form, minus the inverse of 2^32 is one less than the prime.
    let largest = field.neg(&field.inverse(&field.integer(&(IBig::ONE << 32))).unwrap());
    let count = 5 * MAX_PRODUCTS;
    let expected = field.mul(&field.mul(&largest, &largest), &field.small(count as u32));
    assert_eq!(field.dot(std::iter::repeat_n((&largest, &largest), count)), expected);
    let mut accumulator = Accumulator::new(&field, 1);
    for _ in 0..count {
        accumulator.add(&largest, [(0, &largest)].into_iter());
    }
    assert_eq!(accumulator.take(0), expected);
}

#[test]
fn integers_come_back_from_their_images() {
    for_seeds(50, |random| {
        let count = random.usize(1..12);
        let values: Vec<_> =
            (0..20).map(|_| random_integer(random, count * Field::BITS - 4)).collect();
        let mut images = Images::default();
        for field in Field::all().skip(random.usize(..3)).take(count) {
            images.push(&field, field.integers(&values)).unwrap();
        }
        assert_eq!(run(async |meter| images.integers(meter).await), values);
    });
}

#[test]
fn fractions_come_back_from_their_images() {
    for_seeds(50, |random| {
        let mut draw = || (0..10).map(|_| random_integer(random, 500)).collect::<Vec<_>>();
        let (numerators, denominators) = (draw(), draw());
        let denominators: Vec<IBig> = denominators.into_iter().map(|value| value * 2 + 1).collect();
        let mut lifter = Lifter::default();
        let guess = Field::all().find_map(|field| {
            let quotient =
                |(a, b)| Some(field.mul(&field.integer(a), &field.inverse(&field.integer(b))?));
            let image =
                numerators.iter().zip(&denominators).map(quotient).collect::<Option<_>>()?;
            run(async |meter| lifter.push(&field, image, meter).await).unwrap()
        });
        let guess = guess.unwrap();
        for (index, lifted) in guess.numerators.iter().enumerate() {
            assert_eq!(lifted * &denominators[index], &numerators[index] * &guess.denominator);
        }
    });
}
