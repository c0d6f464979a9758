//! Bounds for systems that cannot be solved exactly, as when they have transcendental constants.
//!
//! The constants are parameters, less than any unknown in the order of monomials. A consequence
//! holds for all values of them, and so for the true ones. It can serve as a reducer wherever its
//! leading coefficient, a polynomial in the parameters, is seen not to vanish (Kalkbrener, "On the
//! stability of Gröbner bases under specializations", 1997).

use qmod_interval::Interval;
use qmod_model::Rational;

use super::groebner::{Basis, Completion};
use super::integer::{enclose_dyadic, height};
use super::meter::{Attempt, Meter};
use super::monomial::Monomial;
use super::polynomial::{Expansion, Polynomial};
use super::system::System;
use crate::tuning::parametric::*;

/// A basis that is fit only for [`super::bounds`], and for telling that there is no solution.
///
/// Its coefficients bound the true magnitudes: the leading from below, the others from above.
pub(super) async fn majorant_basis(system: &System, meter: &Meter) -> Attempt<Basis> {
    let (mut basis, mut majorants) = (Basis::default(), Basis::default());
    let mut completion = Completion::new(&mut basis, &system.equations)?;
    while meter.spent() < MAX_WORK && !majorants.is_finite(system.unknowns) {
        let Ok(Some(elements)) = completion.step(&mut basis, meter).await else { break };
        for element in elements {
            if let Some(majorant) =
                majorant(basis.polynomial(element), &system.parameters, meter).await
            {
                majorants.adopt(majorant)?;
            }
        }
    }
    Ok(majorants)
}

/// `None` if the leading coefficient may be zero, or if another overflows.
async fn majorant(
    polynomial: &Polynomial,
    parameters: &[Interval],
    meter: &Meter,
) -> Option<Polynomial> {
    let scale = -(height(&polynomial.coefficients) as isize);
    let mut terms: Vec<(Monomial, Interval)> = Vec::new();
    for (monomial, coefficient) in polynomial.terms() {
        meter.spend(500).await;
        let mut value = enclose_dyadic(coefficient, scale);
        for (index, parameter) in parameters.iter().enumerate() {
            value = value * parameter.powi(monomial.parameter_exponent(index) as i32);
        }
        let unknowns = monomial.without_parameters();
        match terms.last_mut() {
            Some((last, sum)) if *last == unknowns => *sum = *sum + value,
            _ => terms.push((unknowns, value)),
        }
    }
    let leading = Some(terms[0].1.mignitude()).filter(|&least| least > 0.0)?;
    let mut majorant = Expansion::default();
    for (index, (monomial, value)) in terms.into_iter().enumerate() {
        majorant.add_term(
            monomial,
            Rational::try_from(if index == 0 { leading } else { value.magnitude() }).ok()?,
        );
    }
    majorant.cleared(meter).await.ok()
}
