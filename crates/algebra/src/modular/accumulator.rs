//! Row operations with delayed reduction.

use super::field::{Field, MAX_PRODUCTS, Residue, Sum, keep_to_lanes};

/// A dense vector to which multiples of rows are added, with few reductions.
pub(crate) struct Accumulator<'a> {
    field: &'a Field,
    sums: Vec<Sum>,
    /// No sum holds more products than this.
    products: usize,
}

impl<'a> Accumulator<'a> {
    pub fn new(field: &'a Field, len: usize) -> Self {
        Self { field, sums: vec![Sum::ZERO; len], products: 0 }
    }

    /// Adds `factor` times the entries, whose positions must all differ.
    #[inline(always)]
    pub fn add<'b>(
        &mut self,
        factor: &Residue,
        entries: impl Iterator<Item = (usize, &'b Residue)>,
    ) {
        if self.products == MAX_PRODUCTS {
            for sum in &mut self.sums {
                *sum = self.field.shrink(sum);
            }
            self.products = 1;
        }
        self.products += 1;
        let (factor, sums) = (*factor, &mut self.sums[..]);
        for (position, entry) in entries {
            keep_to_lanes();
            sums[position] = sums[position].plus_product(&factor, entry);
        }
    }

    /// Reads an entry, and leaves zero in its place.
    #[inline(always)]
    pub fn take(&mut self, position: usize) -> Residue {
        self.field.reduce(&std::mem::replace(&mut self.sums[position], Sum::ZERO))
    }
}
