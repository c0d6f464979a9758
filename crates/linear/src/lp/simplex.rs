//! The dual simplex method with the bound-flipping ratio test (see Koberstein, "The dual simplex
//! method", 2005), on a dense tableau, for small programs in which everything is bounded.
//!
//! A vertex is given by `n` nonbasic variables, each at an end of its range. Unlike the usual
//! tableau, ours holds only the basic *structural* variables. A row whose logical variable is basic
//! costs nothing, so rows can be many, and be generated only when violated.
//!
//! Since every range is finite, any basis becomes dual feasible for a new objective by flipping
//! bounds. So one tableau serves all the objectives of a box.
//!
//! It stays beside the sparse simplex because small models take about six times as long with
//! `--lp sparse`. The ratio was 4.7 to 7.5 in user CPU time on one thread in the `quick` profile, on
//! assur44, didrit-like, ipp, katsura7, kin2, kinema and lee-like.

use pulp::{Arch, Simd, WithSimd};
use qmod_interval::Interval;
use qmod_model::limits::Limits;

use super::pricing::Pricing;
use super::program::Program;
use super::{LpCounts, LpSolver, LpStatus, Multipliers, Objective, Request, Separator};
use crate::lanes::{self, Vector, first, packs_mut};
use crate::tuning::pricing::TOLERANCE;
use crate::tuning::simplex::*;

/// A column, or the activity of a row: either has a value and a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variable {
    Structural(usize),
    Logical(usize),
}

impl Variable {
    #[inline(always)]
    fn range(self, program: &Program) -> Interval {
        match self {
            Self::Structural(column) => program.bounds[column],
            Self::Logical(row) => program.range(row),
        }
    }
}

/// Where a structural variable is: its position among the nonbasic ones, or its tableau row.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Status {
    Nonbasic(usize),
    Basic(usize),
}

pub struct DenseSimplex<C> {
    arch: Arch,
    pricing: Pricing<C>,
    /// The length of a vector over the nonbasic positions.
    stride: usize,
    nonbasic: Vec<Variable>,
    statuses: Vec<Status>,
    /// The column of each tableau row.
    basic: Vec<usize>,
    tableau: Vector,
    /// For each position: its value, the signed distance to its other end, and its reduced cost.
    values: Vector,
    moves: Vector,
    reduced_costs: Vector,
    /// The leaving variable in terms of the nonbasic ones, and each one's merit for entering.
    pivot_row: Vector,
    merits: Vector,
    tags: Vector,
    /// The value of each column.
    point: Vector,
    counts: LpCounts,
}

/// One call of [`LpSolver::minimize`].
struct Solve<'a, C> {
    simplex: &'a mut DenseSimplex<C>,
    program: &'a mut Program,
    objective: Objective,
    multipliers: &'a mut Multipliers,
    limits: &'a Limits,
}

impl<C: Separator> WithSimd for Solve<'_, C> {
    type Output = LpStatus;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> LpStatus {
        let Self { simplex, program, objective, multipliers, limits } = self;
        simplex.set_objective(simd, program, objective);
        let mut status = LpStatus::Unknown;
        for iteration in 1..=50 + 4 * simplex.nonbasic.len() {
            if iteration % ITERATIONS_BETWEEN_LOOKS == 0 && limits.is_reached() {
                break;
            }
            let Some(violated) = simplex.pricing.violated(simd, program, &simplex.point) else {
                status = LpStatus::Optimal;
                break;
            };
            if let Err(sign) = simplex.dual_iteration(simd, program, violated) {
                simplex.read_multipliers(&simplex.pivot_row, -sign, multipliers);
                if let Variable::Logical(row) = violated {
                    multipliers.0.push((row, sign));
                }
                return LpStatus::Infeasible;
            }
        }
        simplex.read_multipliers(&simplex.reduced_costs, 1.0, multipliers);
        status
    }
}

impl<C: Separator> LpSolver for DenseSimplex<C> {
    fn start(&mut self, program: &mut Program) {
        let columns = 0..program.bounds.len();
        self.nonbasic.clear();
        self.nonbasic.extend(columns.clone().map(Variable::Structural));
        self.statuses.clear();
        self.statuses.extend(columns.map(Status::Nonbasic));
        self.basic.clear();
        self.moves.fill(0.0);
        self.point.fill(0.0);
        self.pricing.start(program);
    }

    fn minimize(
        &mut self,
        program: &mut Program,
        request: Request,
        multipliers: &mut Multipliers,
    ) -> LpStatus {
        let Request { objective, cut_tolerance, limits } = request;
        self.counts.solves += 1;
        self.pricing.cut_tolerance = cut_tolerance;
        let status =
            self.arch.dispatch(Solve { simplex: self, program, objective, multipliers, limits });
        self.pricing.known_rows = program.row_count();
        status
    }

    fn point(&self) -> &[f64] {
        &self.point
    }

    fn counts(&self) -> LpCounts {
        LpCounts { work: self.counts.work + self.pricing.work(), ..self.counts }
    }
}

impl<C: Separator> DenseSimplex<C> {
    pub fn new(columns: usize, cuts: C) -> Self {
        Self::on(lanes::instruction_set(), columns, cuts)
    }

    pub(super) fn on(arch: Arch, columns: usize, cuts: C) -> Self {
        let blank = || lanes::zeros(columns);
        Self {
            arch,
            pricing: Pricing::new(columns, cuts),
            stride: lanes::padded(columns),
            nonbasic: Vec::new(),
            statuses: Vec::new(),
            basic: Vec::new(),
            tableau: lanes::zeros(0),
            values: blank(),
            moves: blank(),
            reduced_costs: blank(),
            pivot_row: blank(),
            merits: blank(),
            tags: lanes::positions(columns),
            point: blank(),
            counts: LpCounts::default(),
        }
    }

    /// Prices the nonbasic variables for a new objective, and flips each to its cheaper end.
    #[inline(always)]
    fn set_objective<S: Simd>(&mut self, simd: S, program: &Program, objective: Objective) {
        self.pricing.follow_bounds(program);
        self.compute_pivot_row(simd, program, Variable::Structural(objective.column));
        for (position, &variable) in self.nonbasic.iter().enumerate() {
            let range = variable.range(program);
            let cost = objective.sign * self.pivot_row[position];
            let side = 1.0_f64.copysign(if cost == 0.0 { self.moves[position] } else { cost });
            let value = std::hint::select_unpredictable(side > 0.0, range.lo, range.hi);
            self.reduced_costs[position] =
                cost + side * PERTURBATION * (8 + position * 5 % 8) as f64;
            self.values[position] = value;
            self.moves[position] = side * span(range);
            if let Variable::Structural(column) = variable {
                self.point[column] = value;
            }
        }
        for (row, &column) in self.tableau.chunks_exact(self.stride).zip(&self.basic) {
            self.point[column] = lanes::dot(simd, row, &self.values);
        }
        self.counts.work += 200 + 12 * self.nonbasic.len() as u64;
    }

    /// Makes a violated variable nonbasic at the end of its range. If nothing can bring it there,
    /// says whether it had to rise (1) or fall (-1).
    #[inline(always)]
    fn dual_iteration<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        violated: Variable,
    ) -> Result<(), f64> {
        self.compute_pivot_row(simd, program, violated);
        let (range, value) =
            (violated.range(program), lanes::dot(simd, &self.pivot_row, &self.values));
        let mut sign = 1.0_f64.copysign(range.lo + range.hi - 2.0 * value);
        for _ in 0..2 {
            let goal = std::hint::select_unpredictable(sign > 0.0, range.lo, range.hi);
            if let Some((position, shortfall)) =
                self.bound_flipping_ratio_test(simd, sign, sign * (goal - value))
            {
                let old = std::mem::replace(&mut self.values[position], goal);
                self.moves[position] = sign * span(range);
                self.pivot(simd, position, violated, old, sign * shortfall);
                break;
            }
            if sign * (goal - value) > TOLERANCE {
                return Err(sign);
            }
            // An equation that holds already must still become nonbasic, unless the others imply it.
            sign = -sign;
        }
        Ok(())
    }

    /// Writes a variable in terms of the nonbasic ones into `pivot_row`.
    #[inline(always)]
    fn compute_pivot_row<S: Simd>(&mut self, simd: S, program: &Program, variable: Variable) {
        let unit;
        let entries = match variable {
            Variable::Logical(row) => program.entries(row),
            Variable::Structural(column) => {
                unit = [(column, 1.0)];
                &unit
            }
        };
        for pack in packs_mut::<S>(&mut self.pivot_row) {
            *pack = simd.splat_f64s(0.0);
        }
        for &(column, value) in entries {
            match self.statuses[column] {
                Status::Nonbasic(position) => self.pivot_row[position] += value,
                Status::Basic(row) => {
                    lanes::add_multiple(
                        simd,
                        &mut self.pivot_row,
                        value,
                        &self.tableau[row * self.stride..][..self.stride],
                    );
                }
            }
        }
    }

    /// Flips nonbasic variables to their other ends, cheapest first, until one can make up what is left of
    /// `shortfall`: that one is returned, with what is left.
    /// `None` when all of them together cannot.
    #[inline(always)]
    fn bound_flipping_ratio_test<S: Simd>(
        &mut self,
        simd: S,
        sign: f64,
        mut shortfall: f64,
    ) -> Option<(usize, f64)> {
        let [signs, least_gain, cost_floor, zero] = [sign, 0.01 * TOLERANCE, 1e-14, 0.0];
        let (signs, least_gain) = (simd.splat_f64s(signs), simd.splat_f64s(least_gain));
        let (cost_floor, zero) = (simd.splat_f64s(cost_floor), simd.splat_f64s(zero));
        let merits = packs_mut::<S>(&mut self.merits);
        let len = merits.len();
        let (entries, moves) = (first::<S>(&self.pivot_row, len), first::<S>(&self.moves, len));
        let (reduced_costs, tags) =
            (first::<S>(&self.reduced_costs, len), first::<S>(&self.tags, len));
        for (at, merit) in merits.iter_mut().enumerate() {
            let gain = simd.mul_f64s(simd.mul_f64s(signs, entries[at]), moves[at]);
            let cost = simd.max_f64s(simd.mul_f64s(reduced_costs[at], moves[at]), cost_floor);
            let ratio = lanes::tagged(simd, simd.div_f64s(gain, cost), tags[at]);
            *merit = simd.select_f64s(simd.greater_than_f64s(gain, least_gain), ratio, zero);
        }
        let mut merit = f64::INFINITY;
        loop {
            merit = lanes::greatest_below(simd, &self.merits, merit);
            if merit == 0.0 {
                return None;
            }
            let position = lanes::position_of(merit);
            let step = self.moves[position];
            let gain = sign * self.pivot_row[position] * step;
            if shortfall - gain <= 0.5 * TOLERANCE {
                return Some((position, shortfall));
            }
            shortfall -= gain;
            self.values[position] += step;
            self.moves[position] = -step;
            if let Variable::Structural(column) = self.nonbasic[position] {
                self.point[column] += step;
            }
            let (entries, point) =
                (self.tableau.get(position..).unwrap_or_default(), &mut *self.point);
            for (&column, entry) in self.basic.iter().zip(entries.iter().step_by(self.stride)) {
                point[column] += step * entry;
            }
            self.counts.work += (10 + self.stride / 8 + self.basic.len() / 2) as u64;
        }
    }

    /// Gives `position`, which was at `old`, to `variable`, whose value changes by `change`.
    #[inline(always)]
    fn pivot<S: Simd>(
        &mut self,
        simd: S,
        position: usize,
        variable: Variable,
        old: f64,
        change: f64,
    ) {
        self.counts.pivots += 1;
        if let Variable::Structural(column) = variable {
            self.point[column] = self.values[position];
            self.leave_tableau(column, position);
        }
        if let Variable::Structural(column) =
            std::mem::replace(&mut self.nonbasic[position], variable)
        {
            self.point[column] = old;
            self.enter_tableau(column, position);
        }
        // What to add to a vector, for each unit of its entry at `position`, to substitute the variable.
        let inverse = 1.0 / self.pivot_row[position];
        lanes::scale(simd, &mut self.pivot_row, -inverse);
        self.pivot_row[position] = inverse - 1.0;

        let cost = self.reduced_costs[position];
        lanes::add_multiple(simd, &mut self.reduced_costs, cost, &self.pivot_row);
        let (pivot_row, point, step) =
            (&self.pivot_row[..self.stride], &mut *self.point, change * inverse);
        let mut updated = 0;
        for (row, &column) in self.tableau.chunks_exact_mut(self.stride).zip(&self.basic) {
            let factor = row[position];
            // Skipping zeros pays only when a row costs more than a mispredicted branch.
            if self.stride <= 48 || factor != 0.0 {
                point[column] += factor * step;
                lanes::add_multiple(simd, row, factor, pivot_row);
                updated += 1;
            }
        }
        self.counts.work +=
            (120 + self.stride + self.basic.len() + updated * (16 + self.stride) / 16) as u64;
    }

    #[inline(always)]
    fn enter_tableau(&mut self, column: usize, position: usize) {
        let start = self.basic.len() * self.stride;
        self.statuses[column] = Status::Basic(self.basic.len());
        self.basic.push(column);
        if self.tableau.len() == start {
            self.tableau.resize(start + self.stride, 0.0);
        }
        let row = &mut self.tableau[start..][..self.stride];
        row.fill(0.0);
        row[position] = 1.0;
    }

    #[inline(always)]
    fn leave_tableau(&mut self, column: usize, position: usize) {
        let old = std::mem::replace(&mut self.statuses[column], Status::Nonbasic(position));
        let Status::Basic(row) = old else { return };
        self.basic.swap_remove(row);
        if let Some(&moved) = self.basic.get(row) {
            let last = self.basic.len() * self.stride;
            self.statuses[moved] = old;
            self.tableau.copy_within(last..last + self.stride, row * self.stride);
        }
    }

    fn read_multipliers(&self, vector: &[f64], sign: f64, multipliers: &mut Multipliers) {
        for (variable, &value) in self.nonbasic.iter().zip(vector) {
            if let Variable::Logical(row) = *variable {
                multipliers.0.push((row, sign * value));
            }
        }
    }
}

/// The distance between a range's ends; zero for an equation, which never becomes basic again.
#[inline(always)]
fn span(range: Interval) -> f64 {
    if range.width() < TOLERANCE { 0.0 } else { range.width() }
}
