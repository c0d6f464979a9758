//! Finds `x*log(x)` and `x*log(x/y)` in a polynomial. As products they have no lower bound near zero,
//! and hide that they are convex.

use std::collections::BTreeMap;

use qmod_interval::Unary;
use qmod_model::{Number, Value};

use super::Presolved;
use super::expand::Expansion;
use crate::terms::{Linear, Monomial, Polynomial, Term, TermId};

/// A logarithm as `log(scale) + sign * log(top / bottom)`, where neither is negative.
struct Ratio {
    scale: Number,
    sign: Number,
    top: TermId,
    bottom: Option<TermId>,
}

/// The same value wherever the polynomial is defined; `None` if it has no such product.
pub(super) fn rewrite(
    presolved: &mut Presolved,
    expansion: &Expansion,
    polynomial: &Polynomial,
) -> Option<Polynomial> {
    let (mut cofactors, mut parts) = (BTreeMap::<TermId, Vec<_>>::new(), Vec::new());
    for (monomial, coefficient) in polynomial.terms() {
        let is_logarithm = |&atom: &TermId| {
            matches!(presolved.terms.get(atom), Term::Unary(Unary::Log | Unary::Log10, _))
        };
        let logarithm = monomial.atoms().find(is_logarithm);
        match logarithm.and_then(|log| Some((log, monomial.over(&Monomial::power(log, 1))?))) {
            Some((log, rest)) => {
                cofactors.entry(log).or_default().push((rest, coefficient.clone()))
            }
            None => parts.push((monomial.clone(), coefficient.clone())),
        }
    }
    let mut has_changed = false;
    for (logarithm, cofactor) in cofactors {
        let mut cofactor = Polynomial::new(cofactor);
        for ratio in ratios(presolved, logarithm) {
            let whole = Polynomial::atom(ratio.top);
            let forms = [Some(&whole), expansion.get(ratio.top)].into_iter().flatten();
            if let Some((factor, rest)) = forms.filter_map(|top| divide(&cofactor, top)).next() {
                let times_top = times_top(presolved, logarithm, &ratio)?;
                parts.extend(times_top.multiple(&Monomial::default(), &factor));
                (cofactor, has_changed) = (rest, true);
            }
        }
        parts.extend(cofactor.multiple(&Monomial::power(logarithm, 1), &Number::ONE));
    }
    has_changed.then(|| Polynomial::new(parts))
}

/// The factor of `top` in `cofactor`, if it is there whole, and what is left.
fn divide(cofactor: &Polynomial, top: &Polynomial) -> Option<(Number, Polynomial)> {
    let (leader, weight) = top.terms().last()?;
    let factor =
        &cofactor.terms().iter().find(|term| term.0 == *leader)?.1 * &weight.reciprocal()?;
    if top.len() == 1 {
        let rest = cofactor.terms().iter().filter(|term| term.0 != *leader).cloned();
        return Some((factor, Polynomial::new(rest)));
    }
    let rest = cofactor.minus(&top.scaled(&factor));
    let is_whole =
        rest.monomials().all(|left| left.degree() == 0 || top.monomials().all(|own| own != left));
    is_whole.then_some((factor, rest))
}

/// The ways to read a logarithm's argument.
fn ratios(presolved: &Presolved, logarithm: TermId) -> Vec<Ratio> {
    let Term::Unary(_, argument) = *presolved.terms.get(logarithm) else { return Vec::new() };
    let (mut scale, inner) = presolved.terms.as_positive_multiple(argument);
    let ratio = |scale, sign: i32, top, bottom| Ratio { scale, sign: sign.into(), top, bottom };
    match *presolved.terms.get(inner) {
        Term::Quotient(top, bottom)
            if presolved.is_non_negative(top) || presolved.is_non_negative(bottom) =>
        {
            let (divisor, bottom) = presolved.terms.as_positive_multiple(bottom);
            let Some(factor) = divisor.reciprocal() else { return Vec::new() };
            scale = &scale * &factor;
            vec![ratio(scale.clone(), 1, top, Some(bottom)), ratio(scale, -1, bottom, Some(top))]
        }
        Term::InversePower(bottom, -1) => vec![ratio(scale, -1, bottom, None)],
        _ => vec![ratio(scale, 1, inner, None)],
    }
}

/// The logarithm times the top of its ratio.
fn times_top(presolved: &mut Presolved, logarithm: TermId, ratio: &Ratio) -> Option<Polynomial> {
    let terms = &mut presolved.terms;
    let natural = |x: &Number| Value::unary(Unary::Log, x).number().cloned();
    let base_change = match terms.get(logarithm) {
        Term::Unary(Unary::Log10, _) => natural(&10.into())?.reciprocal()?,
        _ => Number::ONE,
    };
    let bottom = ratio.bottom.unwrap_or_else(|| terms.sum(Linear::constant(Number::ONE)));
    let entropy = terms.intern(Term::Entropy(ratio.top, bottom));
    Some(Polynomial::new([
        (Monomial::power(entropy, 1), &ratio.sign * &base_change),
        (Monomial::power(ratio.top, 1), &natural(&ratio.scale)? * &base_change),
    ]))
}
