//! Interval Gaussian elimination on a banded Jacobian, without a preconditioner.
//!
//! It takes linear time, and on the diagonally dominant matrices of discretised problems it
//! succeeds on far wider boxes than a preconditioned step. Elsewhere it often fails.

use qmod_interval::Interval;
use qmod_model::limits::Limits;

use super::square::Square;
use super::tridiagonal::Tridiagonal;
use crate::eval::Jacobian;
use crate::tuning::prove::banded::*;

pub(super) struct Banded {
    /// Each row: `width` entries from the first column not yet eliminated, then its right side.
    rows: Vec<Interval>,
    tridiagonal: Tridiagonal,
    pub work: u64,
    limits: Limits,
}

impl Banded {
    pub fn new(limits: &Limits) -> Self {
        Self {
            rows: Vec::new(),
            tridiagonal: Tridiagonal::default(),
            work: 0,
            limits: limits.clone(),
        }
    }

    /// Encloses every solution of `J * offset = -residuals` in `offsets`. Success also proves
    /// that every matrix in the Jacobian is regular; on failure `offsets` is unchanged.
    pub fn solve(
        &mut self,
        square: &Square,
        jacobian: &Jacobian,
        residuals: &[Interval],
        offsets: &mut [Interval],
    ) -> bool {
        let Some(width) = square.band else { return false };
        let (size, stride) = (square.len(), width + 1);
        if width == 3 {
            self.work += 80 * size as u64;
            if self.tridiagonal.solve(square, jacobian, residuals, offsets) {
                return true;
            }
        }
        self.rows.clear();
        let mut loaded = 0;
        for column in 0..size {
            while loaded < size
                && square.span(&jacobian.formulas[square.equations[loaded]]).0 <= column
            {
                self.rows.resize((loaded + 1) * stride, Interval::ZERO);
                let row = &mut self.rows[loaded * stride..];
                for (position, derivative) in square.row(jacobian, loaded) {
                    row[position - column] = derivative;
                }
                row[width] = -residuals[loaded];
                loaded += 1;
            }
            self.work += (8 * stride * (1 + loaded.saturating_sub(column))) as u64;
            let is_stopped = (column + 1) % COLUMNS_BETWEEN_LOOKS == 0 && self.limits.is_reached();
            if is_stopped || !eliminate(&mut self.rows[column * stride..], stride) {
                return false;
            }
        }
        for (column, row) in self.rows.chunks_exact(stride).enumerate().rev() {
            let known = row[1..width].iter().zip(&offsets[column + 1..]);
            offsets[column] = known
                .fold(row[width], |rest, (&derivative, &offset)| rest - derivative * offset)
                .div(row[0]);
        }
        true
    }
}

/// Puts the best pivot first, clears its column from the other rows and shifts them left.
fn eliminate(rows: &mut [Interval], stride: usize) -> bool {
    let leading = rows.iter().step_by(stride).map(|entry| entry.mignitude()).enumerate();
    let (best, size) =
        leading.fold((0, 0.0), |best, row| if row.1 > 1.01 * best.1 { row } else { best });
    if size == 0.0 {
        return false;
    }
    for offset in 0..stride {
        rows.swap(offset, best * stride + offset);
    }
    let (pivot, others) = rows.split_at_mut(stride);
    for row in others.chunks_exact_mut(stride) {
        let factor = row[0].div(pivot[0]);
        for (entry, &above) in row.iter_mut().zip(&*pivot).skip(1) {
            if above != Interval::ZERO && factor != Interval::ZERO {
                *entry = *entry - factor * above;
            }
        }
        row.copy_within(1..stride - 1, 0);
        row[stride - 2] = Interval::ZERO;
    }
    true
}
