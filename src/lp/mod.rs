//! Linear programs, and safe bounds from them.
//!
//! A solver here only suggests multipliers. They never leave this folder: what does is the bound
//! that [`Program`] derives from them, which is valid whatever they are.

mod lanes;
mod minilp;
mod program;
mod safe;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use program::Program;

use crate::eval::{Infeasible, Pruned};
use safe::Certifier;
use simplex::Simplex;

/// Minimise `sign * t[column]`, where the sign is 1 or -1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub column: usize,
    pub sign: f64,
}

/// A family of valid rows, too many to write down at once.
pub(crate) trait Separator {
    /// Adds to `program` a row that `point` violates, if there is one worth adding.
    /// The row must hold for every solution within the program's column bounds.
    fn separate(&mut self, point: &[f64], program: &mut Program) -> bool;

    /// Adds a fixed, finite choice of the rows, once for each program.
    fn add_all(&mut self, program: &mut Program);
}

/// What a solver believes. The multipliers are for optimality or infeasibility accordingly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Belief {
    Optimal,
    Infeasible,
    GaveUp,
}

/// A row's number, and its multiplier.
type Multiplier = (usize, f64);

/// Tightens the column bounds of a program, one objective at a time.
pub(crate) struct Tightener {
    simplex: Option<Simplex>,
    certifier: Certifier,
    multipliers: Vec<Multiplier>,
    point: Vec<f64>,
    pub solves: u64,
}

impl Tightener {
    pub fn new(columns: usize, use_minilp: bool) -> Self {
        Self {
            simplex: (!use_minilp).then(|| Simplex::new(columns, lanes::Width::detect())),
            certifier: Certifier::default(),
            multipliers: Vec::new(),
            point: vec![0.0; columns],
            solves: 0,
        }
    }

    /// Forgets the last program.
    pub fn start(&mut self, program: &Program) {
        self.point.fill(0.0);
        self.simplex.iter_mut().for_each(|simplex| simplex.start(program));
    }

    /// Moves the objective's bound as far as can be proved, and any of the first `watched`
    /// columns' bounds that the same proof moves. Returns whether [`Tightener::point`] is feasible.
    pub fn tighten(
        &mut self,
        program: &mut Program,
        objective: Objective,
        watched: usize,
        separator: &mut impl Separator,
    ) -> Result<bool, Infeasible> {
        self.solves += 1;
        self.multipliers.clear();
        let Self { multipliers, point, .. } = self;
        let belief = match &mut self.simplex {
            Some(simplex) => simplex.minimize(program, objective, separator, point, multipliers),
            None => minilp::minimize(program, objective, separator, multipliers),
        };
        let objective = (belief != Belief::Infeasible).then_some(objective);
        self.apply(program, objective, watched)?;
        Ok(belief == Belief::Optimal)
    }

    fn apply(&mut self, program: &mut Program, objective: Option<Objective>, watched: usize) -> Pruned {
        self.certifier.tighten(program, objective, &self.multipliers, watched)
    }

    /// Where the last solve ended: a hint.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// Adds to `weights` how much each column matters to the last bound through the first `rows`
    /// rows: a hint.
    pub fn add_influence(&self, program: &Program, rows: usize, weights: &mut [f64]) {
        for &(row, multiplier) in self.multipliers.iter().filter(|entry| entry.0 < rows) {
            for &(column, value) in program.entries(row) {
                weights[column] += multiplier * value;
            }
        }
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.as_ref().map_or(0, |simplex| simplex.pivots)
    }

    /// Work done so far, in the units of the tape.
    pub fn work(&self) -> u64 {
        self.simplex.as_ref().map_or(100_000 * self.solves, |simplex| simplex.work)
    }
}
