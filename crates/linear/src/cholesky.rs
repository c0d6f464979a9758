//! Cholesky's factorisation with diagonal pivoting, for small symmetric matrices that are positive
//! definite or nearly so. The directions in which a matrix is singular are left out.

use crate::tuning::cholesky::*;
use crate::vector::add_multiple;

pub struct Cholesky {
    size: usize,
    pivots: Vec<usize>,
    /// One for each pivot. Their squares add up to the matrix.
    rows: Vec<f64>,
}

impl Cholesky {
    /// `entry` is asked once for each column up to its row.
    #[inline(always)]
    pub fn new(size: usize, entry: impl FnMut(usize, usize) -> f64) -> Self {
        Self::of(size, &mut symmetric(size, entry), NOISE)
    }

    /// `None` unless the matrix is positive semidefinite. Its diagonal must be of about 1, beside which
    /// an entry is zero if it is `negligible`.
    pub fn if_semidefinite(
        size: usize,
        entry: impl FnMut(usize, usize) -> f64,
        negligible: f64,
    ) -> Option<Self> {
        let mut rest = symmetric(size, entry);
        let factors = Self::of(size, &mut rest, negligible);
        rest.iter().all(|entry| entry.abs() <= negligible).then_some(factors)
    }

    /// Takes the square of one row after another out of `rest`.
    fn of(size: usize, rest: &mut [f64], least_share: f64) -> Self {
        let weights: Vec<_> =
            rest.iter().step_by(size + 1).map(|entry| 1.0 / entry.abs()).collect();
        let (mut pivots, mut rows) = (Vec::with_capacity(size), Vec::with_capacity(size * size));
        let mut open: Vec<_> = (0..size).collect();
        loop {
            let shares = open.iter().map(|&at| rest[at * (size + 1)] * weights[at]).enumerate();
            let usable = shares.filter(|&(_, share)| share > least_share);
            let Some((best, _)) = usable.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let (pivot, start) = (open.remove(best), rows.len());
            let scale = 1.0 / rest[pivot * (size + 1)].sqrt();
            rows.extend(
                rest[pivot * size..][..size].iter_mut().map(|entry| std::mem::take(entry) * scale),
            );
            let row = &rows[start..];
            for &other in &open {
                add_multiple(&mut rest[other * size..][..size], -row[other], row);
                rest[other * size + pivot] = 0.0;
            }
            pivots.push(pivot);
        }
        Self { size, pivots, rows }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[f64]> + ExactSizeIterator {
        self.rows.chunks_exact(self.size.max(1))
    }

    /// The solution is zero in the directions that were left out.
    pub fn solve(&self, side: &mut [f64]) {
        let mut halfway = Vec::with_capacity(self.size);
        for (row, &pivot) in self.rows().zip(&self.pivots) {
            let weight = side[pivot] / row[pivot];
            add_multiple(side, -weight, row);
            halfway.push(weight);
        }
        side.fill(0.0);
        for (step, (row, &pivot)) in self.rows().zip(&self.pivots).enumerate().rev() {
            let known: f64 = self.pivots[step + 1..].iter().map(|&at| row[at] * side[at]).sum();
            side[pivot] = (halfway[step] - known) / row[pivot];
        }
    }
}

#[inline(always)]
fn symmetric(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Vec<f64> {
    let mut matrix = vec![0.0; size * size];
    for row in 0..size {
        for column in 0..=row {
            let value = entry(row, column);
            (matrix[row * size + column], matrix[column * size + row]) = (value, value);
        }
    }
    matrix
}

#[cfg(test)]
mod tests {
    use qmod_testing::{for_seeds, signed_unit};

    use super::*;
    use crate::vector::dot;

    #[test]
    fn a_singular_system_that_has_a_solution_is_solved() {
        for_seeds(200, |random| {
            let (size, rank) = (random.usize(1..8), random.usize(1..8));
            let mut draw = |len| (0..len).map(|_| signed_unit(random)).collect::<Vec<_>>();
            let (vectors, x): (Vec<_>, _) = ((0..size).map(|_| draw(rank)).collect(), draw(size));
            let entry = |row: usize, column: usize| dot(&vectors[row], &vectors[column]);
            let times = |x: &[f64], row| (0..size).map(|at| entry(row, at) * x[at]).sum::<f64>();
            let factors = Cholesky::if_semidefinite(size, entry, 1e-11).unwrap();
            assert_eq!(factors.rows().len(), size.min(rank));
            let mut found: Vec<_> = (0..size).map(|row| times(&x, row)).collect();
            factors.solve(&mut found);
            assert!((0..size).all(|row| (times(&found, row) - times(&x, row)).abs() < 1e-8));
        });
    }

    #[test]
    fn an_indefinite_matrix_is_told() {
        let entry = |row: usize, column: usize| if row == column { 1.0 } else { 1.001 };
        assert!(Cholesky::if_semidefinite(2, entry, 1e-11).is_none());
    }
}
