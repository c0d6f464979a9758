//! The `L U D` factors of the nonbasic variables' gradients, with the update of Forrest and Tomlin
//! (1972).
//!
//! Both triangles are numbered by the steps of the elimination. An update retires one step and
//! appends another, so they stay triangular as numbered.

use super::vectors::{Entry, Lines, Packed, Scattered};
use crate::tuning::sparse_factors::*;

/// The entries of a unit triangular matrix, off its diagonal.
#[derive(Default)]
struct Triangle {
    columns: Lines,
    rows: Lines,
}

impl Triangle {
    fn reset(&mut self, len: usize) {
        self.columns.reset(len);
        self.rows.reset(len);
    }

    #[inline]
    fn insert(&mut self, row: usize, column: usize, value: f64) {
        self.columns.push(column, (row, value));
        self.rows.push(row, (column, value));
    }
}

/// The factors have lost their accuracy, and must be made afresh.
pub(super) struct Drifted;

/// What an update has erased of the step that it retired.
struct Erased {
    inverse_pivot: f64,
    column: Vec<Entry>,
    row: Vec<Entry>,
}

/// The updates since [`Factors::mark`], and the counts before them.
struct Journal {
    erased: Vec<Erased>,
    spike_entries: usize,
    update_work: usize,
}

#[derive(Default)]
pub(super) struct Factors {
    /// The step at which each column of the program had its pivot, and the reverse.
    step_of_column: Vec<usize>,
    columns: Vec<usize>,
    /// For each step: its nonbasic variable, and the inverse of its pivot, or zero once it is retired.
    variables: Vec<usize>,
    inverse_pivots: Vec<f64>,
    lower: Triangle,
    upper: Triangle,
    /// For each update: the step that it retired, and the multiples of others that cleared its row.
    retired: Vec<usize>,
    etas: Packed,
    /// The last gradient that was expressed, before `U` was applied.
    spike: Vec<Entry>,
    /// The entries that the updates have added to `U`.
    spike_entries: usize,
    has_drifted: bool,
    journal: Option<Journal>,
    vector: Scattered,
    /// What the elimination cost, and what the updates have added to the solves since.
    elimination_work: usize,
    update_work: usize,
    work: usize,
}

impl Factors {
    pub fn work(&self) -> u64 {
        self.work as u64 + self.vector.work()
    }

    /// Makes way for the steps of an elimination.
    pub fn reset(&mut self, size: usize) {
        self.columns.clear();
        self.variables.clear();
        self.inverse_pivots.clear();
        self.lower.reset(size);
        self.upper.reset(size + MAX_UPDATES);
        self.retired.clear();
        self.etas.clear();
        (self.spike_entries, self.has_drifted, self.journal) = (0, false, None);
        self.vector.grow_to(size + MAX_UPDATES);
    }

    /// Adds a step of the elimination, with its entries of `U` by step.
    #[inline]
    pub fn push(&mut self, variable: usize, (column, pivot): Entry, above: &[Entry]) {
        self.columns.push(column);
        self.append(variable, pivot, above);
    }

    /// Ends the elimination. `lower` has each step's multipliers, by column.
    pub fn finish(&mut self, step_of_column: &[usize], lower: &Packed, work: usize) {
        step_of_column.clone_into(&mut self.step_of_column);
        for step in 0..lower.len() {
            for &(column, value) in lower.get(step) {
                self.lower.insert(step_of_column[column], step, value);
            }
        }
        (self.elimination_work, self.update_work) = (work, 0);
        self.work += work;
    }

    #[inline]
    fn append(&mut self, variable: usize, pivot: f64, above: &[Entry]) {
        let (step, inverse) = (self.variables.len(), 1.0 / pivot);
        self.variables.push(variable);
        self.inverse_pivots.push(inverse);
        for &(row, value) in above {
            self.upper.insert(row, step, value * inverse);
        }
    }

    /// The nonbasic variables, each with its step.
    pub fn steps(&self) -> impl Iterator<Item = (usize, usize)> {
        self.variables.iter().copied().zip(0..).filter(|entry| self.inverse_pivots[entry.1] != 0.0)
    }

    pub fn is_fresh(&self) -> bool {
        self.retired.is_empty()
    }

    /// Whether the updates have drifted, or have come to cost more than a new elimination.
    pub fn is_stale(&self) -> bool {
        self.has_drifted
            || self.retired.len() >= MAX_UPDATES
            || self.update_work > self.elimination_work && self.journal.is_none()
    }

    /// From now on, updates can be taken back.
    pub fn mark(&mut self) {
        let Self { spike_entries, update_work, .. } = *self;
        self.journal = Some(Journal { erased: Vec::new(), spike_entries, update_work });
    }

    /// Takes back the updates since the mark. False if the factors have been made afresh since.
    pub fn rewind(&mut self) -> bool {
        let Some(journal) = self.journal.take() else { return false };
        for erased in journal.erased.into_iter().rev() {
            let Some(retired) = self.retired.pop() else { return false };
            self.inverse_pivots[retired] = erased.inverse_pivot;
            erased.column.into_iter().for_each(|entry| self.upper.columns.push(retired, entry));
            erased.row.into_iter().for_each(|entry| self.upper.rows.push(retired, entry));
            let step = self.variables.len() - 1;
            for &(row, _) in self.upper.columns.get(step) {
                self.upper.rows.pop(row);
            }
            self.upper.columns.clear(step);
            self.variables.truncate(step);
            self.inverse_pivots.truncate(step);
        }
        self.etas.truncate(self.retired.len());
        (self.spike_entries, self.update_work) = (journal.spike_entries, journal.update_work);
        true
    }

    /// Writes a gradient as a combination of the nonbasic variables (FTRAN).
    pub fn express(&mut self, gradient: &[Entry], combination: &mut Vec<Entry>) {
        let Self { vector, inverse_pivots, variables, .. } = self;
        for &(column, value) in gradient {
            vector.add(self.step_of_column[column], value);
        }
        vector.substitute_forward(&self.lower.columns);
        for (update, &retired) in self.retired.iter().enumerate() {
            let value = vector.take(retired) + vector.dot(self.etas.get(update));
            vector.add(self.columns.len() + update, value);
        }
        let eta_work = 5 * self.retired.len() + self.etas.entry_count();
        self.update_work += eta_work + self.spike_entries / 2;
        self.work += eta_work;
        vector.gather().clone_into(&mut self.spike);
        vector.add_multiple(1.0, &self.spike);
        vector.substitute_backward(&self.upper.columns);
        for &retired in &self.retired {
            vector.take(retired);
        }
        combination.clear();
        let by_variable = |&(step, value): &Entry| (variables[step], value * inverse_pivots[step]);
        combination.extend(vector.gather().iter().map(by_variable));
    }

    /// How the columns move when the nonbasic variables of some steps do (BTRAN).
    #[inline]
    pub fn displace(
        &mut self,
        moves: impl IntoIterator<Item = Entry>,
    ) -> impl Iterator<Item = Entry> {
        for (step, value) in moves {
            self.vector.add(step, value * self.inverse_pivots[step]);
        }
        self.solve_upper_rows();
        let Self { vector, columns, .. } = self;
        for (update, &retired) in self.retired.iter().enumerate().rev() {
            let value = vector.take(columns.len() + update);
            if value != 0.0 {
                vector.add(retired, value);
                vector.add_multiple(value, self.etas.get(update));
            }
        }
        vector.substitute_backward(&self.lower.rows);
        vector.gather().iter().map(|&(step, value)| (columns[step], value))
    }

    fn solve_upper_rows(&mut self) {
        self.vector.substitute_forward(&self.upper.rows);
        // A retired step's entries stay in the other steps' lines, where they only leave litter.
        for &retired in &self.retired {
            self.vector.take(retired);
        }
        self.update_work += 3 * self.retired.len();
        self.work += 3 * self.retired.len();
    }

    /// Puts the variable whose gradient was last expressed in the place of the one at `step`, whose
    /// coefficient in it was `pivot`. Returns its step.
    pub fn replace(&mut self, step: usize, variable: usize, pivot: f64) -> Result<usize, Drifted> {
        self.vector.add(step, 1.0);
        self.solve_upper_rows();
        let diagonal = self.vector.dot(&self.spike);
        self.vector.take(step);
        let eta = self.vector.gather();
        let is_accurate = (diagonal * self.inverse_pivots[step] / pivot - 1.0).abs() < MAX_DRIFT;
        if !is_accurate {
            self.has_drifted = true;
            return Err(Drifted);
        }
        self.etas.push(eta.iter().copied());
        let spike = std::mem::take(&mut self.spike);
        self.append(variable, diagonal, &spike);
        self.spike = spike;
        self.retired.push(step);
        if let Some(journal) = &mut self.journal {
            let Triangle { columns, rows } = &self.upper;
            let (column, row) = (columns.get(step).to_vec(), rows.get(step).to_vec());
            journal.erased.push(Erased { inverse_pivot: self.inverse_pivots[step], column, row });
        }
        self.inverse_pivots[step] = 0.0;
        self.upper.columns.clear(step);
        self.upper.rows.clear(step);
        self.spike_entries += self.spike.len();
        self.work += 6 * self.spike.len();
        Ok(self.variables.len() - 1)
    }
}
