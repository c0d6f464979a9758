//! Multiplies terms out into polynomials, as far as that stays small.
//!
//! Expanding lets equations share monomials, which is where a linear relaxation gets its
//! strength. What is not expanded stays an atom.

use qmod_model::limits::{Limits, Meter};
use qmod_model::{Number, Relation};

use super::Presolved;
use crate::terms::{Linear, MAX_MULTIPLIED_DEGREE, Monomial, Polynomial, Term, TermId, Terms};
use crate::tuning::presolve::expand::*;

/// How far to go. Its number is the highest power of a sum of several terms that is multiplied out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    Sums = 0,
    Products = 1,
    Squares = 2,
}

pub(crate) struct Expansion {
    /// Terms that are named anyway, as the argument of a function. As factors they stay whole.
    is_argument: Vec<bool>,
    /// It stays whole in sums too.
    shared_sum: Option<TermId>,
    polynomials: Vec<Polynomial>,
    max_product_terms: usize,
    size: usize,
    meter: Meter,
}

impl Expansion {
    pub fn new(presolved: &Presolved, depth: Depth) -> Self {
        let Presolved { terms, substituted, shared_sum, limits, .. } = presolved;
        let is_needed =
            terms.reachable(substituted.iter().map(|c| c.term).chain(presolved.objective()));
        let equations = substituted.iter().filter(|c| c.relation == Relation::Equal);
        let is_in_equation = terms.reachable(equations.map(|c| c.term));
        let mut expansion = Self::with_limit(MAX_PRODUCT_TERMS, limits);
        expansion.is_argument = vec![false; terms.len()];
        for term in terms.ids().map(|id| terms.get(id)) {
            if let Term::Unary(_, argument)
            | Term::InversePower(argument, _)
            | Term::Quotient(_, argument) = *term
            {
                expansion.is_argument[argument.index()] = true;
            }
        }
        expansion.shared_sum = *shared_sum;
        if let Some(shared) = shared_sum {
            expansion.is_argument[shared.index()] = true;
        }
        for id in terms.ids() {
            if !is_needed[id.index()] && matches!(terms.get(id), Term::Sum(_)) {
                expansion.polynomials.push(Polynomial::atom(id));
                continue;
            }
            // A power of a long sum is convex or monotonic, which its expansion would hide.
            // Only squares in equations gain more than they lose, by cancelling one another.
            let deepest = if is_in_equation[id.index()] { Depth::Squares } else { Depth::Products };
            expansion.push(terms, id, depth.min(deepest) as u32);
        }
        expansion
    }

    /// Expands in new atoms `x - centre`.
    pub(super) fn shifted(terms: &mut Terms, centre: &[Number], limits: &Limits) -> Self {
        let mut expansion = Self::with_limit(MAX_SHIFTED_TERMS, limits);
        for id in terms.ids() {
            let Some(centre) = centre.get(id.index()) else {
                if terms.is_total(id) {
                    expansion.push(terms, id, u32::MAX);
                } else {
                    expansion.polynomials.push(Polynomial::atom(id));
                }
                continue;
            };
            let offset = terms.sum(Linear { constant: -centre, ..Linear::single(id, Number::ONE) });
            let parts =
                [(Monomial::power(offset, 1), Number::ONE), (Monomial::default(), centre.clone())];
            expansion.polynomials.push(Polynomial::new(parts));
        }
        expansion
    }

    fn with_limit(max_product_terms: usize, limits: &Limits) -> Self {
        let meter = Meter::new(limits);
        Self {
            is_argument: Vec::new(),
            shared_sum: None,
            polynomials: Vec::new(),
            max_product_terms,
            size: 0,
            meter,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.meter.work()
    }

    /// Whether it has stopped expanding. What it has is right all the same.
    pub(super) fn is_exhausted(&mut self) -> bool {
        self.size > BUDGET || self.meter.work() > MAX_WORK || self.meter.is_stopped()
    }

    pub fn of(&self, id: TermId) -> &Polynomial {
        &self.polynomials[id.index()]
    }

    /// `None` for a term that was made after the expansion.
    pub fn get(&self, id: TermId) -> Option<&Polynomial> {
        self.polynomials.get(id.index())
    }

    /// A sum, which may have been made after the expansion.
    pub fn of_sum(&self, id: TermId, sum: &Linear) -> Polynomial {
        let parts = sum.parts.iter().map(|part| (Monomial::power(part.0, 1), part.1.clone()));
        let as_written =
            || Polynomial::new(parts.chain([(Monomial::default(), sum.constant.clone())]));
        self.get(id)
            .filter(|known| known.monomials().all(|part| part.exponent(id) == 0))
            .cloned()
            .unwrap_or_else(as_written)
    }

    fn push(&mut self, terms: &Terms, id: TermId, max_power_of_sum: u32) {
        let polynomial = match terms.get(id) {
            Term::Sum(sum) => self.sum(sum),
            Term::Product(product) => self
                .product(product, max_power_of_sum)
                .unwrap_or_else(|| Polynomial::monomial(product.clone())),
            _ => Polynomial::atom(id),
        };
        self.size += polynomial.len();
        self.polynomials.push(polynomial);
    }

    fn sum(&mut self, sum: &Linear) -> Polynomial {
        let one = Monomial::default();
        let mut parts = vec![(one.clone(), sum.constant.clone())];
        for (term, coefficient) in &sum.parts {
            if self.of(*term).len() > MAX_NESTED_TERMS
                || self.shared_sum == Some(*term)
                || self.is_exhausted()
            {
                parts.push((Monomial::power(*term, 1), coefficient.clone()));
                continue;
            }
            let inner = &self.polynomials[term.index()];
            self.meter.add(inner.len() as u64 * inner.coefficient_work().max(coefficient.work()));
            parts.extend(inner.multiple(&one, coefficient));
        }
        Polynomial::new(parts)
    }

    fn product(&mut self, product: &Monomial, max_power_of_sum: u32) -> Option<Polynomial> {
        if product.degree() as usize > self.max_product_terms {
            return None;
        }
        let mut result = Polynomial::monomial(Monomial::default());
        for &(term, exponent) in product.factors() {
            let factor = self.of(term);
            if factor.degree() >= MAX_MULTIPLIED_DEGREE {
                return None;
            }
            let varying = factor.monomials().filter(|monomial| monomial.degree() > 0).count();
            if varying > 1
                && (exponent > max_power_of_sum
                    || self.is_argument.get(term.index()) == Some(&true))
            {
                result = result.times(&Polynomial::monomial(Monomial::power(term, exponent)));
                continue;
            }
            for _ in 0..exponent {
                let pairs = result.len() * self.of(term).len();
                if pairs > 4 * self.max_product_terms || self.is_exhausted() {
                    return None;
                }
                result = result.times(self.of(term));
                self.meter.add(pairs as u64 * result.coefficient_work());
            }
        }
        (result.len() <= self.max_product_terms && result.degree() < MAX_MULTIPLIED_DEGREE)
            .then_some(result)
    }
}
