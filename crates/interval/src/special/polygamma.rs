//! The derivatives of `lgamma`, by interval arithmetic alone.
//!
//! A positive argument is moved up by the recurrence, and then meets the asymptotic series (DLMF
//! 5.11.2 and 5.15.8), whose error is within its first omitted term. A negative one is reflected.

use super::gamma::{by_branches, is_pole};
use super::{HUGE, by_ends};
use crate::exponential::log;
use crate::{Interval, Regularity};

/// The numerators and denominators of the Bernoulli numbers B2, B4, … The last bounds the error.
const BERNOULLI: [(f64, f64); 8] = [
    (1.0, 6.0),
    (-1.0, 30.0),
    (1.0, 42.0),
    (-1.0, 30.0),
    (5.0, 66.0),
    (-691.0, 2730.0),
    (7.0, 6.0),
    (-3617.0, 510.0),
];
/// The series is used from here on, plus the order.
const ASYMPTOTIC: f64 = 10.0;

pub(super) fn regularity(x: Interval) -> Regularity {
    Regularity::smooth_if(x.lo > 0.0 || x.lo.ceil() > x.hi)
}

pub(super) fn digamma(x: Interval) -> Interval {
    polygamma(0, x)
}

pub(super) fn polygamma(order: u16, x: Interval) -> Interval {
    let is_odd = !order.is_multiple_of(2);
    let everywhere = if is_odd { Interval::NON_NEGATIVE } else { Interval::ENTIRE };
    let on_branch = |x: Interval| {
        if x.lo >= 0.0 {
            return of_positive(order, x);
        }
        // The poles of x + k and of x - k for all k, less those to the right of zero.
        let floor = Interval::point(x.lo.floor());
        let from_left = x.add_tightly(-floor);
        let from_right = floor.add_tightly(Interval::ONE).add_tightly(-x);
        let [left, right, beyond] = [from_left, from_right, Interval::ONE - x]
            .map(|distance| of_positive(order, distance.intersect(Interval::NON_NEGATIVE)));
        if is_odd { left + right - beyond } else { left - right + beyond }
    };
    by_branches(x, on_branch).unwrap_or(everywhere).intersect(everywhere)
}

fn of_positive(order: u16, x: Interval) -> Interval {
    let value = by_ends(|x| sum_of_powers(order, x), x);
    let factorial = (2..=order).fold(value, |product, factor| product.scaled(factor.into()));
    if order.is_multiple_of(2) { -factorial } else { factorial }
}

/// The sum of `(x + k)^-(order + 1)` over `k >= 0`, which falls as `x` rises. For order 0, where
/// that diverges, it is minus the digamma function.
fn sum_of_powers(order: u16, x: f64) -> Interval {
    if is_pole(x) {
        return HUGE;
    }
    if x == f64::INFINITY {
        return if order == 0 { -HUGE } else { Interval::ZERO };
    }
    let (power, n) = (-i32::from(order) - 1, f64::from(order));
    let shift = (ASYMPTOTIC + n - x).ceil().max(0.0) as u32;
    let shifted = |k: u32| Interval::point(x).add_tightly(Interval::point(k.into()));
    let z = shifted(shift);
    let (inverse, first) = (Interval::ONE.div(z), z.powi(power));
    let mut term = (first * inverse).scaled((n + 1.0) / 2.0);
    let mut series = Interval::ZERO;
    for (index, (numerator, denominator)) in BERNOULLI.into_iter().enumerate() {
        let added = term.scaled(numerator).div(Interval::point(denominator));
        series = series + if index + 1 < BERNOULLI.len() { added } else { added.hull(-added) };
        let k = 2.0 * (index + 1) as f64;
        term = (term * inverse.square()).scaled((n + k) * (n + k + 1.0));
        term = term.div(Interval::point((k + 1.0) * (k + 2.0)));
    }
    let integral = if order == 0 { -log(z) } else { z.powi(power + 1).div(Interval::point(n)) };
    // The smallest terms come first, so that they add little rounding.
    let rest =
        (0..shift).rev().fold(series + first.scaled(0.5), |sum, k| sum + shifted(k).powi(power));
    rest + integral
}
