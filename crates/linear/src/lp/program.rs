//! A linear program whose columns all lie in `[-1, 1]`.

use std::ops::Range;

use qmod_interval::Interval;
use qmod_interval::round::{UNDERFLOW, accumulated, greater, lesser};

#[derive(Clone, Debug)]
pub(super) struct Row {
    entries: Range<usize>,
    /// Bounded, and the coefficients' magnitudes add up to at most 2.
    pub range: Interval,
    /// By which a similar program knows it again.
    pub name: u32,
}

/// The rows hold exactly, as written in doubles, at every point that must not be lost.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Each within `[-1, 1]`.
    pub bounds: Vec<Interval>,
    pub(super) rows: Vec<Row>,
    entries: Vec<(usize, f64)>,
    next_name: u32,
}

impl Program {
    pub fn reset(&mut self, bounds: &[Interval]) {
        self.bounds.clear();
        self.bounds.extend_from_slice(bounds);
        self.rows.clear();
        self.entries.clear();
        self.next_name = 0;
    }

    /// Rows are named by counting, also those left out. This skips ahead, so that one part's rows
    /// keep their names however many the parts before it had.
    pub fn name_rows_from(&mut self, name: usize) {
        self.next_name = name as u32;
    }

    /// How far `point` is inside the row's range.
    pub fn slack(&self, row: usize, point: &[f64]) -> f64 {
        let (value, range) = (self.activity(row, point), self.range(row));
        lesser(value - range.lo, range.hi - value)
    }

    /// Drops all but the first `len` rows.
    pub fn truncate(&mut self, len: usize) {
        if let Some(first_dropped) = self.rows.get(len) {
            self.entries.truncate(first_dropped.entries.start);
        }
        self.rows.truncate(len);
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn entries(&self, row: usize) -> &[(usize, f64)] {
        &self.entries[self.rows[row].entries.clone()]
    }

    pub fn range(&self, row: usize) -> Interval {
        self.rows[row].range
    }

    /// Adds `Σ value * t[column] ∈ range`, scaled to unit size. A row that is not finite, or that
    /// says nothing, is left out; the result tells whether it went in.
    #[inline]
    pub fn add_row(&mut self, entries: &[(usize, f64)], range: Interval) -> bool {
        let size: f64 = entries.iter().map(|entry| entry.1.abs()).sum();
        let scale = 1.0 / size;
        // Scaling errs by an ulp in each coefficient and each bound, and `|t| <= 1`. Bounds beyond
        // ±2 are out of the row's reach, so clamping them there changes nothing.
        let slop = accumulated(4) + UNDERFLOW;
        let lo = lesser(greater(range.lo * scale, -1.5), 1.5) - slop;
        let hi = greater(lesser(range.hi * scale, 1.5), -1.5) + slop;
        let is_useful =
            (1e-290..1e290).contains(&size) && (lo > -1.0 || hi < 1.0) && range.lo <= range.hi;
        if is_useful {
            let start = self.entries.len();
            self.entries.extend(entries.iter().map(|&(column, value)| (column, value * scale)));
            let (entries, range) = (start..self.entries.len(), Interval::new(lo, hi));
            self.rows.push(Row { entries, range, name: self.next_name });
        }
        self.next_name = self.next_name.wrapping_add(1);
        is_useful
    }

    /// Adds a row whose coefficients are at most 1, and whose range lies within `[-6, 6]`.
    /// Scaling by a quarter is exact, but for underflow.
    #[inline(always)]
    pub fn add_small_row(&mut self, entries: [(usize, f64); 3], range: Interval) {
        let start = self.entries.len();
        self.entries.extend(entries.iter().map(|&(column, value)| (column, 0.25 * value)));
        let range = Interval::new(0.25 * range.lo - f64::EPSILON, 0.25 * range.hi + f64::EPSILON);
        self.rows.push(Row { entries: start..start + 3, range, name: u32::MAX });
    }

    #[inline]
    pub fn activity(&self, row: usize, point: &[f64]) -> f64 {
        self.entries(row).iter().map(|&(column, value)| value * point[column]).sum()
    }
}
