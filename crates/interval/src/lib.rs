//! Interval arithmetic in doubles: every function of the language, its derivative and its reverse.
//!
//! It imports nothing of qmod. Every file but `audit.rs` carries a proof, and so does every constant
//! outside `tuning.rs`. The rounding mode is never switched: results are computed to nearest and stepped
//! outward. `tests/oracle` judges them by MPFR and Arb.

mod angle;
mod arithmetic;
pub mod audit;
mod band;
mod binary;
pub mod boxes;
mod calculus;
pub mod entropy;
mod estimate;
mod exponential;
mod hyperbolic;
mod piecewise;
mod power;
mod real_power;
pub mod round;
mod special;
#[cfg(test)]
mod tests;
mod trigonometric;
mod tuning;
mod unary;

pub use band::Band;
pub use binary::Binary;
pub use boxes::{Infeasible, Inflation, Pruned};
pub use calculus::{Curvature, Regularity};
pub use special::Family;
pub use unary::Unary;

use round::{greater, lesser};

/// A closed set of reals between two doubles. An infinite bound means that there is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// Never NaN, and `+inf` only in [`Interval::EMPTY`].
    pub lo: f64,
    /// Never NaN, and `-inf` only in [`Interval::EMPTY`].
    pub hi: f64,
}

impl Interval {
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    const EMPTY_PAIR: (Self, Self) = (Self::EMPTY, Self::EMPTY);
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NON_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    pub const NON_POSITIVE: Self = Self::new(f64::NEG_INFINITY, 0.0);
    pub const UNIT: Self = Self::new(-1.0, 1.0);
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    /// The double nearest to π lies below it.
    pub const PI: Self = Self::new(std::f64::consts::PI, std::f64::consts::PI.next_up());

    #[inline]
    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    /// `x` must be finite.
    #[inline]
    pub const fn point(x: f64) -> Self {
        Self { lo: x, hi: x }
    }

    /// Encloses `centre ± radius`, and everything when either has overflowed or is NaN.
    #[inline]
    pub fn around(centre: f64, radius: f64) -> Self {
        if (centre.abs() + radius).is_finite() {
            Self::point(centre) + Self::new(-radius, radius)
        } else {
            Self::ENTIRE
        }
    }

    /// The lower bound.
    pub fn lo(self) -> f64 {
        self.lo
    }

    /// The upper bound.
    pub fn hi(self) -> f64 {
        self.hi
    }

    /// Whether `x` lies between the bounds.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }

    /// The distance between the bounds, rounded to nearest.
    #[inline]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    /// A finite point of the interval: its centre, when it has one.
    #[inline]
    pub fn midpoint(self) -> f64 {
        let centre = 0.5 * self.lo + 0.5 * self.hi;
        let centre = if centre.is_finite() { centre } else { 0.0 };
        lesser(greater(centre, self.lo), self.hi)
    }

    /// A midpoint and a radius that together cover the interval.
    #[inline]
    pub fn centred(self) -> (f64, f64) {
        let centre = self.midpoint();
        let radius = greater(self.hi - centre, centre - self.lo);
        (centre, round::sum_up(radius))
    }

    /// Written so that a stray NaN could never pass for emptiness.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    #[inline]
    pub fn non_empty(self) -> Option<Self> {
        (!self.is_empty()).then_some(self)
    }

    /// Applies an operation that needs a non-empty operand; the empty set stays empty.
    #[inline]
    pub fn and_then(self, operation: impl FnOnce(Self) -> Self) -> Self {
        if self.is_empty() { Self::EMPTY } else { operation(self) }
    }

    #[inline]
    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// The greatest absolute value.
    #[inline]
    pub fn magnitude(self) -> f64 {
        greater(-self.lo, self.hi)
    }

    /// The least absolute value.
    #[inline]
    pub fn mignitude(self) -> f64 {
        greater(greater(self.lo, -self.hi), 0.0)
    }

    #[inline]
    pub fn is_subset_of(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    #[inline]
    pub fn is_interior_to(self, other: Self) -> bool {
        other.lo < self.lo && self.hi < other.hi
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        let common = Self::new(greater(other.lo, self.lo), lesser(other.hi, self.hi));
        if common.is_empty() { Self::EMPTY } else { common }
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self::new(lesser(other.lo, self.lo), greater(other.hi, self.hi))
    }

    /// The hull of the whole numbers inside.
    pub fn whole_numbers(self) -> Self {
        Self::ENTIRE.intersect(Self::new(self.lo.ceil(), self.hi.floor()))
    }
}
