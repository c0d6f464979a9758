//! Polynomials whose unknowns, the atoms, are terms.

use qmod_model::Number;
use smallvec::SmallVec;

use super::TermId;

/// Half of what the tape can hold, which leaves room for the few factors that rewriting adds.
pub const MAX_EXPONENT: u32 = 1 << 30;
/// Polynomials of higher degree are never multiplied, nor reduced by one another.
pub const MAX_MULTIPLIED_DEGREE: u32 = 1 << 16;

/// A product of powers, sorted by atom, in which each atom stands once.
///
/// Exponents cannot overflow: a term nests the powers that would pass [`MAX_EXPONENT`], and only
/// polynomials below [`MAX_MULTIPLIED_DEGREE`] are multiplied.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Monomial(SmallVec<[(TermId, u32); 3]>);

impl Monomial {
    pub fn new(factors: impl IntoIterator<Item = (TermId, u32)>) -> Self {
        let mut factors: SmallVec<[_; 3]> = factors.into_iter().filter(|f| f.1 > 0).collect();
        factors.sort_unstable();
        factors.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 += next.1;
            }
            is_like
        });
        Self(factors)
    }

    pub fn power(atom: TermId, exponent: u32) -> Self {
        Self::new([(atom, exponent)])
    }

    pub fn factors(&self) -> &[(TermId, u32)] {
        &self.0
    }

    pub fn atoms(&self) -> impl Iterator<Item = TermId> + '_ {
        self.0.iter().map(|factor| factor.0)
    }

    /// It saturates, so high degrees cannot be compared.
    pub fn degree(&self) -> u32 {
        self.0.iter().fold(0, |degree, factor| degree.saturating_add(factor.1))
    }

    pub fn exponent(&self, atom: TermId) -> u32 {
        self.0.iter().find(|factor| factor.0 == atom).map_or(0, |factor| factor.1)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).copied())
    }

    /// The quotient, when `divisor` divides the monomial.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let divides = divisor.0.iter().all(|&(atom, exponent)| self.exponent(atom) >= exponent);
        let reduced =
            self.0.iter().map(|&(atom, exponent)| (atom, exponent - divisor.exponent(atom)));
        divides.then(|| Self::new(reduced))
    }

    /// It saturates, so it is only good for telling whether there are few.
    pub fn divisor_count(&self) -> u32 {
        self.0.iter().fold(1, |count, factor| count.saturating_mul(factor.1 + 1))
    }

    /// Every divisor from 1 to the monomial itself; the first atom's exponent varies fastest.
    pub fn divisors(&self) -> impl Iterator<Item = Self> + '_ {
        (0..self.divisor_count()).map(|mut rest| {
            Self::new(self.0.iter().map(|&(atom, exponent)| {
                let digit = rest % (exponent + 1);
                rest /= exponent + 1;
                (atom, digit)
            }))
        })
    }
}

/// What a polynomial needs of its coefficients.
pub(crate) trait Coefficient: Clone {
    fn is_exactly_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

impl Coefficient for Number {
    fn is_exactly_zero(&self) -> bool {
        self.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// Sorts the parts of a sum, and adds up those that are alike.
pub(crate) fn collect_like<K: Ord, C: Coefficient>(parts: &mut Vec<(K, C)>) {
    parts.sort_by(|a, b| a.0.cmp(&b.0));
    parts.dedup_by(|next, kept| {
        let is_like = next.0 == kept.0;
        if is_like {
            kept.1 = kept.1.plus(&next.1);
        }
        is_like
    });
}

/// Sorted by monomial, with no coefficient that is exactly zero. The default monomial is 1.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial<M = Monomial, C = Number>(Vec<(M, C)>);

impl<M, C> Default for Polynomial<M, C> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<M: Ord + Clone + Default, C: Coefficient> Polynomial<M, C> {
    pub fn new(terms: impl IntoIterator<Item = (M, C)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        collect_like(&mut terms);
        terms.retain(|term| !term.1.is_exactly_zero());
        Self(terms)
    }

    pub fn constant(value: C) -> Self {
        Self::new([(M::default(), value)])
    }

    pub fn terms(&self) -> &[(M, C)] {
        &self.0
    }

    pub fn into_terms(self) -> Vec<(M, C)> {
        self.0
    }

    pub fn monomials(&self) -> impl Iterator<Item = &M> {
        self.0.iter().map(|term| &term.0)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn scaled(&self, factor: &C) -> Self {
        let terms = self.0.iter().map(|term| (term.0.clone(), term.1.times(factor)));
        Self(terms.filter(|term| !term.1.is_exactly_zero()).collect())
    }
}

impl Polynomial {
    pub fn monomial(monomial: Monomial) -> Self {
        Self(vec![(monomial, Number::ONE)])
    }

    pub fn atom(atom: TermId) -> Self {
        Self::monomial(Monomial::power(atom, 1))
    }

    pub fn degree(&self) -> u32 {
        self.monomials().map(Monomial::degree).max().unwrap_or(0)
    }

    /// Roughly the work of one operation on its longest coefficient.
    pub fn coefficient_work(&self) -> u64 {
        self.0.iter().map(|term| term.1.work()).max().unwrap_or(0)
    }

    /// The terms of the product with `factor * monomial`.
    pub fn multiple<'a>(
        &'a self,
        monomial: &'a Monomial,
        factor: &'a Number,
    ) -> impl Iterator<Item = (Monomial, Number)> + 'a {
        self.0.iter().map(move |term| (term.0.times(monomial), &term.1 * factor))
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(other.0.iter().flat_map(|term| self.multiple(&term.0, &term.1)))
    }

    pub fn minus(&self, other: &Self) -> Self {
        let negated = other.0.iter().map(|term| (term.0.clone(), -&term.1));
        Self::new(self.0.iter().cloned().chain(negated))
    }

    /// Whether the coefficients are all so small, or one so large, that doubles serve them badly.
    pub fn is_out_of_scale(&self) -> bool {
        let largest = self.0.iter().map(|term| term.1.approximate().abs()).fold(0.0, f64::max);
        !(1e-20..=1e20).contains(&largest)
    }

    /// A positive multiple whose coefficients suit doubles.
    pub fn rescaled(&self) -> Self {
        let exact = self.0.iter().filter_map(|term| term.1.exact());
        let size = |value: &qmod_model::Rational| value * value.signum();
        let largest = self.is_out_of_scale().then(|| exact.map(size).max()).flatten();
        match largest.and_then(|largest| Number::Exact(largest).reciprocal()) {
            Some(factor) => self.scaled(&factor),
            None => self.clone(),
        }
    }
}
