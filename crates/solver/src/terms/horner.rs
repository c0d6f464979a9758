//! The greedy multivariate Horner scheme (Ceberio and Kreinovich, 2004): nested forms of
//! polynomials, in which atoms repeat less and intervals are tighter.

use std::collections::BTreeMap;

use qmod_model::Number;
use rustc_hash::FxHashMap;

use super::polynomial::{Monomial, Polynomial};
use super::{Linear, Term, TermId, Terms};
use crate::tuning::terms::horner::*;

/// As [`nest`], but the powers of an atom that is in no mixed product become one univariate
/// polynomial, whose range and preimage are sharp.
pub fn nest_separately(terms: &mut Terms, polynomial: &Polynomial) -> TermId {
    let mut by_atom = BTreeMap::<TermId, Vec<&(Monomial, Number)>>::new();
    for part in polynomial.terms() {
        for atom in part.0.atoms() {
            by_atom.entry(atom).or_default().push(part);
        }
    }
    let is_low_power =
        |part: &Monomial| part.factors().len() == 1 && part.degree() <= MAX_UNIVARIATE_DEGREE;
    by_atom.retain(|_, parts| parts.len() > 1 && parts.iter().all(|part| is_low_power(&part.0)));
    // Odd powers of one sign have a sharp range as they are.
    by_atom.retain(|_, parts| {
        parts.iter().any(|part| part.0.degree() % 2 == 0 || part.1.sign() != parts[0].1.sign())
    });
    let is_left = |part: &&(Monomial, Number)| !part.0.atoms().any(|a| by_atom.contains_key(&a));
    let mut parts: Vec<_> = polynomial.terms().iter().filter(is_left).cloned().collect();
    for (&atom, powers) in &by_atom {
        if let Some(square) = completed_square(terms, atom, powers) {
            parts.extend(square);
            continue;
        }
        let mut coefficients = Vec::new();
        for (power, coefficient) in powers {
            coefficients.resize(power.degree() as usize, Number::ZERO);
            coefficients.push(coefficient.clone());
        }
        let univariate = terms.intern(Term::Univariate(atom, coefficients));
        parts.push((Monomial::power(univariate, 1), Number::ONE));
    }
    nest(terms, &Polynomial::new(parts))
}

pub fn nest(terms: &mut Terms, polynomial: &Polynomial) -> TermId {
    let depth = if polynomial.len() > MAX_NESTED_TERMS { 0 } else { MAX_DEPTH };
    nest_parts(terms, polynomial.terms().to_vec(), depth)
}

/// `b*x + a*x²` as a square and a constant, which is as sharp and cheaper.
fn completed_square(
    terms: &mut Terms,
    atom: TermId,
    powers: &[&(Monomial, Number)],
) -> Option<[(Monomial, Number); 2]> {
    let [(_, b), (square, a)] = powers else { return None };
    let shift = b * &(a + a).reciprocal().filter(|_| square.degree() == 2)?;
    let constant = -&(a * &(&shift * &shift));
    let shifted = terms.sum(Linear { constant: shift, ..Linear::of(atom) });
    Some([(Monomial::power(shifted, 2), a.clone()), (Monomial::default(), constant)])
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
