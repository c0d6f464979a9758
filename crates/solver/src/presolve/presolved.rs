//! A problem as terms, with what has been deduced from them.

use std::sync::Arc;

use qmod_interval::Interval;
use qmod_model::limits::{Limits, Stop};
use qmod_model::{Model, Number};

use super::problem::Draft;
use super::{Expansion, Lattice, Problem};
use crate::eval::{Definition, Slot, Source, Tape};
use crate::terms::{Linear, Normalized, Requirement, Term, TermId, Terms, horner};
use crate::tuning::presolve::presolved::*;

pub(crate) struct Presolved<'m> {
    problem: Arc<Problem<'m>>,
    /// Each is the very function that the problem's constraint is.
    constraints: Vec<Requirement>,
    objective: Option<TermId>,
    /// Passes add terms, and change none.
    pub terms: Terms,
    /// For each constraint, what relaxations take in its place: the same wherever the definitions
    /// hold. A definition's own says nothing.
    pub substituted: Vec<Requirement>,
    pub definitions: Vec<Definition>,
    pub shared_sum: Option<TermId>,
    pub consequences: Vec<Requirement>,
    /// The values that the objective can take, if they are evenly spaced.
    pub lattice: Option<Lattice>,
    /// For the first terms, enclosures of their values at every solution. Only with an objective.
    pub ranges: Vec<Interval>,
    pub limits: Limits,
}

impl<'m> Presolved<'m> {
    /// In the model's own variables and units, for what people read.
    pub fn as_written(model: &'m Model, limits: &Limits) -> Result<Self, Stop> {
        Self::of(Draft::new(model), limits)
    }

    pub(super) fn of(draft: Draft<'m>, limits: &Limits) -> Result<Self, Stop> {
        let (problem, normalized) = draft.finish(limits)?;
        Ok(Self::new(Arc::new(problem), normalized, limits))
    }

    fn new(problem: Arc<Problem<'m>>, normalized: Normalized, limits: &Limits) -> Self {
        let Normalized { terms, constraints, objective } = normalized;
        Self {
            problem,
            substituted: constraints.clone(),
            constraints,
            objective,
            terms,
            definitions: Vec::new(),
            shared_sum: None,
            consequences: Vec::new(),
            lattice: None,
            ranges: Vec::new(),
            limits: limits.clone(),
        }
    }

    /// With each polynomial constraint in powers of `x - centre`, exactly. Near the centre that form
    /// has no cancellation, however ill-conditioned the written one is.
    ///
    /// Also returns the work that it took. `None` if the model is too large, or a limit was reached.
    pub fn recentred(
        problem: &Arc<Problem<'m>>,
        centre: &[f64],
        limits: &Limits,
    ) -> Option<(Self, u64)> {
        let normalized =
            Normalized::new(problem.model(), &problem.way_back().scaling, limits).ok()?;
        let mut new =
            Some(Self::new(problem.clone(), normalized, limits)).filter(Self::is_small)?;
        let centre: Vec<_> = centre.iter().map(|&x| Number::from_double(x)).collect();
        let mut expansion = Expansion::shifted(&mut new.terms, &centre, limits);
        if expansion.is_exhausted() {
            return None;
        }
        new.substituted.clear();
        for (index, constraint) in new.constraints.clone().into_iter().enumerate() {
            limits.check().ok()?;
            // Expanding can cancel a term, and with it the condition that it be defined.
            if new.terms.is_total(constraint.term) {
                new.consequences.push(constraint);
                let nested = horner::nest(&mut new.terms, expansion.of(constraint.term));
                new.respell(index, nested);
            }
        }
        Some((new, expansion.work()))
    }

    pub fn problem(&self) -> &Arc<Problem<'m>> {
        &self.problem
    }

    pub fn constraints(&self) -> &[Requirement] {
        &self.constraints
    }

    /// Negated for `maximize`.
    pub fn objective(&self) -> Option<TermId> {
        self.objective
    }

    /// The new term must be the same function: defined at the same points, and with the same values at
    /// all of them, solutions or not. Any other change is a rewrite of the model.
    pub(super) fn respell(&mut self, constraint: usize, term: TermId) {
        self.constraints[constraint].term = term;
    }

    /// The tape, with the `extra` terms on it, and the slot of each term that it holds.
    pub fn compile(&self, extra: &[TermId]) -> Result<(Tape, Vec<Slot>), Stop> {
        let mut is_idle: Vec<_> =
            (0..self.constraints.len()).map(|index| self.problem.is_implied(index)).collect();
        for definition in &self.definitions {
            is_idle[definition.constraint] = true;
        }
        let substituted = self.substituted.iter().zip(is_idle).filter(|(_, is_idle)| !is_idle);
        let source = Source {
            terms: &self.terms,
            variables: &self.problem.model().variables,
            constraints: &self.constraints,
            objective: self.objective,
            substituted: &substituted.map(|(&kept, _)| kept).collect::<Vec<_>>(),
            consequences: &self.consequences,
            extra,
        };
        Tape::compile(&source, &self.limits)
    }

    pub(super) fn is_small(&self) -> bool {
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
        let variables = &self.problem.model().variables;
        let is_variable = |term: TermId| variables.get(term.index()).is_some_and(|x| x.is_integer);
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
}
