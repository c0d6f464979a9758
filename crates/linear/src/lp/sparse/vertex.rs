//! A vertex of a program: which variables are nonbasic, their reduced costs, and every value.

use qmod_interval::round::greater;

use super::elimination::Elimination;
use super::factors::{Drifted, Factors};
use super::matrix::Matrix;
use super::variable::Variable;
use super::vectors::{Entry, Scattered, dot};
use crate::lp::{Objective, Program};
use crate::tuning::sparse_variable::TOLERANCE;
use crate::tuning::sparse_vertex::*;

#[derive(Default)]
pub(super) struct Vertex {
    pub matrix: Matrix,
    pub variables: Vec<Variable>,
    /// The columns' values, as of the last [`Vertex::read_point`].
    pub point: Vec<f64>,
    /// The variable that was last expressed, in terms of the nonbasic ones.
    pub row: Vec<Entry>,
    pub pivots: u64,
    /// The most that a pivot has changed a reduced cost since they were priced.
    largest_cost_update: f64,
    factors: Factors,
    elimination: Elimination,
    changes: Scattered,
    work: usize,
}

impl Vertex {
    /// What [`Vertex::restore`] needs to come back here.
    pub fn save(&mut self) -> Vec<Variable> {
        self.work += 4 * self.variables.len();
        self.factors.mark();
        self.variables.clone()
    }

    pub fn restore(&mut self, saved: Vec<Variable>) {
        self.variables = saved;
        self.matrix.truncate(self.variables.len());
        if !self.factors.rewind() {
            let is_nonbasic = |&index: &usize| self.variables[index].step.is_some();
            let nonbasic: Vec<_> = (0..self.variables.len()).filter(is_nonbasic).collect();
            self.settle(&nonbasic, LEAST_OWN_PIVOT);
        }
        self.read_point();
    }

    pub fn work(&self) -> u64 {
        self.work as u64 + self.factors.work() + self.changes.work()
    }

    /// Takes in a new program, and makes nonbasic what it can of `wanted`: variables, each with
    /// whether it is at its upper end.
    pub fn start(&mut self, program: &Program, wanted: &[(usize, bool)]) {
        self.matrix.reset(program.bounds.len());
        self.point.resize(program.bounds.len(), 0.0);
        self.variables.clear();
        self.variables.extend(program.bounds.iter().map(|&range| Variable::basic(range, 0.0)));
        self.work += 20 * program.bounds.len();
        self.follow(program);
        for &(index, is_high) in wanted {
            self.variables[index].side = if is_high { -1.0 } else { 1.0 };
        }
        let wanted: Vec<_> = wanted.iter().map(|variable| variable.0).collect();
        self.settle(&wanted, LEAST_FOREIGN_PIVOT);
    }

    /// Takes in the columns' bounds, and the rows that the program has gained.
    pub fn follow(&mut self, program: &Program) {
        for (variable, &range) in self.variables.iter_mut().zip(&program.bounds) {
            variable.range = range;
        }
        self.matrix.follow(program);
        for index in self.variables.len()..self.matrix.variable_count() {
            let range = program.range(index - self.matrix.column_count());
            let gradient = self.matrix.gradient(index);
            self.variables.push(Variable::basic(range, dot(gradient, &self.point)));
            self.work += 20 + 8 * gradient.len();
        }
        self.changes.grow_to(self.variables.len());
    }

    pub fn is_feasible(&self) -> bool {
        self.variables.iter().all(|variable| variable.violation() <= 2.0 * TOLERANCE)
    }

    pub fn is_fresh(&self) -> bool {
        self.factors.is_fresh()
    }

    pub fn is_stale(&self) -> bool {
        self.factors.is_stale()
    }

    /// Makes the factors afresh. Returns false if the basis had to change, which voids the prices.
    pub fn refactorise(&mut self) -> bool {
        let nonbasic: Vec<_> = self.factors.steps().map(|(variable, _)| variable).collect();
        self.settle(&nonbasic, LEAST_OWN_PIVOT);
        nonbasic.iter().all(|&index| self.variables[index].step.is_some())
    }

    /// Moves to the vertex of `wanted`, or if that is absurdly far away, to a corner of the box.
    fn settle(&mut self, wanted: &[usize], least_pivot: f64) {
        for wanted in [wanted, &[]] {
            self.elimination.factorise(&self.matrix, wanted, least_pivot, &mut self.factors);
            for variable in &mut self.variables {
                variable.step = None;
            }
            for (variable, step) in self.factors.steps() {
                self.variables[variable].step = Some(step);
            }
            self.locate();
            if self.point.iter().all(|value| value.abs() < MAX_VALUE) {
                return;
            }
        }
    }

    /// Puts each nonbasic variable at its end, and computes all the others afresh.
    pub fn locate(&mut self) {
        let Self { matrix, variables, point, factors, .. } = self;
        point.fill(0.0);
        let ends = variables.iter().filter_map(|variable| Some((variable.step?, variable.end())));
        for (column, value) in factors.displace(ends) {
            point[column] = value;
        }
        for (index, variable) in variables.iter_mut().enumerate() {
            variable.value = match variable.step {
                Some(_) => variable.end(),
                None => dot(matrix.gradient(index), point),
            };
        }
        self.work += 6 * variables.len() + matrix.entry_count();
    }

    pub fn read_point(&mut self) {
        for (value, variable) in self.point.iter_mut().zip(&self.variables) {
            *value = variable.value;
        }
    }

    /// Gives the nonbasic variables their reduced costs.
    pub fn price(&mut self, objective: Objective) {
        self.express(objective.column);
        for variable in &mut self.variables {
            variable.reduced_cost = 0.0;
        }
        for &(index, coefficient) in &self.row {
            self.variables[index].reduced_cost = objective.sign * coefficient;
        }
        self.largest_cost_update = 0.0;
        self.work += 6 * self.variables.len();
    }

    pub fn has_doubtful_prices(&self) -> bool {
        self.largest_cost_update > MAX_COST_UPDATE
    }

    pub fn reduced_costs(&self) -> impl Iterator<Item = Entry> {
        let costs = self.variables.iter().map(|variable| variable.reduced_cost).enumerate();
        costs.filter(|entry| entry.1 != 0.0)
    }

    /// Writes a variable's row of the tableau into `row`.
    pub fn express(&mut self, variable: usize) {
        self.factors.express(self.matrix.gradient(variable), &mut self.row);
    }

    /// Tells `visit` how each basic variable changes when some nonbasic ones move.
    #[inline]
    pub fn displace(&mut self, moves: &[Entry], mut visit: impl FnMut(usize, &mut Variable, f64)) {
        let Self { matrix, variables, factors, changes, .. } = self;
        let by_step = moves.iter().filter_map(|&(index, by)| Some((variables[index].step?, by)));
        for (column, value) in factors.displace(by_step) {
            changes.add_multiple(value, matrix.column(column));
        }
        let changes = changes.gather();
        self.work += 3 * changes.len();
        for &(index, change) in changes {
            if variables[index].step.is_none() {
                visit(index, &mut variables[index], change);
            }
        }
    }

    /// Makes `entering` basic in place of `leaving`, which was the last to be expressed and had the
    /// coefficient `pivot` for it. The reduced costs follow, and the values do not.
    pub fn exchange(&mut self, entering: usize, leaving: usize, pivot: f64) -> Result<(), Drifted> {
        let Variable { step, reduced_cost, .. } = self.variables[entering];
        let step = self.factors.replace(step.ok_or(Drifted)?, leaving, pivot)?;
        let dual_step = reduced_cost / pivot;
        for &(index, coefficient) in &self.row {
            let update = dual_step * coefficient;
            self.variables[index].reduced_cost -= update;
            self.largest_cost_update = greater(self.largest_cost_update, update.abs());
        }
        for (index, step, cost) in [(entering, None, 0.0), (leaving, Some(step), dual_step)] {
            (self.variables[index].step, self.variables[index].reduced_cost) = (step, cost);
        }
        self.pivots += 1;
        self.work += 100 + 3 * self.row.len();
        Ok(())
    }
}
