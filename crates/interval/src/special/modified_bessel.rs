//! The modified Bessel functions of whole order. For positive `x`, I rises and K falls.

use pxfm::{f_i0e, f_i1e, f_k0e, f_k1e};

use super::{HUGE, by_ends, by_parity, estimated, positive_part};
use crate::Interval;
use crate::exponential::exp;

/// Up to here `exp(x/2)` is a double. The exponential is applied in two halves, between which
/// the order's own factor comes, so that less overflows on the way.
const FARTHEST: f64 = 1400.0;

pub(super) fn first_kind(order: u16, x: Interval) -> Interval {
    by_parity(order, x, |x| by_ends(|x| i_at(order, x), x))
}

pub(super) fn second_kind(order: u16, x: Interval) -> Interval {
    positive_part(x).and_then(|x| by_ends(|x| k_at(order, x), x))
}

/// Each order's ratio to the one before is between 0 and 1, and follows from the next's.
fn i_at(order: u16, x: f64) -> Interval {
    if x == 0.0 {
        return if order == 0 { Interval::ONE } else { Interval::ZERO };
    }
    if x > FARTHEST {
        return Interval::new(i_at(order, FARTHEST).lo, f64::INFINITY);
    }
    let half = exp(Interval::point(x).scaled(0.5));
    let mut value = half * estimated(if order == 0 { f_i0e(x) } else { f_i1e(x) }, 0.0);
    if order > 1 {
        let (order, mut ratio) = (u32::from(order), Interval::new(0.0, 1.0));
        let run_up = 12 + (40.0 * x).sqrt() as u32;
        for k in (2..=order + run_up).rev() {
            ratio = Interval::point(x).div(Interval::point(2.0 * f64::from(k)) + ratio.scaled(x));
            value = if k <= order { value * ratio } else { value };
        }
    }
    (value * half).intersect(Interval::new(if order == 0 { 1.0 } else { 0.0 }, f64::INFINITY))
}

/// The recurrence adds positive terms only.
fn k_at(order: u16, x: f64) -> Interval {
    if x == 0.0 {
        return HUGE;
    }
    if x > FARTHEST {
        return Interval::new(0.0, k_at(order, FARTHEST).hi);
    }
    let half = exp(Interval::point(x).scaled(-0.5));
    let scaled = |function: fn(f64) -> f64| half * estimated(function(x), 0.0);
    let mut value = scaled(if order == 0 { f_k0e } else { f_k1e });
    if order > 1 {
        let mut before = scaled(f_k0e);
        for k in 1..order {
            let next = before + value.scaled(2.0 * f64::from(k)).div(Interval::point(x));
            (before, value) = (value, next);
        }
    }
    (value * half).intersect(Interval::NON_NEGATIVE)
}
