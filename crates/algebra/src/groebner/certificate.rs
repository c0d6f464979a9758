//! Proves that rows reduce to zero over the rationals, by arithmetic modulo primes alone.
//!
//! Cleared of denominators, a remainder is a vector of integers whose size can be bounded without
//! computing it. If it is zero modulo primes whose product passes that bound, it is zero.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::basis::Basis;
use super::elimination::Reduction;
use super::matrix::{Matrix, Row};
use crate::integer::{bits, lcm};
use crate::meter::{Attempt, GaveUp, Meter, product_work};
use crate::modular::{Field, Residue};

/// Whether every pending row is a rational combination of the reducers.
pub(super) async fn reduces_to_zero(
    matrix: &Matrix,
    basis: &mut Basis,
    meter: &Meter,
) -> Attempt<bool> {
    let mut missing_bits = remainder_bits(matrix, basis, meter).await;
    for field in Field::all() {
        // No prime divides a leading coefficient, so reduction commutes with taking images.
        let Some(images) = matrix.images(basis, &field, meter).await else { continue };
        let mut reduction = Reduction::new(matrix, &images, &field);
        for row in 0..matrix.pending.len() {
            if !reduction.remainder(&[row], meter).await.iter().all(Residue::is_zero) {
                return Ok(false);
            }
        }
        if missing_bits <= Field::BITS {
            return Ok(true);
        }
        missing_bits -= Field::BITS;
    }
    Err(GaveUp)
}

/// A bound, in bits, on the numerators of the remainders.
///
/// A reducer replaces its leading monomial by its tail over its leading coefficient, and so on
/// down a chain of reducers. Each link multiplies the 1-norm by at most that of the quotient, and
/// the denominator by the leading coefficient.
async fn remainder_bits(matrix: &Matrix, basis: &Basis, meter: &Meter) -> usize {
    let norm_bits = |row: &Row| basis.elements[row.element].height + row.columns.len().bit_len();
    let leading = |row: &Row| &basis.polynomial(row.element).coefficients[0];
    let growth = |row: &Row| norm_bits(row) - (bits(leading(row)) - 1);
    let mut total = matrix.pending.iter().map(norm_bits).max().unwrap_or(0);
    total += heaviest_chain(matrix, growth, meter).await;

    // A common multiple of each generation's leading coefficients, to the power of the most links
    // that it has in any chain, clears the denominators of all the chains at once.
    let generation = |row: &Row| basis.elements[row.element].generation;
    let one_row_each: BTreeMap<_, _> =
        matrix.reducers.iter().map(|row| (row.element, row)).collect();
    let mut multiples = BTreeMap::new();
    for row in one_row_each.into_values() {
        let multiple = multiples.entry(generation(row)).or_insert(IBig::ONE);
        *multiple = lcm(multiple, leading(row));
        meter.spend(200 + product_work(bits(multiple), bits(multiple))).await;
    }
    for (this, multiple) in multiples {
        let size = bits(&multiple);
        if size > 1 {
            let weight = |row: &Row| if generation(row) == this { size } else { 0 };
            total += heaviest_chain(matrix, weight, meter).await;
        }
    }
    total
}

/// The greatest sum of weights over reducers of which each leads a column in the last one's tail.
async fn heaviest_chain(matrix: &Matrix, weight: impl Fn(&Row) -> usize, meter: &Meter) -> usize {
    meter.spend(matrix.entries()).await;
    let mut from_column = vec![0; matrix.monomials.len()];
    for row in matrix.reducers.iter().rev() {
        let below = row.tail().map(|column| from_column[column]).max();
        from_column[row.lead()] = weight(row) + below.unwrap_or(0);
    }
    from_column.into_iter().max().unwrap_or(0)
}
