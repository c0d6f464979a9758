//! Sparse polynomials in several unknowns.

use std::collections::BTreeMap;

use dashu_int::IBig;
use qmod_model::{Rational, bits};

use super::integer::{lcm, remove_content};
use super::meter::{Attempt, Meter, product_work, require};
use super::monomial::{MAX_DEGREE, Monomial};
use crate::tuning::polynomial::*;

/// A polynomial up to a positive factor, with coprime integer coefficients.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Polynomial {
    /// In descending order.
    pub monomials: Vec<Monomial>,
    /// None is zero.
    pub coefficients: Vec<IBig>,
}

impl Polynomial {
    /// The terms must come in descending order.
    pub fn new(terms: impl IntoIterator<Item = (Monomial, IBig)>) -> Self {
        let (monomials, mut coefficients): (Vec<_>, Vec<_>) =
            terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero()).unzip();
        remove_content(&mut coefficients);
        Self { monomials, coefficients }
    }

    pub fn is_zero(&self) -> bool {
        self.monomials.is_empty()
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &IBig)> {
        self.monomials.iter().zip(&self.coefficients)
    }
}

/// A polynomial with rational coefficients, as an expression multiplies out.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Expansion(BTreeMap<Monomial, Rational>);

impl Expansion {
    pub fn constant(value: Rational) -> Self {
        let mut constant = Self::default();
        constant.add_term(Monomial::ONE, value);
        constant
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self([(monomial, Rational::ONE)].into())
    }

    /// The value of a constant other than zero.
    pub fn as_constant(&self) -> Option<&Rational> {
        self.0.get(&Monomial::ONE).filter(|_| self.0.len() == 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn negated(self) -> Self {
        Self(self.0.into_iter().map(|(monomial, coefficient)| (monomial, -coefficient)).collect())
    }

    pub async fn plus(self, other: Self, meter: &Meter) -> Attempt<Self> {
        let (mut sum, short) =
            if self.len() >= other.len() { (self, other) } else { (other, self) };
        for (monomial, coefficient) in short.0 {
            let size = sum.add_term(monomial, coefficient);
            sum.account(size, meter).await?;
        }
        Ok(sum)
    }

    pub async fn times(&self, other: &Self, meter: &Meter) -> Attempt<Self> {
        let mut product = Self::default();
        for (&a, a_coefficient) in &self.0 {
            for (&b, b_coefficient) in &other.0 {
                require(a.degree() + b.degree() <= MAX_DEGREE)?;
                let size = product.add_term(a * b, a_coefficient * b_coefficient);
                product.account(size, meter).await?;
            }
        }
        Ok(product)
    }

    /// `exponent` must be positive.
    pub async fn power(&self, exponent: u32, meter: &Meter) -> Attempt<Self> {
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.times(&power, meter).await?;
            if (exponent >> bit) & 1 == 1 {
                power = power.times(self, meter).await?;
            }
        }
        Ok(power)
    }

    /// Clears the denominators.
    pub async fn cleared(&self, meter: &Meter) -> Attempt<Polynomial> {
        let mut common = IBig::ONE;
        for coefficient in self.0.values() {
            common = lcm(&common, coefficient.denominator().as_ibig());
            let size = super::integer::bits(&common);
            self.account(size, meter).await?;
        }
        Ok(Polynomial::new(self.0.iter().rev().map(|(&monomial, coefficient)| {
            (monomial, coefficient.numerator() * (&common / coefficient.denominator()))
        })))
    }

    /// Returns the size in bits of the coefficient that results.
    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) -> usize {
        let sum = match self.0.remove(&monomial) {
            Some(earlier) => earlier + coefficient,
            None => coefficient,
        };
        let size = bits(&sum);
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
        size
    }

    /// Pays for a coefficient of `size` bits, and enforces the limits.
    async fn account(&self, size: usize, meter: &Meter) -> Attempt<()> {
        meter.spend(TERM_WORK + 4 * product_work(size, size)).await;
        require(size <= MAX_COEFFICIENT_BITS && self.len() <= MAX_TERMS)
    }
}
