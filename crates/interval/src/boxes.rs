//! Boxes, which are slices of intervals, and ways to grow and divide their sides.

use super::Interval;
use super::round::greater;

/// A margin to add on both sides of an interval, in three parts.
#[derive(Clone, Copy)]
pub struct Inflation {
    pub of_width: f64,
    pub of_magnitude: f64,
    pub absolute: f64,
}

impl Interval {
    pub fn widened(self, margin: f64) -> Self {
        self + Self::new(-margin, margin)
    }

    pub fn inflated(self, inflation: Inflation) -> Self {
        let Inflation { of_width, of_magnitude, absolute } = inflation;
        // Zero times an infinite width is no margin.
        let by_width = greater(of_width * self.width(), 0.0);
        self.widened(by_width + of_magnitude * self.magnitude() + absolute)
    }

    /// The width as precisions measure it: absolute below 1, and relative above.
    pub fn relative_width(self) -> f64 {
        self.width() / self.mignitude().max(1.0)
    }

    /// The slices `from..to` of `count` equal ones. Their ends never decrease and include both
    /// bounds, so together they cover the interval. Its width must be finite.
    pub fn slices(self, from: usize, to: usize, count: usize) -> Self {
        let end = |index: usize| match index == count {
            true => self.hi,
            false => (self.lo + self.width() * (index as f64 / count as f64)).min(self.hi),
        };
        Self::new(end(from), end(to))
    }
}

pub fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.overlaps(*b))
}

pub fn is_inside(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_subset_of(*outer))
}

pub fn is_empty(bounds: &[Interval]) -> bool {
    bounds.iter().any(|bound| bound.is_empty())
}

pub fn is_point(bounds: &[Interval]) -> bool {
    bounds.iter().all(|bound| bound.is_point())
}

pub fn is_bounded(bounds: &[Interval]) -> bool {
    bounds.iter().all(|bound| bound.is_bounded())
}

pub fn midpoint(bounds: &[Interval]) -> Vec<f64> {
    bounds.iter().map(|bound| bound.midpoint()).collect()
}

pub fn hull_into(hull: &mut [Interval], other: &[Interval]) {
    for (hull, other) in hull.iter_mut().zip(other) {
        *hull = hull.hull(*other);
    }
}

pub fn intersect_into(bounds: &mut [Interval], other: &[Interval]) {
    for (bound, other) in bounds.iter_mut().zip(other) {
        *bound = bound.intersect(*other);
    }
}

/// The box holds no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Infeasible;

/// What comes of narrowing a box.
pub type Pruned = Result<(), Infeasible>;
