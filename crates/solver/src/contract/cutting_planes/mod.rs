//! The lower bound of branch and bound: the objective's least value over the linear relaxation, with
//! cuts added while they raise it. Quad then bounds the variables over the same program.
//!
//! A box hands its last basis and its binding cuts on to its parts, and advises where to split it.

mod integer_cuts;
mod probing;
mod pseudocosts;
mod rounds;
mod strong_branching;

use std::sync::Arc;

use qmod_interval::{Interval, Pruned};
use qmod_linear::lp::{LpCounts, Objective};

use self::pseudocosts::Pseudocosts;
use super::pause::Pause;
use super::quad::{self, Quad};
use super::warm_start::{NamedCut, WarmStart};
use super::{Advice, Contractor, Parts, Stage, Workspace};
use crate::eval::{Domains, Slot};
use crate::relax::{Cut, Cutting, Site};
use crate::tuning::contract::cutting_planes::*;

/// Names of cuts begin here, after those of the relaxation's own rows.
const FIRST_CUT_NAME: u32 = 1 << 30;

pub(crate) static CUTTING_PLANES: Stage = Stage { name: "quad", build };

struct CuttingPlanes<'a> {
    quad: Quad<'a>,
    cutting: &'a Cutting,
    objective: Objective,
    /// The integer variables' columns.
    integers: Vec<usize>,
    /// The cuts in the program, each with its row.
    cuts: Vec<(usize, Arc<NamedCut>)>,
    next_name: u32,
    /// The columns at the relaxation's optimum, in the model's coordinates; empty without one.
    values: Vec<f64>,
    pseudocosts: Pseudocosts,
    /// A new incumbent, at which the next relaxation gets tangents.
    expansion_point: Option<Vec<Interval>>,
    /// From rounds of cuts.
    pause: Pause,
    /// The work of finding cuts, since it was last charged.
    work: u64,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let (relaxation, tape) = (parts.relaxations.linear.as_ref()?, &parts.system.tape);
    let is_integer = |&column: &usize| tape.is_integer(relaxation.atoms[column]);
    Some(Box::new(CuttingPlanes {
        cutting: relaxation.cutting.as_ref()?,
        quad: quad::for_optima(parts)?,
        objective: Objective { column: relaxation.objective_column?, sign: 1.0 },
        integers: (0..relaxation.variable_count).filter(is_integer).collect(),
        cuts: Vec::new(),
        next_name: 0,
        values: Vec::new(),
        pseudocosts: Pseudocosts::new(relaxation.variable_count),
        expansion_point: None,
        pause: Pause::default(),
        work: 0,
    }))
}

impl CuttingPlanes<'_> {
    fn bound(&mut self, domains: &mut Domains, warm_start: &mut WarmStart) -> Pruned {
        let range = domains.value(self.slot(self.objective.column));
        let last = warm_start.cost.unwrap_or(range.lo).min(range.lo);
        let expansion_point = self.expansion_point.take();
        self.values.clear();
        self.cuts.clear();
        if !self.quad.prepare(domains, last - FLOOR_MARGIN * (range.hi - last))? {
            return Ok(());
        }
        for cut in &warm_start.binding {
            self.add(cut.clone());
        }
        if let Some(point) = expansion_point {
            self.add_tangents_at(&point, domains);
        }
        self.quad.start_from(warm_start.basis.as_deref());
        let outcome = self.solve(domains);
        if let Some(branched) = warm_start.branched.take() {
            let cost = if outcome.is_ok() { self.cost() } else { Some(range.hi) };
            self.pseudocosts.learn_from(branched, domains.value(self.slot(branched.column)), cost);
        }
        outcome?;
        self.cut_in_rounds(domains, warm_start)?;
        self.save_warm_start(warm_start);
        self.quad.read_optimum(domains);
        if self.is_whole() {
            self.quad.bound_variables(domains.meter.limits())?;
        }
        self.quad.pass_on_bounds(domains)
    }

    fn slot(&self, column: usize) -> Slot {
        self.quad.relaxation.atoms[column]
    }

    fn cost(&self) -> Option<f64> {
        self.values.get(self.objective.column).copied().filter(|cost| cost.is_finite())
    }

    fn cutoff(&self, domains: &Domains) -> f64 {
        domains.value(self.slot(self.objective.column)).hi
    }

    /// The integer variables that are not whole at the relaxation's optimum.
    fn fractional(&self) -> impl Iterator<Item = usize> {
        self.integers.iter().copied().filter(|&column| self.is_fractional(column))
    }

    fn is_fractional(&self, column: usize) -> bool {
        self.values.get(column).is_some_and(|x| (x - x.round()).abs() > WHOLE)
    }

    fn is_whole(&self) -> bool {
        self.fractional().next().is_none()
    }

    fn solve(&mut self, domains: &Domains) -> Pruned {
        self.quad.solve(self.objective, domains.meter.limits())?;
        self.cutting.columns.read(self.quad.solver.point(), &self.quad.frame, &mut self.values);
        self.work += 8 * self.values.len() as u64;
        Ok(())
    }

    fn name(&mut self, cut: Cut) -> Arc<NamedCut> {
        self.next_name = (self.next_name + 1) % FIRST_CUT_NAME;
        Arc::new(NamedCut { name: FIRST_CUT_NAME + self.next_name, cut })
    }

    fn add(&mut self, named: Arc<NamedCut>) {
        let Quad { frame, program, .. } = &mut self.quad;
        let mut entries = Vec::new();
        let range = self.cutting.columns.expand(&named.cut, frame, &mut entries);
        self.work += 80 + 15 * entries.len() as u64;
        program.name_rows_from(named.name as usize);
        if program.add_row(&entries, range) {
            self.cuts.push((program.row_count() - 1, named));
        }
    }

    fn add_tangents(&mut self, values: &[f64], domains: &Domains, tolerance: Option<f64>) {
        let Cutting { columns, tangents, .. } = self.cutting;
        let (cuts, work) =
            tangents.find(&Site { columns, domains, frame: &self.quad.frame, values, tolerance });
        self.work += work;
        for cut in cuts {
            let named = self.name(cut);
            self.add(named);
        }
    }

    /// At a local optimum of a convex problem, they bound the objective exactly.
    fn add_tangents_at(&mut self, point: &[Interval], domains: &Domains) {
        let values = domains.tape.values_over(point, domains.meter.limits());
        let mut values: Vec<_> =
            self.quad.relaxation.atoms.iter().map(|&slot| values[slot].midpoint()).collect();
        values.resize(self.cutting.columns.len(), 0.0);
        self.work += domains.pass_work();
        self.add_tangents(&values, domains, None);
    }

    fn save_warm_start(&mut self, warm_start: &mut WarmStart) {
        let Quad { program, solver, .. } = &self.quad;
        let binding =
            self.cuts.iter().filter(|(row, _)| program.slack(*row, solver.point()) < BINDING);
        warm_start.binding = binding.map(|(_, named)| named.clone()).collect();
        warm_start.basis = solver.basis(program).map(Arc::new);
        warm_start.cost = self.cost();
    }

    fn charged<T>(
        &mut self,
        domains: &mut Domains,
        job: impl FnOnce(&mut Self, &mut Domains) -> T,
    ) -> T {
        let before = self.quad.solver.counts().work;
        let result = job(self, domains);
        domains.meter.add(self.quad.solver.counts().work - before + std::mem::take(&mut self.work));
        result
    }
}

impl Contractor for CuttingPlanes<'_> {
    fn contract(&mut self, Workspace { domains, warm_start, .. }: &mut Workspace) -> Pruned {
        domains.evaluate()?;
        self.work += self.quad.relaxation.build_work();
        self.charged(domains, |this, domains| this.bound(domains, warm_start))
    }

    fn hear_of(&mut self, incumbent: &[Interval]) {
        self.expansion_point = Some(incumbent.to_vec());
    }

    fn branching_scores(&self, domains: &Domains) -> Option<Vec<f64>> {
        self.quad.branching_scores(domains)
    }

    fn advise(&mut self, Workspace { domains, warm_start, .. }: &mut Workspace) -> Option<Advice> {
        self.charged(domains, |this, domains| this.choose_integer(domains, warm_start))
    }

    fn relaxed_optimum(&self) -> Option<&[f64]> {
        self.quad.relaxed_optimum()
    }

    fn lp_counts(&self) -> LpCounts {
        self.quad.lp_counts()
    }
}
