//! Ways to narrow a box without losing a solution.
//!
//! To add one, write a file with a [`Contractor`] and a [`Stage`] that builds it, and name the stage
//! in a pipeline of the goals that it serves, under `goal/`. `shaving.rs` is a model to follow.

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

pub(crate) use pipeline::{Branching, Contractors, Pipeline, Pruning};
pub(crate) use warm_start::WarmStart;

use qmod_interval::{Interval, Pruned};
use qmod_linear::lp::{DenseSimplex, LpCounts, LpSolver, Minilp, SparseSimplex};
use qmod_model::limits::Limits;

use crate::eval::{Domains, Slot};
use crate::prove::{Prover, Root};
use crate::relax::Relaxation;
use crate::relax::bernstein::BernsteinForm;
use crate::relax::dynamic_programming::DynamicProgram;
use crate::relax::fit::Fit;
use crate::settings::LpBackend;
use crate::system::System;

pub(crate) trait Contractor: Send {
    /// Narrows the domains, or finds that they hold no solution. The pipeline then propagates.
    ///
    /// An implementation removes a point only when interval arithmetic proves that it is no
    /// solution, or no optimiser. It adds its effort to `domains.meter`, and heeds its limits.
    fn contract(&mut self, workspace: &mut Workspace) -> Pruned;

    /// After a call: what it has found that ends the pruning of the box.
    fn discovery(&mut self) -> Option<Discovery> {
        None
    }

    /// Tells it of a box that holds a feasible point, which is better than any before.
    fn hear_of(&mut self, _incumbent: &[Interval]) {}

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

pub(crate) enum Discovery {
    /// The box holds no root but this one.
    Root(Root),
    /// This point is likely to settle the box, once it is proved feasible.
    Candidate(Vec<f64>),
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

/// What is worked out once for a model, and shared by the contractors of all threads.
pub(crate) struct Relaxations {
    pub linear: Option<Relaxation>,
    pub lp_solver: fn(&Relaxation) -> Box<dyn LpSolver>,
    pub bernstein: Option<BernsteinForm>,
    pub dynamic_program: Option<DynamicProgram>,
    pub fit: Option<Fit>,
}

impl Relaxations {
    pub fn new(linear: Option<Relaxation>, backend: LpBackend) -> Self {
        let lp_solver: fn(&Relaxation) -> Box<dyn LpSolver> = match backend {
            LpBackend::Builtin => |r| match r.is_large() {
                true => Box::new(SparseSimplex::new(r.envelopes.clone())),
                false => Box::new(DenseSimplex::new(r.column_count(), r.envelopes.clone())),
            },
            LpBackend::Sparse => |r| Box::new(SparseSimplex::new(r.envelopes.clone())),
            LpBackend::Minilp => |r| Box::new(Minilp::new(r.column_count(), r.envelopes.clone())),
        };
        Self { linear, lp_solver, bernstein: None, dynamic_program: None, fit: None }
    }
}

/// What contractors are built from.
pub(crate) struct Parts<'a> {
    pub system: &'a System<'a>,
    pub relaxations: &'a Relaxations,
    pub limits: &'a Limits,
}

/// The box that a thread is working on, and its tools.
pub(crate) struct Workspace<'a> {
    pub domains: Domains<'a>,
    pub prover: Prover<'a>,
    /// From a box that holds this one.
    pub warm_start: WarmStart,
}

impl<'a> Workspace<'a> {
    pub fn new(system: &'a System<'a>, limits: &Limits) -> Self {
        Self {
            domains: Domains::new(&system.tape, limits),
            prover: Prover::new(system, limits),
            warm_start: WarmStart::of_root(),
        }
    }

    /// All the work done on this box and those before it.
    pub fn work(&self) -> u64 {
        self.domains.meter.work() + self.prover.evaluator.meter.work()
    }
}
