//! Seeded properties that need no C library. `tests/oracle` has the comparison with MPFR.

mod bands;
mod exactness;
mod reverse;
mod rounding;
mod samples;
mod shape;

use samples::Sampler;

use super::{Binary, Family, Interval, Unary};

const BINARY: [Binary; 4] = [Binary::Pow, Binary::Atan2, Binary::Min, Binary::Max];

/// With a few orders of each family.
fn unary_functions() -> impl Iterator<Item = Unary> {
    let members = |family| [0, 1, 2, 5].map(|order| Unary::Ordered(family, order));
    Unary::ALL.into_iter().chain(Family::ALL.into_iter().flat_map(members))
}

/// Runs a property on the same cases every time. `QMOD_TEST_SCALE=100` runs 100 times as many.
fn for_samples(mut property: impl FnMut(&mut Sampler)) {
    let scale = std::env::var("QMOD_TEST_SCALE")
        .map_or(1, |text| text.parse().expect("QMOD_TEST_SCALE must be a whole number"));
    let mut sampler = Sampler::new(1788);
    for _ in 0..10_000_u64 * scale {
        property(&mut sampler);
    }
}

/// Whether `x` keeps the invariant of its fields.
fn is_well_formed(x: Interval) -> bool {
    x == Interval::EMPTY || (x.lo <= x.hi && x.lo < f64::INFINITY && x.hi > f64::NEG_INFINITY)
}
