//! Quad (Lebbah et al., 6.1), now usually called optimisation-based bound tightening (OBBT): bound
//! each variable over a linear relaxation of the whole system. Unless it runs as published, it skips
//! the bounds that an earlier vertex shows to be tight (Gleixner, Berthold, Müller and Weltge, 2017).

use qmod_interval::{Infeasible, Interval, Pruned};
use qmod_linear::lp::{Basis, LpCounts, Objective, Program, RecentBases, Request, SafeSolver};
use qmod_model::limits::Limits;

use super::pause::Pause;
use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::Domains;
use crate::relax::{DualWeightedScores, Frame, Relaxation};
use crate::tuning::contract::quad::*;

/// The bounds and the envelope rows that are likely to matter.
pub(crate) static QUAD: Stage = Stage { name: "quad", build: |parts| build(parts, thrifty(parts)) };
/// The same without envelope rows: products are only bounded.
pub(crate) static AFFINE: Stage = Stage {
    name: "quad",
    build: |parts| build(parts, Effort { cut_tolerance: f64::INFINITY, ..thrifty(parts) }),
};
/// Every bound, and every envelope row.
pub(crate) static QUAD_AS_PUBLISHED: Stage =
    Stage { name: "quad", build: |parts| build(parts, THOROUGH) };

fn thrifty(parts: &Parts) -> Effort {
    match &parts.relaxations.linear {
        Some(relaxation) if relaxation.is_large() => THRIFTY_WHEN_LARGE,
        Some(relaxation) if relaxation.objective_column.is_some() => THRIFTY,
        _ => THRIFTY_FOR_ROOTS,
    }
}

/// Which bounds are pursued from one start.
#[derive(Clone, Copy)]
enum Sweep {
    Both,
    Lower,
    Upper,
}

impl Sweep {
    fn signs(self) -> &'static [f64] {
        match self {
            Self::Both => &[1.0, -1.0],
            Self::Lower => &[1.0],
            Self::Upper => &[-1.0],
        }
    }
}

pub(super) struct Quad<'a> {
    pub relaxation: &'a Relaxation,
    effort: Effort,
    pub frame: Frame,
    pub program: Program,
    pub solver: SafeSolver,
    /// The columns that are bounded at all, and the bounds that are still worth a program.
    columns: Vec<usize>,
    objectives: Vec<Objective>,
    scores: DualWeightedScores,
    /// The relaxation's optimum in the last box; empty without one.
    optimum: Vec<f64>,
    /// For each kind of sweep.
    recent_bases: [RecentBases; 3],
    /// From the variables' bounds.
    pause: Pause,
}

fn build<'a>(parts: &Parts<'a>, effort: Effort) -> Option<Box<dyn Contractor + 'a>> {
    Some(Box::new(new(parts, effort)?))
}

/// It bounds only the variables that the relaxation depends on.
pub(super) fn for_optima<'a>(parts: &Parts<'a>) -> Option<Quad<'a>> {
    let mut quad = new(parts, thrifty(parts))?;
    let is_nonlinear = quad.relaxation.nonlinear_variables(&parts.system.tape);
    quad.columns.retain(|&column| is_nonlinear[quad.relaxation.atoms[column]]);
    Some(quad)
}

fn new<'a>(parts: &Parts<'a>, effort: Effort) -> Option<Quad<'a>> {
    let relaxation = parts.relaxations.linear.as_ref()?;
    Some(Quad {
        columns: (0..relaxation.variable_count).collect(),
        relaxation,
        effort,
        frame: Frame::default(),
        program: Program::default(),
        solver: SafeSolver::new((parts.relaxations.lp_solver)(relaxation)),
        objectives: Vec::new(),
        scores: DualWeightedScores::default(),
        optimum: Vec::new(),
        recent_bases: Default::default(),
        pause: Pause::default(),
    })
}

impl Quad<'_> {
    fn tighten(&mut self, domains: &mut Domains) -> Pruned {
        let relaxation = self.relaxation;
        if !self.prepare(domains, f64::INFINITY)? {
            return Ok(());
        }
        match relaxation.objective_column {
            Some(column) => self.bound_objective_first(column, domains)?,
            None if relaxation.is_large() => self.bound_each_side_in_turn(domains)?,
            None => self.sweep(Sweep::Both, self.effort.patience, domains)?,
        }
        self.pass_on_bounds(domains)
    }

    /// Relaxes the box as [`Relaxation::build`] does, and returns whether the program has any row.
    pub fn prepare(&mut self, domains: &Domains, floor: f64) -> Result<bool, Infeasible> {
        let rows = self.relaxation.build(domains, floor, &mut self.frame, &mut self.program)?;
        self.scores.reset(self.relaxation.column_count(), rows);
        self.optimum.clear();
        Ok(self.program.row_count() > 0)
    }

    pub fn pass_on_bounds(&self, domains: &mut Domains) -> Pruned {
        for (column, (&slot, &bounds)) in
            self.relaxation.atoms.iter().zip(&self.program.bounds).enumerate()
        {
            if bounds != Interval::UNIT
                && let Some(bounds) = self.frame.to_model(column, bounds)
            {
                domains.learn(slot, bounds)?;
            }
        }
        Ok(())
    }

    fn bound_objective_first(&mut self, column: usize, domains: &Domains) -> Pruned {
        let limits = domains.meter.limits();
        self.start(Sweep::Both, domains);
        self.solve(Objective { column, sign: 1.0 }, limits)?;
        self.read_optimum(domains);
        self.remember(Sweep::Both, domains);
        self.bound_variables(limits)
    }

    /// After the objective, and ever more rarely while it is in vain.
    pub fn bound_variables(&mut self, limits: &Limits) -> Pruned {
        if !self.pause.is_on() {
            let has_paid = self.pursue(self.effort.patience_with_objective, limits)?;
            self.pause.record(has_paid, self.effort.longest_pause);
        }
        Ok(())
    }

    /// In a large program the vertices of the lower bounds tend to lie together, as do those of the
    /// upper, and the way from the ones to the others takes a pivot for every column.
    fn bound_each_side_in_turn(&mut self, domains: &Domains) -> Pruned {
        let own_rows = self.program.row_count();
        self.sweep(Sweep::Lower, self.effort.patience / 2, domains)?;
        self.program.truncate(own_rows);
        self.sweep(Sweep::Upper, self.effort.patience / 2, domains)
    }

    fn sweep(&mut self, sweep: Sweep, patience: i32, domains: &Domains) -> Pruned {
        self.start(sweep, domains);
        self.pursue(patience, domains.meter.limits())?;
        self.remember(sweep, domains);
        Ok(())
    }

    /// Sets the solver up, and lists the sweep's bounds.
    fn start(&mut self, sweep: Sweep, domains: &Domains) {
        match self.recent_bases[sweep as usize].nearest(domains.bounds()) {
            Some(basis) => self.solver.start_from(&mut self.program, basis),
            None => self.solver.start(&mut self.program),
        }
        self.list_bounds(sweep);
    }

    /// The same for both bounds, from a given basis.
    pub fn start_from(&mut self, basis: Option<&Basis>) {
        match basis {
            Some(basis) => self.solver.start_from(&mut self.program, basis),
            None => self.solver.start(&mut self.program),
        }
        self.list_bounds(Sweep::Both);
    }

    fn list_bounds(&mut self, sweep: Sweep) {
        self.objectives.clear();
        for &column in self.columns.iter().filter(|&&column| self.frame.is_worth_bounding(column)) {
            self.objectives.extend(sweep.signs().iter().map(|&sign| Objective { column, sign }));
        }
    }

    fn remember(&mut self, sweep: Sweep, domains: &Domains) {
        if let Some(basis) = self.solver.basis(&self.program) {
            self.recent_bases[sweep as usize].remember(domains.bounds(), basis);
        }
    }

    /// Solves for the listed bounds while that pays, and returns whether it ever did.
    fn pursue(&mut self, mut patience: i32, limits: &Limits) -> Result<bool, Infeasible> {
        let end = self.solver.counts().work + self.effort.most_work;
        let mut has_paid = false;
        while patience > 0
            && self.solver.counts().work < end
            && !limits.is_reached()
            && let Some(objective) = self.next_objective()
        {
            let before = self.program.bounds[objective.column].width();
            self.solve(objective, limits)?;
            let is_useful = before - self.program.bounds[objective.column].width() > USEFUL_MOVE;
            patience = patience.saturating_add(if is_useful { 2 } else { -1 });
            has_paid |= is_useful;
        }
        Ok(has_paid)
    }

    pub fn solve(&mut self, objective: Objective, limits: &Limits) -> Pruned {
        let Self { relaxation, program, solver, effort, .. } = self;
        let is_objective = Some(objective.column) == relaxation.objective_column;
        let cut_tolerance =
            if is_objective { effort.objective_tolerance } else { effort.cut_tolerance };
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

    pub fn read_optimum(&mut self, domains: &Domains) {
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
