//! The dual simplex method: every reduced cost keeps its right sign, while one violated variable after
//! another is brought into its range.

use super::devex::Devex;
use super::factors::Drifted;
use super::ratio_test::RatioTest;
use super::variable::Variable;
use super::vectors::Entry;
use super::vertex::Vertex;
use crate::tuning::sparse_dual::*;
use crate::tuning::sparse_variable::TOLERANCE;

/// Why an iteration did not pivot.
pub(super) enum Obstacle {
    Infeasible,
    Drifted,
}

#[derive(Default)]
pub(super) struct Dual {
    devex: Devex,
    ratio_test: RatioTest,
    moves: Vec<Entry>,
    ray: Vec<Entry>,
}

impl Dual {
    pub fn work(&self) -> u64 {
        self.devex.work() + self.ratio_test.work()
    }

    /// Flips each nonbasic variable to its cheaper end.
    pub fn start(&mut self, vertex: &mut Vertex) {
        let mut has_moved = false;
        let variables = vertex.variables.iter_mut().enumerate();
        for (index, variable) in variables.filter(|(_, variable)| variable.step.is_some()) {
            let side =
                if variable.attraction() > TOLERANCE { -variable.side } else { variable.side };
            has_moved |= variable.move_to(side).abs() > TOLERANCE;
            if !variable.is_fixed() {
                let noise = PERTURBATION * (1.0 + (index * 389 % 1024) as f64 / 1024.0);
                variable.reduced_cost = side * ((side * variable.reduced_cost).max(0.0) + noise);
            }
        }
        if has_moved {
            vertex.locate();
        }
        self.devex.forget_weights();
        self.survey(vertex);
    }

    /// Takes note of values that have changed, and of new rows.
    pub fn survey(&mut self, vertex: &Vertex) {
        self.devex.survey(&vertex.variables, Variable::violation);
    }

    pub fn most_violated(&mut self, vertex: &Vertex) -> Option<usize> {
        self.devex.best(&vertex.variables, Variable::violation)
    }

    /// After [`Obstacle::Infeasible`]: a combination of variables that is zero, and cannot be.
    pub fn ray(&self) -> impl Iterator<Item = Entry> {
        self.ray.iter().copied()
    }

    /// Makes a violated variable nonbasic at the end of its range.
    pub fn iterate(&mut self, vertex: &mut Vertex, leaving: usize) -> Result<(), Obstacle> {
        vertex.express(leaving);
        let violated = vertex.variables[leaving];
        let sign = if violated.value < violated.range.lo { 1.0 } else { -1.0 };
        match self.ratio_test.choose(&vertex.variables, &vertex.row, sign, violated.violation()) {
            Ok((entering, pivot)) => {
                vertex.exchange(entering, leaving, pivot).map_err(|Drifted| Obstacle::Drifted)?;
                self.devex.reset_weight(entering);
                self.bring_into_range(vertex, leaving, sign);
                self.flip(vertex);
            }
            Err(shortfall) if shortfall < LEAST_INFEASIBILITY => {
                let range = &mut vertex.variables[leaving].range;
                *if sign > 0.0 { &mut range.lo } else { &mut range.hi } -= sign * shortfall;
            }
            Err(_) => {
                self.ray.clear();
                self.ray.extend(vertex.row.iter().map(|&(index, value)| (index, -sign * value)));
                self.ray.push((leaving, sign));
                return Err(Obstacle::Infeasible);
            }
        }
        Ok(())
    }

    fn bring_into_range(&mut self, vertex: &mut Vertex, leaving: usize, side: f64) {
        let movable = vertex.row.iter().filter(|entry| !vertex.variables[entry.0].is_fixed());
        let weight: f64 = movable.map(|entry| entry.1 * entry.1).sum();
        let change = vertex.variables[leaving].move_to(side);
        vertex.displace(&[(leaving, 1.0)], |index, variable, rate| {
            variable.value += rate * change;
            self.devex.raise_weight(index, rate * rate * weight);
            self.devex.watch(index, variable.violation());
        });
    }

    fn flip(&mut self, vertex: &mut Vertex) {
        self.moves.clear();
        for &(index, _) in &self.ratio_test.flips {
            let variable = &mut vertex.variables[index];
            self.moves.push((index, variable.move_to(-variable.side)));
        }
        if !self.moves.is_empty() {
            vertex.displace(&self.moves, |index, variable, change| {
                variable.value += change;
                self.devex.watch(index, variable.violation());
            });
        }
    }
}
