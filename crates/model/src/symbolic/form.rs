//! Closed forms: rational combinations of products of rational powers of atoms.

use std::collections::BTreeMap;

use qmod_interval::audit;

use crate::{Rational, work_on};

/// A position in a table of [`Atoms`](super::atoms::Atoms).
pub(super) type AtomId = usize;

/// The exponent of each atom; none is zero.
pub(super) type Monomial = BTreeMap<AtomId, Rational>;

/// The coefficient of each monomial; none is zero. Equal forms have equal values, but different
/// forms may too: nothing assumes that the atoms are independent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ClosedForm(pub(super) BTreeMap<Monomial, Rational>);

/// Adds `amount` to an entry, and drops the entry if that leaves zero.
pub(super) fn accumulate<K: Ord>(map: &mut BTreeMap<K, Rational>, key: K, amount: Rational) {
    let sum = map.remove(&key).unwrap_or_default() + amount;
    audit::spend(|| work_on(&sum));
    if !sum.is_zero() {
        map.insert(key, sum);
    }
}

pub(super) fn product(a: &Monomial, b: &Monomial) -> Monomial {
    let mut product = a.clone();
    for (&atom, exponent) in b {
        accumulate(&mut product, atom, exponent.clone());
    }
    product
}

pub(super) fn fraction(numerator: i32, denominator: u32) -> Rational {
    Rational::from_parts(numerator.into(), denominator.into())
}

impl ClosedForm {
    pub fn constant(value: impl Into<Rational>) -> Self {
        Self::term(Monomial::new(), value.into())
    }

    pub(super) fn term(monomial: Monomial, coefficient: Rational) -> Self {
        let mut form = Self::default();
        accumulate(&mut form.0, monomial, coefficient);
        form
    }

    pub(super) fn power_of(atom: AtomId, exponent: Rational) -> Self {
        let mut monomial = Monomial::new();
        accumulate(&mut monomial, atom, exponent);
        Self::term(monomial, Rational::ONE)
    }

    #[expect(clippy::len_without_is_empty, reason = "only the size is ever asked for")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn as_term(&self) -> Option<(&Monomial, &Rational)> {
        self.0.first_key_value().filter(|_| self.len() == 1)
    }

    pub(super) fn as_rational(&self) -> Option<Rational> {
        match self.as_term() {
            Some((monomial, coefficient)) => monomial.is_empty().then(|| coefficient.clone()),
            None => self.is_zero().then_some(Rational::ZERO),
        }
    }

    /// The coefficient of the last monomial; 1 for the zero form.
    pub fn leading(&self) -> Rational {
        self.0.last_key_value().map_or(Rational::ONE, |term| term.1.clone())
    }

    /// The multiple whose leading coefficient is 1.
    pub fn monic(&self) -> Self {
        self.scaled(&(Rational::ONE / self.leading()))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::default().plus_multiple(self, factor)
    }

    pub fn negated(&self) -> Self {
        self.scaled(&Rational::NEG_ONE)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.clone().plus_multiple(other, &Rational::ONE)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.clone().plus_multiple(other, &Rational::NEG_ONE)
    }

    pub(super) fn plus_multiple(mut self, other: &Self, factor: &Rational) -> Self {
        for (monomial, coefficient) in &other.0 {
            accumulate(&mut self.0, monomial.clone(), coefficient * factor);
        }
        self
    }
}
