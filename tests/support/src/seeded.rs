//! Repeatable random cases, and exact arithmetic to judge them by.

use dashu_ratio::RBig;
use fastrand::Rng;

/// Runs a property on the same cases every time. `QMOD_TEST_SCALE=100` runs 100 times as many.
pub fn for_seeds(count: u64, mut property: impl FnMut(&mut Rng)) {
    let scale = std::env::var("QMOD_TEST_SCALE")
        .map_or(1, |text| text.parse().expect("QMOD_TEST_SCALE must be a whole number"));
    (0..count * scale).for_each(|seed| property(&mut Rng::with_seed(seed)));
}

pub fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}

/// A double in `[-1, 1]` that uses all its bits.
pub fn signed_unit(random: &mut Rng) -> f64 {
    (2.0 * random.f64() - 1.0) / 1.000_001
}

pub fn exact(x: f64) -> RBig {
    RBig::try_from(x).expect("the double is finite")
}

pub fn fraction(numerator: i64, denominator: i64) -> RBig {
    RBig::from(numerator) / RBig::from(denominator)
}

/// Whether `lo <= value <= hi`, exactly.
pub fn is_between(lo: f64, hi: f64, value: &RBig) -> bool {
    (lo == f64::NEG_INFINITY || lo.is_finite() && exact(lo) <= *value)
        && (hi == f64::INFINITY || hi.is_finite() && *value <= exact(hi))
}
