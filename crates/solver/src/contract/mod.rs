//! Ways to narrow a box without losing a solution.
//!
//! To add one, write a file with a [`Contractor`] and a [`Stage`] that builds it, and name the stage
//! in a pipeline of `search/lineups.rs`. `shaving.rs` is a model to follow.

pub(crate) mod bernstein;
pub(crate) mod box_consistency;
pub(crate) mod cutting_planes;
pub(crate) mod deflation;
pub(crate) mod dual_bounds;
pub(crate) mod dynamic_programming;
pub(crate) mod exact_integers;
pub(crate) mod hull;
pub(crate) mod lattice;
pub(crate) mod least_squares;
pub(crate) mod monotonicity;
pub(crate) mod newton;
mod pause;
mod pipeline;
pub(crate) mod quad;
pub(crate) mod recession;
pub(crate) mod removable_poles;
pub(crate) mod shaving;
#[cfg(test)]
mod tests;
mod warm_start;

pub(crate) use pipeline::{Branching, Pipelines, Pruning, Specification};
pub(crate) use warm_start::WarmStart;

use qmod_interval::{Interval, Pruned};
use qmod_linear::lp::{LpCounts, LpSolver};
use qmod_model::limits::Limits;

use crate::eval::{Domains, Slot, System};
use crate::prove::{Prover, Root};
use crate::relax::Relaxation;
use crate::relax::bernstein::Form;
use crate::relax::dynamic_programming::DynamicProgram;
use crate::relax::fit::Fit;

pub(crate) trait Contractor: Send {
    /// Narrows the domains, or finds that they hold no solution. The pipeline then propagates.
    ///
    /// An implementation removes a point only when interval arithmetic proves that it is no
    /// solution, or no optimiser. It adds its effort to `domains.meter`, and heeds its limits.
    fn contract(&mut self, workspace: &mut Workspace) -> Pruned;

    /// After a call: how much splitting each variable would help this contractor.
    fn branching_scores(&self, _domains: &Domains) -> Option<Vec<f64>> {
        None
    }

    /// After a call, for a box that is about to be split: where, if it knows better than the scores.
    fn advise(&mut self, _workspace: &mut Workspace) -> Option<Advice> {
        None
    }

    /// After a call: where in the box the objective looks lowest.
    fn relaxed_optimum(&self) -> Option<&[f64]> {
        None
    }

    fn lp_counts(&self) -> LpCounts {
        LpCounts::default()
    }
}

/// A split that a contractor asks for.
pub(crate) struct Advice {
    pub variable: Slot,
    /// Inside its domain.
    pub point: f64,
    /// Proved, on the objective in the lower part and in the upper; infinite for one that is excluded.
    pub lower_bounds: [f64; 2],
    /// Whether the upper part is the likelier to hold a good point.
    pub prefers_upper: bool,
}

/// A contractor as a pipeline names it. Each thread builds one of each, which its pipelines share.
pub(crate) struct Stage {
    /// For `--stats` and `--trace`.
    pub name: &'static str,
    /// `None` if it has nothing to offer the model.
    pub build: for<'a> fn(&Parts<'a>) -> Option<Box<dyn Contractor + 'a>>,
}

/// What contractors are built from.
pub(crate) struct Parts<'a> {
    pub system: &'a System<'a>,
    pub relaxation: Option<&'a Relaxation>,
    pub bernstein: Option<&'a Form>,
    pub dynamic_program: Option<&'a DynamicProgram>,
    pub fit: Option<&'a Fit>,
    pub lp_solver: fn(&Relaxation) -> Box<dyn LpSolver>,
    pub limits: &'a Limits,
}

/// The box that a thread is working on, and its tools.
pub(crate) struct Workspace<'a> {
    pub domains: Domains<'a>,
    pub prover: Prover<'a>,
    /// Set by a contractor that has proved the box to hold no other root. That ends the pipeline.
    pub root: Option<Root>,
    /// Set by a contractor that expects this point to settle the box. That ends the pipeline too.
    pub proposal: Option<Vec<f64>>,
    /// Whether what the prover remembers of its last step is about this box.
    pub has_tried_newton: bool,
    /// From a box that holds this one.
    pub warm_start: WarmStart,
    /// A new incumbent, around which the relaxation should be tight.
    pub anchor: Option<Vec<Interval>>,
}

impl<'a> Workspace<'a> {
    pub fn new(system: &'a System<'a>, limits: &Limits) -> Self {
        Self {
            domains: Domains::new(&system.tape, limits),
            prover: Prover::new(system, limits),
            root: None,
            proposal: None,
            has_tried_newton: false,
            warm_start: WarmStart::of_root(),
            anchor: None,
        }
    }

    fn is_settled(&self) -> bool {
        self.root.is_some() || self.proposal.is_some()
    }

    /// All the work done on this box and those before it.
    pub fn work(&self) -> u64 {
        self.domains.meter.work() + self.prover.evaluator.meter.work()
    }
}
