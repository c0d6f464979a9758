//! Bessel's functions J and Y of whole order n.
//!
//! Both are monotonic up to `n + 0.7` (DLMF 10.21.3). Beyond it, their differential equation shows
//! that turning points are at least pi/2 apart, and that `y² + y'²/(1 - n²/x²)` falls (Sonin). So
//! that bounds every later turning point.

use pxfm::{f_j0, f_j1, f_y0, f_y1};

use super::{HUGE, by_ends, by_parity, estimated, positive_part};
use crate::Interval;
use crate::power::sqrt;
use crate::tuning::bessel::*;

/// Holds at most one turning point.
const WIDEST_PIECE: f64 = 1.5;

/// The values of the orders `n - 1` and `n`, at a positive and finite point.
type Neighbours = fn(n: u16, x: f64) -> [Interval; 2];

pub(super) fn first_kind(order: u16, x: Interval) -> Interval {
    let at_zero = if order == 0 { Interval::ONE } else { Interval::ZERO };
    by_parity(order, x, |x| image(order, x, neighbours_of_j, at_zero)).intersect(Interval::UNIT)
}

pub(super) fn second_kind(order: u16, x: Interval) -> Interval {
    positive_part(x).and_then(|x| image(order, x, neighbours_of_y, -HUGE))
}

fn image(order: u16, x: Interval, neighbours: Neighbours, at_zero: Interval) -> Interval {
    let value = |x: f64| if x == 0.0 { at_zero } else { neighbours(order, x)[1] };
    let turn = f64::from(order) + 0.7;
    if x.is_point() || x.hi <= turn {
        return by_ends(value, x);
    }
    let waves = Interval::new(x.lo.max(turn), x.hi);
    let count = (waves.width() / WIDEST_PIECE).ceil();
    let mut hull = if x.lo < turn { value(x.lo) } else { Interval::EMPTY };
    let mut left = Sample::at(order, waves.lo, neighbours);
    if count > MOST_PIECES {
        return hull.hull(left.envelope(order));
    }
    for index in 0..count as usize {
        let right =
            Sample::at(order, waves.slices(index, index + 1, count as usize).hi, neighbours);
        hull = hull.hull(left.image_up_to(&right, order));
        left = right;
    }
    hull
}

struct Sample {
    x: f64,
    value: Interval,
    slope: Interval,
}

impl Sample {
    fn at(order: u16, x: f64, neighbours: Neighbours) -> Self {
        let [before, value] = neighbours(order, x);
        Self { x, value, slope: before - value.scaled(order.into()).div(Interval::point(x)) }
    }

    /// Holds the value, and the slope too, from here on.
    fn envelope(&self, order: u16) -> Interval {
        let ratio = Interval::point(order.into()).div(Interval::point(self.x));
        let energy = self.value.square() + self.slope.square().div(Interval::ONE - ratio.square());
        let amplitude = sqrt(energy).hi;
        Interval::new(-amplitude, amplitude)
    }

    fn image_up_to(&self, right: &Self, order: u16) -> Interval {
        let mut image = self.value.hull(right.value);
        // Far out, rounding may leave a piece wider than was asked.
        let width = Interval::point(right.x) - Interval::point(self.x);
        let is_wide = width.hi > std::f64::consts::FRAC_PI_2;
        let may_peak = is_wide || (self.slope.hi >= 0.0 && right.slope.lo <= 0.0);
        let may_dip = is_wide || (self.slope.lo <= 0.0 && right.slope.hi >= 0.0);
        if may_peak || may_dip {
            // A peak is positive, and a dip negative.
            let envelope = self.envelope(order);
            let reach = self.value + envelope * width;
            if may_peak && reach.hi > 0.0 {
                image.hi = envelope.hi;
            }
            if may_dip && reach.lo < 0.0 {
                image.lo = envelope.lo;
            }
        }
        image
    }
}

/// The orders 0 and 1. Their zeros begin after 0.5, from where on the error scales with the waves.
fn first_two(functions: [fn(f64) -> f64; 2], x: f64) -> [Interval; 2] {
    let scale = if x < 0.5 { 0.0 } else { 1.0 / x.sqrt() };
    functions.map(|function| estimated(function(x), scale))
}

/// The recurrence from the orders 0 and 1 up to the lesser of `n` and `x`: those last two values,
/// and the order that was reached.
///
/// In intervals it would widen exponentially. But a step keeps `a² - 2ab k/x + b²` of two errors as
/// it is, and that form grows less than twofold over all `k < x`. So the errors merely add up.
fn recur_upward([zeroth, first]: [Interval; 2], n: u16, x: f64) -> ([Interval; 2], u16) {
    let last = n.min(x as u16);
    if last <= 1 {
        return ([zeroth, first], 1);
    }
    let ((mut before, early), (mut value, late)) = (zeroth.centred(), first.centred());
    let mut errors = Interval::point(early) + Interval::point(late);
    let ratio = |k: u16| Interval::point(k.into()).div(Interval::point(x));
    for k in 1..last {
        let (next, error) = (ratio(k).scaled(2.0 * value) - Interval::point(before)).centred();
        (before, value, errors) = (value, next, errors + Interval::point(error));
    }
    let growth = sqrt(Interval::point(2.0).div(Interval::ONE - ratio(last - 1).square()));
    ([before, value].map(|centre| Interval::around(centre, (errors * growth).hi)), last)
}

/// Above `x`, each order's ratio to the one before is between 0 and 1, and follows from the next's.
fn neighbours_of_j(n: u16, x: f64) -> [Interval; 2] {
    let start = first_two([f_j0, f_j1], x);
    if n == 0 {
        return [-start[1], start[0]];
    }
    let (known, reached) = recur_upward(start, n, x);
    if reached == n {
        return known;
    }
    let run_up = 16 + (8.0 * x.cbrt()) as u32;
    let ratio_at = |next: Interval, k: u32| {
        Interval::point(x).div(Interval::point(2.0 * f64::from(k)) - next.scaled(x))
    };
    let (n, reached) = (u32::from(n), u32::from(reached));
    let last = (n..n + run_up).rev().fold(Interval::new(0.0, 1.0), ratio_at);
    let (mut ratio, mut before) = (last, known[1]);
    for k in (reached + 1..n).rev() {
        ratio = ratio_at(ratio, k);
        before = before * ratio;
    }
    [before, before * last]
}

/// Above `x`, the ratios of the orders are stable upward.
fn neighbours_of_y(n: u16, x: f64) -> [Interval; 2] {
    let start = first_two([f_y0, f_y1], x);
    if n == 0 {
        return [-start[1], start[0]];
    }
    let ([mut before, mut value], reached) = recur_upward(start, n, x);
    let mut inverse = before.div(value);
    for k in reached..n {
        let ratio = Interval::point(2.0 * f64::from(k)).div(Interval::point(x)) - inverse;
        (before, value, inverse) = (value, value * ratio, Interval::ONE.div(ratio));
    }
    [before, value]
}
