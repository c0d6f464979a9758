//! The simplex's own copy of a program's coefficients, by rows and by columns.

use super::vectors::{Entry, Lines, Packed};
use crate::lp::Program;
use crate::tuning::sparse_matrix::*;

/// Each variable as a combination of the columns. The columns themselves are the first variables,
/// and the activities of the rows follow.
#[derive(Default)]
pub(super) struct Matrix {
    column_count: usize,
    by_variable: Packed,
    by_column: Lines,
}

impl Matrix {
    pub fn reset(&mut self, column_count: usize) {
        self.column_count = column_count;
        self.by_variable.clear();
        self.by_column.reset(column_count);
        for column in 0..column_count {
            self.push(&[(column, 1.0)]);
        }
    }

    /// Takes in the rows that the program has gained.
    pub fn follow(&mut self, program: &Program) {
        for row in self.variable_count() - self.column_count..program.row_count() {
            self.push(program.entries(row));
        }
    }

    /// Drops all but the first `len` variables.
    pub fn truncate(&mut self, len: usize) {
        for variable in len..self.variable_count() {
            for &(column, _) in self.by_variable.get(variable) {
                self.by_column.pop(column);
            }
        }
        self.by_variable.truncate(len);
    }

    fn push(&mut self, entries: &[Entry]) {
        let variable = self.variable_count();
        // A square's row names its factor twice.
        let merged = entries
            .chunk_by(|a, b| a.0 == b.0)
            .map(|parts| (parts[0].0, parts.iter().map(|part| part.1).sum::<f64>()));
        self.by_variable.push(merged.filter(|entry| entry.1.abs() > NEGLIGIBLE));
        for &(column, value) in self.by_variable.get(variable) {
            self.by_column.push(column, (variable, value));
        }
    }

    pub fn column_count(&self) -> usize {
        self.column_count
    }

    pub fn variable_count(&self) -> usize {
        self.by_variable.len()
    }

    pub fn entry_count(&self) -> usize {
        self.by_variable.entry_count()
    }

    /// The row whose activity the variable is, unless it is a column.
    #[inline]
    pub fn row_of(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.column_count)
    }

    /// The columns that a variable depends on.
    #[inline]
    pub fn gradient(&self, variable: usize) -> &[Entry] {
        self.by_variable.get(variable)
    }

    /// The variables that depend on a column.
    #[inline]
    pub fn column(&self, column: usize) -> &[Entry] {
        self.by_column.get(column)
    }
}
