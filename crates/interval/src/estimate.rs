//! Bounds from the values of `pxfm`'s elementary functions.
//!
//! That library aims at half an ulp, by testing rather than by proof. All that is assumed here
//! is an error under four ulps and the right sign; `tests/oracle` checks both against MPFR.

use super::Interval;
use super::round::{UNDERFLOW, lesser};

const MARGIN: f64 = 4.0 * f64::EPSILON;

/// A lower bound on the number estimated by `value`. Zero is taken to be exact.
#[inline(always)]
pub(super) fn below(value: f64) -> f64 {
    if value.abs() > UNDERFLOW {
        let value = lesser(value, f64::MAX);
        value - value.abs() * MARGIN
    } else if value >= 0.0 {
        0.0
    } else {
        -2.0 * UNDERFLOW
    }
}

/// An upper bound on the number estimated by `value`. Zero is taken to be exact.
#[inline(always)]
pub(super) fn above(value: f64) -> f64 {
    0.0 - below(-value)
}

/// An upper bound on a positive number, whose estimate may have underflowed to zero.
#[inline(always)]
pub(super) fn above_positive(value: f64) -> f64 {
    if value > UNDERFLOW { above(value) } else { 2.0 * UNDERFLOW }
}

/// The image of `x` under an increasing function that never underflows to zero.
#[inline(always)]
pub(super) fn increasing(function: impl Fn(f64) -> f64, x: Interval) -> Interval {
    Interval::new(below(function(x.lo)), above(function(x.hi)))
}
