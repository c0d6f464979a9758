//! A model's terms with their exact coefficients, in the solver's units: what the tape is rounded from.

use qmod_model::limits::Limits;
use qmod_model::{Number, Value};

use crate::eval::Slot;
use crate::presolve::Presolved;
use crate::terms::{Term, TermId, Terms};

pub(crate) struct Exact {
    pub terms: Terms,
    /// For each term, its place on the tape if it has one, and otherwise a place beyond it.
    pub slots: Vec<Slot>,
    pub constraints: Vec<TermId>,
    pub objective: Option<TermId>,
    /// For each variable, the ends of its domain.
    pub ends: Vec<[Option<Number>; 2]>,
}

impl Exact {
    /// `None` without an objective, since only the search for an optimum has a use for it.
    pub fn new(presolved: Presolved, slots: Vec<Slot>) -> Option<Self> {
        let (problem, objective) = (presolved.problem(), Some(presolved.objective()?));
        let (model, units) = (problem.model(), &problem.way_back().scaling.variables);
        let ends = model.variables.iter().zip(units).map(|(variable, unit)| {
            let scaled = |end| Some(model.graph.as_number(end)? * &unit.inverse().exactly());
            [variable.lower, variable.upper].map(|end| end.and_then(scaled))
        });
        Some(Self {
            slots,
            constraints: presolved.constraints().iter().map(|c| c.term).collect(),
            objective,
            ends: ends.collect(),
            terms: presolved.terms,
        })
    }

    /// The value of each root, where the variables have the given ones. What a limit cuts short may be
    /// anything.
    pub fn values(
        &self,
        roots: &[TermId],
        variable: impl Fn(usize) -> Number,
        limits: &Limits,
    ) -> Vec<Value> {
        let is_needed = self.terms.reachable(roots.iter().copied());
        let mut values: Vec<Value> = Vec::with_capacity(self.terms.len());
        for id in self.terms.ids() {
            values.push(match self.terms.get(id) {
                _ if !is_needed[id.index()] => Value::Undefined,
                Term::Variable => Value::Defined(variable(id.index())),
                term => term.value(|operand| &values[operand.index()], limits),
            });
        }
        roots.iter().map(|root| values[root.index()].clone()).collect()
    }
}
