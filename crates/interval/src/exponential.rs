//! Exponentials and logarithms.

use std::f64::consts::LOG10_E;

use pxfm::{f_exp, f_exp10, f_log, f_log10};

use super::calculus::reciprocal;
use super::estimate::{above, above_positive, below};
use super::round::{greater, lesser};
use super::unary::Facts;
use super::{Curvature, Interval, Regularity};

pub(super) const EXP: Facts = Facts {
    name: "exp",
    description: "The exponential function.",
    is_total: true,
    image: exp,
    preimage: |x, y| x.intersect(log(y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |_, y| y,
    curvature: |_, _| Curvature::Convex,
    approximate: |x| {
        let value = f_exp(x);
        (value, value)
    },
};

pub(super) const LOG: Facts = Facts {
    name: "log",
    description: "The natural logarithm, for x > 0.",
    is_total: false,
    image: log,
    preimage: |x, y| x.intersect(exp(y)).unless_zero(),
    regularity: |x| Regularity::smooth_if(x.lo > 0.0),
    derivative: |x, _| reciprocal(x),
    curvature: |x, _| Curvature::Concave.only_if(x.lo >= 0.0),
    approximate: |x| (if x <= 0.0 { f64::NAN } else { f_log(x) }, 1.0 / x),
};

pub(super) const LOG10: Facts = Facts {
    name: "log10",
    description: "The logarithm to base ten, for x > 0.",
    is_total: false,
    image: log10,
    preimage: |x, y| x.intersect(exp10(y)).unless_zero(),
    regularity: |x| Regularity::smooth_if(x.lo > 0.0),
    derivative: |x, _| Interval::new(LOG10_E.next_down(), LOG10_E.next_up()).div(x),
    curvature: |x, _| Curvature::Concave.only_if(x.lo >= 0.0),
    approximate: |x| (if x <= 0.0 { f64::NAN } else { f_log10(x) }, LOG10_E / x),
};

#[inline]
pub(super) fn exp(x: Interval) -> Interval {
    exponential(f_exp, x)
}

fn exp10(x: Interval) -> Interval {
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
fn log10(x: Interval) -> Interval {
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
