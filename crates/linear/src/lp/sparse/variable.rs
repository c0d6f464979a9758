//! What the simplex knows of a column, or of the activity of a row.

use std::hint::select_unpredictable;

use qmod_interval::Interval;
use qmod_interval::round::greater;

use crate::tuning::sparse_variable::*;

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub range: Interval,
    pub value: f64,
    /// Its place in the factors, if it is nonbasic.
    pub step: Option<usize>,
    /// If it is nonbasic, the way that it can move: 1 at its lower end and -1 at its upper.
    pub side: f64,
    /// Zero if it is basic.
    pub reduced_cost: f64,
}

impl Variable {
    pub fn basic(range: Interval, value: f64) -> Self {
        Self { range, value, step: None, side: 1.0, reduced_cost: 0.0 }
    }

    /// An equation never becomes basic again.
    #[inline]
    pub fn is_fixed(&self) -> bool {
        self.range.width() < TOLERANCE
    }

    /// How far it is outside its range.
    #[inline]
    pub fn violation(&self) -> f64 {
        greater(self.range.lo - self.value, self.value - self.range.hi)
    }

    /// How fast the objective falls as it leaves its end.
    #[inline]
    pub fn attraction(&self) -> f64 {
        select_unpredictable(self.is_fixed(), 0.0, -self.side * self.reduced_cost)
    }

    /// How far it can go in the direction of `rate`.
    #[inline]
    pub fn room(&self, rate: f64) -> f64 {
        let (up, down) = (self.range.hi - self.value, self.value - self.range.lo);
        greater(select_unpredictable(rate > 0.0, up, down), 0.0)
    }

    #[inline]
    pub fn end(&self) -> f64 {
        select_unpredictable(self.side > 0.0, self.range.lo, self.range.hi)
    }

    /// Puts it at an end, and returns how far it moved.
    #[inline]
    pub fn move_to(&mut self, side: f64) -> f64 {
        self.side = side;
        let end = self.end();
        end - std::mem::replace(&mut self.value, end)
    }
}
