//! The special functions. `tests/oracle/special.py` judges their enclosures by Arb.

mod bessel;
mod error_function;
mod family;
mod gamma;
mod modified_bessel;
mod polygamma;
mod reverse;

pub(super) use error_function::{ERF, ERFC};
pub use family::Family;
pub(super) use gamma::{GAMMA, LGAMMA};
pub(super) use reverse::preimage;

use super::Interval;
use super::estimate::{above, below};
use super::round::UNDERFLOW;

/// The error that is assumed of `pxfm`'s gamma and Bessel functions: 16 ulps, where the tests
/// find half of one.
const ASSUMED_ERROR: f64 = 16.0 * f64::EPSILON;

/// Encloses a value of `pxfm`'s, whose error is relative to the value plus `scale`. Beside a zero,
/// only the scale is relied on. An infinite value stands for one that has overflowed.
fn estimated(value: f64, scale: f64) -> Interval {
    let error = ASSUMED_ERROR * (value.abs().min(f64::MAX) + scale) + UNDERFLOW;
    match value.is_nan() {
        true => Interval::ENTIRE,
        false => Interval::new(below(value), above(value)).widened(error),
    }
}

/// The image of `x` under a monotonic function, from enclosures at the ends. At an infinite end,
/// `value` gives the limit.
fn by_ends(value: impl Fn(f64) -> Interval, x: Interval) -> Interval {
    if x.is_point() { value(x.lo) } else { value(x.lo).hull(value(x.hi)) }
}

/// Stands for a limit of infinity: as one end of a hull, it leaves that side open.
const HUGE: Interval = Interval::new(f64::MAX, f64::INFINITY);

/// The hull of the positive points of `x`.
fn positive_part(x: Interval) -> Interval {
    x.intersect(Interval::NON_NEGATIVE).unless_zero()
}

/// The image under a function that is known for `x >= 0`, and is even or odd as `order` is.
fn by_parity(order: u16, x: Interval, image: impl Fn(Interval) -> Interval) -> Interval {
    if order.is_multiple_of(2) {
        return image(x.abs());
    }
    let [right, left] = [x, -x].map(|side| side.intersect(Interval::NON_NEGATIVE).and_then(&image));
    right.hull(-left)
}
