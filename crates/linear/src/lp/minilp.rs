//! Multipliers from the `microlp` crate.
//!
//! It reports no duals, so it is given the dual program, whose solution is the multipliers. They
//! are capped, which keeps the dual bounded: an infeasible program then shows as a huge bound.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::program::Program;
use super::{LpCounts, LpSolver, LpStatus, Multipliers, Request, Separator};
use crate::tuning::minilp::*;

pub struct Minilp<C> {
    cuts: C,
    /// The dual program gives no point, so the centre stands in.
    centre: Vec<f64>,
    counts: LpCounts,
}

impl<C> Minilp<C> {
    pub fn new(columns: usize, cuts: C) -> Self {
        Self { cuts, centre: vec![0.0; columns], counts: LpCounts::default() }
    }
}

impl<C: Separator> LpSolver for Minilp<C> {
    fn start(&mut self, program: &mut Program) {
        self.cuts.add_all(program);
    }

    fn minimize(
        &mut self,
        program: &mut Program,
        request: Request,
        multipliers: &mut Multipliers,
    ) -> LpStatus {
        self.counts.solves += 1;
        self.counts.work += WORK_PER_ENTRY * (program.row_count() * program.bounds.len()) as u64;
        solve_dual(program, request, multipliers);
        LpStatus::Unknown
    }

    fn point(&self) -> &[f64] {
        &self.centre
    }

    fn counts(&self) -> LpCounts {
        self.counts
    }
}

fn solve_dual(program: &Program, request: Request, multipliers: &mut Multipliers) {
    let Request { objective, limits, .. } = request;
    let mut dual = Problem::new(OptimizationDirection::Maximize);
    dual.set_time_limit(TIME_BETWEEN_LOOKS);
    let mut ends = |lo: f64, hi: f64, cap: f64| -> [Variable; 2] {
        [dual.add_var(lo, (0.0, cap)), dual.add_var(-hi, (0.0, cap))]
    };
    let mut balances: Vec<Vec<(Variable, f64)>> = (program.bounds.iter())
        .map(|bounds| {
            ends(bounds.lo, bounds.hi, f64::INFINITY).into_iter().zip([1.0, -1.0]).collect()
        })
        .collect();
    let rows: Vec<_> =
        program.rows.iter().map(|row| ends(row.range.lo, row.range.hi, MAX_MULTIPLIER)).collect();
    for (row, &[low, high]) in rows.iter().enumerate() {
        for &(column, value) in
            program.entries(row).iter().filter(|entry| entry.1.abs() > NEGLIGIBLE)
        {
            // A square's row names its factor twice, and the crate wants each variable once.
            match balances[column].as_mut_slice() {
                [.., first, second] if first.0 == low => {
                    (first.1, second.1) = (first.1 + value, second.1 - value)
                }
                _ => balances[column].extend([(low, value), (high, -value)]),
            }
        }
    }
    for (column, balance) in balances.iter().enumerate() {
        let cost = if column == objective.column { objective.sign } else { 0.0 };
        dual.add_constraint(balance, ComparisonOp::Eq, cost);
    }
    let mut outcome = dual.solve().ok();
    while outcome.as_ref().is_some_and(|outcome| !outcome.is_optimal()) && !limits.is_reached() {
        outcome = outcome.and_then(|outcome| outcome.resume().ok());
    }
    if let Some(solution) = outcome.and_then(|outcome| outcome.into_solution().ok()) {
        let values =
            rows.iter().map(|&[low, high]| solution.var_value(low) - solution.var_value(high));
        multipliers.0.extend(values.enumerate());
    }
}
