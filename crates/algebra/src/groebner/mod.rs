//! Gröbner bases over the rationals, by F4 (Faugère, "A new efficient algorithm for computing
//! Gröbner bases", 1999).
//!
//! Ours lifts each step, rather than the final basis, from primes, and proves that step exactly.
//! Every element is therefore a consequence of the equations. Rows that seem to reduce to zero are
//! dropped unproved, so no proof may assume that the result is a complete Gröbner basis.

mod basis;
mod certificate;
mod elimination;
mod matrix;
mod pairs;
#[cfg(test)]
mod tests;

pub(super) use basis::Basis;
pub(super) use matrix::{Builder, Matrix, RowImages};

use super::integer::bits;
use super::meter::{Attempt, GaveUp, Meter, product_work, require};
use super::modular::{Field, Guess, Lifter};
use super::polynomial::Polynomial;
use crate::tuning::groebner::*;
use certificate::reduces_to_zero;
use elimination::{reduced_echelon, spanning_rows};
use pairs::Pairs;

/// The state of Buchberger's algorithm: what is still to be reduced.
pub(super) struct Completion {
    /// The equations wait until the pairs reach their degree.
    waiting: Vec<usize>,
    pairs: Pairs,
}

impl Completion {
    /// The basis must be empty or complete.
    pub fn new(basis: &mut Basis, equations: &[Polynomial]) -> Attempt<Self> {
        let equations = equations.iter().filter(|equation| !equation.is_zero()).cloned();
        Ok(Self { waiting: basis.store(equations.collect())?, pairs: Pairs::default() })
    }

    /// Reduces everything of the least degree. Returns the new elements, or `None` at the end.
    pub async fn step(&mut self, basis: &mut Basis, meter: &Meter) -> Attempt<Option<Vec<usize>>> {
        let degrees = self.waiting.iter().map(|&element| basis.lead(element).degree());
        let least = degrees.chain(self.pairs.least_degree()).min();
        let Some(degree) = least.filter(|_| !basis.is_inconsistent()) else { return Ok(None) };

        let mut builder = Builder::new(basis);
        for (lead, element) in self.pairs.take_degree(degree) {
            builder.add_multiple(element, lead, meter).await?;
        }
        for element in
            self.waiting.extract_if(.., |element| basis.lead(*element).degree() == degree)
        {
            builder.add_pending(element, meter).await?;
        }
        let matrix = builder.finish(meter).await?;

        let matrix = basis.drop_zero_reductions(matrix, meter).await?;
        let elements = basis.echelon_form(&matrix, meter).await?;
        for &element in &elements {
            meter.spend(10 * self.pairs.len() + 80 * basis.active().len()).await;
            self.pairs.update(basis, element)?;
            basis.activate(element);
        }
        Ok(Some(elements))
    }
}

impl Basis {
    /// Adds equations to a basis that is empty or complete, and completes it again.
    pub async fn extend(&mut self, equations: &[Polynomial], meter: &Meter) -> Attempt<()> {
        let mut completion = Completion::new(self, equations)?;
        while completion.step(self, meter).await?.is_some() {}
        self.reduce_tails(meter).await
    }

    /// Makes the basis a reduced one, whose coefficients are smaller and whose chains are shorter.
    async fn reduce_tails(&mut self, meter: &Meter) -> Attempt<()> {
        let mut builder = Builder::new(self);
        for &(_, element) in self.active() {
            let tail = &self.polynomial(element).monomials[1..];
            meter.spend(tail.len() * self.active().len()).await;
            if tail.iter().any(|monomial| self.reducer(monomial).is_some()) {
                builder.add_tail(element, meter).await?;
            }
        }
        let matrix = builder.finish(meter).await?;
        for element in self.echelon_form(&matrix, meter).await? {
            self.activate(element);
        }
        Ok(())
    }

    async fn drop_zero_reductions(&mut self, matrix: Matrix, meter: &Meter) -> Attempt<Matrix> {
        let most_rows = matrix.pending.len().min(matrix.free.len());
        require(most_rows * matrix.free.len() <= MAX_DENSE_ENTRIES)?;
        for field in Field::all() {
            if let Some(images) = matrix.images(self, &field, meter).await
                && let Some(rows) = spanning_rows(&matrix, &images, &field, meter).await
            {
                return Ok(matrix.restricted(&rows));
            }
        }
        Err(GaveUp)
    }

    /// Stores the exact echelon form of the pending rows, and returns it in descending order.
    ///
    /// The `k` remainders are independent, since they are so modulo a prime. If they reduce to
    /// zero by `k` guessed rows, then both span one space, and the guesses are consequences.
    async fn echelon_form(&mut self, matrix: &Matrix, meter: &Meter) -> Attempt<Vec<usize>> {
        if matrix.pending.is_empty() {
            return Ok(Vec::new());
        }
        require(2 * matrix.pending.len() * matrix.free.len() <= MAX_DENSE_ENTRIES)?;
        let (mut lifter, mut pivots) = (Lifter::default(), Vec::new());
        for field in Field::all() {
            let Some(images) = matrix.images(self, &field, meter).await else { continue };
            let Some(echelon) = reduced_echelon(matrix, &images, &field, meter).await else {
                continue;
            };
            let found: Vec<usize> = echelon.rows.iter().map(|(pivot, _)| *pivot).collect();
            if found != pivots {
                (lifter, pivots) = (Lifter::default(), found);
            }
            let image =
                echelon.rows.iter().flat_map(|(pivot, row)| &row[pivot + 1..]).copied().collect();
            let Some(guess) = lifter.push(&field, image, meter).await? else { continue };

            let elements = self.store(guessed_rows(guess, &pivots, matrix, meter).await)?;
            let rows = elements.iter().map(|&element| matrix.row(self, element));
            if reduces_to_zero(&matrix.with_reducers(rows.collect()), self, meter).await? {
                return Ok(elements);
            }
        }
        Err(GaveUp)
    }
}

/// The rows of an echelon form, from a guess at the entries that follow each pivot.
async fn guessed_rows(
    guess: Guess,
    pivots: &[usize],
    matrix: &Matrix,
    meter: &Meter,
) -> Vec<Polynomial> {
    let size = bits(&guess.denominator);
    let row_work = matrix.free.len() * (50 + size / 16) + 8 * product_work(size, size);
    let (mut rows, mut numerators) = (Vec::new(), guess.numerators.into_iter());
    for &pivot in pivots {
        meter.spend(row_work).await;
        let monomials = matrix.free[pivot..].iter().map(|&column| matrix.monomials[column]);
        let coefficients = std::iter::once(guess.denominator.clone()).chain(&mut numerators);
        rows.push(Polynomial::new(monomials.zip(coefficients)));
    }
    rows
}
