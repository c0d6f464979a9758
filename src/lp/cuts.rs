//! Valid rows that are the same for every box, and too many to write down at once.

use super::products::Product;
use super::program::Program;
use crate::interval::Interval;

#[derive(Default)]
pub(crate) struct Cuts {
    pub products: Vec<Product>,
    /// A square may have a tangent anywhere, not only at its bounds.
    pub has_free_tangents: bool,
    /// A product whose coefficients add up to less than this has its violations discounted.
    pub full_weight: f64,
    pub families: Vec<Family>,
}

/// Rows `constant + Σ coefficient * t[column] >= 0` over the same columns.
pub(crate) struct Family {
    pub columns: Vec<usize>,
    /// One row after another: the constant, then the coefficients.
    pub rows: Vec<f64>,
}

impl Family {
    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.rows.chunks_exact(self.columns.len() + 1)
    }

    fn add(&self, row: &[f64], program: &mut Program) -> bool {
        let entries = self.columns.iter().copied().zip(row[1..].iter().copied());
        let entries: smallvec::SmallVec<[_; 16]> = entries.filter(|entry| entry.1 != 0.0).collect();
        program.add_row(&entries, Interval::new(-row[0], f64::INFINITY))
    }
}

impl Cuts {
    /// Adds the row of a family that `point` violates most, if that is by more than `tolerance`.
    pub(super) fn add_bound_factor_row(
        &self,
        program: &mut Program,
        point: &[f64],
        tolerance: f64,
        work: &mut u64,
    ) -> bool {
        let (mut worst, mut found) = (-tolerance, None);
        for family in &self.families {
            *work += family.rows.len() as u64;
            for row in family.rows() {
                let terms = row[1..].iter().zip(&family.columns);
                let value = row[0]
                    + terms.map(|(coefficient, &column)| coefficient * point[column]).sum::<f64>();
                if value < worst {
                    (worst, found) = (value, Some((family, row)));
                }
            }
        }
        found.is_some_and(|(family, row)| family.add(row, program))
    }

    /// Adds all the rows of the paper.
    pub fn add_all(&self, program: &mut Program) {
        self.products.iter().for_each(|product| product.add_envelope(program));
        for family in &self.families {
            family.rows().for_each(|row| _ = family.add(row, program));
        }
    }
}
