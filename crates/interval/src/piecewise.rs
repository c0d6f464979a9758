//! Functions with kinks and jumps: `abs`, `sign`, `floor` and `min`. They need no rounding.
//! `ceil` and `max` are the mirror images of the last two.

use super::round::{lesser, sum_up};
use super::unary::Facts;
use super::{Curvature, Interval, Regularity};

pub(super) const ABS: Facts = Facts {
    name: "abs",
    description: "The absolute value.",
    is_total: true,
    image: Interval::abs,
    preimage: |x, y| x.narrow_magnitude(y.intersect(Interval::NON_NEGATIVE)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| abs_derivative(x),
    curvature: |_, _| Curvature::Convex,
    approximate: |x| (x.abs(), sign_of(x)),
};

pub(super) const SIGN: Facts = Facts {
    name: "sign",
    description: "-1, 0 or 1, as x is negative, zero or positive.",
    is_total: true,
    image: sign,
    preimage: narrow_sign,
    regularity: |x| step_regularity(sign(x)),
    derivative: |_, y| step_derivative(y),
    curvature: |_, _| Curvature::Mixed,
    approximate: |x| (sign_of(x), 0.0),
};

pub(super) const FLOOR: Facts = Facts {
    name: "floor",
    description: "The greatest whole number that is at most x.",
    is_total: true,
    image: floor,
    preimage: narrow_floor,
    regularity: |x| step_regularity(floor(x)),
    derivative: |_, y| step_derivative(y),
    curvature: |_, _| Curvature::Mixed,
    approximate: |x| (x.floor(), 0.0),
};

pub(super) const CEIL: Facts = Facts {
    name: "ceil",
    description: "The least whole number that is at least x.",
    is_total: true,
    image: |x| -floor(-x),
    preimage: |x, y| -narrow_floor(-x, -y),
    regularity: |x| step_regularity(floor(-x)),
    derivative: |_, y| step_derivative(y),
    curvature: |_, _| Curvature::Mixed,
    approximate: |x| (x.ceil(), 0.0),
};

impl Interval {
    #[inline]
    pub fn abs(self) -> Self {
        Self::new(self.mignitude(), self.magnitude())
    }

    /// Narrows `self` to the points whose absolute value is in `magnitude`, which is empty or
    /// non-negative.
    #[inline]
    pub(super) fn narrow_magnitude(self, magnitude: Self) -> Self {
        self.intersect(magnitude).hull(self.intersect(-magnitude))
    }
}

#[inline]
fn abs_derivative(x: Interval) -> Interval {
    if x.lo > 0.0 {
        Interval::ONE
    } else if x.hi < 0.0 {
        -Interval::ONE
    } else {
        Interval::UNIT
    }
}

/// A step function is smooth where it takes one value.
#[inline]
fn step_regularity(image: Interval) -> Regularity {
    Regularity::of(true, image.is_point())
}

#[inline]
fn step_derivative(image: Interval) -> Interval {
    if image.is_point() { Interval::ZERO } else { Interval::ENTIRE }
}

/// Unlike `f64::signum`, zero at zero.
fn sign_of(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn sign(x: Interval) -> Interval {
    Interval::new(sign_of(x.lo), sign_of(x.hi))
}

fn narrow_sign(x: Interval, y: Interval) -> Interval {
    let signs = sign(x).intersect(y);
    [(-1.0, Interval::NON_POSITIVE), (0.0, Interval::ZERO), (1.0, Interval::NON_NEGATIVE)]
        .into_iter()
        .filter(|&(sign, _)| signs.contains(sign))
        .fold(Interval::EMPTY, |hull, (_, part)| hull.hull(x.intersect(part)))
}

fn floor(x: Interval) -> Interval {
    Interval::new(x.lo.floor(), x.hi.floor())
}

fn narrow_floor(x: Interval, y: Interval) -> Interval {
    floor(x).intersect(y.whole_numbers()).and_then(|steps| {
        let end = steps.hi + 1.0;
        // Whole numbers below 2^53 add exactly.
        x.intersect(Interval::new(steps.lo, if end.abs() < 9e15 { end } else { sum_up(end) }))
    })
}

pub(super) fn min(a: Interval, b: Interval) -> Interval {
    Interval::new(lesser(a.lo, b.lo), lesser(a.hi, b.hi))
}

pub(super) fn narrow_min(a: Interval, b: Interval, y: Interval) -> (Interval, Interval) {
    if !min(a, b).overlaps(y) {
        return Interval::EMPTY_PAIR;
    }
    let narrow = |own: Interval, other: Interval| {
        own.intersect(Interval::new(y.lo, if other.lo > y.hi { y.hi } else { f64::INFINITY }))
    };
    (narrow(a, b), narrow(b, a))
}

pub(super) fn min_derivatives(a: Interval, b: Interval) -> (Interval, Interval) {
    if a.hi < b.lo {
        (Interval::ONE, Interval::ZERO)
    } else if b.hi < a.lo {
        (Interval::ZERO, Interval::ONE)
    } else {
        (Interval::new(0.0, 1.0), Interval::new(0.0, 1.0))
    }
}

pub(super) fn approximate_min(a: f64, b: f64) -> (f64, f64, f64) {
    if a <= b { (a, 1.0, 0.0) } else { (b, 0.0, 1.0) }
}
