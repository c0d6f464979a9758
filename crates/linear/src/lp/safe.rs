//! Rigorous bounds from approximate multipliers (Neumaier and Shcherbina; Lebbah et al., 7.2).
//!
//! For any `y`, `c·t = y·(A t) + (c - Aᵀy)·t`. Both parts are bounded below from the rows' ranges
//! and the columns' bounds. With `c = 0`, a positive bound proves that no point is feasible.

use qmod_interval::round::{accumulated, lesser};
use qmod_interval::{Infeasible, Interval, Pruned};

use super::program::Program;
use super::{Basis, LpCounts, LpSolver, LpStatus, Multipliers, Objective, Request};

/// A solver whose every answer is checked.
pub struct SafeSolver {
    solver: Box<dyn LpSolver>,
    certifier: Certifier,
    multipliers: Multipliers,
}

impl SafeSolver {
    pub fn new(solver: Box<dyn LpSolver>) -> Self {
        Self { solver, certifier: Certifier::default(), multipliers: Multipliers::default() }
    }

    /// Forgets the last program.
    pub fn start(&mut self, program: &mut Program) {
        self.solver.start(program);
    }

    /// The same, but it may set out from the basis of a similar program.
    pub fn start_from(&mut self, program: &mut Program, basis: &Basis) {
        self.solver.start_from(program, basis);
    }

    /// Where the last solve of `program` ended, if the solver can set out from there again.
    pub fn basis(&self, program: &Program) -> Option<Basis> {
        self.solver.basis(program)
    }

    /// Moves the objective's bound as far as can be proved, and by reduced-cost tightening those of
    /// the first `watched` columns. Returns whether [`SafeSolver::point`] looks feasible.
    pub fn tighten(
        &mut self,
        program: &mut Program,
        request: Request,
        watched: usize,
    ) -> Result<bool, Infeasible> {
        self.multipliers.0.clear();
        let status = self.solver.minimize(program, request, &mut self.multipliers);
        let objective = (status != LpStatus::Infeasible).then_some(request.objective);
        self.certifier.tighten(program, objective, &self.multipliers.0, watched)?;
        Ok(status == LpStatus::Optimal)
    }

    /// A lower bound on the objective where one column lies in `range`, from so many pivots. It is
    /// infinite if no point is feasible there. The program and the solver stay as they are.
    pub fn probe(
        &mut self,
        program: &mut Program,
        request: Request,
        (column, range): (usize, Interval),
        pivots: usize,
    ) -> Option<f64> {
        let (whole, rows) = (program.bounds[column], program.row_count());
        let Some(part) = whole.intersect(range).non_empty() else { return Some(f64::INFINITY) };
        program.bounds[column] = part;
        let mut multipliers = Multipliers::default();
        let bound = self.solver.probe(program, request, pivots, &mut multipliers).map(|status| {
            let objective = (status != LpStatus::Infeasible).then_some(request.objective);
            match self.certifier.lower_bound(program, objective, &multipliers.0) {
                least if objective.is_some() => least,
                excess if excess > 0.0 => f64::INFINITY,
                _ => f64::NEG_INFINITY,
            }
        });
        program.bounds[column] = whole;
        program.truncate(rows);
        bound
    }

    /// Weights of rows whose sum is likely to give a good cut for a fractional column: a hint.
    pub fn tableau_row(&mut self, column: usize) -> Vec<(usize, f64)> {
        self.solver.tableau_row(column)
    }

    /// Where the last solve ended: a hint.
    pub fn point(&self) -> &[f64] {
        self.solver.point()
    }

    /// Adds the first `rows` rows, times the last bound's multipliers, to `weights`: a hint.
    pub fn combine_rows(&self, program: &Program, rows: usize, weights: &mut [f64]) {
        for &(row, multiplier) in self.multipliers.0.iter().filter(|entry| entry.0 < rows) {
            for &(column, value) in program.entries(row) {
                weights[column] += multiplier * value;
            }
        }
    }

    pub fn counts(&self) -> LpCounts {
        self.solver.counts()
    }
}

#[derive(Default)]
pub(super) struct Certifier {
    residuals: Vec<f64>,
}

impl Certifier {
    /// A lower bound on the objective (on zero, without one) over the program's feasible points.
    pub fn lower_bound(
        &mut self,
        program: &Program,
        objective: Option<Objective>,
        multipliers: &[(usize, f64)],
    ) -> f64 {
        self.residuals.clear();
        self.residuals.resize(program.bounds.len(), 0.0);
        if let Some(Objective { column, sign }) = objective {
            self.residuals[column] = sign;
        }
        let (mut bound, mut size) = (0.0, 1.0);
        for &(row, multiplier) in multipliers {
            let range = program.range(row);
            bound += multiplier * if multiplier > 0.0 { range.lo } else { range.hi };
            size += 4.0 * multiplier.abs();
            for &(column, value) in program.entries(row) {
                self.residuals[column] -= multiplier * value;
            }
        }
        for (residual, column) in self.residuals.iter().zip(&program.bounds) {
            bound += lesser(residual * column.lo, residual * column.hi);
        }
        // A row's range and its coefficients' total magnitude are both below 2, and `|t| <= 1`, so
        // `size` bounds the magnitudes of all that was added. No chain of roundings is longer than
        // the count below. As `size >= 1`, underflow is covered too.
        let safe = bound - accumulated(2 * multipliers.len() + program.bounds.len()) * size;
        if safe.is_finite() { safe } else { f64::NEG_INFINITY }
    }

    /// Applies what the multipliers prove to the objective's column and the first `watched`.
    pub fn tighten(
        &mut self,
        program: &mut Program,
        objective: Option<Objective>,
        multipliers: &[(usize, f64)],
        watched: usize,
    ) -> Pruned {
        let least = self.lower_bound(program, objective, multipliers);
        let most = objective.map_or(0.0, |Objective { column, sign }| {
            if sign > 0.0 { program.bounds[column].hi } else { -program.bounds[column].lo }
        });
        if least > most {
            return Err(Infeasible);
        }
        // Reduced-cost tightening: moving a column from its best bound raises the lower bound by its
        // residual times the distance, and there is only this much room. The margin covers the
        // three roundings.
        let room = most - least;
        for (residual, bounds) in self.residuals.iter().zip(&mut program.bounds).take(watched) {
            if residual.abs() * bounds.width() > room {
                let reach = room / residual.abs() + accumulated(8);
                if *residual > 0.0 {
                    bounds.hi = bounds.hi.min(bounds.lo + reach);
                } else {
                    bounds.lo = bounds.lo.max(bounds.hi - reach);
                }
            }
        }
        let Some(Objective { column, sign }) = objective else { return Ok(()) };
        let bounds = &mut program.bounds[column];
        if sign > 0.0 {
            bounds.lo = bounds.lo.max(least);
        } else {
            bounds.hi = bounds.hi.min(-least);
        }
        if bounds.is_empty() { Err(Infeasible) } else { Ok(()) }
    }
}
