//! Functions with kinks and jumps: `abs`, `sign`, `floor` and `min`. They need no rounding.
//! `ceil` and `max` are the mirror images of the last two.

use super::Interval;
use super::round::{lesser, sum_up};

impl Interval {
    #[inline]
    pub(crate) fn abs(self) -> Self {
        Self::new(self.mignitude(), self.magnitude())
    }

    /// Narrows `self` to the points whose absolute value is in `magnitude`, which is empty or
    /// non-negative.
    #[inline]
    pub(super) fn narrow_magnitude(self, magnitude: Self) -> Self {
        self.intersect(magnitude).hull(self.intersect(-magnitude))
    }
}

/// Unlike `f64::signum`, zero at zero.
pub(super) fn sign_of(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

pub(super) fn sign(x: Interval) -> Interval {
    Interval::new(sign_of(x.lo), sign_of(x.hi))
}

pub(super) fn narrow_sign(x: Interval, y: Interval) -> Interval {
    let signs = sign(x).intersect(y);
    [(-1.0, Interval::NON_POSITIVE), (0.0, Interval::ZERO), (1.0, Interval::NON_NEGATIVE)]
        .into_iter()
        .filter(|&(sign, _)| signs.contains(sign))
        .fold(Interval::EMPTY, |hull, (_, part)| hull.hull(x.intersect(part)))
}

pub(super) fn floor(x: Interval) -> Interval {
    Interval::new(x.lo.floor(), x.hi.floor())
}

pub(super) fn narrow_floor(x: Interval, y: Interval) -> Interval {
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
