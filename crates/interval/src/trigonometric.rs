//! The circular functions, their inverses, and their reverses over every branch.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use pxfm::{f_acos, f_asin, f_atan, f_cos, f_sincos, f_tan};

use super::calculus::{one_minus_square, reciprocal};
use super::estimate::{above, below, increasing};
use super::power::sqrt;
use super::round::{greater, lesser};
use super::unary::Facts;
use super::{Curvature, Interval, Regularity};

/// The double just above π/2; `FRAC_PI_2` lies just below it.
pub(super) const RIGHT_ANGLE_UP: f64 = FRAC_PI_2.next_up();
const ASIN_RANGE: Interval = Interval::new(-RIGHT_ANGLE_UP, RIGHT_ANGLE_UP);
pub(super) const ACOS_RANGE: Interval = Interval::new(0.0, Interval::PI.hi);

pub(super) const SIN: Facts = Facts {
    name: "sin",
    description: "The sine of an angle in radians.",
    is_total: true,
    image: sin,
    preimage: narrow_sin,
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| cos(x),
    curvature: |_, y| Curvature::by_sign(-y),
    approximate: f_sincos,
};

pub(super) const COS: Facts = Facts {
    name: "cos",
    description: "The cosine of an angle in radians.",
    is_total: true,
    image: cos,
    preimage: narrow_cos,
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| -sin(x),
    curvature: |_, y| Curvature::by_sign(-y),
    approximate: cosine_and_derivative,
};

pub(super) const TAN: Facts = Facts {
    name: "tan",
    description: "The tangent of an angle in radians. Undefined at odd multiples of pi/2.",
    is_total: false,
    image: tan,
    preimage: narrow_tan,
    regularity: |x| Regularity::smooth_if(!holds_pole(x)),
    derivative: |_, y| if y.is_bounded() { Interval::ONE + y.square() } else { Interval::ENTIRE },
    // The tangent takes both signs around a pole.
    curvature: |_, y| Curvature::by_sign(y),
    approximate: |x| {
        let value = f_tan(x);
        (value, 1.0 + value * value)
    },
};

pub(super) const ASIN: Facts = Facts {
    name: "asin",
    description: "The inverse sine, from -pi/2 to pi/2, for -1 <= x <= 1.",
    is_total: false,
    image: asin,
    preimage: |x, y| x.intersect(y.intersect(ASIN_RANGE).and_then(sin)),
    regularity: |x| Regularity::of(x.magnitude() <= 1.0, x.magnitude() < 1.0 || x.is_point()),
    derivative: |x, _| reciprocal(sqrt(one_minus_square(x, Interval::UNIT))),
    curvature: |x, _| Curvature::by_sign(x).only_if(x.magnitude() <= 1.0),
    approximate: |x| (f_asin(x), 1.0 / ((1.0 - x) * (1.0 + x)).sqrt()),
};

pub(super) const ACOS: Facts = Facts {
    name: "acos",
    description: "The inverse cosine, from 0 to pi, for -1 <= x <= 1.",
    is_total: false,
    image: acos,
    preimage: |x, y| x.intersect(y.intersect(ACOS_RANGE).and_then(cos)),
    regularity: |x| Regularity::of(x.magnitude() <= 1.0, x.magnitude() < 1.0 || x.is_point()),
    derivative: |x, _| -reciprocal(sqrt(one_minus_square(x, Interval::UNIT))),
    curvature: |x, _| Curvature::by_sign(-x).only_if(x.magnitude() <= 1.0),
    approximate: |x| (f_acos(x), -1.0 / ((1.0 - x) * (1.0 + x)).sqrt()),
};

pub(super) const ATAN: Facts = Facts {
    name: "atan",
    description: "The inverse tangent, between -pi/2 and pi/2.",
    is_total: true,
    image: atan,
    preimage: narrow_atan,
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| reciprocal(Interval::ONE + x.square()),
    curvature: |x, _| Curvature::by_sign(-x),
    approximate: |x| (f_atan(x), 1.0 / (1.0 + x * x)),
};

#[inline]
pub(super) fn sin(x: Interval) -> Interval {
    wave(x, f_sincos)
}

#[inline]
pub(super) fn cos(x: Interval) -> Interval {
    if x == Interval::ZERO {
        return Interval::ONE;
    }
    wave(x, cosine_and_derivative)
}

#[inline(always)]
fn cosine_and_derivative(angle: f64) -> (f64, f64) {
    let (sine, cosine) = f_sincos(angle);
    (cosine, -sine)
}

/// The image under a sine wave. Its extremes are π apart, so the width of `x` and the derivatives
/// at its ends tell which of them it holds, however large the angles are.
#[inline(always)]
fn wave(x: Interval, value_and_derivative: impl Fn(f64) -> (f64, f64)) -> Interval {
    // Rounding is monotone and `TAU` is below 2π, so a width under `TAU` is under 2π.
    let width = x.width();
    if width >= TAU {
        return Interval::UNIT;
    }
    let (first, first_derivative) = value_and_derivative(x.lo);
    let (last, last_derivative) =
        if width == 0.0 { (first, first_derivative) } else { value_and_derivative(x.hi) };
    let lo = greater(below(lesser(first, last)), -1.0);
    let hi = lesser(above(greater(first, last)), 1.0);
    match (first_derivative >= 0.0, last_derivative >= 0.0) {
        (true, false) => Interval::new(lo, 1.0),
        (false, true) => Interval::new(-1.0, hi),
        _ if width < PI => Interval::new(lo, hi),
        _ => Interval::UNIT,
    }
}

fn tan(x: Interval) -> Interval {
    if holds_pole(x) { Interval::ENTIRE } else { increasing(f_tan, x) }
}

/// Whether the tangent has a pole in `x`. No double is one.
fn holds_pole(x: Interval) -> bool {
    let crosses_to = |angle: f64| (f_cos(x.lo) > 0.0) != (f_cos(angle) > 0.0);
    // A width that rounds to `PI` may fit between two poles, or just span both.
    x.width() > PI || crosses_to(x.hi) || (x.width() == PI && crosses_to(x.midpoint()))
}

#[inline]
fn asin(x: Interval) -> Interval {
    x.intersect(Interval::UNIT).and_then(|x| increasing(f_asin, x).intersect(ASIN_RANGE))
}

#[inline]
fn acos(x: Interval) -> Interval {
    x.intersect(Interval::UNIT)
        .and_then(|x| increasing(|negated| f_acos(-negated), -x).intersect(ACOS_RANGE))
}

fn atan(x: Interval) -> Interval {
    increasing(f_atan, x).intersect(ASIN_RANGE)
}

fn narrow_sin(x: Interval, y: Interval) -> Interval {
    if Interval::UNIT.is_subset_of(y) {
        return x;
    }
    asin(y).and_then(|rising| {
        let falling = Interval::PI - rising;
        narrow_to_translates(x, rising, TAU).hull(narrow_to_translates(x, falling, TAU))
    })
}

fn narrow_cos(x: Interval, y: Interval) -> Interval {
    if Interval::UNIT.is_subset_of(y) {
        return x;
    }
    acos(y).and_then(|falling| {
        narrow_to_translates(x, falling, TAU).hull(narrow_to_translates(x, -falling, TAU))
    })
}

fn narrow_tan(x: Interval, y: Interval) -> Interval {
    narrow_to_translates(x, atan(y), PI).and_then(|x| {
        if x.width() >= PI || !holds_pole(x) {
            return x;
        }
        // Beside a pole the translates are too coarse: judge each side by the value at its end.
        let reaches_up = below(f_tan(x.lo)) <= y.hi;
        let reaches_down = above(f_tan(x.hi)) >= y.lo;
        if reaches_up || reaches_down { x } else { Interval::EMPTY }
    })
}

fn narrow_atan(x: Interval, y: Interval) -> Interval {
    if y.lo > FRAC_PI_2 || y.hi < -FRAC_PI_2 {
        return Interval::EMPTY;
    }
    x.intersect(Interval::new(
        if y.lo < -FRAC_PI_2 { f64::NEG_INFINITY } else { below(f_tan(y.lo)) },
        if y.hi > FRAC_PI_2 { f64::INFINITY } else { above(f_tan(y.hi)) },
    ))
}

/// The hull of the points of `x` that lie in `branch + k * period` for a whole `k`, where `period`
/// is the double nearest to the true one.
#[inline(always)]
fn narrow_to_translates(x: Interval, branch: Interval, period: f64) -> Interval {
    // The steps to each number err by under two `EPSILON` in all, relatively. One that underflows
    // is a count near 0, and its ceiling is still no greater than the true one.
    let lower = |number: f64| number - number.abs() * (4.0 * f64::EPSILON);
    let first = round_up_count(lower((x.lo - branch.hi) * period.recip()));
    let last = -round_up_count(lower((branch.lo - x.hi) * period.recip()));
    if first > last {
        return Interval::EMPTY;
    }
    x.intersect(Interval::new(lower(first * period), -lower(-last * period)) + branch)
}

/// The ceiling of `count`, or `count` itself when it is huge. `f64::ceil` is a slow call on x86-64.
#[inline(always)]
fn round_up_count(count: f64) -> f64 {
    /// Doubles of this size are one apart.
    const SHIFT: f64 = 1.5 / f64::EPSILON;
    if count.abs() > 1e15 {
        return count;
    }
    let nearest = (count + SHIFT) - SHIFT;
    nearest + f64::from(u8::from(nearest < count))
}
