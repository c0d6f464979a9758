//! An interval, without the arithmetic that the solver does on it.

use std::fmt;

/// A closed set of reals between two doubles. An infinite bound means that there is none.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval(pub(super) qmod_interval::Interval);

impl Interval {
    /// The lower bound.
    pub fn lo(self) -> f64 {
        self.0.lo
    }

    /// The upper bound.
    pub fn hi(self) -> f64 {
        self.0.hi
    }

    /// Whether `x` lies between the bounds.
    pub fn contains(self, x: f64) -> bool {
        self.0.contains(x)
    }

    /// The distance between the bounds, rounded to nearest.
    pub fn width(self) -> f64 {
        self.0.width()
    }

    /// A finite point of the interval: its centre, when it has one.
    pub fn midpoint(self) -> f64 {
        self.0.midpoint()
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
