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
use crate::limits::{Limits, Stop};
use expand::{Depth, Expansion};
use terms::Linear;

/// Past this many terms a model is only flattened: nothing here would pay for itself.
const MAX_TERMS_TO_EXPAND: usize = 20_000;
/// With fewer columns a relaxation is cheap anyway, and with more it is hopeless anyway.
const LEANER_IS_TRIED: std::ops::Range<usize> = 31..4000;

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
    limits: Limits,
}

impl Presolved {
    pub fn new(model: &Model, limits: &Limits) -> Result<Self, Stop> {
        let mut roots: Vec<_> = model.constraints.iter().map(|c| (c.condition.value, 1)).collect();
        if let Goal::Optimize(sense, objective) = model.goal {
            roots.push((objective, if sense == Sense::Maximize { -1 } else { 1 }));
        }
        let (terms, ids) =
            normalize::normalize(&model.graph, model.variables.len(), &roots, limits)?;
        let constraints = model.constraints.iter().zip(&ids).map(|(constraint, &term)| {
            Requirement { term, relation: constraint.condition.relation, is_implied: false }
        });
        Ok(Self {
            limits: limits.clone(),
            constraints: constraints.collect(),
            cost: ids.get(model.constraints.len()).copied(),
            consequences: Vec::new(),
            lifted: None,
            is_unbounded: model.outer_box().iter().any(|domain| domain.magnitude() > 1e30),
            terms,
        })
    }

    /// Finds the implied equations and lifts the model; with `rewrite`, also adds simpler forms.
    pub fn deduce(&mut self, rewrite: bool, lifting: Option<Lifting>) -> Result<(), Stop> {
        if self.terms.len() > MAX_TERMS_TO_EXPAND {
            return Ok(());
        }
        let circles = if rewrite { circle::pairs(&self.terms) } else { Vec::new() };
        let expansion =
            Expansion::new(&self.terms, &self.constraints, Depth::Squares, &self.limits);
        let mut rewritten: Vec<_> = self
            .constraints
            .iter()
            .map(|c| self.limits.check().map(|()| circle::simplify(expansion.of(c.term), &circles)))
            .collect::<Result<_, _>>()?;
        let reductions = reduce::lower_degrees(&self.rows(&expansion, &rewritten), &self.limits)?;
        for ((constraint, rewritten), reduction) in
            self.constraints.iter_mut().zip(&mut rewritten).zip(reductions)
        {
            constraint.is_implied = reduction.is_implied;
            *rewritten = reduction.polynomial.filter(|_| rewrite).or(rewritten.take());
        }
        if rewrite {
            self.add_better_forms(&expansion, &rewritten)?;
        }
        self.lifted =
            lifting.map(|lifting| self.lift(&expansion, &rewritten, lifting)).transpose()?;
        self.lifted.iter_mut().for_each(|lifted| {
            lifted.add_if_present(circles.iter().copied().map(circle::identity), 0)
        });
        Ok(())
    }

    /// Each constraint as a polynomial: its rewritten form, if it has one.
    fn rows<'a>(
        &self,
        expansion: &'a Expansion,
        rewritten: &'a [Option<Polynomial>],
    ) -> Vec<(&'a Polynomial, Relation)> {
        let rows = self.constraints.iter().zip(rewritten);
        rows.map(|(c, rewritten)| (rewritten.as_ref().unwrap_or(expansion.of(c.term)), c.relation))
            .collect()
    }

    /// Adds the forms of the constraints and the cost that tell propagation something new.
    fn add_better_forms(
        &mut self,
        expansion: &Expansion,
        rewritten: &[Option<Polynomial>],
    ) -> Result<(), Stop> {
        let rows = self.rows(expansion, rewritten);
        let mut forms = Vec::new();
        for (index, &(row, relation)) in rows.iter().enumerate().filter(|(_, row)| !row.0.is_zero())
        {
            self.limits.check()?;
            let nested = horner::nest(&mut self.terms, &row.rescaled());
            let is_new = rewritten[index].is_some() || row.is_out_of_scale();
            if is_new || self.is_better(nested, self.constraints[index].term) {
                forms.push((nested, relation));
            }
        }
        let equations: Vec<_> =
            rows.iter().filter(|row| row.1 == Relation::Equal).map(|row| row.0).collect();
        let mut zeros = flux::in_differences(&mut self.terms, &equations);
        if let Some(cost) = self.cost {
            let nested = horner::nest(&mut self.terms, expansion.of(cost));
            if self.is_better(nested, cost) {
                let parts = vec![(cost, Number::ONE), (nested, Number::from(-1))];
                zeros.push(self.terms.sum(Linear { constant: Number::ZERO, parts }));
            }
        }
        let forms = forms.into_iter().chain(zeros.into_iter().map(|term| (term, Relation::Equal)));
        self.consequences.extend(forms.map(|(term, relation)| Requirement {
            term,
            relation,
            is_implied: true,
        }));
        Ok(())
    }

    /// A relaxation's cost grows with the cube of its columns, so a rich one may give way.
    fn lift(
        &mut self,
        expansion: &Expansion,
        rewritten: &[Option<Polynomial>],
        lifting: Lifting,
    ) -> Result<Lifted, Stop> {
        let rows = self.rows(expansion, rewritten);
        let mut lifted =
            quadrify::lift(&mut self.terms, expansion, &rows, self.cost, lifting, &self.limits)?;
        for depth in [Depth::Squares, Depth::Products, Depth::Sums] {
            if lifting != Lifting::Rich || !LEANER_IS_TRIED.contains(&lifted.monomials.len()) {
                break;
            }
            let shallower = (depth != Depth::Squares)
                .then(|| Expansion::new(&self.terms, &self.constraints, depth, &self.limits));
            let expansion = shallower.as_ref().unwrap_or(expansion);
            let rows = self.rows(expansion, rewritten);
            let leaner = quadrify::lift(
                &mut self.terms,
                expansion,
                &rows,
                self.cost,
                Lifting::Lean,
                &self.limits,
            )?;
            if 20 * leaner.monomials.len() < 17 * lifted.monomials.len() {
                lifted = leaner;
            }
        }
        Ok(lifted)
    }

    /// Far out, any nested form may help: `x^2 - x` overflows to `inf - inf`, and `x*(x - 1)` not.
    fn is_better(&self, nested: TermId, written: TermId) -> bool {
        let occurrences = |term| self.terms.occurrences(term);
        nested != written
            && occurrences(nested) < occurrences(written).saturating_add(self.is_unbounded.into())
    }

    /// Rewrites each polynomial constraint in powers of `x - centre`, exactly. Near the centre
    /// that form has no cancellation, however ill-conditioned the written one is.
    ///
    /// Returns the work that it took; `None` if the model is too large, or a limit was reached.
    pub fn recentre(&mut self, centre: &[f64]) -> Option<u64> {
        if self.terms.len() > MAX_TERMS_TO_EXPAND {
            return None;
        }
        let centre: Vec<_> = centre.iter().map(|&x| Number::from_double(x)).collect();
        let mut expansion = Expansion::shifted(&mut self.terms, &centre, &self.limits);
        if expansion.is_exhausted() {
            return None;
        }
        for constraint in &mut self.constraints {
            self.limits.check().ok()?;
            // Expanding can cancel a term, and with it the condition that it be defined.
            if self.terms.is_total(constraint.term) {
                self.consequences.push(*constraint);
                constraint.term = horner::nest(&mut self.terms, expansion.of(constraint.term));
            }
        }
        Some(expansion.work())
    }
}
