//! Adds the nested forms of the constraints and the objective that tell propagation something new.

use qmod_model::limits::Stop;
use qmod_model::{Number, Relation};

use super::{Polynomials, Presolved};
use crate::terms::{Linear, Requirement, TermId, Terms, horner};
use crate::tuning::presolve::nested_forms::*;

pub(super) fn of_constraints(
    presolved: &mut Presolved,
    polynomials: &mut Polynomials,
) -> Result<(), Stop> {
    let is_unbounded = is_unbounded(presolved);
    let Presolved { terms, substituted, consequences, limits, .. } = presolved;
    let rows = polynomials.rows(substituted, &polynomials.expansion).into_iter().enumerate();
    for (index, (row, relation)) in rows.filter(|(_, row)| !row.0.is_zero()) {
        limits.check()?;
        let term = horner::nest_separately(terms, &row.rescaled());
        let is_new = polynomials.rewritten[index].is_some() || row.is_out_of_scale();
        if is_new || is_better(terms, term, substituted[index].term, is_unbounded) {
            consequences.push(Requirement { term, relation });
        }
    }
    Ok(())
}

pub(super) fn of_objective(
    presolved: &mut Presolved,
    polynomials: &mut Polynomials,
) -> Result<(), Stop> {
    let Some(objective) = presolved.objective() else { return Ok(()) };
    let nested = horner::nest_separately(&mut presolved.terms, polynomials.expansion.of(objective));
    if is_better(&presolved.terms, nested, objective, is_unbounded(presolved)) {
        let parts = vec![(objective, Number::ONE), (nested, Number::from(-1))];
        let term = presolved.terms.sum(Linear { constant: Number::ZERO, parts });
        presolved.consequences.push(Requirement { term, relation: Relation::Equal });
    }
    Ok(())
}

fn is_unbounded(presolved: &Presolved) -> bool {
    presolved.problem().model().outer_box().iter().any(|domain| domain.magnitude() > FAR_OUT)
}

/// Far out, any nested form may help: `x^2 - x` overflows to `inf - inf`, and `x*(x - 1)` not.
fn is_better(terms: &Terms, nested: TermId, written: TermId, is_unbounded: bool) -> bool {
    nested != written
        && terms.occurrences(nested)
            < terms.occurrences(written).saturating_add(is_unbounded.into())
}
