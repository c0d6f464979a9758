//! Gaussian elimination on dense matrices: an inverse, a determinant, and independent rows and columns.

use qmod_model::limits::Limits;

use crate::tuning::elimination::*;
use crate::vector::{add_multiple, largest};

/// A square matrix, and then its inverse. It keeps its memory from one matrix to the next.
#[derive(Default)]
pub struct Inverse {
    size: usize,
    matrix: Vec<f64>,
    inverse: Vec<f64>,
    pub work: u64,
}

impl Inverse {
    /// With its determinant. `None` if the matrix is singular, or a limit is reached.
    pub fn of<R: Iterator<Item = f64>>(
        rows: impl ExactSizeIterator<Item = R>,
        limits: &Limits,
    ) -> Option<(Self, f64)> {
        let mut inverse = Self::default();
        inverse.reset(rows.len());
        for (row, entries) in rows.enumerate() {
            inverse.set_row(row, entries.enumerate(), 1.0);
        }
        let determinant = inverse.invert(limits)?;
        inverse.inverse.iter().all(|entry| entry.is_finite()).then_some((inverse, determinant))
    }

    pub fn reset(&mut self, size: usize) {
        self.size = size;
        for matrix in [&mut self.matrix, &mut self.inverse] {
            matrix.clear();
            matrix.resize(size * size, 0.0);
        }
    }

    /// Entries come with their columns. The `scale` weighs the row in the choice of pivots.
    #[inline]
    pub fn set_row(&mut self, row: usize, entries: impl Iterator<Item = (usize, f64)>, scale: f64) {
        for (column, entry) in entries {
            self.matrix[row * self.size + column] = entry * scale;
        }
        self.inverse[row * self.size + row] = scale;
    }

    /// With partial pivoting. Zeros are skipped, so a sparse matrix costs far less. Returns the
    /// determinant of the scaled rows.
    pub fn invert(&mut self, limits: &Limits) -> Option<f64> {
        let (size, mut determinant) = (self.size, 1.0);
        let in_time = || (!limits.is_reached_before((size * size) as u64)).then_some(());
        for pivot in 0..size {
            let entry = |row: usize| self.matrix[row * size + pivot];
            let best = (pivot..size).fold(pivot, |best, row| {
                if entry(row).abs() > entry(best).abs() { row } else { best }
            });
            determinant *= if best == pivot { entry(best) } else { -entry(best) };
            let reciprocal = in_time().map(|()| 1.0 / entry(best)).filter(|x| x.is_finite())?;
            for matrix in [&mut self.matrix, &mut self.inverse] {
                if best != pivot {
                    let (upper, lower) = matrix.split_at_mut(best * size);
                    upper[pivot * size..][..size].swap_with_slice(&mut lower[..size]);
                }
                matrix[pivot * size..][..size].iter_mut().for_each(|x| *x *= reciprocal);
            }
            for row in pivot + 1..size {
                let factor = self.matrix[row * size + pivot];
                if factor != 0.0 {
                    subtract_row(&mut self.matrix, size, row, factor, pivot);
                    subtract_row(&mut self.inverse, size, row, factor, pivot);
                    self.work += size as u64 / 2;
                }
            }
        }
        for row in (0..size).rev() {
            in_time()?;
            for later in row + 1..size {
                let factor = self.matrix[row * size + later];
                if factor != 0.0 {
                    subtract_row(&mut self.inverse, size, row, factor, later);
                }
            }
        }
        Some(determinant)
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.inverse[row * self.size..][..self.size]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.size).map(|row| self.row(row))
    }
}

fn subtract_row(matrix: &mut [f64], size: usize, target: usize, factor: f64, source: usize) {
    let rows = [target, source].map(|row| row * size..(row + 1) * size);
    if let Ok([target, source]) = matrix.get_disjoint_mut(rows) {
        add_multiple(target, -factor, source);
    }
}

/// Clears a row's entry in the pivot's column.
fn reduce(row: &mut [f64], pivot: &[f64], column: usize) {
    add_multiple(row, -row[column] / pivot[column], pivot);
    row[column] = 0.0;
}

/// The rows and the columns of a well-conditioned square part, by complete pivoting. A limit may cut it short.
pub fn independent_part(
    rows: impl Iterator<Item = Vec<f64>>,
    limits: &Limits,
) -> Vec<(usize, usize)> {
    let mut rows: Vec<_> = rows.enumerate().collect();
    for (_, row) in &mut rows {
        let size = largest(row.iter().copied()).max(f64::MIN_POSITIVE);
        row.iter_mut().for_each(|entry| *entry /= size);
    }
    let mut part = Vec::new();
    loop {
        let (mut best, mut found) = (LEAST_COMPLETE_PIVOT, None);
        for (position, (_, row)) in rows.iter().enumerate() {
            for (column, entry) in row.iter().enumerate() {
                if entry.abs() > best {
                    (best, found) = (entry.abs(), Some((position, column)));
                }
            }
        }
        let is_in_time = |_: &_| !limits.is_reached_before((rows.len() * rows[0].1.len()) as u64);
        let Some((position, column)) = found.filter(is_in_time) else { return part };
        let (number, pivot) = rows.swap_remove(position);
        rows.iter_mut().for_each(|(_, row)| reduce(row, &pivot, column));
        part.push((number, column));
    }
}

/// Independent rows, for when the earlier ones must be preferred.
#[derive(Default)]
pub struct RowBasis {
    pivots: Vec<(usize, Vec<f64>)>,
    pub work: u64,
}

impl RowBasis {
    /// The row's own column, unless it depends on those before it.
    pub fn insert(&mut self, mut row: Vec<f64>) -> Option<usize> {
        let size = largest(row.iter().copied());
        for (column, pivot) in &self.pivots {
            if row[*column] != 0.0 {
                self.work += row.len() as u64 / 2;
                reduce(&mut row, pivot, *column);
            }
        }
        let column = (0..row.len()).max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs()))?;
        (row[column].abs() > LEAST_PARTIAL_PIVOT * size).then(|| {
            self.pivots.push((column, row));
            column
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: [[f64; 3]; 3] = [[0.0, 2.0, 0.0], [4.0, 0.0, 1.0], [0.0, 0.0, 0.5]];

    #[test]
    fn an_inverse_comes_with_its_determinant() {
        let rows = ROWS.iter().map(|row| row.iter().copied());
        let (inverse, determinant) = Inverse::of(rows, &Limits::default()).unwrap();
        let expected = [[0.0, 0.25, -0.5], [0.5, 0.0, 0.0], [0.0, 0.0, 2.0]];
        assert_eq!(
            (inverse.rows().collect::<Vec<_>>(), determinant),
            (expected.iter().map(|row| &row[..]).collect(), -4.0)
        );
    }

    #[test]
    fn a_dependent_row_is_left_out() {
        let rows = [ROWS[0], ROWS[1], [4.0, 2.0, 1.0]].map(Vec::from);
        let mut basis = RowBasis::default();
        assert_eq!(rows.clone().map(|row| basis.insert(row)), [Some(1), Some(0), None]);
        assert_eq!(independent_part(rows.into_iter(), &Limits::default()).len(), 2);
    }
}
