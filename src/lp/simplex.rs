//! A dense dual simplex for small programs in which everything is bounded.
//!
//! A vertex is `n` *places*, each held by a column at a bound or by a row at one end of its range.
//! The tableau gives every other column in terms of the places. Rows that hold no place cost
//! nothing, so they can be many, and be generated only when violated.
//!
//! Since both ends of every place are finite, any vertex becomes dual feasible for a new objective
//! by moving places to their other end. So one tableau serves all the objectives of a box.

use pulp::{Arch, Simd, WithSimd};

use super::lanes::{self, Vector, first, packs_mut};
use super::pricing::{Pricing, TOLERANCE};
use super::program::Program;
use super::{Belief, Cuts, Holder, Multiplier, Objective};
use crate::interval::Interval;
use crate::limits::Limits;

/// The size of the noise that is added to reduced costs, against stalling among ties.
const PERTURBATION: f64 = 1e-7;
const ITERATIONS_BETWEEN_LOOKS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Position {
    Place(usize),
    TableauRow(usize),
}

pub(super) struct Simplex {
    arch: Arch,
    pub pricing: Pricing,
    /// The length of a vector over the places.
    stride: usize,
    holders: Vec<Holder>,
    positions: Vec<Position>,
    /// The column of each tableau row.
    basic: Vec<usize>,
    tableau: Vector,
    /// For each place: its value, the signed distance to its other end, and its reduced cost.
    values: Vector,
    moves: Vector,
    costs: Vector,
    /// The violated column or row in terms of the places, and each place's merit for mending it.
    direction: Vector,
    merits: Vector,
    tags: Vector,
    /// The value of each column.
    pub point: Vector,
    pub pivots: u64,
    pub work: u64,
}

/// One call of [`Simplex::minimize`].
struct Solve<'a> {
    simplex: &'a mut Simplex,
    program: &'a mut Program,
    objective: Objective,
    cuts: &'a Cuts,
    multipliers: &'a mut Vec<Multiplier>,
    limits: &'a Limits,
}

impl WithSimd for Solve<'_> {
    type Output = Belief;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Belief {
        let Self { simplex, program, objective, cuts, multipliers, limits } = self;
        simplex.aim(simd, program, objective);
        let mut belief = Belief::GaveUp;
        for iteration in 1..=50 + 4 * simplex.holders.len() {
            if iteration % ITERATIONS_BETWEEN_LOOKS == 0 && limits.is_reached() {
                break;
            }
            let Some(violated) = simplex.pricing.violated(simd, program, cuts, &simplex.point)
            else {
                belief = Belief::Optimal;
                break;
            };
            if let Err(sign) = simplex.mend(simd, program, violated) {
                simplex.read_multipliers(&simplex.direction, -sign, multipliers);
                if let Holder::Row(row) = violated {
                    multipliers.push((row, sign));
                }
                return Belief::Infeasible;
            }
        }
        simplex.read_multipliers(&simplex.costs, 1.0, multipliers);
        belief
    }
}

impl Simplex {
    pub fn new(columns: usize, pricing: Pricing, arch: Arch) -> Self {
        let blank = || lanes::zeros(columns);
        Self {
            arch,
            pricing,
            stride: lanes::padded(columns),
            holders: Vec::new(),
            positions: Vec::new(),
            basic: Vec::new(),
            tableau: lanes::zeros(0),
            values: blank(),
            moves: blank(),
            costs: blank(),
            direction: blank(),
            merits: blank(),
            tags: lanes::positions(columns),
            point: blank(),
            pivots: 0,
            work: 0,
        }
    }

    pub fn start(&mut self, program: &Program) {
        let columns = 0..program.bounds.len();
        self.holders.clear();
        self.holders.extend(columns.clone().map(Holder::Column));
        self.positions.clear();
        self.positions.extend(columns.map(Position::Place));
        self.basic.clear();
        self.moves.fill(0.0);
        self.point.fill(0.0);
        self.pricing.start(program);
    }

    pub fn minimize(
        &mut self,
        program: &mut Program,
        objective: Objective,
        cuts: &Cuts,
        multipliers: &mut Vec<Multiplier>,
        limits: &Limits,
    ) -> Belief {
        self.arch.dispatch(Solve { simplex: self, program, objective, cuts, multipliers, limits })
    }

    /// Prices the places for a new objective, and moves each to its cheaper end.
    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, program: &Program, objective: Objective) {
        self.pricing.follow_bounds(program);
        self.express(simd, program, Holder::Column(objective.column));
        for (place, &holder) in self.holders.iter().enumerate() {
            let range = holder.range(program);
            let cost = objective.sign * self.direction[place];
            let side = 1.0_f64.copysign(if cost == 0.0 { self.moves[place] } else { cost });
            let value = std::hint::select_unpredictable(side > 0.0, range.lo, range.hi);
            self.costs[place] = cost + side * PERTURBATION * (8 + place * 5 % 8) as f64;
            self.values[place] = value;
            self.moves[place] = side * span(range);
            if let Holder::Column(column) = holder {
                self.point[column] = value;
            }
        }
        for (row, &column) in self.tableau.chunks_exact(self.stride).zip(&self.basic) {
            self.point[column] = lanes::dot(simd, row, &self.values);
        }
        self.work += 200 + 12 * self.holders.len() as u64;
    }

    /// Brings a column or a row into its range. If nothing can, says whether it had to rise (1)
    /// or fall (-1).
    #[inline(always)]
    fn mend<S: Simd>(&mut self, simd: S, program: &Program, violated: Holder) -> Result<(), f64> {
        self.express(simd, program, violated);
        let (range, value) =
            (violated.range(program), lanes::dot(simd, &self.direction, &self.values));
        let mut sign = 1.0_f64.copysign(range.lo + range.hi - 2.0 * value);
        for _ in 0..2 {
            let goal = std::hint::select_unpredictable(sign > 0.0, range.lo, range.hi);
            if let Some((place, shortfall)) = self.ratio_test(simd, sign, sign * (goal - value)) {
                let old = std::mem::replace(&mut self.values[place], goal);
                self.moves[place] = sign * span(range);
                self.pivot(simd, place, violated, old, sign * shortfall);
                break;
            }
            if sign * (goal - value) > TOLERANCE {
                return Err(sign);
            }
            // An equation that holds already still needs a place, unless the others imply it.
            sign = -sign;
        }
        Ok(())
    }

    /// Writes a column or a row in terms of the places into `direction`.
    #[inline(always)]
    fn express<S: Simd>(&mut self, simd: S, program: &Program, holder: Holder) {
        let unit;
        let entries = match holder {
            Holder::Row(row) => program.entries(row),
            Holder::Column(column) => {
                unit = [(column, 1.0)];
                &unit
            }
        };
        for pack in packs_mut::<S>(&mut self.direction) {
            *pack = simd.splat_f64s(0.0);
        }
        for &(column, value) in entries {
            match self.positions[column] {
                Position::Place(place) => self.direction[place] += value,
                Position::TableauRow(row) => {
                    lanes::add_multiple(
                        simd,
                        &mut self.direction,
                        value,
                        &self.tableau[row * self.stride..][..self.stride],
                    );
                }
            }
        }
    }

    /// Moves places to their other ends, cheapest first, until one can make up what is left of
    /// `shortfall`: that one is returned, with what is left.
    /// `None` when all of them together cannot.
    #[inline(always)]
    fn ratio_test<S: Simd>(
        &mut self,
        simd: S,
        sign: f64,
        mut shortfall: f64,
    ) -> Option<(usize, f64)> {
        let [signs, least_gain, least_cost, zero] = [sign, 0.01 * TOLERANCE, 1e-14, 0.0];
        let (signs, least_gain) = (simd.splat_f64s(signs), simd.splat_f64s(least_gain));
        let (least_cost, zero) = (simd.splat_f64s(least_cost), simd.splat_f64s(zero));
        let merits = packs_mut::<S>(&mut self.merits);
        let len = merits.len();
        let (slopes, moves) = (first::<S>(&self.direction, len), first::<S>(&self.moves, len));
        let (costs, tags) = (first::<S>(&self.costs, len), first::<S>(&self.tags, len));
        for (at, merit) in merits.iter_mut().enumerate() {
            let gain = simd.mul_f64s(simd.mul_f64s(signs, slopes[at]), moves[at]);
            let cost = simd.max_f64s(simd.mul_f64s(costs[at], moves[at]), least_cost);
            let ratio = lanes::tagged(simd, simd.div_f64s(gain, cost), tags[at]);
            *merit = simd.select_f64s(simd.greater_than_f64s(gain, least_gain), ratio, zero);
        }
        let mut merit = f64::INFINITY;
        loop {
            merit = lanes::greatest_below(simd, &self.merits, merit);
            if merit == 0.0 {
                return None;
            }
            let place = lanes::position_of(merit);
            let step = self.moves[place];
            let gain = sign * self.direction[place] * step;
            if shortfall - gain <= 0.5 * TOLERANCE {
                return Some((place, shortfall));
            }
            shortfall -= gain;
            self.values[place] += step;
            self.moves[place] = -step;
            if let Holder::Column(column) = self.holders[place] {
                self.point[column] += step;
            }
            let (entries, point) =
                (self.tableau.get(place..).unwrap_or_default(), &mut *self.point);
            for (&column, entry) in self.basic.iter().zip(entries.iter().step_by(self.stride)) {
                point[column] += step * entry;
            }
            self.work += (10 + self.stride / 8 + self.basic.len() / 2) as u64;
        }
    }

    /// Gives `place`, which was at `old`, to `holder`, whose value changes by `change`.
    #[inline(always)]
    fn pivot<S: Simd>(&mut self, simd: S, place: usize, holder: Holder, old: f64, change: f64) {
        self.pivots += 1;
        if let Holder::Column(column) = holder {
            self.point[column] = self.values[place];
            self.leave_tableau(column, place);
        }
        if let Holder::Column(column) = std::mem::replace(&mut self.holders[place], holder) {
            self.point[column] = old;
            self.enter_tableau(column, place);
        }
        // What to add to a vector, for each unit of its entry at `place`, to substitute the holder.
        let inverse = 1.0 / self.direction[place];
        lanes::scale(simd, &mut self.direction, -inverse);
        self.direction[place] = inverse - 1.0;

        let cost = self.costs[place];
        lanes::add_multiple(simd, &mut self.costs, cost, &self.direction);
        let (direction, point, step) =
            (&self.direction[..self.stride], &mut *self.point, change * inverse);
        let mut updated = 0;
        for (row, &column) in self.tableau.chunks_exact_mut(self.stride).zip(&self.basic) {
            let factor = row[place];
            // Skipping zeros pays only when a row costs more than a mispredicted branch.
            if self.stride <= 48 || factor != 0.0 {
                point[column] += factor * step;
                lanes::add_multiple(simd, row, factor, direction);
                updated += 1;
            }
        }
        self.work +=
            (120 + self.stride + self.basic.len() + updated * (16 + self.stride) / 16) as u64;
    }

    #[inline(always)]
    fn enter_tableau(&mut self, column: usize, place: usize) {
        let start = self.basic.len() * self.stride;
        self.positions[column] = Position::TableauRow(self.basic.len());
        self.basic.push(column);
        if self.tableau.len() == start {
            self.tableau.resize(start + self.stride, 0.0);
        }
        let row = &mut self.tableau[start..][..self.stride];
        row.fill(0.0);
        row[place] = 1.0;
    }

    #[inline(always)]
    fn leave_tableau(&mut self, column: usize, place: usize) {
        let old = std::mem::replace(&mut self.positions[column], Position::Place(place));
        let Position::TableauRow(row) = old else { return };
        self.basic.swap_remove(row);
        if let Some(&moved) = self.basic.get(row) {
            let last = self.basic.len() * self.stride;
            self.positions[moved] = old;
            self.tableau.copy_within(last..last + self.stride, row * self.stride);
        }
    }

    fn read_multipliers(&self, vector: &[f64], sign: f64, multipliers: &mut Vec<Multiplier>) {
        for (holder, &value) in self.holders.iter().zip(vector) {
            if let Holder::Row(row) = *holder {
                multipliers.push((row, sign * value));
            }
        }
    }
}

/// The distance between a place's ends; zero for an equation, which never gives its place up.
#[inline(always)]
fn span(range: Interval) -> f64 {
    if range.width() < TOLERANCE { 0.0 } else { range.width() }
}
