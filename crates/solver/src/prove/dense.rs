//! The preconditioned interval Gauss-Seidel step of Hansen and Sengupta (1981), in midpoint-radius form.

use qmod_interval::Interval;
use qmod_interval::round::{UNDERFLOW, accumulated};
use qmod_linear::elimination::Inverse;
use qmod_model::limits::Limits;

use super::square::Square;
use crate::eval::Jacobian;

#[derive(Default)]
pub(super) struct Dense {
    size: usize,
    /// Roughly the inverse of the Jacobian's midpoint. Any matrix would be sound.
    inverse: Inverse,
    /// The Jacobian's entries as column, midpoint and radius; `ends` closes each row.
    entries: Vec<(usize, f64, f64)>,
    /// The same without their columns. A full row is in order, and needs none.
    values: Vec<[f64; 2]>,
    ends: Vec<usize>,
    /// One row of the preconditioned Jacobian, as midpoints and radii.
    row: Vec<[f64; 2]>,
    residuals: Vec<(f64, f64)>,
    magnitudes: Vec<f64>,
    /// For each unknown, how far rounding in the residuals alone moves its root.
    pub rounding_radii: Vec<f64>,
    pub work: u64,
    limits: Limits,
}

impl Dense {
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..Self::default() }
    }

    /// Before a step that may read a whole matrix.
    fn is_stopped(&self) -> bool {
        self.limits.is_reached_before((self.size * self.size) as u64)
    }

    /// Whether the Jacobian's midpoint could be inverted. `scales` are typical sizes of the steps.
    pub fn precondition(
        &mut self,
        square: &Square,
        jacobian: &Jacobian,
        scales: impl Fn(usize) -> f64,
    ) -> bool {
        let size = square.len();
        self.size = size;
        self.inverse.reset(size);
        self.entries.clear();
        self.ends.clear();
        for position in 0..size {
            if self.is_stopped() {
                return false;
            }
            let start = self.entries.len();
            self.entries.extend(square.row(jacobian, position).map(|(column, derivative)| {
                let (middle, radius) = widened(derivative, size);
                (column, middle, radius)
            }));
            self.ends.push(self.entries.len());
            if self.entries.len() - start == size {
                self.entries[start..].sort_unstable_by_key(|entry| entry.0);
            }
            let entries = &self.entries[start..];
            let scale = 1.0
                / entries
                    .iter()
                    .fold(1e-300, |most: f64, entry| most.max(entry.1.abs() * scales(entry.0)));
            self.inverse.set_row(position, entries.iter().map(|entry| (entry.0, entry.1)), scale);
        }
        self.values.clear();
        self.values.extend(self.entries.iter().map(|entry| [entry.1, entry.2]));
        self.work += (size * (20 + self.entries.len() + 4 * size)) as u64;
        let is_regular = self.inverse.invert(&self.limits).is_some();
        self.work += std::mem::take(&mut self.inverse.work);
        is_regular
    }

    /// The plain Newton correction of one unknown: a hint.
    pub fn correction(&self, unknown: usize, residuals: &[Interval]) -> f64 {
        let weights = self.inverse.row(unknown);
        -weights
            .iter()
            .zip(residuals)
            .map(|(weight, residual)| weight * residual.midpoint())
            .sum::<f64>()
    }

    /// Replaces each of `offsets` by an enclosure of that coordinate of every solution of
    /// `J * offset = -residuals` among the old offsets. It may be wider than the old one, or empty.
    pub fn solve(&mut self, residuals: &[Interval], offsets: &mut [Interval]) {
        let size = self.size;
        self.residuals.clear();
        self.residuals.extend(residuals.iter().map(|&residual| widened(residual, size)));
        self.magnitudes.clear();
        self.magnitudes.extend(offsets.iter().map(|offset| offset.magnitude()));
        self.rounding_radii.clear();
        // Radii are sums of positive terms, so this covers their rounding.
        let inflation = 1.0 + accumulated(2 * size + 2);
        let underflow = UNDERFLOW * size as f64;
        for (unknown, offset) in offsets.iter_mut().enumerate() {
            if self.is_stopped() {
                // The old offsets reach the box's edges, so they prove nothing.
                return;
            }
            let (centre, rounding_radius) = self.multiply_row(unknown);
            let [middle, radius] = std::mem::take(&mut self.row[unknown]);
            let others = self.row.iter().zip(&self.magnitudes);
            let others: f64 =
                others.map(|(entry, reach)| (entry[0].abs() + entry[1] + underflow) * reach).sum();
            let right =
                Interval::around(-centre, (rounding_radius + others) * inflation + 2.0 * underflow);
            let diagonal = Interval::around(middle, radius * inflation + underflow);
            self.rounding_radii.push(rounding_radius);
            let old = *offset;
            *offset = if diagonal.contains(0.0) {
                old.narrow_factor(diagonal, right)
            } else {
                right.div(diagonal)
            };
            if !offset.overlaps(old) {
                return;
            }
            self.magnitudes[unknown] = offset.intersect(old).magnitude();
            if diagonal.contains(0.0) {
                // Only a regular diagonal may count towards a proof: keep one side on the edge.
                *offset = keep_touching(*offset, old);
            }
        }
    }

    /// Multiplies one row of the preconditioner into the Jacobian, and returns its product with
    /// the residuals as a midpoint and a radius.
    fn multiply_row(&mut self, unknown: usize) -> (f64, f64) {
        self.row.clear();
        self.row.resize(self.size, [0.0; 2]);
        let (mut start, mut product) = (0, (0.0, 0.0));
        let weights = self.inverse.row(unknown);
        for ((&weight, &end), residual) in weights.iter().zip(&self.ends).zip(&self.residuals) {
            let add = |sum: &mut [f64; 2], [middle, radius]: [f64; 2]| {
                *sum = [sum[0] + weight * middle, sum[1] + weight.abs() * radius];
            };
            if end - start == self.size {
                for (sum, &value) in self.row.iter_mut().zip(&self.values[start..end]) {
                    add(sum, value);
                }
            } else {
                for &(column, middle, radius) in &self.entries[start..end] {
                    add(&mut self.row[column], [middle, radius]);
                }
            }
            product = (product.0 + weight * residual.0, product.1 + weight.abs() * residual.1);
            start = end;
        }
        product
    }
}

fn keep_touching(narrowed: Interval, old: Interval) -> Interval {
    if narrowed.is_interior_to(old) { Interval::new(old.lo, narrowed.hi) } else { narrowed }
}

/// A midpoint, and a radius that also covers the midpoint's rounding in a dot product of `size`.
fn widened(value: Interval, size: usize) -> (f64, f64) {
    let (middle, radius) = value.centred();
    (middle, radius + (accumulated(size) * middle.abs()).max(UNDERFLOW.min(middle.abs())))
}
