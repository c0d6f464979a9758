//! Multiplication by a linear form in the quotient ring.
//!
//! At any solution, the values of the standard monomials make an eigenvector of this map, and the
//! value of the form is its eigenvalue (Stickelberger's theorem). We never form its matrix: it is
//! a shift of the monomials, and then a sparse triangular solve.

use dashu_base::{DivRem, Gcd};
use dashu_int::IBig;

use super::groebner::{Basis, Builder, Matrix, RowImages};
use super::integer::{bits, remove_content};
use super::meter::{Attempt, Meter, product_work, require};
use super::modular::{Field, Residue};
use super::monomial::Monomial;

/// A sum of unknowns with their coefficients.
pub(super) type LinearForm = Vec<(usize, IBig)>;

pub(super) struct Multiplication {
    pub form: LinearForm,
    /// Its free columns are standard monomials. The last is 1.
    pub matrix: Matrix,
    /// For each free column, the column of its product with each unknown of the form.
    pub products: Vec<Vec<usize>>,
}

/// An element of the quotient ring.
#[derive(Clone)]
pub(super) struct NormalForm {
    /// By free column.
    pub numerators: Vec<IBig>,
    denominator: IBig,
}

impl Multiplication {
    /// The map on the least set of standard monomials that it keeps to, and that expresses 1 and
    /// the `seeds`. The basis must be consistent.
    pub async fn new(
        basis: &Basis,
        form: LinearForm,
        seeds: &[Monomial],
        limit: usize,
        meter: &Meter,
    ) -> Attempt<Self> {
        let factors: Vec<_> = form.iter().map(|&(unknown, _)| Monomial::unknown(unknown)).collect();
        let mut builder = Builder::new(basis);
        for &seed in seeds.iter().chain([&Monomial::ONE]) {
            builder.add_column(seed);
        }
        let mut dimension = 0;
        while let Some(standard) = builder.next_standard(meter).await? {
            dimension += 1;
            require(dimension <= limit)?;
            for &factor in &factors {
                builder.add_column(standard * factor);
            }
        }
        let matrix = builder.finish(meter).await?;
        meter.spend(60 * dimension * factors.len()).await;
        let products_of = |&column: &usize| {
            factors
                .iter()
                .map(|&factor| matrix.column(&(matrix.monomials[column] * factor)))
                .collect()
        };
        let products = matrix.free.iter().map(products_of).collect();
        Ok(Self { form, matrix, products })
    }

    pub fn dimension(&self) -> usize {
        self.matrix.free.len()
    }

    /// Given a linear functional on the free columns, extends it to all the others.
    /// Returns its values on the free columns' products with the form.
    pub async fn transposed(
        &self,
        values: &mut [Residue],
        images: &RowImages,
        field: &Field,
        meter: &Meter,
    ) -> Vec<Residue> {
        let coefficients: Vec<_> = self.form.iter().map(|(_, c)| field.integer(c)).collect();
        let mut next = Vec::with_capacity(self.dimension());
        field.vectorized(
            #[inline(always)]
            || {
                for (row, image) in self.matrix.reducers.iter().zip(&images.reducers).rev() {
                    let tail = row.tail().map(|column| &values[column]).zip(&image[1..]);
                    values[row.lead()] = field.neg(&field.dot(tail));
                }
                for products in &self.products {
                    next.push(
                        field
                            .dot(products.iter().map(|&column| &values[column]).zip(&coefficients)),
                    );
                }
            },
        );
        meter.spend(self.matrix.entries() + 8 * values.len()).await;
        next
    }

    pub fn one(&self) -> NormalForm {
        let mut numerators = vec![IBig::ZERO; self.dimension()];
        numerators[self.dimension() - 1] = IBig::ONE;
        NormalForm { numerators, denominator: IBig::ONE }
    }

    /// A step of Horner's rule, in exact arithmetic: `form * value + factor * addend`.
    pub async fn horner_step(
        &self,
        basis: &Basis,
        value: &NormalForm,
        factor: &IBig,
        addend: &NormalForm,
        meter: &Meter,
    ) -> NormalForm {
        let mut entries = vec![IBig::ZERO; self.matrix.monomials.len()];
        for (numerator, products) in value.numerators.iter().zip(&self.products) {
            for (&column, (_, coefficient)) in products.iter().zip(&self.form) {
                entries[column] += numerator * coefficient;
            }
        }
        let mut denominator = value.denominator.clone();
        for row in &self.matrix.reducers {
            let entry = std::mem::take(&mut entries[row.lead()]);
            if entry.is_zero() {
                continue;
            }
            let coefficients = &basis.polynomial(row.element).coefficients;
            let work = 20 + product_work(bits(&entry), bits(&coefficients[0]));
            meter.spend(coefficients.len() * work).await;
            let (mut multiple, remainder) = (&entry).div_rem(&coefficients[0]);
            if !remainder.is_zero() {
                meter.spend(entries.len() * work / 2).await;
                let common = remainder.gcd(&coefficients[0]);
                let scale = &coefficients[0] / &common;
                for entry in entries.iter_mut().chain([&mut denominator]) {
                    *entry *= &scale;
                }
                multiple = entry / common;
            }
            for (column, coefficient) in row.tail().zip(&coefficients[1..]) {
                entries[column] -= &multiple * coefficient;
            }
        }

        meter
            .spend(8 * self.dimension() * product_work(bits(&denominator), bits(&denominator)))
            .await;
        let factor = factor * &denominator;
        let sum = |(&column, addend_part): (&usize, &IBig)| {
            &entries[column] * &addend.denominator + &factor * addend_part
        };
        let mut numerators: Vec<IBig> =
            self.matrix.free.iter().zip(&addend.numerators).map(sum).collect();
        numerators.insert(0, denominator * &addend.denominator);
        remove_content(&mut numerators);
        NormalForm { denominator: numerators.remove(0), numerators }
    }
}
