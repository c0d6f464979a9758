//! Exponentials, logarithms and the hyperbolic functions.

use pxfm::{f_acosh, f_asinh, f_atanh, f_cosh, f_exp, f_exp10, f_log, f_log10, f_sinh, f_tanh};

use super::Interval;
use super::estimate::{above, above_positive, below, increasing};
use super::round::{greater, lesser};

pub(super) const FROM_ONE: Interval = Interval::new(1.0, f64::INFINITY);

#[inline]
pub(super) fn exp(x: Interval) -> Interval {
    exponential(f_exp, x)
}

pub(super) fn exp10(x: Interval) -> Interval {
    exponential(f_exp10, x)
}

/// No bound crosses 1, the value at zero.
#[inline(always)]
fn exponential(function: impl Fn(f64) -> f64, x: Interval) -> Interval {
    let (lo, hi) = (below(function(x.lo)), above_positive(function(x.hi)));
    Interval::new(
        if x.lo >= 0.0 { greater(lo, 1.0) } else { lo },
        if x.hi <= 0.0 { lesser(hi, 1.0) } else { hi },
    )
}

#[inline]
pub(super) fn log(x: Interval) -> Interval {
    if x.hi <= 0.0 {
        return Interval::EMPTY;
    }
    let lo = if x.lo > 0.0 { below(f_log(x.lo)) } else { f64::NEG_INFINITY };
    Interval::new(lo, above(f_log(x.hi)))
}

/// Exact at powers of ten, so that `floor(log10(1000))` is 3.
pub(super) fn log10(x: Interval) -> Interval {
    if x.hi <= 0.0 {
        return Interval::EMPTY;
    }
    let bound = |x: f64, widen: fn(f64) -> f64| {
        let value = f_log10(x);
        // Up to 1e15 these powers are doubles, and `as` converts them exactly.
        let is_exact = (0.0..=15.0).contains(&value) && 10_u64.pow(value as u32) as f64 == x;
        if is_exact { value.trunc() } else { widen(value) }
    };
    let lo = if x.lo > 0.0 { bound(x.lo, below) } else { f64::NEG_INFINITY };
    Interval::new(lo, bound(x.hi, above))
}

pub(super) fn sinh(x: Interval) -> Interval {
    increasing(f_sinh, x)
}

pub(super) fn cosh(x: Interval) -> Interval {
    if x == Interval::ZERO {
        return Interval::ONE;
    }
    increasing(f_cosh, x.abs()).intersect(FROM_ONE)
}

pub(super) fn tanh(x: Interval) -> Interval {
    increasing(f_tanh, x).intersect(Interval::UNIT)
}

pub(super) fn asinh(x: Interval) -> Interval {
    increasing(f_asinh, x)
}

pub(super) fn acosh(x: Interval) -> Interval {
    x.intersect(FROM_ONE).and_then(|x| increasing(f_acosh, x))
}

pub(super) fn atanh(x: Interval) -> Interval {
    inside_open_unit(x).and_then(|x| increasing(f_atanh, x))
}

/// The hull of the points of `x` strictly between -1 and 1.
pub(super) fn inside_open_unit(x: Interval) -> Interval {
    if x.lo < 1.0 && x.hi > -1.0 { x.intersect(Interval::UNIT) } else { Interval::EMPTY }
}
