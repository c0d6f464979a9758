//! Exact rewriting of a model before the search.
//!
//! Everything derived here is a consequence of the model: it holds at every solution, so it may
//! prune. Proofs are always made on the model's own constraints.

mod circle;
mod expand;
mod flux;
mod horner;
mod normalize;
mod polynomial;
mod quadrify;
mod reduce;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use quadrify::{Lifted, Lifting};
pub(crate) use terms::{Term, TermId, Terms};

use crate::ir::{Goal, Model, Number, Relation, Sense};
use expand::{Depth, Expansion};
use terms::Linear;

/// Past this many terms a model is only flattened: nothing here would pay for itself.
const MAX_TERMS_TO_EXPAND: usize = 20_000;

/// A constraint on a term.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirement {
    pub term: TermId,
    pub relation: Relation,
    /// Holds wherever it is defined and the other equations hold.
    pub is_implied: bool,
}

/// A model as flat sums and products, with its consequences.
pub(crate) struct Presolved {
    pub terms: Terms,
    pub constraints: Vec<Requirement>,
    /// The objective, negated for `maximize`.
    pub cost: Option<TermId>,
    pub consequences: Vec<Requirement>,
    pub lifted: Option<Lifted>,
    is_unbounded: bool,
}

impl Presolved {
    pub fn new(model: &Model) -> Self {
        let mut roots: Vec<_> = model.constraints.iter().map(|c| (c.condition.value, 1)).collect();
        if let Goal::Optimize(sense, objective) = model.goal {
            roots.push((objective, if sense == Sense::Maximize { -1 } else { 1 }));
        }
        let (terms, ids) = normalize::normalize(&model.graph, model.variables.len(), &roots);
        let constraints = model.constraints.iter().zip(&ids).map(|(constraint, &term)| {
            Requirement { term, relation: constraint.condition.relation, is_implied: false }
        });
        Self {
            constraints: constraints.collect(),
            cost: ids.get(model.constraints.len()).copied(),
            consequences: Vec::new(),
            lifted: None,
            is_unbounded: model.outer_box().iter().any(|domain| domain.magnitude() > 1e30),
            terms,
        }
    }

    /// Finds the implied equations and lifts the model; with `rewrite`, also adds simpler forms.
    pub fn deduce(&mut self, rewrite: bool, lifting: Option<Lifting>) {
        if self.terms.len() > MAX_TERMS_TO_EXPAND {
            return;
        }
        let circles = if rewrite { circle::pairs(&self.terms) } else { Vec::new() };
        let mut expansion = Expansion::new(&self.terms, &self.constraints, Depth::Squares);
        let mut rows: Vec<_> = self.constraints.iter().map(|c| (expansion.of(c.term).clone(), c.relation)).collect();
        let mut is_rewritten = vec![false; rows.len()];
        for (row, is_rewritten) in rows.iter_mut().zip(&mut is_rewritten) {
            if let Some(simpler) = circle::simplify(&row.0, &circles) {
                (row.0, *is_rewritten) = (simpler, true);
            }
        }
        for (index, reduction) in reduce::lower_degrees(&rows).into_iter().enumerate() {
            self.constraints[index].is_implied = reduction.is_implied;
            if let Some(polynomial) = reduction.polynomial.filter(|_| rewrite) {
                (rows[index].0, is_rewritten[index]) = (polynomial, true);
            }
            if rewrite && let Some(term) = self.better_form(index, &rows[index].0, is_rewritten[index]) {
                self.consequences.push(Requirement { term, relation: rows[index].1, is_implied: true });
            }
        }
        let equations: Vec<_> = rows.iter().filter(|row| rewrite && row.1 == Relation::Equal && knob!(FLUX, 1.0) > 0.0).map(|row| &row.0).collect();
        let balances = flux::in_differences(&mut self.terms, &equations).into_iter();
        self.consequences.extend(balances.map(|term| Requirement { term, relation: Relation::Equal, is_implied: true }));
        if let Some(cost) = self.cost.filter(|_| rewrite) {
            let nested = horner::nest(&mut self.terms, expansion.of(cost));
            if self.is_better(nested, cost) {
                let parts = vec![(cost, Number::ONE), (nested, Number::from(-1))];
                let term = self.terms.sum(Linear { constant: Number::ZERO, parts });
                self.consequences.push(Requirement { term, relation: Relation::Equal, is_implied: true });
            }
        }
        let Some(lifting) = lifting else { return };
        let mut lifted = quadrify::lift(&mut self.terms, &expansion, &rows, self.cost, lifting);
        // A relaxation's cost grows with the cube of its columns, so a leaner one may be better.
        for (depth, lifting) in [(Depth::Squares, Lifting::Lean), (Depth::Products, Lifting::Lean), (Depth::Sums, Lifting::Lean)] {
            if !rewrite || lifted.monomials.len() <= knob!(LEAN, 30.0) as usize {
                break;
            }
            if depth != Depth::Squares {
                expansion = Expansion::new(&self.terms, &self.constraints, depth);
                let unchanged = rows.iter_mut().zip(&self.constraints).zip(&is_rewritten).filter(|(_, is_rewritten)| !**is_rewritten);
                unchanged.for_each(|((row, constraint), _)| row.0 = expansion.of(constraint.term).clone());
            }
            let leaner = quadrify::lift(&mut self.terms, &expansion, &rows, self.cost, lifting);
            if (leaner.monomials.len() as f64) < knob!(LEANER, 0.85) * lifted.monomials.len() as f64 {
                lifted = leaner;
            }
        }
        if knob!(CIRCLE, 1.0) > 0.0 {
            lifted.add_if_present(circles.into_iter().map(circle::identity), knob!(CIRCLE, 1.0) as usize - 1);
        }
        self.lifted = Some(lifted);
    }

    /// The nested form of a constraint, if that tells propagation something new.
    fn better_form(&mut self, index: usize, row: &Polynomial, is_reduced: bool) -> Option<TermId> {
        let nested = horner::nest(&mut self.terms, &row.rescaled());
        let written = self.constraints[index].term;
        let is_better = self.is_better(nested, written);
        ((is_reduced || is_better || row.is_out_of_scale()) && !row.is_zero()).then_some(nested)
    }

    /// Far out, any nested form may help: `x^2 - x` overflows to `inf - inf`, and `x*(x - 1)` not.
    fn is_better(&self, nested: TermId, written: TermId) -> bool {
        let occurrences = |term| self.terms.occurrences(term);
        nested != written && occurrences(nested) < occurrences(written).saturating_add(self.is_unbounded.into())
    }

    /// Rewrites each polynomial constraint in powers of `x - centre`, exactly. Near the centre
    /// that form has no cancellation, however ill-conditioned the written one is.
    pub fn recentre(&mut self, centre: &[f64]) {
        if self.terms.len() > MAX_TERMS_TO_EXPAND {
            return;
        }
        let centre: Vec<_> = centre.iter().map(|&x| Number::from_double(x)).collect();
        let expansion = Expansion::shifted(&mut self.terms, &centre);
        for constraint in &mut self.constraints {
            // Expanding can cancel a term, and with it the condition that it be defined.
            if self.terms.is_total(constraint.term) {
                self.consequences.push(*constraint);
                constraint.term = horner::nest(&mut self.terms, expansion.of(constraint.term));
            }
        }
    }
}
