//! The Pythagorean identity, `sin² + cos² = 1`, by which the squared lengths of rotated vectors collapse.

use qmod_interval::Unary;
use qmod_model::Number;
use qmod_model::limits::Stop;

use super::{Polynomials, Presolved};
use crate::terms::{Monomial, Polynomial, Term, TermId, Terms};
use crate::tuning::presolve::pythagorean::*;

pub(super) fn simplify_rows(
    presolved: &mut Presolved,
    polynomials: &mut Polynomials,
) -> Result<(), Stop> {
    let angles = pairs(&presolved.terms);
    for (constraint, rewritten) in presolved.substituted.iter().zip(&mut polynomials.rewritten) {
        presolved.limits.check()?;
        *rewritten = simplify(polynomials.expansion.of(constraint.term), &angles);
    }
    polynomials.identities = angles.into_iter().map(identity).collect();
    Ok(())
}

/// The sine and the cosine of each argument that has both.
fn pairs(terms: &Terms) -> Vec<(TermId, TermId)> {
    let pair = |id: TermId| match *terms.get(id) {
        Term::Unary(Unary::Sin, angle) => Some((id, terms.find(&Term::Unary(Unary::Cos, angle))?)),
        _ => None,
    };
    terms.ids().filter_map(pair).collect()
}

/// `sine² + cosine² - 1`.
fn identity((sine, cosine): (TermId, TermId)) -> Polynomial {
    let squares = [sine, cosine].map(|atom| (Monomial::power(atom, 2), Number::ONE));
    Polynomial::new(squares.into_iter().chain([(Monomial::default(), Number::from(-1))]))
}

/// An equal polynomial with no square of a sine, if that is shorter.
fn simplify(polynomial: &Polynomial, pairs: &[(TermId, TermId)]) -> Option<Polynomial> {
    let squared_sine = |monomial: &Monomial| {
        let mut squares = monomial.factors().iter().filter(|factor| factor.1 >= 2);
        let pair =
            squares.find_map(|factor| pairs.binary_search_by_key(&factor.0, |pair| pair.0).ok())?;
        Some((pairs[pair], monomial.over(&Monomial::power(pairs[pair].0, 2))?))
    };
    polynomial.monomials().find_map(squared_sine)?;
    let mut current = polynomial.clone();
    while current.monomials().any(|monomial| squared_sine(monomial).is_some()) {
        if current.len() > MAX_GROWTH * polynomial.len() {
            return None;
        }
        current = Polynomial::new(current.terms().iter().flat_map(|(monomial, coefficient)| {
            match squared_sine(monomial) {
                Some(((_, cosine), rest)) => {
                    vec![
                        (rest.times(&Monomial::power(cosine, 2)), -coefficient),
                        (rest, coefficient.clone()),
                    ]
                }
                None => vec![(monomial.clone(), coefficient.clone())],
            }
        }));
    }
    (current.len() < polynomial.len()).then_some(current)
}
