//! The difference form of balance equations: `2*b - a - c` becomes `(b - a) - (c - b)`.
//!
//! Discretised problems and networks have this shape. Propagation along the first form widens
//! exponentially; along the second, where neighbouring equations share a difference, it does not.

use qmod_model::limits::Stop;
use qmod_model::{Number, Relation};
use rustc_hash::FxHashMap;

use super::{Polynomials, Presolved};
use crate::terms::{Linear, Polynomial, Requirement, TermId, Terms};
use crate::tuning::presolve::difference_form::*;

/// The one atom of a row's linear part that stands against all the others, and those others.
fn stencil(row: &Polynomial) -> Option<(TermId, Vec<TermId>)> {
    let linear = row.terms().iter().filter(|term| term.0.degree() == 1);
    let linear: Vec<_> =
        linear.filter_map(|term| Some((term.0.atoms().next()?, term.1.approximate()))).collect();
    let &(centre, weight) = linear.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    // A source term, such as `h^2*exp(u)`, is linear in its atom too, but slight.
    let neighbours: Vec<_> = linear.iter().filter(|part| part.1 / weight < -0.1).collect();
    let balance: f64 = neighbours.iter().map(|part| -part.1 / weight).sum();
    let is_balanced = (0.5..=1.001).contains(&balance) && neighbours.len() <= MAX_NEIGHBOURS;
    is_balanced.then(|| (centre, neighbours.into_iter().map(|part| part.0).collect()))
}

pub(super) fn add(presolved: &mut Presolved, polynomials: &mut Polynomials) -> Result<(), Stop> {
    let rows = polynomials.rows(&presolved.substituted, &polynomials.expansion).into_iter();
    let equations: Vec<_> = rows.filter(|row| row.1 == Relation::Equal).map(|row| row.0).collect();
    let zeros = in_differences(&mut presolved.terms, &equations).into_iter();
    presolved
        .consequences
        .extend(zeros.map(|term| Requirement { term, relation: Relation::Equal }));
    Ok(())
}

/// For each row that shares a difference with another, a term equal to it.
fn in_differences(terms: &mut Terms, rows: &[&Polynomial]) -> Vec<TermId> {
    let stencils: Vec<_> = rows.iter().filter_map(|&row| Some((row, stencil(row)?))).collect();
    let edge = |a: TermId, b: TermId| (a.min(b), a.max(b));
    let mut uses = FxHashMap::<_, usize>::default();
    for (_, (centre, neighbours)) in &stencils {
        for &other in neighbours.iter() {
            *uses.entry(edge(*centre, other)).or_default() += 1;
        }
    }
    let mut forms = Vec::new();
    for (row, (centre, mut neighbours)) in stencils {
        neighbours.retain(|&other| uses[&edge(centre, other)] > 1);
        if neighbours.is_empty() {
            continue;
        }
        let mut sum = Linear::constant(Number::ZERO);
        for (monomial, coefficient) in row.terms() {
            let term = terms.product(monomial.clone());
            if monomial.degree() == 0 {
                sum.constant = coefficient.clone();
            } else if neighbours.contains(&term) {
                let (first, second) = edge(centre, term);
                let parts = vec![(first, Number::from(-1)), (second, Number::ONE)];
                let difference = terms.sum(Linear { constant: Number::ZERO, parts });
                let weight = if term == second { coefficient.clone() } else { -coefficient };
                sum.parts.extend([(difference, weight), (centre, coefficient.clone())]);
            } else {
                sum.parts.push((term, coefficient.clone()));
            }
        }
        forms.push(terms.sum(sum));
    }
    forms
}
