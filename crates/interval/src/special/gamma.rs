//! The gamma function, and the logarithm of its magnitude. That is convex on each branch between
//! two poles, and beyond the last.

use pxfm::{f_lgamma, f_tgamma};

use super::polygamma::{digamma, regularity};
use super::{HUGE, by_ends, estimated, preimage};
use crate::exponential::{exp, log};
use crate::tuning::gamma::*;
use crate::unary::Facts;
use crate::{Curvature, Interval, Regularity, Unary};

/// Holds the one turning point among the positive numbers, and lies below the value there.
const TURNING_POINT: Interval = Interval::new(1.461_632_144_968_362, 1.461_632_144_968_363);
const LEAST_LOGARITHM: f64 = -0.121_486_290_535_849_7;
/// Below this, `lo + 1` may not be exact.
const FARTHEST_BRANCH: f64 = -4e15;

pub(crate) const GAMMA: Facts = Facts {
    name: "gamma",
    description: "The gamma function: gamma(n + 1) is n!. Undefined at 0, -1, -2, …",
    is_total: false,
    image: |x| by_branches(x, gamma_on_branch).unwrap_or(Interval::ENTIRE),
    preimage: |x, y| y.unless_zero().and_then(|y| preimage(Unary::Gamma, x, y)),
    regularity,
    derivative: |x, y| y.and_then(|y| digamma(x).and_then(|slope| y * slope)),
    curvature: |x, _| {
        let bend = if is_negative_after(x.lo) { Curvature::Concave } else { Curvature::Convex };
        bend.only_if(regularity(x) == Regularity::Lipschitz)
    },
    approximate: |x| approximate(x, f_tgamma, |value| value),
};

pub(crate) const LGAMMA: Facts = Facts {
    name: "lgamma",
    description: "log(abs(gamma(x))), also where gamma overflows. Undefined at 0, -1, -2, …",
    is_total: false,
    image: |x| by_branches(x, lgamma_on_branch).unwrap_or_else(|| lgamma_roughly(x)),
    preimage: |x, y| preimage(Unary::Lgamma, x, y),
    regularity,
    derivative: |x, _| digamma(x),
    curvature: |x, _| Curvature::Convex.only_if(regularity(x) == Regularity::Lipschitz),
    approximate: |x| approximate(x, f_lgamma, |_| 1.0),
};

fn approximate(x: f64, function: fn(f64) -> f64, factor: fn(f64) -> f64) -> (f64, f64) {
    if is_pole(x) || !x.is_finite() {
        return (f64::NAN, f64::NAN);
    }
    let value = function(x);
    (value, factor(value) * digamma(Interval::point(x)).midpoint())
}

pub(super) fn is_pole(x: f64) -> bool {
    x <= 0.0 && x.floor() == x
}

fn is_negative_after(x: f64) -> bool {
    x < 0.0 && x.floor() % 2.0 != 0.0
}

/// The hull of the images of the pieces between poles, if there are few.
pub(super) fn by_branches(x: Interval, image: impl Fn(Interval) -> Interval) -> Option<Interval> {
    if x.is_point() && is_pole(x.lo) {
        return Some(Interval::EMPTY);
    }
    if x.lo < FARTHEST_BRANCH || x.hi.min(0.0).ceil() - x.lo.floor() > MOST_BRANCHES {
        return None;
    }
    let (mut hull, mut start) = (Interval::EMPTY, x.lo);
    loop {
        let end = if start < 0.0 { x.hi.min(start.floor() + 1.0) } else { x.hi };
        hull = hull.hull(image(Interval::new(start, end)));
        if end == x.hi {
            return Some(hull);
        }
        start = end;
    }
}

fn lgamma_at(x: f64) -> Interval {
    if is_pole(x) { HUGE } else { estimated(f_lgamma(x), 1.0) }
}

fn lgamma_on_branch(x: Interval) -> Interval {
    let ends = by_ends(lgamma_at, x);
    Interval::new(ends.lo.min(dip(x).unwrap_or(f64::INFINITY)), ends.hi)
}

fn gamma_on_branch(x: Interval) -> Interval {
    let size_at = |x: f64| if is_pole(x) { HUGE } else { estimated(f_tgamma(x).abs(), 0.0) };
    let ends = by_ends(size_at, x);
    let inside = dip(x).map_or(f64::INFINITY, |dip| exp(Interval::new(dip, f64::INFINITY)).lo);
    let size = Interval::new(ends.lo.min(inside).max(0.0), ends.hi);
    if is_negative_after(x.lo) { -size } else { size }
}

/// A lower bound on `lgamma` over a piece of a branch; `None` if it is least at an end.
fn dip(mut x: Interval) -> Option<f64> {
    const HALVINGS: usize = 24;
    if x.is_point() || x.lo >= 0.0 {
        return (!x.is_point() && x.overlaps(TURNING_POINT)).then_some(LEAST_LOGARITHM);
    }
    let slope = |at: f64| digamma(Interval::point(at));
    if (!is_pole(x.lo) && slope(x.lo).lo >= 0.0) || (!is_pole(x.hi) && slope(x.hi).hi <= 0.0) {
        return None;
    }
    // A convex function lies above each tangent. One near the turning point is nearly level.
    let whole = x;
    for _ in 0..HALVINGS {
        let middle = x.midpoint();
        *(if slope(middle).hi < 0.0 { &mut x.lo } else { &mut x.hi }) = middle;
    }
    let at = x.midpoint();
    Some(match is_pole(at) {
        true => lgamma_roughly(whole).lo,
        false => (lgamma_at(at) + slope(at) * (whole - Interval::point(at))).lo,
    })
}

/// For negative `x`, the reflection formula gives `|gamma(x)| >= pi / gamma(1 - x)`.
fn lgamma_roughly(x: Interval) -> Interval {
    let mirrored = (Interval::ONE - x).intersect(Interval::new(1.0, f64::INFINITY));
    let on_the_left = log(Interval::PI) - by_ends(lgamma_at, mirrored);
    let on_the_right = if x.hi > 0.0 { LEAST_LOGARITHM } else { f64::INFINITY };
    Interval::new(on_the_left.lo.min(on_the_right), f64::INFINITY)
}
