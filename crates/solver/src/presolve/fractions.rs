//! Divides out a quotient whose sides vary alike: `x / (1 + x)` is `1 - 1 / (1 + x)`, in which `x` stands
//! once and which is plainly concave.

use super::Presolved;
use super::expand::Expansion;
use crate::terms::{Monomial, Polynomial, Term, TermId};

/// The same value wherever the polynomial is defined; `None` if it has no such quotient.
pub(super) fn rewrite(
    presolved: &mut Presolved,
    expansion: &Expansion,
    polynomial: &Polynomial,
) -> Option<Polynomial> {
    let (mut parts, mut has_changed) = (Vec::new(), false);
    for (monomial, coefficient) in polynomial.terms() {
        let divided = match *monomial.factors() {
            [(atom, 1)] => divide(presolved, expansion, atom),
            _ => None,
        };
        has_changed |= divided.is_some();
        parts.extend(
            divided
                .unwrap_or_else(|| Polynomial::monomial(monomial.clone()))
                .scaled(coefficient)
                .into_terms(),
        );
    }
    has_changed.then(|| Polynomial::new(parts))
}

fn divide(
    presolved: &mut Presolved,
    expansion: &Expansion,
    quotient: TermId,
) -> Option<Polynomial> {
    let Term::Quotient(top, bottom) = *presolved.terms.get(quotient) else { return None };
    let (dividend, divisor) = (expansion.get(top)?, expansion.get(bottom)?);
    let ((leader, own), (other, weight)) = (dividend.terms().last()?, divisor.terms().last()?);
    let whole = own * &weight.reciprocal().filter(|_| leader == other)?;
    let rest = dividend.minus(&divisor.scaled(&whole));
    let [(one, rest)] = rest.terms() else { return None };
    let reciprocal =
        (one.degree() == 0).then(|| presolved.terms.intern(Term::InversePower(bottom, -1)))?;
    Some(Polynomial::new([
        (Monomial::default(), whole),
        (Monomial::power(reciprocal, 1), rest.clone()),
    ]))
}
