//! Relative entropy, `x * log(x / y)` for `x >= 0` and `y > 0`, with its limit 0 at `x = 0`.
//!
//! It is no function of the language. Presolve puts it in place of that product, whose factors
//! enclose it badly. It is convex, falls as `y` rises, and is least at `x = y / e`.

use std::f64::consts::E;

use super::Interval;
use super::exponential::log;

const EULER: Interval = Interval::new(E.next_down(), E.next_up());

pub fn image(x: Interval, y: Interval) -> Interval {
    let (x, y) = (x.intersect(Interval::NON_NEGATIVE), y.intersect(Interval::NON_NEGATIVE));
    if x.is_empty() || y.hi <= 0.0 {
        return Interval::EMPTY;
    }
    let bottom = if y.hi.is_finite() { Interval::point(y.hi).div(EULER) } else { x };
    let lo = match bottom.overlaps(x) {
        true if y.hi.is_finite() => -bottom.hi,
        _ => corner(x.lo, y.hi).lo.min(corner(x.hi, y.hi).lo),
    };
    Interval::new(lo, corner(x.lo, y.lo).hi.max(corner(x.hi, y.lo).hi))
}

/// The value at a corner of the box, or its limit there.
fn corner(x: f64, y: f64) -> Interval {
    if x == 0.0 {
        Interval::ZERO
    } else if y.is_infinite() {
        Interval::ENTIRE
    } else if y == 0.0 || x.is_infinite() {
        Interval::new(f64::MAX, f64::INFINITY)
    } else {
        log(Interval::point(x).div(Interval::point(y))).scaled(x)
    }
}

/// Narrows the box around the points where the value is in `value`, though only roughly: beyond
/// `x = e * y` the value is at least `x`.
pub fn preimage(x: Interval, y: Interval, value: Interval) -> (Interval, Interval) {
    let most = (y * EULER).hi.max(value.hi);
    (x.intersect(Interval::new(0.0, most)), y.intersect(Interval::NON_NEGATIVE))
}

/// The derivatives along `x` and along `y`, both of which must be positive.
pub fn derivatives(x: Interval, y: Interval) -> (Interval, Interval) {
    let ratio = x.div(y);
    (log(ratio) + Interval::ONE, -ratio)
}
