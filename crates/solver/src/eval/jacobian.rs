//! The gradients of a model's formulas over one box.

use qmod_interval::Interval;

use super::Evaluated;
use super::tape::{Formula, Slot, Tape};

/// A sparse matrix with a row for each constraint, and one more for the objective.
pub(crate) struct Jacobian<'a> {
    pub formulas: &'a [Formula],
    starts: Vec<usize>,
    derivatives: Vec<Interval>,
}

impl<'a> Jacobian<'a> {
    /// It has no rows when the model is too large to trace.
    pub fn new(tape: &'a Tape) -> Self {
        let formulas = tape.formulas().unwrap_or_default();
        let mut starts = vec![0];
        for (row, formula) in formulas.iter().enumerate() {
            starts.push(starts[row] + formula.variables.len());
        }
        Self { formulas, derivatives: vec![Interval::ZERO; starts[formulas.len()]], starts }
    }

    /// Differentiates one formula over the evaluated box.
    pub fn update(&mut self, row: usize, evaluated: &mut Evaluated) {
        evaluated.gradient(
            &self.formulas[row],
            &mut self.derivatives[self.starts[row]..self.starts[row + 1]],
        );
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = (Slot, Interval)> + Clone + '_ {
        self.formulas[row]
            .variables
            .iter()
            .copied()
            .zip(self.derivatives[self.starts[row]..].iter().copied())
    }
}
