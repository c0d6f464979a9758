//! Quad (Lebbah et al., 6.1), now usually called optimisation-based bound tightening (OBBT): bound
//! each variable over a linear relaxation of the whole system. Unless it runs as published, it skips
//! the bounds that an earlier vertex shows to be tight (Gleixner, Berthold, Müller and Weltge, 2017).

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::{Domains, Pruned};
use crate::interval::Interval;
use crate::limits::Limits;
use crate::lp::{LpCounts, Objective, Program, Request, SafeSolver};
use crate::relax::{DualWeightedScores, Frame, Relaxation};

/// One call stops after this much work, so that a time limit is noticed.
const MAX_WORK: u64 = 100_000_000;
/// The objective's own bound is worth nearly every envelope row.
const OBJECTIVE_TOLERANCE: f64 = 1e-3;
/// A bound that moves by less than this, of a width of 2, was not worth its program.
const USEFUL_MOVE: f64 = 0.1;

/// The bounds and the envelope rows that are likely to matter.
pub(crate) static QUAD: Stage = Stage { name: "quad", build: |parts| build(parts, THRIFTY) };
/// The same without envelope rows: products are only bounded.
pub(crate) static AFFINE: Stage = Stage {
    name: "quad",
    build: |parts| build(parts, Effort { cut_tolerance: f64::INFINITY, ..THRIFTY }),
};
/// Every bound, and every envelope row.
pub(crate) static QUAD_AS_PUBLISHED: Stage =
    Stage { name: "quad", build: |parts| build(parts, THOROUGH) };

/// How hard Quad tries. All of it may be tuned.
#[derive(Clone, Copy)]
struct Effort {
    /// Envelope rows that are violated by less are left out.
    cut_tolerance: f64,
    /// A bound that a feasible point comes this close to is not worth a program.
    reach: f64,
    /// How many programs may be in vain; each useful one earns two more.
    patience: i32,
    patience_with_objective: i32,
}

const THRIFTY: Effort =
    Effort { cut_tolerance: 0.12, reach: 0.15, patience: 8, patience_with_objective: 2 };
const THOROUGH: Effort = Effort {
    cut_tolerance: 1e-5,
    reach: 1e-3,
    patience: i32::MAX,
    patience_with_objective: i32::MAX,
};

struct Quad<'a> {
    relaxation: &'a Relaxation,
    effort: Effort,
    frame: Frame,
    program: Program,
    solver: SafeSolver,
    /// The bounds that are still worth a program.
    objectives: Vec<Objective>,
    scores: DualWeightedScores,
    /// The relaxation's optimum in the last box; empty without one.
    optimum: Vec<f64>,
}

fn build<'a>(parts: &Parts<'a>, effort: Effort) -> Option<Box<dyn Contractor + 'a>> {
    let relaxation = parts.relaxation?;
    Some(Box::new(Quad {
        relaxation,
        effort,
        frame: Frame::default(),
        program: Program::default(),
        solver: SafeSolver::new((parts.lp_solver)(relaxation)),
        objectives: Vec::new(),
        scores: DualWeightedScores::default(),
        optimum: Vec::new(),
    }))
}

impl Quad<'_> {
    fn tighten(&mut self, domains: &mut Domains) -> Pruned {
        let relaxation = self.relaxation;
        let polynomial_rows = relaxation.build(domains, &mut self.frame, &mut self.program)?;
        self.scores.reset(relaxation.column_count(), polynomial_rows);
        self.optimum.clear();
        if self.program.row_count() == 0 {
            return Ok(());
        }
        self.solver.start(&mut self.program);
        self.objectives.clear();
        let variables =
            (0..relaxation.variable_count).filter(|&column| self.frame.is_worth_bounding(column));
        self.objectives.extend(
            variables.flat_map(|column| [1.0, -1.0].map(|sign| Objective { column, sign })),
        );

        let limit = self.solver.counts().work + MAX_WORK;
        let mut patience = self.effort.patience;
        if let Some(column) = relaxation.objective_column {
            patience = self.effort.patience_with_objective;
            self.solve(Objective { column, sign: 1.0 }, domains.meter.limits())?;
            self.read_optimum(domains);
        }
        while patience > 0
            && self.solver.counts().work < limit
            && let Some(objective) = self.next_objective()
        {
            let before = self.program.bounds[objective.column].width();
            self.solve(objective, domains.meter.limits())?;
            let is_useful = before - self.program.bounds[objective.column].width() > USEFUL_MOVE;
            patience = patience.saturating_add(if is_useful { 2 } else { -1 });
        }
        for (column, (&slot, &bounds)) in
            relaxation.atoms.iter().zip(&self.program.bounds).enumerate()
        {
            if bounds != Interval::UNIT
                && let Some(bounds) = self.frame.to_model(column, bounds)
            {
                domains.learn(slot, bounds)?;
            }
        }
        Ok(())
    }

    fn solve(&mut self, objective: Objective, limits: &Limits) -> Pruned {
        let Self { relaxation, program, solver, effort, .. } = self;
        let is_objective = Some(objective.column) == relaxation.objective_column;
        let cut_tolerance = effort.cut_tolerance.min(if is_objective {
            OBJECTIVE_TOLERANCE
        } else {
            f64::INFINITY
        });
        let is_feasible = solver.tighten(
            program,
            Request { objective, cut_tolerance, limits },
            relaxation.atoms.len(),
        )?;
        self.scores.record(relaxation, program, solver, is_objective);
        if is_feasible {
            self.objectives
                .retain(|&other| distance(other, solver.point(), &program.bounds) > effort.reach);
        }
        Ok(())
    }

    fn read_optimum(&mut self, domains: &Domains) {
        self.optimum.extend(domains.bounds().iter().map(|bound| bound.midpoint()));
        for (column, &t) in
            self.solver.point().iter().enumerate().take(self.relaxation.variable_count)
        {
            if let Some(x) = self.frame.to_model(column, Interval::point(t.clamp(-1.0, 1.0))) {
                self.optimum[self.relaxation.atoms[column]] = x.midpoint();
            }
        }
    }

    /// The bound nearest to the last vertex, which is likely the fewest pivots away.
    fn next_objective(&mut self) -> Option<Objective> {
        let (point, bounds) = (self.solver.point(), &self.program.bounds);
        let distances = self.objectives.iter().map(|&objective| distance(objective, point, bounds));
        let (nearest, _) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.objectives.swap_remove(nearest))
    }
}

/// How far `point` is from the bound that `objective` would move.
fn distance(objective: Objective, point: &[f64], bounds: &[Interval]) -> f64 {
    let (t, bounds) = (point[objective.column], bounds[objective.column]);
    if objective.sign > 0.0 { t - bounds.lo } else { bounds.hi - t }
}

impl Contractor for Quad<'_> {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        domains.evaluate()?;
        let before = self.solver.counts().work;
        let outcome = self.tighten(domains);
        domains.meter.add(self.solver.counts().work - before + self.relaxation.build_work());
        outcome
    }

    fn branching_scores(&self, domains: &Domains) -> Option<Vec<f64>> {
        Some(self.scores.by_variable(self.relaxation, domains))
    }

    fn relaxed_optimum(&self) -> Option<&[f64]> {
        (!self.optimum.is_empty()).then_some(&self.optimum)
    }

    fn lp_counts(&self) -> LpCounts {
        self.solver.counts()
    }
}
