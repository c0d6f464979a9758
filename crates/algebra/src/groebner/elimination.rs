//! Gaussian elimination of a Macaulay matrix modulo primes: sparse by the reducers, then dense on
//! the columns that are left (Faugère and Lachartre, 2010).

use super::matrix::{Matrix, RowImages};
use crate::integer::scrambled;
use crate::meter::Meter;
use crate::modular::{Accumulator, Field, Residue};
use crate::tuning::groebner_elimination::*;

/// Reduces pending rows by the reducers.
pub(super) struct Reduction<'a> {
    matrix: &'a Matrix,
    images: &'a RowImages,
    field: &'a Field,
    accumulator: Accumulator<'a>,
}

impl<'a> Reduction<'a> {
    pub fn new(matrix: &'a Matrix, images: &'a RowImages, field: &'a Field) -> Self {
        Self { matrix, images, field, accumulator: Accumulator::new(field, matrix.monomials.len()) }
    }

    /// What is left on the free columns of a combination of rows, with the first taken once.
    pub async fn remainder(&mut self, rows: &[usize], meter: &Meter) -> Vec<Residue> {
        let Self { matrix, images, field, accumulator } = self;
        let mut remainder = Vec::with_capacity(matrix.free.len());
        let mut work = TAKE_WORK * matrix.monomials.len();
        field.vectorized(
            #[inline(always)]
            || {
                for &row in rows {
                    let factor =
                        if row == rows[0] { field.one } else { field.small(scrambled(row)) };
                    let columns = matrix.pending[row].columns.iter().map(|&column| column as usize);
                    accumulator.add(&factor, columns.zip(images.pending[row].iter()));
                    work += images.pending[row].len();
                }
                for (row, image) in matrix.reducers.iter().zip(&images.reducers) {
                    let entry = accumulator.take(row.lead());
                    if !entry.is_zero() {
                        accumulator.add(&field.neg(&entry), row.tail().zip(&image[1..]));
                        work += image.len();
                    }
                }
                for &column in &matrix.free {
                    remainder.push(accumulator.take(column));
                }
            },
        );
        meter.spend(work).await;
        remainder
    }
}

/// Dense rows in echelon form.
pub(super) struct Echelon<'a> {
    field: &'a Field,
    accumulator: Accumulator<'a>,
    /// Each row with its pivot, where it is one, in ascending order of the pivots.
    pub rows: Vec<(usize, Vec<Residue>)>,
}

impl<'a> Echelon<'a> {
    pub fn new(field: &'a Field, width: usize) -> Self {
        Self { field, accumulator: Accumulator::new(field, width), rows: Vec::new() }
    }

    /// Subtracts multiples of the rows until `row` is zero at their pivots.
    pub async fn reduce(&mut self, row: &mut [Residue], meter: &Meter) {
        meter.spend(row.len() * (TAKE_WORK + self.rows.len())).await;
        let Self { field, accumulator, rows } = self;
        field.vectorized(
            #[inline(always)]
            || {
                accumulator.add(&field.one, row.iter().enumerate());
                for (pivot, other) in rows.iter() {
                    let factor = field.neg(&accumulator.take(*pivot));
                    if !factor.is_zero() {
                        accumulator.add(&factor, (pivot + 1..).zip(&other[pivot + 1..]));
                    }
                }
                for (position, entry) in row.iter_mut().enumerate() {
                    *entry = accumulator.take(position);
                }
            },
        );
    }

    /// Adds a reduced row. `None` if it is zero, or if the primes disagree on its pivot.
    pub async fn insert(&mut self, mut row: Vec<Residue>, meter: &Meter) -> Option<()> {
        meter.spend(Field::INVERSE_WORK + TAKE_WORK * row.len()).await;
        let pivot = row.iter().position(|entry| !entry.is_zero())?;
        let inverse = self.field.inverse(&row[pivot])?;
        self.field.scale(&mut row[pivot..], &inverse);
        let place = self.rows.partition_point(|(other, _)| *other < pivot);
        self.rows.insert(place, (pivot, row));
        Some(())
    }

    /// Makes each row zero at the pivots of the others.
    async fn back_substitute(&mut self, meter: &Meter) {
        for (pivot, mut row) in std::mem::take(&mut self.rows).into_iter().rev() {
            self.reduce(&mut row, meter).await;
            self.rows.insert(0, (pivot, row));
        }
    }
}

/// Pending rows whose remainders seem to span those of all the others.
///
/// Most rows reduce to zero, so they are tested in groups, which are halved when they do not.
pub(super) async fn spanning_rows(
    matrix: &Matrix,
    images: &RowImages,
    field: &Field,
    meter: &Meter,
) -> Option<Vec<usize>> {
    let mut reduction = Reduction::new(matrix, images, field);
    let mut echelon = Echelon::new(field, matrix.free.len());
    let all: Vec<usize> = (0..matrix.pending.len()).collect();
    let (mut chosen, mut rest, mut group_len) = (Vec::new(), &all[..], 1);
    while !rest.is_empty() {
        let (group, later) = rest.split_at(group_len.min(rest.len()));
        let mut remainder = reduction.remainder(group, meter).await;
        echelon.reduce(&mut remainder, meter).await;
        if remainder.iter().all(Residue::is_zero) {
            (rest, group_len) = (later, 2 * group.len());
        } else if let [row] = group {
            echelon.insert(remainder, meter).await?;
            chosen.push(*row);
            rest = later;
        } else {
            group_len = group.len().div_ceil(4);
        }
    }
    Some(chosen)
}

/// The reduced echelon form of the remainders. `None` unless they are independent.
pub(super) async fn reduced_echelon<'a>(
    matrix: &Matrix,
    images: &RowImages,
    field: &'a Field,
    meter: &Meter,
) -> Option<Echelon<'a>> {
    let mut reduction = Reduction::new(matrix, images, field);
    let mut echelon = Echelon::new(field, matrix.free.len());
    for row in 0..matrix.pending.len() {
        let mut remainder = reduction.remainder(&[row], meter).await;
        echelon.reduce(&mut remainder, meter).await;
        echelon.insert(remainder, meter).await?;
    }
    echelon.back_substitute(meter).await;
    Some(echelon)
}
