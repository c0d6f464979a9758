//! A dense dual simplex for small programs in which everything is bounded.
//!
//! A vertex is `n` *places*, each held by a column at a bound or by a row at one end of its range.
//! The tableau gives every other column in terms of the places. Rows that hold no place cost
//! nothing, so they can be many, and be generated only when violated.
//!
//! Since both ends of every place are finite, any vertex becomes dual feasible for a new objective
//! by moving places to their other end. So one tableau serves all the objectives of a box.

use super::lanes::{self, Block, LANES, Width, at, get};
use super::program::Program;
use super::{Belief, Multiplier, Objective, Separator};
use crate::interval::Interval;
use crate::interval::round::greater;

/// Violations below this are ignored. It also bounds pivots from below.
const TOLERANCE: f64 = 1e-8;
/// Added to reduced costs, so that ties go to the largest pivot.
const TIE_BREAK: f64 = 1e-9;
/// The low bits of a ratio carry its place, so that one minimum finds both.
const PLACE_BITS: u64 = 0xffff;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Holder {
    Column(usize),
    Row(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Position {
    Place(usize),
    TableauRow(usize),
}

pub(super) struct Simplex {
    width: Width,
    /// Blocks in a vector over the places.
    stride: usize,
    holders: Vec<Holder>,
    positions: Vec<Position>,
    /// The column of each tableau row.
    basic: Vec<usize>,
    tableau: Vec<Block>,
    /// For each place: its value, the signed distance to its other end, and its reduced cost.
    values: Vec<Block>,
    moves: Vec<Block>,
    costs: Vec<Block>,
    /// The violated column or row in terms of the places, and the ratios along it.
    direction: Vec<Block>,
    ratios: Vec<Block>,
    /// The program's own rows: equations that wait for a place, and the others.
    equations: Vec<usize>,
    inequalities: Vec<usize>,
    pub pivots: u64,
    pub work: u64,
}

impl Simplex {
    pub fn new(columns: usize, width: Width) -> Self {
        let stride = columns.div_ceil(LANES);
        let vector = vec![Block::default(); stride];
        Self {
            width,
            stride,
            holders: Vec::new(),
            positions: Vec::new(),
            basic: Vec::new(),
            tableau: Vec::new(),
            values: vector.clone(),
            moves: vector.clone(),
            costs: vector.clone(),
            direction: vector.clone(),
            ratios: vector,
            equations: Vec::new(),
            inequalities: Vec::new(),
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
        self.tableau.clear();
        self.moves.fill(Block::default());
        self.equations.clear();
        self.inequalities.clear();
        for row in (0..program.row_count()).rev() {
            let is_equation = program.range(row).width() < TOLERANCE;
            if is_equation { &mut self.equations } else { &mut self.inequalities }.push(row);
        }
    }

    pub fn minimize(
        &mut self,
        program: &mut Program,
        objective: Objective,
        separator: &mut impl Separator,
        point: &mut [f64],
        multipliers: &mut Vec<Multiplier>,
    ) -> Belief {
        self.width.run(
            #[inline(always)]
            || self.iterate(program, objective, separator, point, multipliers),
        )
    }

    #[inline(always)]
    fn iterate(
        &mut self,
        program: &mut Program,
        objective: Objective,
        separator: &mut impl Separator,
        point: &mut [f64],
        multipliers: &mut Vec<Multiplier>,
    ) -> Belief {
        self.aim(program, objective, point);
        let mut belief = Belief::GaveUp;
        for _ in 0..50 + 4 * self.holders.len() {
            let Some(violated) = self.violated(program, separator, point) else {
                belief = Belief::Optimal;
                break;
            };
            let range = self.express(program, violated);
            let value = lanes::dot(&self.direction, &self.values);
            let must_rise = value < range.midpoint();
            let (sign, goal) = if must_rise { (1.0, range.lo) } else { (-1.0, range.hi) };
            match self.ratio_test(sign, sign * (goal - value), point) {
                Some(place) => {
                    let other_end = if range.width() < TOLERANCE { 0.0 } else { sign * range.width() };
                    self.pivot(place, violated, goal, other_end, point);
                }
                None if sign * (goal - value) <= TOLERANCE => {}
                None => {
                    self.read_multipliers(&self.direction, -sign, multipliers);
                    if let Holder::Row(row) = violated {
                        multipliers.push((row, sign));
                    }
                    return Belief::Infeasible;
                }
            }
        }
        self.read_multipliers(&self.costs, 1.0, multipliers);
        belief
    }

    /// Prices the places for a new objective, and moves each to its cheaper end.
    #[inline(always)]
    fn aim(&mut self, program: &Program, objective: Objective, point: &mut [f64]) {
        self.express(program, Holder::Column(objective.column));
        lanes::scale(&mut self.direction, objective.sign);
        std::mem::swap(&mut self.costs, &mut self.direction);
        for (place, &holder) in self.holders.iter().enumerate() {
            let range = range_of(program, holder);
            let cost = get(&self.costs, place);
            let is_low = if cost == 0.0 { get(&self.moves, place) >= 0.0 } else { cost > 0.0 };
            let (value, span) = if is_low { (range.lo, range.width()) } else { (range.hi, -range.width()) };
            *at(&mut self.values, place) = value;
            *at(&mut self.moves, place) = if range.width() < TOLERANCE { 0.0 } else { span };
            if let Holder::Column(column) = holder {
                point[column] = value;
            }
        }
        for (row, &column) in self.tableau.chunks_exact(self.stride).zip(&self.basic) {
            point[column] = lanes::dot(row, &self.values);
        }
        self.work += 100 + 8 * self.holders.len() as u64;
    }

    #[inline(always)]
    fn violated(&mut self, program: &mut Program, separator: &mut impl Separator, point: &[f64]) -> Option<Holder> {
        if let Some(row) = self.equations.pop() {
            return Some(Holder::Row(row));
        }
        let excess = |value: f64, range: Interval| greater(range.lo - value, value - range.hi);
        let (mut worst, mut found) = (knob!(BTOL, 1e-6), None);
        for &column in &self.basic {
            let excess = excess(point[column], program.bounds[column]);
            if excess > worst {
                (worst, found) = (excess, Some(Holder::Column(column)));
            }
        }
        if worst > knob!(BFIRST, 0.0) && found.is_some() {
            return found;
        }
        self.work += 4 * (self.inequalities.len() + point.len() / 2) as u64;
        for &row in &self.inequalities {
            let excess = excess(program.activity(row, point), program.range(row));
            if excess > worst {
                (worst, found) = (excess, Some(Holder::Row(row)));
            }
        }
        found.or_else(|| separator.separate(point, program).then(|| Holder::Row(program.row_count() - 1)))
    }

    /// Writes a column or a row in terms of the places into `direction`, and returns its range.
    #[inline(always)]
    fn express(&mut self, program: &Program, holder: Holder) -> Interval {
        let unit;
        let entries = match holder {
            Holder::Row(row) => program.entries(row),
            Holder::Column(column) => {
                unit = [(column, 1.0)];
                &unit
            }
        };
        self.direction.fill(Block::default());
        for &(column, value) in entries {
            match self.positions[column] {
                Position::Place(place) => *at(&mut self.direction, place) += value,
                Position::TableauRow(row) => {
                    let row = &self.tableau[row * self.stride..][..self.stride];
                    lanes::add_multiple(&mut self.direction, value, row);
                }
            }
        }
        range_of(program, holder)
    }

    /// Moves places to their other ends, cheapest first, until one can make up what is left of
    /// `shortfall`: that one is returned. `None` when all of them together cannot.
    #[inline(always)]
    fn ratio_test(&mut self, sign: f64, mut shortfall: f64, point: &mut [f64]) -> Option<usize> {
        let inputs = self.direction.iter().zip(&self.moves).zip(&self.costs);
        for (block, (ratios, ((slopes, moves), costs))) in self.ratios.iter_mut().zip(inputs).enumerate() {
            *ratios = Block::from_fn(|lane| {
                let gain = sign * slopes.0[lane] * moves.0[lane];
                let ratio = (greater(costs.0[lane] * moves.0[lane], 0.0) + TIE_BREAK) / gain;
                let tagged = ratio.to_bits() & !PLACE_BITS | (block * LANES + lane) as u64;
                if gain > 0.01 * TOLERANCE { f64::from_bits(tagged) } else { f64::INFINITY }
            });
            lanes::keep_blocks_whole();
        }
        loop {
            let least = lanes::minimum(&self.ratios);
            if least == f64::INFINITY {
                return None;
            }
            let place = (least.to_bits() & PLACE_BITS) as usize;
            let step = get(&self.moves, place);
            shortfall -= sign * get(&self.direction, place) * step;
            if shortfall <= 0.5 * TOLERANCE {
                return Some(place);
            }
            *at(&mut self.values, place) += step;
            *at(&mut self.moves, place) = -step;
            let block = &mut self.ratios[place / LANES];
            *block = Block::from_fn(|lane| if block.0[lane] == least { f64::INFINITY } else { block.0[lane] });
            if let Holder::Column(column) = self.holders[place] {
                point[column] += step;
            }
            self.work += 8 + self.stride as u64;
        }
    }

    /// Gives `place` to `holder`, at `value`.
    #[inline(always)]
    fn pivot(&mut self, place: usize, holder: Holder, value: f64, other_end: f64, point: &mut [f64]) {
        self.pivots += 1;
        self.work += (60 + self.basic.len() * (4 + self.stride) / 2) as u64;
        *at(&mut self.values, place) = value;
        *at(&mut self.moves, place) = other_end;
        if let Holder::Column(column) = holder {
            point[column] = value;
            self.leave_tableau(column, place);
        }
        if let Holder::Column(column) = std::mem::replace(&mut self.holders[place], holder) {
            self.positions[column] = Position::TableauRow(self.basic.len());
            self.basic.push(column);
            let start = self.tableau.len();
            self.tableau.resize(start + self.stride, Block::default());
            *at(&mut self.tableau[start..], place) = 1.0;
        }
        // What to add to a vector, for each unit of its entry at `place`, to substitute the holder.
        let inverse = 1.0 / get(&self.direction, place);
        lanes::scale(&mut self.direction, -inverse);
        *at(&mut self.direction, place) = inverse - 1.0;

        let cost = get(&self.costs, place);
        lanes::add_multiple(&mut self.costs, cost, &self.direction);
        for (row, &column) in self.tableau.chunks_exact_mut(self.stride).zip(&self.basic) {
            let factor = get(row, place);
            lanes::add_multiple(row, factor, &self.direction);
            point[column] = lanes::dot(row, &self.values);
        }
    }

    #[inline(always)]
    fn leave_tableau(&mut self, column: usize, place: usize) {
        let old = std::mem::replace(&mut self.positions[column], Position::Place(place));
        let Position::TableauRow(row) = old else { return };
        self.basic.swap_remove(row);
        let last = self.basic.len() * self.stride;
        if let Some(&moved) = self.basic.get(row) {
            self.positions[moved] = old;
            self.tableau.copy_within(last.., row * self.stride);
        }
        self.tableau.truncate(last);
    }

    fn read_multipliers(&self, vector: &[Block], sign: f64, multipliers: &mut Vec<Multiplier>) {
        for (place, holder) in self.holders.iter().enumerate() {
            if let Holder::Row(row) = *holder {
                multipliers.push((row, sign * get(vector, place)));
            }
        }
    }
}

#[inline(always)]
fn range_of(program: &Program, holder: Holder) -> Interval {
    match holder {
        Holder::Column(column) => program.bounds[column],
        Holder::Row(row) => program.range(row),
    }
}
