//! Linear programs, and safe bounds from them.
//!
//! An [`LpSolver`] only suggests multipliers. They never leave this folder: what does is the bound
//! that `safe.rs` derives from them, which is valid whatever they are.

mod minilp;
mod no_cuts;
mod pricing;
mod program;
mod recent_bases;
mod safe;
mod simplex;
mod sparse;
#[cfg(test)]
mod tests;

pub use minilp::Minilp;
pub use no_cuts::NoCuts;
pub use program::Program;
pub use recent_bases::RecentBases;
pub use safe::SafeSolver;
pub use simplex::DenseSimplex;
pub use sparse::{Basis, SparseSimplex};

use pulp::Simd;
use qmod_model::limits::Limits;

/// Minimise `sign * t[column]`, where the sign is 1 or -1.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub column: usize,
    pub sign: f64,
}

/// What a solver believes. Its multipliers are for optimality or infeasibility accordingly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    Infeasible,
    Unknown,
}

/// Rows by their numbers, each with its dual value. Only this folder can read them.
#[derive(Debug, Default)]
pub struct Multipliers(Vec<(usize, f64)>);

/// One solve.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub objective: Objective,
    /// Cuts that are violated by less may be left out.
    pub cut_tolerance: f64,
    pub limits: &'a Limits,
}

/// What a solver has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct LpCounts {
    pub solves: u64,
    pub pivots: u64,
    pub work: u64,
}

/// It may be wrong in any way, at a price in time alone.
pub trait LpSolver: Send {
    /// Forgets the last program.
    fn start(&mut self, program: &mut Program);

    /// The same, but it may set out from the basis of a similar program.
    fn start_from(&mut self, program: &mut Program, _basis: &Basis) {
        self.start(program);
    }

    /// Where the last solve of `program` ended, if the solver can set out from there again.
    fn basis(&self, _program: &Program) -> Option<Basis> {
        None
    }

    /// Adds its multipliers to the empty list. Since the last call the columns' bounds may have
    /// narrowed, and rows may have been added. It may add valid rows itself.
    fn minimize(
        &mut self,
        program: &mut Program,
        request: Request,
        multipliers: &mut Multipliers,
    ) -> LpStatus;

    /// As [`LpSolver::minimize`] for so many pivots, after which it is as it was before. The caller
    /// takes back the rows that it adds. `None` if it cannot do this.
    fn probe(
        &mut self,
        _program: &mut Program,
        _request: Request,
        _pivots: usize,
        _multipliers: &mut Multipliers,
    ) -> Option<LpStatus> {
        None
    }

    /// The rows that combine to a basic column's row of the tableau, if it can tell.
    fn tableau_row(&mut self, _column: usize) -> Vec<(usize, f64)> {
        Vec::new()
    }

    /// A value for each column, where the last solve ended.
    fn point(&self) -> &[f64];

    fn counts(&self) -> LpCounts;
}

/// A separator's name for a cut, from which it can make the like for any program. It holds no
/// coefficient, so a name that is out of date still gives a valid row.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The term that it bounds, and which of that term's cuts it is.
    pub term: u32,
    pub variant: u32,
}

/// Finds cuts: valid rows that are too many to write down at once.
pub trait Separator: Send {
    /// Adds them all, for a solver that cannot take them one by one.
    fn add_all(&self, program: &mut Program);

    fn start(&mut self, program: &Program);

    /// Takes note of the columns' bounds.
    fn follow_bounds(&mut self, program: &Program);

    /// The worst violation among the cuts that are cheap to scan at every pivot.
    fn scan<S: Simd>(&mut self, simd: S, point: &[f64]) -> f64;

    /// Adds the cut behind the last result of [`Separator::scan`], and returns whether it did.
    fn add_scanned(&self, violation: f64, program: &mut Program) -> bool;

    /// When nothing else is violated, adds a dearer cut that is, and returns whether it did.
    fn add_other(&mut self, program: &mut Program, point: &[f64], tolerance: f64) -> bool;

    /// Names each term's worst cut, where `point` violates it by more than `tolerance`.
    fn find_all(&mut self, program: &Program, point: &[f64], tolerance: f64) -> Vec<Cut>;

    /// Adds a cut by its name, and returns whether it did.
    fn add(&self, cut: Cut, program: &mut Program) -> bool;

    /// What a solver's choice among the cheap cuts costs.
    fn scan_work(&self) -> u64;

    /// The work of all calls of [`Separator::add_other`] and [`Separator::find_all`].
    fn other_work(&self) -> u64;
}
