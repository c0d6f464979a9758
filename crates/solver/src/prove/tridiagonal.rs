//! Interval elimination of a tridiagonal Jacobian from both ends (a twisted factorisation).
//!
//! Each entry is used once in a pivot, so pivots are sharp. At an unstable solution of a boundary
//! value problem, the pivots from either end pass through zero, where elimination would lose all
//! accuracy. They do so only beyond the middle, so the two sweeps meet before.

use qmod_interval::Interval;

use super::square::Square;
use crate::eval::Jacobian;

#[derive(Clone, Copy)]
struct Row {
    /// Its entries before and after the diagonal.
    beside: [Interval; 2],
    diagonal: Interval,
    right: Interval,
}

#[derive(Default)]
pub(super) struct Tridiagonal {
    rows: Vec<Row>,
    /// From the first row down, and from the last up: rows with their earlier entry eliminated.
    sweeps: [Vec<Row>; 2],
}

impl Tridiagonal {
    /// As [`Banded::solve`](super::banded::Banded::solve).
    pub fn solve(
        &mut self,
        square: &Square,
        jacobian: &Jacobian,
        residuals: &[Interval],
        offsets: &mut [Interval],
    ) -> bool {
        if !self.load(square, jacobian, residuals) {
            return false;
        }
        let Self { rows, sweeps: [down, up] } = self;
        sweep(rows.iter(), 0, down);
        sweep(rows.iter().rev(), 1, up);
        let last = rows.len() - 1;
        let (earliest, latest) = (last.saturating_sub(up.len()), down.len().min(last));
        if earliest > latest {
            return false;
        }
        let twist = earliest.midpoint(latest);
        let (down, up) = (&down[..twist], &up[..last - twist]);
        let middle = rows[twist].without(0, down.last()).without(1, up.last());
        if middle.diagonal.contains(0.0) {
            return false;
        }
        let start = middle.right.div(middle.diagonal);
        offsets[twist] = start;
        let (before, after) = offsets.split_at_mut(twist);
        substitute(start, down, 1, before.iter_mut().rev());
        substitute(start, up, 0, after[1..].iter_mut());
        true
    }

    /// False unless the Jacobian is tridiagonal.
    fn load(&mut self, square: &Square, jacobian: &Jacobian, residuals: &[Interval]) -> bool {
        self.rows.clear();
        for (position, &residual) in residuals.iter().enumerate() {
            let mut entries = [Interval::ZERO; 3];
            for (column, derivative) in square.row(jacobian, position) {
                match (column + 1).checked_sub(position).and_then(|index| entries.get_mut(index)) {
                    Some(entry) => *entry = derivative,
                    None => return false,
                }
            }
            let [before, diagonal, after] = entries;
            self.rows.push(Row { beside: [before, after], diagonal, right: -residual });
        }
        !self.rows.is_empty()
    }
}

impl Row {
    /// With the entry on one side eliminated by the pivot row on that side.
    fn without(self, side: usize, pivot: Option<&Self>) -> Self {
        let Some(pivot) = pivot else { return self };
        let factor = self.beside[side].div(pivot.diagonal);
        let diagonal = self.diagonal - factor * pivot.beside[1 - side];
        Self { diagonal, right: self.right - factor * pivot.right, ..self }
    }
}

/// Eliminates for as long as each pivot has the sign of its diagonal entry.
fn sweep<'a>(rows: impl Iterator<Item = &'a Row>, side: usize, pivots: &mut Vec<Row>) {
    pivots.clear();
    for row in rows {
        let pivot = row.without(side, pivots.last());
        if pivot.diagonal.hull(row.diagonal).contains(0.0) {
            break;
        }
        pivots.push(pivot);
    }
}

/// Outward from the twist, which lies on the given side of each pivot.
fn substitute<'a>(
    mut known: Interval,
    pivots: &[Row],
    side: usize,
    offsets: impl Iterator<Item = &'a mut Interval>,
) {
    for (pivot, offset) in pivots.iter().rev().zip(offsets) {
        known = (pivot.right - pivot.beside[side] * known).div(pivot.diagonal);
        *offset = known;
    }
}
