//! Small symmetric systems that are positive definite, or nearly so: only ever for hints.

/// Cholesky's factors. A direction in which the matrix is singular is left out.
pub(crate) struct NormalEquations {
    size: usize,
    /// By rows, with the inverse of each pivot on the diagonal.
    lower: Vec<f64>,
}

/// A pivot below this share of its diagonal entry is rounding noise.
const NOISE: f64 = 1e-14;

impl NormalEquations {
    /// `entry` is asked only for columns up to the row.
    #[inline(always)]
    pub fn new(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut lower = vec![0.0; size * size];
        for row in 0..size {
            for column in 0..=row {
                let whole = entry(row, column);
                let known: f64 =
                    (0..column).map(|at| lower[row * size + at] * lower[column * size + at]).sum();
                lower[row * size + column] = match whole - known {
                    rest if column < row => rest * lower[column * size + column],
                    rest if rest > NOISE * whole => 1.0 / rest.sqrt(),
                    _ => 0.0,
                };
            }
        }
        Self { size, lower }
    }

    pub fn solve(&self, side: &mut [f64]) {
        let Self { size, lower } = self;
        for row in 0..*size {
            let known: f64 = (0..row).map(|at| lower[row * size + at] * side[at]).sum();
            side[row] = (side[row] - known) * lower[row * size + row];
        }
        for row in (0..*size).rev() {
            let known: f64 = (row + 1..*size).map(|at| lower[at * size + row] * side[at]).sum();
            side[row] = (side[row] - known) * lower[row * size + row];
        }
    }
}
