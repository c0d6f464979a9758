//! Substitutes a rational univariate representation into polynomials, modulo primes.
//!
//! Each result is multiplied by the least power of the denominator that clears all its terms.

use dashu_base::BitTest;

use super::integer::height;
use super::meter::{Attempt, GaveUp, Meter, require};
use super::modular::Field;
use super::modular::dense::Dense;
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use super::representation::Representation;
use super::univariate::{Division, Quotients, Univariate};
use crate::tuning::substitution::*;

impl Representation {
    /// The polynomials in terms of `t`, over `divisor`. `None` if it does not divide them all.
    pub async fn substitute(
        &self,
        polynomials: &[Polynomial],
        divisor: &Univariate,
        meter: &Meter,
    ) -> Attempt<Option<Vec<Univariate>>> {
        // The 1-norm of a product is at most the product of the 1-norms.
        let factors = self.numerators.iter().chain([&self.denominator]);
        let norm_bits = factors
            .map(|factor| factor.height() + factor.coefficients().len().bit_len())
            .max()
            .unwrap_or(0);
        let mut result_height = 0;
        for polynomial in polynomials {
            let exponent = self.denominator_exponent(polynomial);
            require(exponent * self.eliminant.degree() <= MAX_DEGREE)?;
            let own_bits = height(&polynomial.coefficients) + polynomial.monomials.len().bit_len();
            result_height = result_height.max(own_bits + exponent * norm_bits);
        }

        let mut division = Division::new(divisor, result_height);
        for field in Field::all() {
            let mut substitution = Substitution::new(self, &field, meter).await;
            let mut images = Vec::new();
            for polynomial in polynomials {
                images.push(substitution.apply(polynomial, meter).await?);
            }
            match division.push(&field, images, meter).await? {
                Quotients::Unknown => {}
                Quotients::Inexact => return Ok(None),
                Quotients::Exact(quotients) => return Ok(Some(quotients)),
            }
        }
        Err(GaveUp)
    }

    /// The power of the denominator by which [`Representation::substitute`] multiplies.
    pub fn denominator_exponent(&self, polynomial: &Polynomial) -> usize {
        polynomial
            .monomials
            .iter()
            .map(|&monomial| self.split(monomial).0.degree())
            .max()
            .unwrap_or(0)
    }

    /// The factors that need a denominator, and the power of an unknown that is `t` itself.
    fn split(&self, monomial: Monomial) -> (Monomial, usize) {
        match &self.form[..] {
            [(unknown, coefficient)] if coefficient.is_one() => {
                (monomial.without(*unknown), monomial.exponent(*unknown))
            }
            _ => (monomial, 0),
        }
    }
}

/// The work over one field. No polynomial is trimmed, so lengths do not depend on the field.
struct Substitution<'a> {
    representation: &'a Representation,
    field: &'a Field,
    numerators: Vec<Dense>,
    denominator: Dense,
    /// The products of numerators that have been needed so far, starting with the empty one.
    products: Vec<(Monomial, Dense)>,
    kept: usize,
}

impl<'a> Substitution<'a> {
    async fn new(representation: &'a Representation, field: &'a Field, meter: &Meter) -> Self {
        let mut numerators = Vec::new();
        for numerator in &representation.numerators {
            numerators.push(numerator.image(field, meter).await);
        }
        let denominator = representation.denominator.image(field, meter).await;
        let products = vec![(Monomial::ONE, vec![field.one])];
        Self { representation, field, numerators, denominator, products, kept: 0 }
    }

    async fn apply(&mut self, polynomial: &Polynomial, meter: &Meter) -> Attempt<Dense> {
        let field = self.field;
        let split =
            polynomial.monomials.iter().map(|&monomial| self.representation.split(monomial));
        let mut terms: Vec<_> = split.zip(field.integers(&polynomial.coefficients)).collect();
        terms.sort_by_key(|((monomial, _), _)| monomial.degree());
        // Horner's rule in the denominator.
        let (mut sum, mut degree) = (Vec::new(), 0);
        for ((monomial, power), coefficient) in terms {
            for _ in degree..monomial.degree() {
                sum = field.product(&sum, &self.denominator, meter).await;
            }
            degree = monomial.degree();
            let product = self.product(monomial, meter).await?;
            meter.spend(200 + 6 * product.len()).await;
            field.add_multiple(&mut sum, &coefficient, power, product);
        }
        Ok(sum)
    }

    /// The product of the numerators of the monomial's factors, from the largest known part.
    async fn product(&mut self, monomial: Monomial, meter: &Meter) -> Attempt<&Dense> {
        meter.spend(3 * self.products.len()).await;
        let known =
            (0..self.products.len()).filter(|&index| self.products[index].0.divides(&monomial));
        let mut index = known.max_by_key(|&index| self.products[index].0.degree()).unwrap_or(0);
        let missing = monomial / self.products[index].0;
        for unknown in missing.factors() {
            let (part, product) = &self.products[index];
            let product = self.field.product(product, &self.numerators[unknown], meter).await;
            self.kept += product.len();
            require(self.kept <= MAX_KEPT)?;
            index = self.products.len();
            self.products.push((*part * Monomial::unknown(unknown), product));
        }
        Ok(&self.products[index].1)
    }
}
