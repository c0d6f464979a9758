//! The simplex method on sparse factors, for large programs in which everything is bounded.
//!
//! As in the dense simplex, a vertex is given by `n` nonbasic variables, each at an end of its
//! range. What is factorised is the `n` by `n` matrix of their gradients, and not the usual basis.
//! So a cut joins the program without touching the factors, and one solve gives a row of the tableau.
//!
//! From a feasible vertex, the primal method follows a new objective. The dual method does all the
//! rest: since every range is finite, it can set out from any basis by flipping bounds.

mod basis;
mod devex;
mod dual;
mod elimination;
mod factors;
mod matrix;
mod ordering;
mod primal;
mod ratio_test;
#[cfg(test)]
mod tests;
mod variable;
mod vectors;
mod vertex;

pub use basis::Basis;

use self::dual::{Dual, Obstacle};
use self::factors::Drifted;
use self::primal::Primal;
use self::vectors::Entry;
use self::vertex::Vertex;
use super::{Cut, LpCounts, LpSolver, LpStatus, Multipliers, Program, Request, Separator};
use crate::tuning::sparse::*;
use crate::tuning::sparse_variable::TOLERANCE;

pub struct SparseSimplex<C> {
    separator: C,
    /// The cuts in the program, each with its row.
    cuts: Vec<(usize, Cut)>,
    vertex: Vertex,
    primal: Primal,
    dual: Dual,
    solves: u64,
    work: u64,
}

impl<C: Separator> LpSolver for SparseSimplex<C> {
    fn start(&mut self, program: &mut Program) {
        self.separator.start(program);
        self.cuts.clear();
        let equations =
            (0..program.row_count()).filter(|&row| program.range(row).width() < TOLERANCE);
        let nonbasic: Vec<_> = equations.map(|row| (program.bounds.len() + row, false)).collect();
        self.vertex.start(program, &nonbasic);
    }

    fn start_from(&mut self, program: &mut Program, basis: &Basis) {
        self.separator.start(program);
        self.cuts.clear();
        let nonbasic = basis.restore(program, &self.separator, &mut self.cuts);
        self.vertex.start(program, &nonbasic);
    }

    fn basis(&self, program: &Program) -> Option<Basis> {
        Some(Basis::of(&self.vertex, program, &self.cuts))
    }

    fn minimize(
        &mut self,
        program: &mut Program,
        request: Request,
        multipliers: &mut Multipliers,
    ) -> LpStatus {
        self.solve(program, request, usize::MAX, multipliers)
    }

    fn probe(
        &mut self,
        program: &mut Program,
        request: Request,
        pivots: usize,
        multipliers: &mut Multipliers,
    ) -> Option<LpStatus> {
        let (saved, cuts) = (self.vertex.save(), self.cuts.len());
        let status = self.solve(program, request, pivots, multipliers);
        self.vertex.restore(saved);
        self.cuts.truncate(cuts);
        Some(status)
    }

    fn tableau_row(&mut self, column: usize) -> Vec<(usize, f64)> {
        self.vertex.express(column);
        let by_row = |&(index, value): &Entry| Some((self.vertex.matrix.row_of(index)?, value));
        self.vertex.row.iter().filter_map(by_row).collect()
    }

    fn point(&self) -> &[f64] {
        &self.vertex.point
    }

    fn counts(&self) -> LpCounts {
        let parts = [self.vertex.work(), self.primal.work(), self.dual.work()];
        let work = self.work + parts.iter().sum::<u64>() + self.separator.other_work();
        LpCounts { solves: self.solves, pivots: self.vertex.pivots, work }
    }
}

impl<C: Separator> SparseSimplex<C> {
    pub fn new(separator: C) -> Self {
        Self {
            separator,
            cuts: Vec::new(),
            vertex: Vertex::default(),
            primal: Primal::default(),
            dual: Dual::default(),
            solves: 0,
            work: 0,
        }
    }

    fn solve(
        &mut self,
        program: &mut Program,
        request: Request,
        pivots: usize,
        multipliers: &mut Multipliers,
    ) -> LpStatus {
        self.solves += 1;
        // Whoever reads the answer goes over every column a few times.
        self.work += 200 + 10 * program.bounds.len() as u64;
        self.vertex.follow(program);
        self.vertex.price(request.objective);
        if self.vertex.is_feasible() {
            self.run_primal(request);
        }
        let outcome = self.run_dual(program, request, pivots);
        self.vertex.read_point();
        let by_row = |(index, value): Entry| Some((self.vertex.matrix.row_of(index)?, value));
        match outcome {
            LpStatus::Infeasible => multipliers.0.extend(self.dual.ray().filter_map(by_row)),
            _ => multipliers.0.extend(self.vertex.reduced_costs().filter_map(by_row)),
        }
        outcome
    }

    /// Goes as far as is easy. Whatever stops it, the dual method can take over.
    fn run_primal(&mut self, request: Request) {
        self.primal.start(&self.vertex);
        for _ in iterations(self.vertex.variables.len(), request) {
            if self.vertex.is_stale() && !self.vertex.refactorise() {
                return self.vertex.price(request.objective);
            }
            if !self.primal.iterate(&mut self.vertex) {
                return;
            }
        }
    }

    /// Starts afresh from the basis in hand, a few times, while rounding spoils the attempt.
    fn run_dual(&mut self, program: &mut Program, request: Request, pivots: usize) -> LpStatus {
        for _ in 0..MAX_RESTARTS {
            match self.attempt_dual(program, request, pivots) {
                Ok(LpStatus::Optimal) if self.vertex.has_doubtful_prices() => {}
                Ok(status) => return status,
                Err(Drifted) => {}
            }
            self.vertex.refactorise();
            self.vertex.price(request.objective);
        }
        self.attempt_dual(program, request, pivots).unwrap_or(LpStatus::Unknown)
    }

    fn attempt_dual(
        &mut self,
        program: &mut Program,
        request: Request,
        pivots: usize,
    ) -> Result<LpStatus, Drifted> {
        self.dual.start(&mut self.vertex);
        let most = pivots.min(ITERATIONS_PER_VARIABLE * (10 + self.vertex.variables.len()));
        for _ in iterations(most, request) {
            if self.vertex.is_stale() {
                if !self.vertex.refactorise() {
                    return Err(Drifted);
                }
                self.dual.survey(&self.vertex);
            }
            let violated = self.dual.most_violated(&self.vertex);
            let Some(leaving) = violated.or_else(|| self.separate(program, request.cut_tolerance))
            else {
                return Ok(LpStatus::Optimal);
            };
            match self.dual.iterate(&mut self.vertex, leaving) {
                Err(Obstacle::Infeasible) => return Ok(LpStatus::Infeasible),
                Err(Obstacle::Drifted) if self.vertex.is_fresh() => return Err(Drifted),
                // Factors that have drifted are stale, and the next turn renews them.
                Ok(()) | Err(Obstacle::Drifted) => {}
            }
        }
        Ok(LpStatus::Unknown)
    }

    /// Adds all the cuts that the vertex violates, and returns the worst.
    fn separate(&mut self, program: &mut Program, tolerance: f64) -> Option<usize> {
        let has_room = self.cuts.len() < SPARE_CUTS + CUTS_PER_COLUMN * program.bounds.len();
        if !tolerance.is_finite() || !has_room {
            return None;
        }
        self.vertex.read_point();
        let found = self.separator.find_all(program, &self.vertex.point, tolerance.max(TOLERANCE));
        if found.is_empty() {
            return None;
        }
        for cut in found {
            if self.separator.add(cut, program) {
                self.cuts.push((program.row_count() - 1, cut));
            }
        }
        self.vertex.follow(program);
        self.dual.survey(&self.vertex);
        self.dual.most_violated(&self.vertex)
    }
}

/// Counts up to `most`, or until a limit is reached.
fn iterations(most: usize, request: Request) -> impl Iterator<Item = usize> {
    (1..=most).take_while(move |count| {
        count % ITERATIONS_BETWEEN_LOOKS != 0 || !request.limits.is_reached()
    })
}
