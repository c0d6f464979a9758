//! Monomials in unknowns and parameters.
//!
//! They are ordered by their unknowns and then by their parameters, each in the degree reverse
//! lexicographic order. Unknown number 0 is the least.

use std::cmp::{Ordering, Reverse};
use std::ops::{Div, Mul};

/// With their degrees, these fill one cache line.
pub(super) const MAX_UNKNOWNS: usize = 24;
pub(super) const MAX_PARAMETERS: usize = 6;
/// Callers keep the degrees of factors below this, so that no exponent overflows.
pub(super) const MAX_DEGREE: usize = 2048;

/// Where the parameters' part of a monomial starts.
const PARAMETERS: usize = 1 + MAX_UNKNOWNS;
const SLOTS: usize = PARAMETERS + 1 + MAX_PARAMETERS;

/// The degree in the unknowns and their exponents, then the same for the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Monomial([u16; SLOTS]);

impl Monomial {
    pub const ONE: Self = Self([0; SLOTS]);

    pub fn unknown(index: usize) -> Self {
        Self(std::array::from_fn(|slot| (slot == 0 || slot == 1 + index).into()))
    }

    pub fn parameter(index: usize) -> Self {
        Self(std::array::from_fn(|slot| {
            (slot == PARAMETERS || slot == PARAMETERS + 1 + index).into()
        }))
    }

    /// The degree in unknowns and parameters together.
    pub fn degree(&self) -> usize {
        (self.0[0] + self.0[PARAMETERS]).into()
    }

    pub fn exponent(&self, unknown: usize) -> usize {
        self.0[1 + unknown].into()
    }

    pub fn parameter_exponent(&self, parameter: usize) -> usize {
        self.0[PARAMETERS + 1 + parameter].into()
    }

    /// The unknowns, each as often as it is a factor.
    pub fn factors(&self) -> impl Iterator<Item = usize> {
        (0..MAX_UNKNOWNS).flat_map(|unknown| std::iter::repeat_n(unknown, self.exponent(unknown)))
    }

    /// The product of the factors other than `unknown`.
    pub fn without(mut self, unknown: usize) -> Self {
        self.0[0] -= std::mem::take(&mut self.0[1 + unknown]);
        self
    }

    pub fn without_parameters(mut self) -> Self {
        self.0[PARAMETERS..].fill(0);
        self
    }

    pub fn divides(&self, other: &Self) -> bool {
        // With no early exit, this is a few vector instructions.
        self.0.iter().zip(&other.0).fold(0, |excess, (a, b)| excess | a.saturating_sub(*b)) == 0
    }

    pub fn lcm(&self, other: &Self) -> Self {
        let mut lcm = self.combine(other, u16::max);
        lcm.0[0] = lcm.0[1..PARAMETERS].iter().sum();
        lcm.0[PARAMETERS] = lcm.0[PARAMETERS + 1..].iter().sum();
        lcm
    }

    fn combine(&self, other: &Self, operation: impl Fn(u16, u16) -> u16) -> Self {
        Self(std::array::from_fn(|slot| operation(self.0[slot], other.0[slot])))
    }

    fn sort_key(&self) -> impl Ord {
        let (unknowns, parameters) = self.0.split_at(PARAMETERS);
        (unknowns[0], Reverse(&unknowns[1..]), parameters[0], Reverse(&parameters[1..]))
    }
}

impl Mul for Monomial {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.combine(&other, |a, b| a + b)
    }
}

impl Div for Monomial {
    type Output = Self;

    /// `divisor` must divide the monomial.
    fn div(self, divisor: Self) -> Self {
        self.combine(&divisor, |a, b| a - b)
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
