//! Weighted sums, the commonest operation.
//!
//! The fast path adds plain doubles and widens once, by a bound on all the rounding errors that
//! is proportional to the sum of magnitudes. Where that bound fails (overflow, underflow) or
//! would drown the answer, the careful path rounds every step.

use qmod_interval::Interval;
use qmod_interval::round::{accumulated, greater, lesser};

use super::tape::Slot;

/// Above this sum of magnitudes, the error bound also covers products that underflowed.
const LEAST_MAGNITUDE: f64 = 1e-280;

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub slot: Slot,
    /// A double in `weight`.
    pub factor: f64,
    reciprocal: f64,
    pub weight: Interval,
}

impl Part {
    /// `None` unless `weight` is a few ulps wide and of moderate size.
    pub(super) fn new(slot: Slot, weight: Interval) -> Option<Self> {
        let factor = weight.midpoint();
        let is_sharp = weight.width() <= 64.0 * f64::EPSILON * factor.abs();
        let part = Self { slot, factor, reciprocal: 1.0 / factor, weight };
        (is_sharp && (1e-100..1e100).contains(&factor.abs())).then_some(part)
    }

    pub(super) fn unweighted(slot: Slot) -> Self {
        Self { slot, factor: 1.0, reciprocal: 1.0, weight: Interval::ONE }
    }

    #[inline(always)]
    fn rough(&self, values: &[Interval]) -> (f64, f64) {
        let value = values[self.slot];
        let (a, b) = (self.factor * value.lo, self.factor * value.hi);
        (lesser(a, b), greater(a, b))
    }

    fn careful(&self, values: &[Interval]) -> Interval {
        match values[self.slot] {
            value if self.weight == Interval::ONE => value,
            value if self.weight == -Interval::ONE => -value,
            value => value * self.weight,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub parts: Box<[Part]>,
    pub constant: Interval,
    /// Bounds the relative error of the weights, and of adding up the parts.
    slop: f64,
}

/// Plain sums of the lower and upper bounds, and of their magnitudes.
struct Totals {
    lo: f64,
    hi: f64,
    lo_size: f64,
    hi_size: f64,
}

impl Totals {
    #[inline(always)]
    fn is_reliable(&self) -> bool {
        (self.lo_size + self.hi_size).is_finite()
            && lesser(self.lo_size, self.hi_size) > LEAST_MAGNITUDE
    }
}

impl Sum {
    pub(super) fn new(constant: Interval, parts: Box<[Part]>) -> Self {
        let spreads = parts.iter().map(|part| part.weight.width() / part.factor.abs());
        let slop = accumulated(parts.len()) + 1.5 * spreads.fold(0.0, f64::max);
        Self { parts, constant, slop }
    }

    #[inline(always)]
    fn totals(&self, values: &[Interval]) -> Totals {
        let Interval { lo, hi } = self.constant;
        let mut totals = Totals { lo, hi, lo_size: lo.abs(), hi_size: hi.abs() };
        for part in &self.parts {
            let (lo, hi) = part.rough(values);
            totals.lo += lo;
            totals.hi += hi;
            totals.lo_size += lo.abs();
            totals.hi_size += hi.abs();
        }
        totals
    }

    #[inline(always)]
    pub fn image(&self, values: &[Interval]) -> Interval {
        let totals = self.totals(values);
        if totals.is_reliable() {
            Interval::new(
                totals.lo - self.slop * totals.lo_size,
                totals.hi + self.slop * totals.hi_size,
            )
        } else {
            self.careful_image(values)
        }
    }

    /// Slower, but tighter under cancellation: `x - 1` at 1 is exactly zero.
    pub fn careful_image(&self, values: &[Interval]) -> Interval {
        self.parts.iter().fold(self.constant, |sum, part| sum.add_tightly(part.careful(values)))
    }

    /// Lists bounds on the operands that follow from the sum lying in `target`.
    #[inline(always)]
    pub fn project(
        &self,
        values: &[Interval],
        target: Interval,
        bounds: &mut Vec<(Slot, Interval)>,
    ) {
        let totals = self.totals(values);
        // No part can rise above its least value by more than `rise`, nor fall further than `fall`.
        let (rise, fall) = (target.hi - totals.lo, totals.hi - target.lo);
        // Doubled to cover the few operations below, whose operands are within these sizes.
        let rise_error = 2.0 * self.slop * (totals.lo_size + rise.abs());
        let fall_error = 2.0 * self.slop * (totals.hi_size + fall.abs());
        let room = lesser(rise, fall);
        let is_drowned = self.slop * (totals.lo_size + totals.hi_size) > 1e-3 * room;
        if !totals.is_reliable() || is_drowned {
            return self.project_carefully(values, target, bounds);
        }
        let (rise, fall) = (rise + rise_error, fall + fall_error);
        for part in &self.parts {
            let (lo, hi) = part.rough(values);
            if hi - lo > room {
                let allowed = Interval::new(hi - fall, lo + rise);
                bounds.push((part.slot, allowed.scaled(part.reciprocal)));
            }
        }
    }

    fn project_carefully(
        &self,
        values: &[Interval],
        target: Interval,
        bounds: &mut Vec<(Slot, Interval)>,
    ) {
        let first = bounds.len();
        let mut rest = target - self.constant;
        for part in &self.parts {
            bounds.push((part.slot, rest));
            rest = rest - part.careful(values);
        }
        let mut later = Interval::ZERO;
        for (part, bound) in self.parts.iter().zip(&mut bounds[first..]).rev() {
            bound.1 = (bound.1 - later).div(part.weight);
            later = later + part.careful(values);
        }
    }
}
