//! The rational univariate representation of the solutions (Rouillier, "Solving zero-dimensional
//! systems through the rational univariate representation", 1999).
//!
//! Ours is guessed modulo primes, and proved by counting: it gives as many distinct solutions as
//! the basis has standard monomials, and there cannot be more.

use dashu_int::IBig;

use super::groebner::Basis;
use super::krylov::{Finding, examine};
use super::meter::{Attempt, GaveUp, Meter, require};
use super::monomial::Monomial;
use super::multiplication::{LinearForm, Multiplication};
use super::polynomial::Polynomial;
use super::radical::lower_multiplicity;
use super::univariate::Univariate;
use crate::tuning::multiplication::MAX_DIMENSION;
use crate::tuning::representation::*;

/// The complex solutions are the points `numerators(t) / denominator(t)`, one for each root `t` of
/// the eliminant. The real solutions are those of its real roots.
#[derive(Clone, Debug)]
pub(super) struct Representation {
    /// The value of this form at a solution is `t`.
    pub form: LinearForm,
    /// Primitive, with no multiple root.
    pub eliminant: Univariate,
    pub numerators: Vec<Univariate>,
    /// A multiple of the eliminant's derivative.
    pub denominator: Univariate,
}

impl Representation {
    /// Finds and proves the representation. `basis` must be consistent, and come from `equations`.
    pub async fn find(
        equations: &[Polynomial],
        basis: &mut Basis,
        unknowns: usize,
        meter: &Meter,
    ) -> Attempt<Self> {
        let seeds: Vec<_> = (0..unknowns).map(Monomial::unknown).collect();
        let mut attempt = 0;
        while attempt < MAX_FORMS {
            let dimension =
                basis.count_standard(unknowns, MAX_DIMENSION, meter).await.ok_or(GaveUp)?;
            require(dimension > 0)?;
            let form = trial_form(attempt, unknowns);
            let map = Multiplication::new(basis, form, &seeds, dimension, meter).await?;
            match examine(&map, basis, unknowns, dimension, meter).await? {
                Finding::Confuses => attempt += 1,
                Finding::Repeats(minimal) => {
                    lower_multiplicity(map, minimal, basis, unknowns, meter).await?
                }
                Finding::Separates(mut numerators) => {
                    let eliminant = numerators.remove(0);
                    let denominator = eliminant.derivative();
                    let guess = Self {
                        form: map.form,
                        eliminant: eliminant.primitive(),
                        numerators,
                        denominator,
                    };
                    require(guess.is_complete(equations, dimension, meter).await?)?;
                    return Ok(guess);
                }
            }
        }
        Err(GaveUp)
    }

    /// Whether the roots of the eliminant give `count` distinct solutions of the equations.
    pub async fn is_complete(
        &self,
        equations: &[Polynomial],
        count: usize,
        meter: &Meter,
    ) -> Attempt<bool> {
        let (common, _) = self.eliminant.split_by(&self.denominator, meter).await?;
        if self.eliminant.degree() != count || common.degree() > 0 {
            return Ok(false);
        }
        // The form takes the value `t` at the point of `t`, so the points differ.
        let mut difference = Univariate::default();
        difference.add_multiple(&IBig::NEG_ONE, 1, &self.denominator, meter).await;
        for (unknown, coefficient) in &self.form {
            difference.add_multiple(coefficient, 0, &self.numerators[*unknown], meter).await;
        }
        if difference.divided_by(&self.eliminant, meter).await?.is_none() {
            return Ok(false);
        }
        Ok(self.substitute(equations, &self.eliminant, meter).await?.is_some())
    }
}

/// The least unknown, for which multiplication is cheapest, and then sums with ever faster growing
/// coefficients. All but finitely many of those separate the solutions.
fn trial_form(attempt: usize, unknowns: usize) -> LinearForm {
    let len = if attempt == 0 { 1 } else { unknowns };
    (0..len).map(|unknown| (unknown, (-IBig::from(attempt + 1)).pow(unknown))).collect()
}
