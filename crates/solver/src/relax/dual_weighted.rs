//! Dual-weighted scores: which variables the relaxation's weakness is due to, as a hint for
//! branching. They are akin to the dual and violation scores of spatial branching in SCIP.
//!
//! The multipliers of a bound combine the model's rows into one. A nonlinear column with a large
//! coefficient in it, and far from its true value, is what kept the bound from moving further.

use qmod_linear::lp::{Program, SafeSolver};
use smallvec::SmallVec;

use super::curve;
use super::relaxation::Relaxation;
use crate::eval::{Domains, Op, Slot};
use crate::tuning::relax::dual_weighted::*;

#[derive(Default)]
pub(crate) struct DualWeightedScores {
    polynomial_rows: usize,
    by_column: Vec<f64>,
    combined_row: Vec<f64>,
}

impl DualWeightedScores {
    pub fn reset(&mut self, columns: usize, polynomial_rows: usize) {
        self.polynomial_rows = polynomial_rows;
        self.by_column.clear();
        self.by_column.resize(columns, 0.0);
        self.combined_row.resize(columns, 0.0);
    }

    /// Takes account of the program that was just solved.
    pub fn record(
        &mut self,
        relaxation: &Relaxation,
        program: &Program,
        solver: &SafeSolver,
        is_objective: bool,
    ) {
        solver.combine_rows(program, self.polynomial_rows, &mut self.combined_row);
        let point = solver.point();
        for (column, &(a, b)) in (relaxation.atoms.len()..).zip(&relaxation.factors) {
            self.combined_row[column] *=
                1.0 + ERROR_WEIGHT * (point[column] - point[a] * point[b]).abs();
        }
        let weight = if is_objective { OBJECTIVE_WEIGHT } else { 1.0 };
        for (score, coefficient) in self.by_column.iter_mut().zip(&mut self.combined_row) {
            *score += weight * std::mem::take(coefficient).abs();
        }
    }

    /// Hands each column's score down to the variables that it is made of.
    pub fn by_variable(&self, relaxation: &Relaxation, domains: &Domains) -> Vec<f64> {
        let atom_count = relaxation.atoms.len();
        let mut by_column = self.by_column.clone();
        // An atom's own column is exact, unless the atom is a function.
        by_column[..atom_count].fill(0.0);
        for function in &relaxation.functions {
            let column = function.column;
            by_column[column] =
                self.by_column[column] * curve::looseness(domains, function, &relaxation.atoms);
        }
        for (index, &(rest, atom)) in relaxation.factors.iter().enumerate().rev() {
            let share =
                0.5 * by_column[atom_count + index] * relaxation.bounds[atom_count + index].width();
            by_column[rest] += share;
            by_column[atom] += share;
        }
        let tape = domains.tape;
        let mut by_slot = vec![0.0; tape.ops.len()];
        for (&slot, score) in relaxation.atoms.iter().zip(by_column) {
            by_slot[slot] += score;
        }
        for slot in (tape.variable_count..tape.ops.len()).rev() {
            if by_slot[slot] > 0.0 {
                pass_down(domains, slot, &mut by_slot);
            }
        }
        by_slot.truncate(tape.variable_count);
        by_slot
    }
}

/// Shares a slot's score among its operands, by how much each widens it.
fn pass_down(domains: &Domains, slot: Slot, by_slot: &mut [f64]) {
    let width = |slot: Slot| domains.value(slot).width();
    let mut parts = SmallVec::<[(Slot, f64); 8]>::new();
    match &domains.tape.ops[slot] {
        Op::Sum(sum) => parts
            .extend(sum.parts.iter().map(|part| (part.slot, part.factor.abs() * width(part.slot)))),
        op => op.for_each_operand(|operand| {
            parts.push((operand, width(operand) / (domains.value(operand).magnitude() + 1e-300)))
        }),
    }
    let total: f64 = parts.iter().map(|part| part.1).sum();
    if total > 0.0 && total.is_finite() {
        for (operand, part) in parts {
            by_slot[operand] += by_slot[slot] * part / total;
        }
    }
}
