//! A model as choices among few options, and tables of what each combination costs at least.

use qmod_interval::Interval;
use qmod_model::limits::Limits;

use super::table::{MAX_OPTIONS, Table};
use crate::eval::{Evaluator, Formula, Op, Slot};
use crate::system::System;
use crate::tuning::relax::dynamic_programming_problem::*;

/// One variable, or those of a constraint that few of their combinations satisfy.
#[derive(Clone)]
pub(super) struct Choice {
    variables: Vec<Slot>,
    /// For each option, a value for each variable.
    options: Vec<Vec<Interval>>,
}

impl Choice {
    pub fn len(&self) -> usize {
        self.options.len()
    }
}

pub(super) struct Problem {
    pub choices: Vec<Choice>,
    pub tables: Vec<Table>,
    /// For each variable, its choice.
    owners: Vec<usize>,
}

impl Problem {
    /// `None` unless every variable has few values that matter, and every table is small.
    pub fn new(system: &System, limits: &Limits) -> Option<Self> {
        let tape = &system.tape;
        let constraints = &tape.formulas().filter(|_| tape.variable_count <= MAX_VARIABLES)?
            [..tape.constraints.len()];
        let is_real =
            |slot: Slot| !tape.is_integer(slot) && !system.model().variables[slot].is_fixed();
        if constraints.iter().flat_map(|formula| &formula.variables).any(|&slot| is_real(slot)) {
            return None;
        }
        let choices =
            (0..tape.variable_count).map(|slot| single(system, slot)).collect::<Option<_>>()?;
        let (constant, terms) = terms(system)?;
        // Along a variable in which the objective is affine, it is least at an end.
        if terms.iter().any(|(_, term)| {
            term.variables.iter().any(|&slot| is_real(slot)) && !is_multilinear(system, term)
        }) {
            return None;
        }
        let tables = vec![Table {
            scope: Vec::new(),
            costs: vec![Some(constant.lo).filter(|x| x.is_finite())?],
        }];
        let mut problem = Self { choices, tables, owners: (0..tape.variable_count).collect() };
        let evaluator = &mut Evaluator::new(tape, limits);
        let relations = tape.constraints.iter().map(|constraint| constraint.1);
        let penalties = constraints.iter().zip(relations).map(|(formula, relation)| {
            let is_violated = move |value: Interval| {
                value.is_empty() || relation.decide_over(value) == Some(false)
            };
            (formula, move |value| if is_violated(value) { f64::INFINITY } else { 0.0 })
        });
        for (formula, penalty) in penalties.clone() {
            let table = problem.tabulate(formula, penalty, evaluator)?;
            problem.merge(&table);
        }
        for (formula, penalty) in penalties {
            problem.tables.push(problem.tabulate(formula, penalty, evaluator)?);
        }
        for (weight, term) in &terms {
            let cost = |value: Interval| value.and_then(|value| *weight * value).lo;
            problem.tables.push(problem.tabulate(term, cost, evaluator)?);
        }
        Some(problem)
    }

    /// A value for each variable, given an option for each choice.
    pub fn point(&self, option: impl Fn(usize) -> usize) -> Vec<f64> {
        (0..self.owners.len())
            .map(|slot| self.value(slot, option(self.owners[slot])).midpoint())
            .collect()
    }

    fn value(&self, slot: Slot, option: usize) -> Interval {
        let Choice { variables, options } = &self.choices[self.owners[slot]];
        options[option][variables.partition_point(|&other| other < slot)]
    }

    /// The option of one choice, in an entry of a table.
    fn option(&self, scope: &[usize], entry: usize, choice: usize) -> usize {
        let later = scope.iter().rev().take_while(|&&other| other != choice);
        entry / later.map(|&other| self.choices[other].len()).product::<usize>()
            % self.choices[choice].len()
    }

    fn tabulate(
        &self,
        formula: &Formula,
        cost: impl Fn(Interval) -> f64,
        evaluator: &mut Evaluator,
    ) -> Option<Table> {
        let mut scope: Vec<_> = formula.variables.iter().map(|&slot| self.owners[slot]).collect();
        scope.sort_unstable();
        scope.dedup();
        let mut sizes = scope.iter().map(|&choice| self.choices[choice].len());
        let len = sizes
            .try_fold(1, |len, size| Some(len * size).filter(|&len| len <= MAX_TABLE_ENTRIES))?;
        let entry = |entry: usize| {
            evaluator.meter.add(10 * (scope.len() * formula.variables.len()) as u64);
            (evaluator.meter.work() < MAX_WORK && !evaluator.meter.is_stopped()).then_some(())?;
            let value =
                |slot: Slot| self.value(slot, self.option(&scope, entry, self.owners[slot]));
            Some(cost(evaluator.evaluate_formula(formula, value).value(formula.root)))
                .filter(|&cost| cost > f64::NEG_INFINITY)
        };
        let costs = (0..len).map(entry).collect::<Option<_>>()?;
        Some(Table { scope, costs })
    }

    /// Makes one choice of the single variables of a constraint, if it rules out most of their options.
    fn merge(&mut self, Table { scope, costs }: &Table) {
        let feasible: Vec<_> = (0..costs.len()).filter(|&entry| costs[entry].is_finite()).collect();
        let are_single = scope.iter().all(|&choice| self.choices[choice].variables == [choice]);
        if !are_single || feasible.is_empty() || feasible.len() > MAX_OPTIONS.min(costs.len() / 2) {
            return;
        }
        let values = |&entry: &usize| {
            scope.iter().map(|&slot| self.value(slot, self.option(scope, entry, slot))).collect()
        };
        let merged =
            Choice { variables: scope.clone(), options: feasible.iter().map(values).collect() };
        for &slot in scope {
            self.choices[slot] = Choice { variables: Vec::new(), options: vec![Vec::new()] };
            self.owners[slot] = scope[0];
        }
        self.choices[scope[0]] = merged;
    }
}

/// The whole numbers of an integer, or the ends of another variable.
fn single(system: &System, slot: Slot) -> Option<Choice> {
    let domain = Some(system.outer[slot])
        .filter(|domain| !domain.is_empty() && domain.magnitude() < 1e15)?;
    let values = if system.tape.is_integer(slot) {
        let count = Some(domain.width() as usize + 1).filter(|&count| count <= MAX_OPTIONS)?;
        (0..count).map(|step| Interval::point(domain.lo + step as f64)).collect()
    } else if system.model().variables[slot].is_fixed() {
        vec![domain]
    } else {
        vec![Interval::point(domain.lo), Interval::point(domain.hi)]
    };
    Some(Choice {
        variables: vec![slot],
        options: values.into_iter().map(|value| vec![value]).collect(),
    })
}

/// The objective as a constant and weighted terms.
fn terms(system: &System) -> Option<(Interval, Vec<(Interval, Formula)>)> {
    let tape = &system.tape;
    let (mut constant, mut weights, mut slots) = (Interval::ZERO, Vec::new(), Vec::new());
    for (weight, slot) in tape.summands(tape.objective?) {
        match slot {
            Some(slot) => {
                weights.push(weight);
                slots.push(slot);
            }
            None => constant = constant + weight,
        }
    }
    Some((constant, weights.into_iter().zip(tape.trace(slots)?).collect()))
}

/// Whether it is a product of distinct variables.
fn is_multilinear(system: &System, term: &Formula) -> bool {
    let is_product = term.steps.iter().all(|&slot| matches!(system.tape.ops[slot], Op::Mul(..)));
    is_product && term.variables.len() == term.steps.len() + 1
}
