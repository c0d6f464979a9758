//! A basis in terms that outlast its program, so that a similar one can start from it.

use super::variable::Variable;
use super::vertex::Vertex;
use crate::lp::{Cut, Program, Separator};

/// The nonbasic variables, each with whether it is at its upper end. Any program may start from any
/// basis: what does not fit is left out.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    columns: Vec<(u32, bool)>,
    /// By their names in the program, in rising order.
    rows: Vec<(u32, bool)>,
    cuts: Vec<(Cut, bool)>,
}

impl Basis {
    pub(super) fn of(vertex: &Vertex, program: &Program, cuts: &[(usize, Cut)]) -> Self {
        let (columns, rows) = vertex.variables.split_at(program.bounds.len());
        let end = |variable: &Variable| variable.step.map(|_| variable.side < 0.0);
        let is_own = |row: &usize| cuts.binary_search_by_key(row, |cut| cut.0).is_err();
        let named = |row: usize| Some((program.rows[row].name, end(&rows[row])?));
        let mut own_rows: Vec<_> = (0..rows.len()).filter(is_own).filter_map(named).collect();
        own_rows.sort_unstable();
        Self {
            columns: (0..)
                .zip(columns)
                .filter_map(|(at, column)| Some((at, end(column)?)))
                .collect(),
            rows: own_rows,
            cuts: cuts.iter().filter_map(|&(row, cut)| Some((cut, end(&rows[row])?))).collect(),
        }
    }

    /// Adds its cuts to a program that has none yet, and to `cuts`. Returns its variables there.
    pub(super) fn restore(
        &self,
        program: &mut Program,
        separator: &impl Separator,
        cuts: &mut Vec<(usize, Cut)>,
    ) -> Vec<(usize, bool)> {
        let column_count = program.bounds.len();
        let columns = self.columns.iter().map(|&(column, is_high)| (column as usize, is_high));
        let mut nonbasic: Vec<_> = columns.filter(|column| column.0 < column_count).collect();
        for (row, known) in program.rows.iter().enumerate() {
            if let Ok(at) = self.rows.binary_search_by_key(&known.name, |row| row.0) {
                nonbasic.push((column_count + row, self.rows[at].1));
            }
        }
        for &(cut, is_high) in &self.cuts {
            if separator.add(cut, program) {
                let row = program.row_count() - 1;
                cuts.push((row, cut));
                nonbasic.push((column_count + row, is_high));
            }
        }
        nonbasic
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.columns) + size_of_val(&*self.rows) + size_of_val(&*self.cuts)
    }
}
