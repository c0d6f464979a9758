//! The way from a model to its bounds and its solutions.

use super::bounds::magnitude;
use super::groebner::Basis;
use super::judge::{Conditions, real_solutions};
use super::meter::{Attempt, GaveUp, Meter};
use super::multiplication::MAX_DIMENSION;
use super::parametric::majorant_basis;
use super::representation::Representation;
use super::system::{Constants, System, algebraic_nodes, unknown_of};
use super::{Channel, Solution};
use crate::interval::Interval;
use crate::ir::{Model, Relation};

/// Bounds come first when the number of solutions times the equations' degree reaches this. Below
/// it, the solutions are found sooner than a search could use the bounds. Tunable.
const SLOW_SIZE: usize = 400;
/// The most standard monomials on which to bound an unknown when there are too many in all. Tunable.
const MAX_PARTIAL_DIMENSION: usize = 200;

pub(super) struct Solver<'a> {
    model: &'a Model,
    channel: &'a Channel,
    meter: &'a Meter,
    conditions: Conditions,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, channel: &'a Channel) -> Self {
        Self { model, channel, meter: &channel.meter, conditions: Conditions::of(model) }
    }

    /// All the solutions. With constants as parameters it gives only bounds, or that there are none.
    pub async fn run(mut self, constants: Constants) -> Attempt<Vec<Solution>> {
        self.meter.spend(150 * self.conditions.graph.len()).await;
        let is_algebraic = algebraic_nodes(&self.conditions.graph, constants);
        self.conditions.make_exact(|condition| {
            condition.relation == Relation::Equal && is_algebraic[condition.value.index()]
        });
        let system = self.system(constants).await?;
        if constants == Constants::Parameters {
            let basis = majorant_basis(&system, self.meter).await?;
            return self.bound(&basis, system.unknowns).await.ok_or(GaveUp);
        }

        let Some(representation) = self.represent(&system).await? else { return Ok(Vec::new()) };
        let (solutions, undecided) =
            real_solutions(self.model, &self.conditions, &system, &representation, self.meter)
                .await?;
        // An inequality can bring new unknowns, so it is written as a polynomial only if need be.
        if self.conditions.make_exact(|condition| {
            undecided.contains(condition) && is_algebraic[condition.value.index()]
        }) {
            return Ok(self.solve_again(&system, representation).await.unwrap_or(solutions));
        }
        Ok(solutions)
    }

    async fn solve_again(
        &self,
        earlier: &System,
        mut representation: Representation,
    ) -> Attempt<Vec<Solution>> {
        let system = self.system(Constants::Exact).await?;
        if system.equations != earlier.equations {
            let Some(new) = self.represent(&system).await? else { return Ok(Vec::new()) };
            representation = new;
        }
        Ok(real_solutions(self.model, &self.conditions, &system, &representation, self.meter)
            .await?
            .0)
    }

    async fn system(&self, constants: Constants) -> Attempt<System> {
        let Conditions { graph, exact, .. } = &self.conditions;
        System::new(graph, self.model.variables.len(), exact, constants, self.meter).await
    }

    /// The complex solutions of the equations, or `None` if no solution of the model is among them.
    async fn represent(&self, system: &System) -> Attempt<Option<Representation>> {
        let System { equations, unknowns, .. } = system;
        let mut basis = Basis::default();
        let completion = basis.extend(equations, self.meter).await;
        let dimension = basis.count_standard(*unknowns, MAX_DIMENSION, self.meter).await;
        let degree = equations
            .iter()
            .flat_map(|equation| equation.monomials.first())
            .map(|lead| lead.degree())
            .max();
        let is_quick = completion.is_ok()
            && dimension.is_some_and(|count| count > 0 && count * degree.unwrap_or(0) < SLOW_SIZE);
        if !is_quick && self.bound(&basis, *unknowns).await.is_some() {
            return Ok(None);
        }
        completion?;
        let representation =
            Representation::find(equations, &mut basis, *unknowns, self.meter).await;
        if is_quick && representation.is_err() && self.bound(&basis, *unknowns).await.is_some() {
            return Ok(None);
        }
        representation.map(Some)
    }

    /// Reports a box, if it is smaller than the domains. Returns no solutions if it is empty.
    async fn bound(&self, basis: &Basis, unknowns: usize) -> Option<Vec<Solution>> {
        if basis.is_inconsistent() {
            return Some(Vec::new());
        }
        let dimension = basis.count_standard(unknowns, MAX_DIMENSION, self.meter).await;
        let domains = self.model.outer_box();
        let mut bounds = Vec::new();
        for (variable, domain) in domains.iter().enumerate() {
            let unknown = unknown_of(variable, domains.len());
            let reach =
                magnitude(basis, unknown, dimension.unwrap_or(MAX_PARTIAL_DIMENSION), self.meter)
                    .await;
            bounds.push(domain.intersect(Interval::new(-reach, reach)));
        }
        if bounds.iter().any(|bound| bound.is_empty()) {
            return Some(Vec::new());
        }
        if bounds != domains {
            self.channel.report(bounds).await;
        }
        None
    }
}
