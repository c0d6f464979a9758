//! Linear programs, and safe bounds from them.
//!
//! A solver here only suggests multipliers. They never leave this folder: what does is the bound
//! that `safe.rs` derives from them, which is valid whatever they are.

mod cuts;
mod lanes;
mod minilp;
mod pricing;
mod products;
mod program;
mod safe;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use cuts::{Cuts, Family};
pub(crate) use products::Product;
pub(crate) use program::Program;

use crate::eval::Infeasible;
use crate::interval::Interval;
use crate::limits::Limits;
use pricing::Pricing;
use safe::Certifier;
use simplex::Simplex;

/// What `microlp` is charged for each pair of a row and a column.
const MINILP_WORK: u64 = 500;

/// Minimise `sign * t[column]`, where the sign is 1 or -1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub column: usize,
    pub sign: f64,
}

/// What a solver believes. The multipliers are for optimality or infeasibility accordingly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Belief {
    Optimal,
    Infeasible,
    GaveUp,
}

/// A column or a row: either has a value and a range.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Holder {
    Column(usize),
    Row(usize),
}

impl Holder {
    #[inline(always)]
    fn range(self, program: &Program) -> Interval {
        match self {
            Self::Column(column) => program.bounds[column],
            Self::Row(row) => program.range(row),
        }
    }
}

/// A row's number, and its multiplier.
type Multiplier = (usize, f64);

/// Tightens the column bounds of a program, one objective at a time.
pub(crate) struct Tightener<'a> {
    cuts: &'a Cuts,
    use_minilp: bool,
    simplex: Simplex,
    certifier: Certifier,
    multipliers: Vec<Multiplier>,
    pub solves: u64,
}

impl<'a> Tightener<'a> {
    pub fn new(columns: usize, cuts: &'a Cuts, use_minilp: bool) -> Self {
        Self {
            cuts,
            use_minilp,
            simplex: Simplex::new(columns, Pricing::new(columns, cuts), lanes::instruction_set()),
            certifier: Certifier::default(),
            multipliers: Vec::new(),
            solves: 0,
        }
    }

    /// Forgets the last program.
    pub fn start(&mut self, program: &mut Program) {
        if self.use_minilp {
            self.cuts.add_all(program);
        }
        self.simplex.start(program);
    }

    /// Moves the objective's bound as far as can be proved, and any of the first `watched`
    /// columns' bounds that the same proof moves. Cuts violated by less than `tolerance` are left
    /// out. Returns whether [`Tightener::point`] is feasible.
    pub fn tighten(
        &mut self,
        program: &mut Program,
        objective: Objective,
        watched: usize,
        tolerance: f64,
        limits: &Limits,
    ) -> Result<bool, Infeasible> {
        self.solves += 1;
        self.multipliers.clear();
        self.simplex.pricing.cut_tolerance = tolerance;
        let belief = if self.use_minilp {
            self.simplex.work += MINILP_WORK * (program.row_count() * program.bounds.len()) as u64;
            minilp::minimize(program, objective, &mut self.multipliers, limits)
        } else {
            self.simplex.minimize(program, objective, self.cuts, &mut self.multipliers, limits)
        };
        let objective = (belief != Belief::Infeasible).then_some(objective);
        self.certifier.tighten(program, objective, &self.multipliers, watched)?;
        Ok(belief == Belief::Optimal)
    }

    /// Where the last solve ended: a hint.
    pub fn point(&self) -> &[f64] {
        &self.simplex.point
    }

    /// Adds the first `rows` rows, times the last bound's multipliers, to `weights`: a hint.
    pub fn combine_rows(&self, program: &Program, rows: usize, weights: &mut [f64]) {
        for &(row, multiplier) in self.multipliers.iter().filter(|entry| entry.0 < rows) {
            for &(column, value) in program.entries(row) {
                weights[column] += multiplier * value;
            }
        }
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.pivots
    }

    /// Work done so far, in the units of the tape.
    pub fn work(&self) -> u64 {
        self.simplex.work + self.simplex.pricing.work
    }
}
