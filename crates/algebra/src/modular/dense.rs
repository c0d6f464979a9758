//! Polynomials in one unknown over a [`Field`], by the schoolbook methods.
//!
//! The constant term comes first. Euclid's algorithm needs them [`trimmed`].

use std::ops::Range;

use super::field::{Field, Residue};
use crate::meter::Meter;
use crate::tuning::modular_dense::*;

pub(crate) type Dense = Vec<Residue>;

pub(crate) fn trimmed(mut a: Dense) -> Dense {
    while a.last().is_some_and(Residue::is_zero) {
        a.pop();
    }
    a
}

impl Field {
    pub fn monic(&self, mut a: Dense) -> Option<Dense> {
        let inverse = self.inverse(a.last()?)?;
        self.scale(&mut a, &inverse);
        Some(a)
    }

    pub fn derivative(&self, a: &[Residue]) -> Dense {
        (1..a.len()).map(|power| self.mul(&a[power], &self.small(power as u32))).collect()
    }

    /// The coefficients of `a * b` for the given powers.
    pub fn convolution(&self, a: &[Residue], b: &[Residue], powers: Range<usize>) -> Dense {
        let mut product = Vec::with_capacity(powers.len());
        self.vectorized(
            #[inline(always)]
            || {
                for power in powers {
                    let skipped = (power + 1).saturating_sub(b.len()).min(a.len());
                    let b = &b[..b.len().min(power + 1)];
                    product.push(self.dot(a[skipped..].iter().zip(b.iter().rev())));
                }
            },
        );
        product
    }

    pub async fn product(&self, a: &[Residue], b: &[Residue], meter: &Meter) -> Dense {
        let len = (a.len() + b.len()).saturating_sub(1);
        let mut product = Vec::with_capacity(len);
        for start in (0..len).step_by(POWERS_AT_ONCE) {
            let powers = start..len.min(start + POWERS_AT_ONCE);
            meter.spend(powers.len() * (8 + a.len() * b.len() / len)).await;
            product.extend(self.convolution(a, b, powers));
        }
        product
    }

    /// `a * b` modulo `modulus`.
    pub async fn product_modulo(
        &self,
        a: &[Residue],
        b: &[Residue],
        modulus: &[Residue],
        meter: &Meter,
    ) -> Option<Dense> {
        meter.spend(modulus.len() * (20 + modulus.len())).await;
        Some(self.divide(self.product(a, b, meter).await, modulus)?.1)
    }

    /// Adds `factor * T^power * other` to `sum`.
    pub fn add_multiple(&self, sum: &mut Dense, factor: &Residue, power: usize, other: &[Residue]) {
        sum.resize(sum.len().max(power + other.len()), Residue::ZERO);
        self.vectorized(
            #[inline(always)]
            || {
                let negated = self.neg(factor);
                for (sum, coefficient) in sum[power..].iter_mut().zip(other) {
                    *sum = self.sub(sum, &self.mul(&negated, coefficient));
                }
            },
        );
    }

    /// The quotient and the trimmed remainder. `None` if the divisor's last coefficient is no unit.
    pub fn divide(&self, a: Dense, b: &[Residue]) -> Option<(Dense, Dense)> {
        let (leading, tail) = b.split_last()?;
        let inverse = if *leading == self.one { self.one } else { self.inverse(leading)? };
        let mut quotient = vec![Residue::ZERO; a.len().saturating_sub(tail.len())];
        self.vectorized(
            #[inline(always)]
            || {
                for power in (0..quotient.len()).rev() {
                    let known = self.dot(quotient[power + 1..].iter().zip(tail.iter().rev()));
                    quotient[power] = self.mul(&self.sub(&a[power + tail.len()], &known), &inverse);
                }
            },
        );
        let remainder = self.minus_product(a, &quotient, tail, tail.len());
        Some((quotient, remainder))
    }

    /// The first `len` coefficients of `a - b * c`.
    fn minus_product(&self, mut a: Dense, b: &[Residue], c: &[Residue], len: usize) -> Dense {
        let product = self.convolution(b, c, 0..len);
        a.resize(len, Residue::ZERO);
        self.vectorized(
            #[inline(always)]
            || {
                for (a, product) in a.iter_mut().zip(&product) {
                    *a = self.sub(a, product);
                }
            },
        );
        trimmed(a)
    }

    /// The monic greatest common divisor.
    pub async fn gcd(&self, mut a: Dense, mut b: Dense, meter: &Meter) -> Option<Dense> {
        while !b.is_empty() {
            meter.spend(step_work(&a, &b)).await;
            let (_, remainder) = self.divide(a, &b)?;
            (a, b) = (b, remainder);
        }
        self.monic(a)
    }

    /// The extended Euclidean algorithm, up to the first remainder with at most `len` coefficients.
    /// Returns that, and the cofactor with `remainder = cofactor * b` modulo `a`.
    pub async fn euclid(
        &self,
        mut a: Dense,
        mut b: Dense,
        len: usize,
        meter: &Meter,
    ) -> Option<(Dense, Dense)> {
        let (mut previous, mut cofactor) = (Vec::new(), vec![self.one]);
        while b.len() > len {
            meter.spend(step_work(&a, &b) + 8 * cofactor.len()).await;
            let (quotient, remainder) = self.divide(a, &b)?;
            let next_len = quotient.len() + cofactor.len() - 1;
            let next = self.minus_product(previous, &quotient, &cofactor, next_len);
            (a, b, previous, cofactor) = (b, remainder, cofactor, next);
        }
        Some((b, cofactor))
    }
}

fn step_work(a: &[Residue], b: &[Residue]) -> usize {
    Field::INVERSE_WORK + b.len() * (8 + a.len().saturating_sub(b.len()))
}
