//! A choice of as many equations as unknowns. The other variables are parameters.

use qmod_interval::Interval;
use qmod_linear::elimination::independent_part;
use qmod_model::limits::Limits;

use crate::eval::{Formula, Jacobian, Slot};
use crate::tuning::prove::square::*;

#[derive(Debug)]
pub(super) struct Square {
    pub equations: Vec<usize>,
    pub unknowns: Vec<Slot>,
    /// For each variable, its position among the unknowns.
    columns: Vec<Option<u32>>,
    /// When the system is banded, the widest span of a row. Rows are then sorted by first column.
    pub band: Option<usize>,
}

impl Square {
    pub fn new(
        equations: Vec<usize>,
        unknowns: Vec<Slot>,
        formulas: &[Formula],
        variable_count: usize,
    ) -> Self {
        let given = Self::ordered(equations, unknowns, variable_count);
        let size = given.len();
        if size < MIN_BANDED_SIZE {
            return given;
        }
        let walked =
            Self::ordered(given.equations.clone(), given.breadth_first(formulas), variable_count);
        let mut best = if walked.width(formulas) < given.width(formulas) { walked } else { given };
        let width = best.width(formulas);
        if width <= size / 4 && size * width * width <= 100_000_000 {
            let mut equations = std::mem::take(&mut best.equations);
            equations.sort_by_key(|&equation| best.span(&formulas[equation]));
            (best.equations, best.band) = (equations, Some(width));
        }
        best
    }

    fn ordered(equations: Vec<usize>, unknowns: Vec<Slot>, variable_count: usize) -> Self {
        let mut columns = vec![None; variable_count];
        for (&slot, column) in unknowns.iter().zip(0..) {
            columns[slot] = Some(column);
        }
        Self { equations, unknowns, columns, band: None }
    }

    pub fn len(&self) -> usize {
        self.unknowns.len()
    }

    pub fn column(&self, variable: Slot) -> Option<usize> {
        self.columns[variable].map(|column| column as usize)
    }

    /// The derivatives of the equation at `position`, by column.
    pub fn row<'a>(
        &'a self,
        jacobian: &'a Jacobian,
        position: usize,
    ) -> impl Iterator<Item = (usize, Interval)> + 'a {
        jacobian
            .row(self.equations[position])
            .filter_map(|(slot, derivative)| Some((self.column(slot)?, derivative)))
    }

    /// The first and last columns of a formula.
    pub fn span(&self, formula: &Formula) -> (usize, usize) {
        let columns = formula.variables.iter().filter_map(|&slot| self.column(slot));
        (columns.clone().min().unwrap_or(0), columns.max().unwrap_or(0))
    }

    fn width(&self, formulas: &[Formula]) -> usize {
        let spans = self.equations.iter().map(|&equation| self.span(&formulas[equation]));
        spans.map(|(first, last)| last - first + 1).max().unwrap_or(1)
    }

    /// The unknowns in Cuthill and McKee's order, which keeps neighbours close.
    fn breadth_first(&self, formulas: &[Formula]) -> Vec<Slot> {
        let mut users = vec![Vec::new(); self.columns.len()];
        for &equation in &self.equations {
            for &slot in &formulas[equation].variables {
                users[slot].push(equation);
            }
        }
        let mut starts = self.unknowns.clone();
        starts.sort_by_key(|&slot| users[slot].len());
        let mut is_waiting: Vec<_> = self.columns.iter().map(Option::is_some).collect();
        let mut is_walked = vec![false; formulas.len()];
        let (mut order, mut next) = (Vec::new(), 0);
        let mut visit = |slot: Slot, order: &mut Vec<Slot>| {
            if std::mem::take(&mut is_waiting[slot]) {
                order.push(slot);
            }
        };
        for start in starts {
            visit(start, &mut order);
            while let Some(&slot) = order.get(next) {
                for &equation in &users[slot] {
                    if !std::mem::replace(&mut is_walked[equation], true) {
                        for &neighbour in &formulas[equation].variables {
                            visit(neighbour, &mut order);
                        }
                    }
                }
                next += 1;
            }
        }
        order
    }

    /// A well-conditioned square part of the Jacobian, by elimination with complete pivoting.
    /// Each candidate has a weight that scales its column. The part may be smaller than both.
    pub fn pick(
        jacobian: &Jacobian,
        equations: &[usize],
        candidates: &[(Slot, f64)],
        variable_count: usize,
        limits: &Limits,
    ) -> Option<Self> {
        if equations.len() * candidates.len() > MAX_PICKED_ENTRIES {
            return None;
        }
        let all = Self::ordered(
            equations.to_vec(),
            candidates.iter().map(|c| c.0).collect(),
            variable_count,
        );
        let scaled_row = |position: usize| {
            let mut row = vec![0.0; candidates.len()];
            for (column, derivative) in all.row(jacobian, position) {
                row[column] = derivative.midpoint() * candidates[column].1
            }
            row
        };
        let part = independent_part((0..equations.len()).map(scaled_row), limits).into_iter();
        let (equations, unknowns) =
            part.map(|(row, column)| (equations[row], candidates[column].0)).unzip();
        Some(Self::new(equations, unknowns, jacobian.formulas, variable_count))
    }
}
