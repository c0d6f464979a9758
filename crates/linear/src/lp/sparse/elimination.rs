//! Sparse Gaussian elimination, left-looking (Gilbert and Peierls, 1988), with threshold pivoting.
//!
//! It cannot fail: a gradient that depends on the others is left out, and a column that gets no
//! pivot stands for itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::factors::Factors;
use super::matrix::Matrix;
use super::ordering::Ordering;
use super::vectors::{Entry, Packed};
use crate::tuning::sparse_elimination::*;
use crate::tuning::sparse_vectors::NOISE;

/// The step of a column that has no pivot yet.
const OPEN: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Elimination {
    ordering: Ordering,
    step_of_column: Vec<usize>,
    /// Each step's multipliers, by column.
    lower: Packed,
    /// The gradient in hand, the columns that it has, and the steps that are still to be applied to it.
    values: Vec<Option<f64>>,
    pattern: Vec<usize>,
    due: BinaryHeap<Reverse<(usize, usize)>>,
    /// What is left of it: by step where the column has a pivot, and by column where it has none.
    above: Vec<Entry>,
    candidates: Vec<Entry>,
    work: usize,
}

impl Elimination {
    /// Factorises the gradients of as many of `wanted` as have a pivot above `least_pivot`, and of
    /// enough columns to make up a square matrix.
    pub fn factorise(
        &mut self,
        matrix: &Matrix,
        wanted: &[usize],
        least_pivot: f64,
        factors: &mut Factors,
    ) {
        let size = matrix.column_count();
        factors.reset(size);
        self.step_of_column.clear();
        self.step_of_column.resize(size, OPEN);
        self.lower.clear();
        self.values.resize(size, None);
        let (columns, rows): (Vec<_>, Vec<_>) =
            wanted.iter().partition(|&&variable| variable < size);
        self.work = 15 * size + 60 * rows.len();
        self.pivot_on_themselves(columns, factors);
        self.ordering.start(matrix, &rows, |column| self.step_of_column[column] == OPEN);
        let mut entries = 0;
        while entries < MAX_ENTRIES
            && self.work < MAX_WORK
            && let Some(variable) = self.ordering.next(matrix)
        {
            self.reduce(matrix.gradient(variable));
            if let Some((column, pivot)) = self.take_pivot(least_pivot) {
                self.step_of_column[column] = self.lower.len();
                self.lower.push(self.candidates.iter().map(|entry| (entry.0, entry.1 / pivot)));
                factors.push(variable, (column, pivot), &self.above);
                self.ordering.close(matrix, column);
                entries += self.above.len() + self.candidates.len();
            }
        }
        self.pivot_on_themselves(0..size, factors);
        factors.finish(&self.step_of_column, &self.lower, self.work);
    }

    /// Makes nonbasic those of `columns` that have no pivot yet.
    fn pivot_on_themselves(
        &mut self,
        columns: impl IntoIterator<Item = usize>,
        factors: &mut Factors,
    ) {
        for column in columns {
            if self.step_of_column[column] == OPEN {
                self.step_of_column[column] = self.lower.len();
                self.lower.push([]);
                factors.push(column, (column, 1.0), &[]);
            }
        }
    }

    /// Applies the steps so far to a gradient, and parts it into `above` and `candidates`.
    fn reduce(&mut self, gradient: &[Entry]) {
        let Self { step_of_column, lower, values, pattern, due, .. } = self;
        let mut next = Some((1.0, gradient));
        while let Some((factor, entries)) = next {
            self.work += 10 + 2 * entries.len();
            for &(column, value) in entries {
                *values[column].get_or_insert_with(|| {
                    let step = step_of_column[column];
                    if step != OPEN && !lower.get(step).is_empty() {
                        due.push(Reverse((step, column)));
                    }
                    pattern.push(column);
                    0.0
                }) += factor * value;
            }
            next = (due.pop())
                .map(|Reverse((step, column))| (-values[column].unwrap_or(0.0), lower.get(step)));
        }
        self.work += 15 * pattern.len();
        self.above.clear();
        self.candidates.clear();
        for column in pattern.drain(..) {
            let Some(value) = values[column].take().filter(|value| value.abs() > NOISE) else {
                continue;
            };
            match step_of_column[column] {
                OPEN => self.candidates.push((column, value)),
                step => self.above.push((step, value)),
            }
        }
    }

    /// Of the candidates that are large enough, the one that the fewest other gradients share.
    fn take_pivot(&mut self, least_pivot: f64) -> Option<Entry> {
        let largest = self.candidates.iter().fold(0.0, |most, entry| entry.1.abs().max(most));
        let least = least_pivot.max(THRESHOLD * largest);
        let dependents = |entry: &Entry| self.ordering.dependents(entry.0);
        let (best, _) = (self.candidates.iter().enumerate())
            .filter(|(_, entry)| entry.1.abs() >= least)
            .min_by(|(_, a), (_, b)| {
                dependents(a).cmp(&dependents(b)).then(b.1.abs().total_cmp(&a.1.abs()))
            })?;
        Some(self.candidates.swap_remove(best))
    }
}
