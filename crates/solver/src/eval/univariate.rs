//! Polynomials in one operand, with sharp ranges and preimages.
//!
//! Between its turning points a polynomial is monotonic, so its range is the hull of its values at
//! the ends and at the turning points between. A preimage is guessed in doubles, and what the guess
//! cuts off is then checked by its range.

use qmod_interval::Interval;
use qmod_interval::round::{UNDERFLOW, accumulated};

use crate::tuning::eval::univariate::*;

#[derive(Clone, Debug)]
pub(crate) struct Univariate {
    /// From the highest power down.
    coefficients: Vec<Interval>,
    /// Their midpoints, each with the error that its term may bring for each unit of its power.
    rounded: Vec<(f64, f64)>,
    /// In order, intervals that hold all the zeros of the derivative, with the values over them.
    turns: Vec<(Interval, Interval)>,
}

impl Univariate {
    /// The coefficients go from the highest power down.
    pub fn new(coefficients: Vec<Interval>) -> Self {
        let slop = accumulated(2 * coefficients.len());
        let with_error = |coefficient: &Interval| {
            let (centre, radius) = coefficient.centred();
            (centre, 2.0 * radius + slop * centre.abs() + UNDERFLOW)
        };
        let rounded = coefficients.iter().map(with_error).collect();
        let mut polynomial = Self { coefficients, rounded, turns: Vec::new() };
        if polynomial.degree() > 1 {
            let powers = (1..=polynomial.degree()).rev().zip(&polynomial.coefficients);
            let derivative = Self::new(powers.map(|(power, c)| c.scaled(power as f64)).collect());
            polynomial.turns = derivative.zeros().map(|x| (x, polynomial.horner(x))).collect();
        }
        polynomial
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    fn zeros(&self) -> impl Iterator<Item = Interval> {
        let inner = self.turns.iter().map(|turn| turn.0.midpoint());
        let ends = inner.clone().chain([f64::INFINITY]);
        let pieces = [f64::NEG_INFINITY].into_iter().chain(inner).zip(ends);
        pieces.filter_map(|(lo, hi)| {
            // Each pass gains a few digits.
            let narrowed = |x, _| self.preimage(x, Interval::ZERO).non_empty();
            (0..6).try_fold(Interval::new(lo, hi), narrowed)
        })
    }

    fn horner(&self, x: Interval) -> Interval {
        self.coefficients[1..].iter().fold(self.coefficients[0], |sum, &c| sum * x + c)
    }

    /// At infinity, over all that lies beyond the doubles.
    fn at(&self, x: f64) -> Interval {
        let step = |(value, error): (f64, f64), &(c, own): &(f64, f64)| {
            (value * x + c, error * x.abs() + own)
        };
        let (value, error) = self.rounded[1..].iter().fold(self.rounded[0], step);
        if (value.abs() + error).is_finite() {
            Interval::around(value, error)
        } else {
            self.horner(Interval::new(x.min(f64::MAX), x.max(f64::MIN)))
        }
    }

    /// The value and the slope: a hint.
    pub fn approximate(&self, x: f64) -> (f64, f64) {
        let step =
            |(value, slope): (f64, f64), &(c, _): &(f64, f64)| (value * x + c, slope * x + value);
        self.rounded[1..].iter().fold((self.rounded[0].0, 0.0), step)
    }

    pub fn image(&self, x: Interval) -> Interval {
        self.with_turns(x, self.at(x.lo).hull(self.at(x.hi)))
    }

    fn with_turns(&self, x: Interval, at_ends: Interval) -> Interval {
        let inside = self.turns.iter().filter(|turn| turn.0.overlaps(x));
        inside.fold(at_ends, |range, turn| range.hull(turn.1))
    }

    /// Encloses the points of `x` where the value is in `target`.
    pub fn preimage(&self, x: Interval, target: Interval) -> Interval {
        let Some(lo) = self.first_hit(x.lo, x.hi, target) else { return Interval::EMPTY };
        self.first_hit(x.hi, lo, target).map_or(Interval::EMPTY, |hi| Interval::new(lo, hi))
    }

    /// A point on the way from `start` to `end` before which no value is in `target`; `None` if none
    /// is at all.
    fn first_hit(&self, start: f64, end: f64, target: Interval) -> Option<f64> {
        let at_start = self.at(start);
        if at_start.overlaps(target) {
            return Some(start);
        }
        let way = |to: f64| Interval::new(start.min(to), start.max(to));
        let is_clear =
            |to: f64| !self.with_turns(way(to), at_start.hull(self.at(to))).overlaps(target);
        let (edge, side) =
            if at_start.hi < target.lo { (target.lo, 1.0) } else { (target.hi, -1.0) };
        let turns = self.turns.iter().filter(|turn| turn.0.overlaps(way(end)));
        let mut hits = turns.filter(|turn| turn.1.hull(at_start).overlaps(target));
        let far = match if start < end { hits.next() } else { hits.next_back() } {
            Some(turn) => turn.0.midpoint().clamp(way(end).lo, way(end).hi),
            None if is_clear(end) => return None,
            None => end,
        };
        let (guess, mut margin) = self.crossing([start, far], end, edge, side);
        for _ in 0..4 {
            let before = guess - margin.copysign(end - start);
            if before.is_finite() && way(end).contains(before) && is_clear(before) {
                return Some(before);
            }
            margin *= 300.0;
        }
        Some(start)
    }

    /// Roughly where the value passes `edge`, and how roughly, by Newton's method in a bracket.
    /// `side` is 1 if the value starts below the edge, and -1 if above.
    fn crossing(&self, bracket: [f64; 2], end: f64, edge: f64, side: f64) -> (f64, f64) {
        let [mut near, mut far] = bracket.map(|x| x.clamp(f64::MIN, f64::MAX));
        let (mut x, mut step) = (near, f64::INFINITY);
        for _ in 0..MAX_STEPS {
            let (value, slope) = self.approximate(x);
            *if side * (value - edge) < 0.0 { &mut near } else { &mut far } = x;
            let newton = x - (value - edge) / slope;
            let is_inside = near.min(far) <= newton && newton <= near.max(far);
            let next = if is_inside && (newton - x).abs() < 0.4 * step {
                newton
            } else {
                middle(near, far)
            };
            (step, x) = ((next - x).abs(), next);
            if step <= SHARPNESS * (end - x).abs().min(x.abs()) + 4.0 * f64::EPSILON * x.abs() {
                break;
            }
        }
        (x, 0.1 * step + 8.0 * f64::EPSILON * x.abs() + f64::MIN_POSITIVE)
    }
}

/// By magnitude where the ends are far apart.
fn middle(a: f64, b: f64) -> f64 {
    let (small, large) = if a.abs() < b.abs() { (a, b) } else { (b, a) };
    if large.abs() > 16.0 * (small.abs() + 1.0) {
        ((small.abs() + 1.0).sqrt() * large.abs().sqrt()).copysign(large)
    } else {
        0.5 * a + 0.5 * b
    }
}
