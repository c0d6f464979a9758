//! Takes out the variables that a modelling system adds to an optimisation problem: one that stands
//! for the objective, slacks, and epigraph variables.
//!
//! Each is a linear term of just one constraint, which gives its value at every optimiser. That value
//! takes its place in the objective, and its bounds become constraints on the value. These are the
//! column singletons of Andersen and Andersen, "Presolving in linear programming", 1995.

use std::borrow::Cow;

use qmod_model::limits::{Limits, Stop};
use qmod_model::{
    Constraint, Evaluation, Goal, Graph, LinearParts, Model, Node, NodeId, Rational, Relation,
    Sense,
};

use super::problem::{Draft, Rewritten};
use super::way_back::Eliminated;
use crate::tuning::presolve::elimination::*;

pub(super) fn take_out_singletons(
    draft: &Draft,
    limits: &Limits,
) -> Result<Option<Rewritten>, Stop> {
    let (mut model, mut eliminated) = (Cow::Borrowed(draft.model()), Vec::new());
    for _ in 0..MAX_ROUNDS {
        limits.check()?;
        let Goal::Optimize(sense, objective) = model.goal else { break };
        let singletons = singletons(&model, sense, objective);
        let known = eliminated.len();
        if !singletons.is_empty() {
            take_out(model.to_mut(), &singletons, &mut eliminated, limits)?;
        }
        if eliminated.len() == known {
            break;
        }
    }
    Ok((!eliminated.is_empty()).then(|| Rewritten::Without(model.into_owned(), eliminated)))
}

struct Singleton {
    variable: usize,
    constraint: usize,
    coefficient: Rational,
    /// Its coefficient in the cost that is minimised; `None` if it is no linear term there.
    cost: Option<Rational>,
}

/// At most one for each constraint.
fn singletons(model: &Model, sense: Sense, objective: NodeId) -> Vec<Singleton> {
    let count = model.variables.len();
    let roots: Vec<_> = model.constraints.iter().map(|c| c.condition.value).collect();
    let rows = LinearParts::of(&model.graph, &roots, count);
    let in_objective = LinearParts::of(&model.graph, &[objective], count);
    let mut uses = vec![0; count];
    for (variable, _) in rows.terms.iter().flatten() {
        uses[*variable] += 1;
    }
    let mut costs: Vec<_> =
        in_objective.is_nested.iter().map(|&is| (!is).then_some(Rational::ZERO)).collect();
    for (variable, cost) in &in_objective.terms[0] {
        if let Some(total) = &mut costs[*variable] {
            *total += if sense == Sense::Maximize { -cost } else { cost.clone() };
        }
    }
    let bound_count = |variable: usize| {
        let declared = &model.variables[variable];
        declared.lower.iter().chain(&declared.upper).count()
    };
    let best_in = |(constraint, terms): (usize, &Vec<(usize, Rational)>)| {
        let is_singleton = |(variable, coefficient): &&(usize, Rational)| {
            let (declared, cost) = (&model.variables[*variable], &costs[*variable]);
            let is_worthwhile = match (model.constraints[constraint].condition.relation, cost) {
                // A bounded variable serves the objective better than a linear equation's other terms.
                (Relation::Equal, None) => {
                    bound_count(*variable) == 0 || !rows.is_linear[constraint]
                }
                (Relation::Equal, Some(_)) => true,
                // The objective presses it against the inequality.
                (Relation::LessOrEqual, Some(cost)) => cost * coefficient < Rational::ZERO,
                (Relation::LessOrEqual | Relation::Less, _) => false,
            };
            is_worthwhile
                && uses[*variable] == 1
                && !rows.is_nested[*variable]
                && !coefficient.is_zero()
                && !declared.is_integer
                && !declared.is_fixed()
        };
        let (variable, coefficient) = terms
            .iter()
            .filter(is_singleton)
            .min_by_key(|(variable, _)| (costs[*variable].is_none(), bound_count(*variable)))?
            .clone();
        Some(Singleton { variable, constraint, coefficient, cost: costs[variable].clone() })
    };
    rows.terms.iter().enumerate().filter_map(best_in).collect()
}

fn take_out(
    model: &mut Model,
    singletons: &[Singleton],
    eliminated: &mut Vec<Eliminated>,
    limits: &Limits,
) -> Result<(), Stop> {
    let Goal::Optimize(sense, mut objective) = model.goal else { return Ok(()) };
    let values = values(model, singletons);
    let (outer, inner) = (model.outer_box(), model.inner_box());
    let ranges = Evaluation::new(&model.graph, values.clone()).over(&outer, limits)?;
    let Model { graph, variables, constraints, .. } = model;
    // The objective need not be defined in a branch that is not taken, but the value must be.
    let has_branches =
        graph.reachable([objective]).into_iter().any(|id| matches!(graph.node(id), Node::If(..)));
    let mut replacements = vec![None; variables.len()];
    let mut rewritten: Vec<_> = constraints.drain(..).map(|kept| vec![kept]).collect();
    for ((singleton, value), range) in singletons.iter().zip(values).zip(ranges) {
        let Singleton { variable, constraint, ref coefficient, ref cost } = *singleton;
        let (range, declared) = (range.enclosure(), &mut variables[variable]);
        let lower = declared.lower.filter(|_| range.lo < inner[variable].lo);
        let upper = declared.upper.filter(|_| range.hi > inner[variable].hi);
        let old = rewritten[constraint][0].clone();
        let is_equation = old.condition.relation == Relation::Equal;
        let brake = if *coefficient < Rational::ZERO { lower } else { upper };
        let is_idle = cost.as_ref().is_some_and(Rational::is_zero);
        // An inequality need not be tight at a bound. Two inequalities are no gain on an equation.
        if !is_equation && brake.is_some() || is_idle && lower.and(upper).is_some() {
            continue;
        }
        let sides = [lower.map(|lower| (lower, value)), upper.map(|upper| (value, upper))];
        let inequality = |(small, large)| Constraint {
            condition: graph.compare(small, Relation::LessOrEqual, large),
            ..old.clone()
        };
        rewritten[constraint] = sides.into_iter().flatten().map(inequality).collect();
        if rewritten[constraint].is_empty() && (is_idle || cost.is_none() && has_branches) {
            objective = graph.where_defined(objective, value);
        }
        let zero = Some(graph.integer(0));
        (declared.lower, declared.upper, declared.start) = (zero, zero, None);
        replacements[variable] = Some(value);
        eliminated.push(Eliminated { variable, value, domain: outer[variable] });
    }
    *constraints = rewritten.into_iter().flatten().collect();
    let roots: Vec<_> = eliminated.iter().map(|known| known.value).chain([objective]).collect();
    let images = graph.substitute(&roots, &replacements);
    for (known, &image) in eliminated.iter_mut().zip(&images) {
        known.value = image;
    }
    model.goal = Goal::Optimize(sense, images[eliminated.len()]);
    Ok(())
}

/// What each variable is where its constraint is tight.
fn values(model: &mut Model, singletons: &[Singleton]) -> Vec<NodeId> {
    let graph: &mut Graph = &mut model.graph;
    let mut zeros = vec![None; model.variables.len()];
    for singleton in singletons {
        zeros[singleton.variable] = Some(graph.integer(0));
    }
    let rows = singletons.iter().map(|one| model.constraints[one.constraint].condition.value);
    let rests = graph.substitute(&rows.collect::<Vec<_>>(), &zeros);
    let solve = |(singleton, rest): (&Singleton, NodeId)| {
        let factor = graph.rational(-Rational::ONE / &singleton.coefficient);
        graph.mul(factor, rest)
    };
    singletons.iter().zip(rests).map(solve).collect()
}
