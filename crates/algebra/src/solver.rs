//! The way from a model to its bounds and its solutions.

use qmod_interval::Interval;
use qmod_model::{Condition, Model, Relation};

use super::bounds::magnitude;
use super::groebner::Basis;
use super::judge::{Conditions, real_solutions};
use super::meter::{Attempt, Meter, require};
use super::parametric::majorant_basis;
use super::representation::Representation;
use super::system::{Constants, System, algebraic_nodes, unknown_of};
use super::{Channel, Solution};
use crate::tuning::multiplication::MAX_DIMENSION;
use crate::tuning::solver::*;

/// Whether the bounds leave any room for a solution.
#[derive(PartialEq)]
enum Region {
    Empty,
    Possible,
}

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

    /// All the solutions. With parameters it gives only bounds, or that there are none.
    pub async fn run(mut self, constants: Constants) -> Attempt<Vec<Solution>> {
        self.meter.spend(150 * self.conditions.graph.len()).await;
        let is_algebraic = algebraic_nodes(&self.conditions.graph, constants);
        self.conditions.make_exact(|condition| {
            condition.relation == Relation::Equal && is_algebraic[condition.value.index()]
        });
        let system = self.system(constants).await?;
        if constants == Constants::Parameters {
            let basis = majorant_basis(&system, self.meter).await?;
            require(self.bound(&basis, system.unknowns).await == Region::Empty)?;
            return Ok(Vec::new());
        }

        let Some(representation) = self.represent(&system).await? else { return Ok(Vec::new()) };
        let (solutions, undecided) = self.judge(&system, &representation).await?;
        // An inequality can bring new unknowns, so it is written as a polynomial only if need be.
        if self.conditions.make_exact(|c| undecided.contains(c) && is_algebraic[c.value.index()]) {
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
        Ok(self.judge(&system, &representation).await?.0)
    }

    async fn judge(
        &self,
        system: &System,
        representation: &Representation,
    ) -> Attempt<(Vec<Solution>, Vec<Condition>)> {
        real_solutions(self.model, &self.conditions, system, representation, self.meter).await
    }

    async fn system(&self, constants: Constants) -> Attempt<System> {
        let Conditions { graph, exact, .. } = &self.conditions;
        System::new(graph, self.model.variables.len(), exact, constants, self.meter).await
    }

    /// The complex solutions of the equations, or `None` if no solution of the model is among them.
    async fn represent(&self, system: &System) -> Attempt<Option<Representation>> {
        let (equations, unknowns, meter) = (&system.equations, system.unknowns, self.meter);
        let mut basis = Basis::default();
        let completion = basis.extend(equations, meter).await;
        let dimension = basis.count_standard(unknowns, MAX_DIMENSION, meter).await;
        let size = dimension.map_or(usize::MAX, |count| count * system.degree());
        let is_quick = completion.is_ok() && (1..SLOW_SIZE).contains(&size);
        if !is_quick && self.bound(&basis, unknowns).await == Region::Empty {
            return Ok(None);
        }
        completion?;
        match Representation::find(equations, &mut basis, unknowns, meter).await {
            Err(_) if is_quick && self.bound(&basis, unknowns).await == Region::Empty => Ok(None),
            result => result.map(Some),
        }
    }

    /// Reports a box, if it is smaller than the domains.
    async fn bound(&self, basis: &Basis, unknowns: usize) -> Region {
        if basis.is_inconsistent() {
            return Region::Empty;
        }
        let dimension = basis.count_standard(unknowns, MAX_DIMENSION, self.meter).await;
        let limit = dimension.unwrap_or(MAX_PARTIAL_DIMENSION);
        let domains = self.model.outer_box();
        let mut bounds = Vec::new();
        for (variable, domain) in domains.iter().enumerate() {
            let unknown = unknown_of(variable, domains.len());
            let reach = magnitude(basis, unknown, limit, self.meter).await;
            bounds.push(domain.intersect(Interval::new(-reach, reach)));
        }
        if bounds.iter().any(|bound| bound.is_empty()) {
            return Region::Empty;
        }
        if bounds != domains {
            self.channel.report(bounds).await;
        }
        Region::Possible
    }
}
