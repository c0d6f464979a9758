//! Least squares with dead zones: the `z` that minimises `Σ max(0, |value| - width)²`, where each
//! row's value and width are affine in `z`. It is only a hint.
//!
//! The sum is convex and piecewise quadratic, so Newton's method with a line search ends after a few
//! steps (Mangasarian, "A finite Newton method for classification", 2002).

use qmod_interval::round::greater;
use qmod_linear::cholesky::Cholesky;
use qmod_linear::vector::{add_multiple, dot};

use crate::tuning::relax::fit_dead_zone::*;

/// How one unknown moves the rows.
#[derive(Default)]
pub(super) struct Column {
    pub values: Vec<f64>,
    pub widths: Vec<f64>,
}

#[derive(Default)]
pub(super) struct DeadZones {
    pub columns: Vec<Column>,
    pub point: Vec<f64>,
    /// How far each unknown can sensibly move.
    pub reaches: Vec<f64>,
    /// The rows at the point.
    pub rows: Column,
    /// By how much each value is beyond its dead zone, with its sign.
    pub excesses: Vec<f64>,
    gradients: Vec<Vec<f64>>,
    change: Column,
    slopes: Vec<f64>,
    pub work: u64,
}

#[inline(always)]
fn excess(value: f64, width: f64) -> f64 {
    greater(value.abs() - width, 0.0).copysign(value)
}

/// How an excess changes with its value and its width.
#[inline(always)]
fn rate(excess: f64, by_value: f64, by_width: f64) -> f64 {
    if excess == 0.0 { 0.0 } else { by_value - by_width * 1.0_f64.copysign(excess) }
}

impl DeadZones {
    /// Moves to `point` from the origin, where `rows` is. Returns the sum.
    #[inline(always)]
    pub fn start(&mut self) -> f64 {
        let len = self.rows.values.len();
        for (column, &z) in self.columns.iter().zip(&self.point) {
            add_multiple(&mut self.rows.values, z, &column.values);
            add_multiple(&mut self.rows.widths, z, &column.widths);
        }
        self.gradients.resize(self.columns.len(), Vec::new());
        for list in self.gradients.iter_mut().chain([
            &mut self.excesses,
            &mut self.slopes,
            &mut self.change.values,
            &mut self.change.widths,
        ]) {
            list.resize(len, 0.0);
        }
        self.sum()
    }

    #[inline(always)]
    fn sum(&mut self) -> f64 {
        for ((own, &value), &width) in
            self.excesses.iter_mut().zip(&self.rows.values).zip(&self.rows.widths)
        {
            *own = excess(value, width);
        }
        dot(&self.excesses, &self.excesses)
    }

    /// One of Newton's steps. Returns the sum, and what the step would have gained if no other row
    /// had left its dead zone.
    #[inline(always)]
    pub fn step(&mut self, ridge: f64) -> (f64, f64) {
        let (size, len) = (self.columns.len(), self.excesses.len());
        self.work +=
            (len * (size * size / 12 + size + 6) + size * size * (6 + size / 4) + 300) as u64;
        let mut direction = Vec::with_capacity(size);
        for (gradient, column) in self.gradients.iter_mut().zip(&self.columns) {
            for (((own, &excess), &value), &width) in
                gradient.iter_mut().zip(&self.excesses).zip(&column.values).zip(&column.widths)
            {
                *own = rate(excess, value, width);
            }
            direction.push(-dot(gradient, &self.excesses));
        }
        let gradients = &self.gradients;
        Cholesky::new(
            size,
            #[inline(always)]
            |row, column| {
                dot(&gradients[row], &gradients[column])
                    + if row == column { ridge / self.reaches[row].powi(2) } else { 0.0 }
            },
        )
        .solve(&mut direction);
        self.change.values.fill(0.0);
        self.change.widths.fill(0.0);
        for (column, &z) in self.columns.iter().zip(&direction) {
            add_multiple(&mut self.change.values, z, &column.values);
            add_multiple(&mut self.change.widths, z, &column.widths);
        }
        let (first, _) = self.slope_at(0.0);
        let length = self.line_search(first);
        if length.is_finite() {
            add_multiple(&mut self.point, length, &direction);
            add_multiple(&mut self.rows.values, length, &self.change.values);
            add_multiple(&mut self.rows.widths, length, &self.change.widths);
        }
        (self.sum(), -first)
    }

    /// Newton's method on the slope, kept in a bracket. It spoils the excesses.
    #[inline(always)]
    fn line_search(&mut self, first: f64) -> f64 {
        let (mut low, mut high, mut length) = (0.0, f64::INFINITY, 1.0);
        for _ in 0..MAX_LINE_STEPS {
            let (slope, curvature) = self.slope_at(length);
            if slope.abs() <= FLAT * first.abs() {
                break;
            }
            *if slope < 0.0 { &mut low } else { &mut high } = length;
            let next = length - slope / curvature;
            length = if low < next && next < high {
                next
            } else {
                (0.5 * (low + high)).min(2.0 * length)
            };
        }
        length
    }

    #[inline(always)]
    fn slope_at(&mut self, length: f64) -> (f64, f64) {
        let Self { rows, change, excesses, slopes, .. } = self;
        let len = excesses.len();
        let (values, widths, by_values, by_widths) = (
            &rows.values[..len],
            &rows.widths[..len],
            &change.values[..len],
            &change.widths[..len],
        );
        for (at, (own, slope)) in excesses.iter_mut().zip(&mut slopes[..len]).enumerate() {
            *own = excess(values[at] + length * by_values[at], widths[at] + length * by_widths[at]);
            *slope = rate(*own, by_values[at], by_widths[at]);
        }
        self.work += len as u64 / 2 + 20;
        (dot(excesses, slopes), dot(slopes, slopes))
    }
}
