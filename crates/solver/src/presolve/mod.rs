//! Exact rewriting of a model before the search.
//!
//! Everything derived here is a consequence of the model: it holds at every solution, so it may
//! prune. Proofs are always made on the model's own constraints.

mod convex_quadratic;
mod definitions;
mod difference_form;
mod elimination;
mod entropy;
mod equilibrate;
mod expand;
mod fractions;
mod horner;
mod lattice;
mod normalize;
mod polynomial;
mod pythagorean;
mod reduce;
mod reformulate;
mod roots;
mod scaling;
mod shapes;
mod shared_sum;
mod strict;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use definitions::Definition;
pub(crate) use elimination::{Eliminated, eliminate};
pub(crate) use expand::{Depth, Expansion};
pub(crate) use lattice::Lattice;
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use roots::take_roots;
pub(crate) use scaling::{Scaling, Unit};
pub(crate) use shapes::Shape;
pub(crate) use strict::{Hyperplane, Strictness};
pub(crate) use terms::{Term, TermId, Terms};

use qmod_interval::Interval;
use qmod_model::limits::{Limits, Stop};
use qmod_model::{Goal, Model, Number, Relation, Sense};

use terms::Linear;

/// Past this many terms a model is only flattened: nothing here would pay for itself.
const MAX_TERMS_TO_EXPAND: usize = 20_000;
const MAX_TERMS_TO_EQUILIBRATE: usize = 100_000;
/// A constraint with a shared sum of more parts is only kept in the form that names the sum.
const MAX_PARTS_WRITTEN_OUT: usize = 32;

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
    pub objective: Option<TermId>,
    /// For each constraint, what relaxations take in its place: the same wherever the definitions
    /// hold. A definition's own says nothing.
    pub stand_ins: Vec<Requirement>,
    pub definitions: Vec<Definition>,
    pub shared_sum: Option<TermId>,
    pub consequences: Vec<Requirement>,
    /// The variables and the objective are in these units.
    pub scaling: Scaling,
    /// The values that the objective can take, if they are evenly spaced.
    pub lattice: Option<Lattice>,
    /// For the first terms, enclosures of their values at every solution. Only with an objective.
    pub ranges: Vec<Interval>,
    is_integer: Vec<bool>,
    is_unbounded: bool,
    pub limits: Limits,
}

/// The constraints as polynomials, which is how a relaxation takes them.
pub(crate) struct PolynomialForm {
    pub expansion: Expansion,
    /// For each constraint, a simpler polynomial that can stand in for it.
    rewritten: Vec<Option<Polynomial>>,
    /// Polynomials that are zero at every point.
    pub identities: Vec<Polynomial>,
    /// What replaces the constraints that are rewritten to zero, and perhaps the objective's own row.
    pub further_rows: Vec<(Polynomial, Relation)>,
    pub defines_objective: bool,
}

impl PolynomialForm {
    /// Each constraint's rewritten form if it has one, and otherwise its `expansion`.
    pub fn rows<'a>(
        &'a self,
        constraints: &[Requirement],
        expansion: &'a Expansion,
    ) -> Vec<(&'a Polynomial, Relation)> {
        let rows = constraints.iter().zip(&self.rewritten);
        rows.map(|(c, rewritten)| (rewritten.as_ref().unwrap_or(expansion.of(c.term)), c.relation))
            .collect()
    }
}

impl Presolved {
    /// In units of the model's own natural sizes.
    pub fn equilibrated(model: &Model, limits: &Limits) -> Result<Self, Stop> {
        let plain = Self::new(model, limits)?;
        if plain.terms.len() > MAX_TERMS_TO_EQUILIBRATE {
            return Ok(plain);
        }
        let scaling = equilibrate::equilibrate(model, &plain.terms, plain.objective, limits)?;
        if scaling.is_identity() { Ok(plain) } else { Self::scaled(model, scaling, limits) }
    }

    /// In the units that it is written in.
    pub fn new(model: &Model, limits: &Limits) -> Result<Self, Stop> {
        Self::scaled(model, Scaling::identity(model.variables.len()), limits)
    }

    pub fn scaled(model: &Model, scaling: Scaling, limits: &Limits) -> Result<Self, Stop> {
        let mut roots: Vec<_> =
            model.constraints.iter().map(|c| (c.condition.value, Number::ONE)).collect();
        if let Goal::Optimize(sense, objective) = model.goal {
            let factor = scaling.objective.inverse().exactly();
            roots.push((objective, if sense == Sense::Maximize { -&factor } else { factor }));
        }
        let (terms, ids) = normalize::normalize(&model.graph, &scaling.variables, &roots, limits)?;
        let constraints = model.constraints.iter().zip(&ids).map(|(constraint, &term)| {
            Requirement { term, relation: constraint.condition.relation, is_implied: false }
        });
        let constraints: Vec<_> = constraints.collect();
        Ok(Self {
            limits: limits.clone(),
            stand_ins: constraints.clone(),
            definitions: Vec::new(),
            shared_sum: None,
            constraints,
            objective: ids.get(model.constraints.len()).copied(),
            consequences: Vec::new(),
            lattice: None,
            ranges: Vec::new(),
            is_integer: model.variables.iter().map(|variable| variable.is_integer).collect(),
            is_unbounded: model.outer_box().iter().any(|domain| domain.magnitude() > 1e30),
            terms,
            scaling,
        })
    }

    /// Undoes two ways of writing a model: naming subexpressions by variables, and writing out a
    /// sum that many constraints share.
    pub fn restate(&mut self, model: &Model) {
        if !self.is_small() {
            return;
        }
        let equations = self.constraints.iter().filter(|c| c.relation == Relation::Equal).count();
        let unknowns = model.variables.iter().filter(|v| !v.is_integer && !v.is_fixed()).count();
        if self.objective.is_none() && equations >= unknowns {
            let (definitions, substituted) =
                definitions::substitute(model, &mut self.terms, &self.constraints);
            for (stand_in, term) in self.stand_ins.iter_mut().zip(substituted) {
                stand_in.term = term;
            }
            let term = self.terms.sum(Linear::constant(Number::ZERO));
            for definition in &definitions {
                self.stand_ins[definition.constraint] =
                    Requirement { term, relation: Relation::LessOrEqual, is_implied: true };
            }
            self.definitions = definitions;
        }
        if let Some((shared, rewritten)) = shared_sum::extract(&mut self.terms, &self.stand_ins) {
            self.shared_sum = Some(shared);
            let is_long = self.terms.get(shared).operands().len() > MAX_PARTS_WRITTEN_OUT;
            for (index, term) in rewritten {
                let old = std::mem::replace(&mut self.stand_ins[index].term, term);
                if is_long && self.constraints[index].term == old {
                    self.constraints[index].term = term;
                }
            }
        }
    }

    /// Finds the implied equations; with `rewrite`, also adds simpler forms of the constraints.
    /// A model that is too large has no polynomial form.
    pub fn deduce(&mut self, rewrite: bool) -> Result<Option<PolynomialForm>, Stop> {
        if !self.is_small() {
            return Ok(None);
        }
        let angles = if rewrite { pythagorean::pairs(&self.terms) } else { Vec::new() };
        let expansion = self.expand(Depth::Squares);
        let mut rewritten = Vec::new();
        for constraint in &self.stand_ins {
            self.limits.check()?;
            rewritten.push(pythagorean::simplify(expansion.of(constraint.term), &angles));
        }
        let identities = angles.into_iter().map(pythagorean::identity).collect();
        let mut form = PolynomialForm {
            expansion,
            rewritten,
            identities,
            further_rows: Vec::new(),
            defines_objective: false,
        };

        let rows = form.rows(&self.stand_ins, &form.expansion);
        for (index, reduction) in
            reduce::lower_degrees(&rows, &self.limits)?.into_iter().enumerate()
        {
            self.constraints[index].is_implied = reduction.is_implied;
            self.stand_ins[index].is_implied |= reduction.is_implied;
            if rewrite && reduction.polynomial.is_some() {
                form.rewritten[index] = reduction.polynomial;
            }
        }
        if rewrite {
            self.add_better_forms(&form)?;
            if let Some(objective) = self.objective {
                self.lattice = Lattice::of(form.expansion.of(objective), self);
                self.reformulate(&mut form, objective)?;
            }
        }
        Ok(Some(form))
    }

    /// Whether anything here would pay for itself.
    pub fn is_small(&self) -> bool {
        self.terms.len() <= MAX_TERMS_TO_EXPAND
    }

    /// Encloses a term's values at every solution.
    pub fn range(&self, term: TermId) -> Interval {
        self.ranges.get(term.index()).copied().unwrap_or(Interval::ENTIRE)
    }

    pub fn is_non_negative(&self, term: TermId) -> bool {
        self.range(term).lo >= 0.0
    }

    /// Whether a term is plainly a whole number at every solution.
    pub fn is_integer(&self, term: TermId) -> bool {
        let is_variable = |term: TermId| self.is_integer.get(term.index()) == Some(&true);
        let is_whole = |number: &Number| number.exact().is_some_and(|value| value.is_int());
        match self.terms.get(term) {
            Term::Sum(Linear { constant, parts }) => {
                is_whole(constant)
                    && parts.iter().all(|part| is_variable(part.0) && is_whole(&part.1))
            }
            Term::Product(product) => product.atoms().all(is_variable),
            _ => is_variable(term),
        }
    }

    pub fn expand(&self, depth: Depth) -> Expansion {
        Expansion::new(self, depth)
    }

    /// Adds the forms of the constraints and the objective that tell propagation something new.
    fn add_better_forms(&mut self, form: &PolynomialForm) -> Result<(), Stop> {
        let PolynomialForm { expansion, rewritten, .. } = form;
        let rows = form.rows(&self.stand_ins, expansion);
        let mut forms = Vec::new();
        for (index, &(row, relation)) in rows.iter().enumerate().filter(|(_, row)| !row.0.is_zero())
        {
            self.limits.check()?;
            let nested = horner::nest_separately(&mut self.terms, &row.rescaled());
            let is_new = rewritten[index].is_some() || row.is_out_of_scale();
            if is_new || self.is_better(nested, self.stand_ins[index].term) {
                forms.push((nested, relation));
            }
        }
        let equations: Vec<_> =
            rows.iter().filter(|row| row.1 == Relation::Equal).map(|row| row.0).collect();
        let mut zeros = difference_form::in_differences(&mut self.terms, &equations);
        if let Some(objective) = self.objective {
            let nested = horner::nest_separately(&mut self.terms, expansion.of(objective));
            if self.is_better(nested, objective) {
                let parts = vec![(objective, Number::ONE), (nested, Number::from(-1))];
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
        if !self.is_small() {
            return None;
        }
        let centre: Vec<_> = centre.iter().map(|&x| Number::from_double(x)).collect();
        let mut expansion = Expansion::shifted(&mut self.terms, &centre, &self.limits);
        if expansion.is_exhausted() {
            return None;
        }
        self.stand_ins.clear();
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
