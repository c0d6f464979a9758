//! The greedy multivariate Horner scheme (Ceberio and Kreinovich, 2004): nested forms of
//! polynomials, in which atoms repeat less and intervals are tighter.

use rustc_hash::FxHashMap;

use super::polynomial::{Monomial, Polynomial};
use super::terms::{Linear, TermId, Terms};
use crate::ir::Number;

/// Bounds the recursion, and the quadratic cost of choosing factors.
const MAX_DEPTH: usize = 64;
const MAX_NESTED_TERMS: usize = 1000;

pub(super) fn nest(terms: &mut Terms, polynomial: &Polynomial) -> TermId {
    let depth = if polynomial.len() > MAX_NESTED_TERMS { 0 } else { MAX_DEPTH };
    nest_parts(terms, polynomial.terms().to_vec(), depth)
}

fn nest_parts(terms: &mut Terms, mut parts: Vec<(Monomial, Number)>, depth: usize) -> TermId {
    let mut sum = Linear::constant(Number::ZERO);
    while depth > 0
        && let Some(atom) = most_repeated(&parts)
    {
        let exponents = parts.iter().map(|part| part.0.exponent(atom));
        let common = Monomial::power(atom, exponents.filter(|&e| e > 0).min().unwrap_or(1));
        let mut inner = Vec::new();
        parts.retain(|(monomial, coefficient)| {
            let quotient = monomial.over(&common);
            quotient.map(|quotient| inner.push((quotient, coefficient.clone()))).is_none()
        });
        let inner = nest_parts(terms, inner, depth - 1);
        sum.parts.push((terms.product(common.times(&Monomial::power(inner, 1))), Number::ONE));
    }
    for (monomial, coefficient) in parts {
        if monomial.degree() == 0 {
            sum.constant = coefficient;
        } else {
            sum.parts.push((terms.product(monomial), coefficient));
        }
    }
    terms.sum(sum)
}

fn most_repeated(parts: &[(Monomial, Number)]) -> Option<TermId> {
    let mut counts = FxHashMap::<TermId, usize>::default();
    for atom in parts.iter().flat_map(|part| part.0.atoms()) {
        *counts.entry(atom).or_default() += 1;
    }
    let (count, atom) = counts.into_iter().map(|(atom, count)| (count, atom)).max()?;
    (count > 1).then_some(atom)
}
