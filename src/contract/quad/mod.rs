//! Quad (Lebbah et al., 6.1): bound each variable over a linear relaxation of the whole system.

mod blame;
mod curve;
mod describe;
mod envelope;
mod frame;
mod relaxation;
#[cfg(test)]
mod tests;

pub(crate) use relaxation::Relaxation;

use super::Contractor;
use crate::eval::{Domains, Pruned};
use crate::interval::Interval;
use crate::limits::Limits;
use crate::lp::{Objective, Program, Tightener};
use blame::Blame;
use frame::Frame;

/// One call stops after this much work, so that a time limit is noticed.
const MAX_WORK: u64 = 100_000_000;
/// The cost's own bound is worth nearly every envelope row.
const COST_TOLERANCE: f64 = 1e-3;
/// A bound that moves by less than this, of a width of 2, was not worth its program.
const USEFUL_MOVE: f64 = 0.1;

/// How hard Quad tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Every bound, and every envelope row.
    AsPublished,
    /// The bounds and the rows that are likely to matter.
    Thrifty,
    /// As `Thrifty`, but products are only bounded.
    WithoutEnvelopes,
}

impl Effort {
    /// Envelope rows that are violated by less are left out.
    fn tolerance(self) -> f64 {
        match self {
            Self::AsPublished => 1e-5,
            Self::Thrifty => 0.12,
            Self::WithoutEnvelopes => f64::INFINITY,
        }
    }

    /// A bound that a feasible point comes this close to is not worth a program.
    fn reach(self) -> f64 {
        if self == Self::AsPublished { 1e-3 } else { 0.15 }
    }

    /// How many programs may be in vain; each useful one earns two more.
    fn patience(self, has_cost: bool) -> i32 {
        match self {
            Self::AsPublished => i32::MAX,
            _ if has_cost => 2,
            _ => 8,
        }
    }
}

pub(crate) struct Quad<'a> {
    relaxation: &'a Relaxation,
    pub effort: Effort,
    frame: Frame,
    program: Program,
    pub tightener: Tightener<'a>,
    /// The bounds that are still worth a program.
    objectives: Vec<Objective>,
    blame: Blame,
    /// The relaxation's cheapest point in the last box; empty without one.
    pub candidate: Vec<f64>,
}

impl<'a> Quad<'a> {
    pub fn new(relaxation: &'a Relaxation, use_minilp: bool) -> Self {
        let columns = relaxation.column_count();
        Self {
            relaxation,
            effort: Effort::Thrifty,
            frame: Frame::default(),
            program: Program::default(),
            tightener: Tightener::new(columns, &relaxation.cuts, use_minilp),
            objectives: Vec::new(),
            blame: Blame::default(),
            candidate: Vec::new(),
        }
    }

    /// Each variable's share of the blame for the last relaxation's weakness.
    pub fn blame(&self, domains: &Domains) -> Vec<f64> {
        self.blame.by_variable(self.relaxation, domains)
    }

    fn tighten(&mut self, domains: &mut Domains) -> Pruned {
        let relaxation = self.relaxation;
        let polynomial_rows = relaxation.build(domains, &mut self.frame, &mut self.program)?;
        self.blame.reset(relaxation.column_count(), polynomial_rows);
        self.candidate.clear();
        if self.program.row_count() == 0 {
            return Ok(());
        }
        self.tightener.start(&mut self.program);
        self.objectives.clear();
        let variables =
            (0..relaxation.variable_count).filter(|&column| self.frame.is_worth_bounding(column));
        self.objectives.extend(
            variables.flat_map(|column| [1.0, -1.0].map(|sign| Objective { column, sign })),
        );

        let limit = self.tightener.work() + MAX_WORK;
        if let Some(column) = relaxation.cost_column {
            self.solve(Objective { column, sign: 1.0 }, domains.meter.limits())?;
            self.read_candidate(domains);
        }
        let mut patience = self.effort.patience(relaxation.cost_column.is_some());
        while patience > 0
            && self.tightener.work() < limit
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
        let Self { relaxation, program, tightener, effort, .. } = self;
        let is_cost = Some(objective.column) == relaxation.cost_column;
        let tolerance =
            effort.tolerance().min(if is_cost { COST_TOLERANCE } else { f64::INFINITY });
        let is_feasible =
            tightener.tighten(program, objective, relaxation.atoms.len(), tolerance, limits)?;
        self.blame.record(relaxation, program, tightener, is_cost);
        if is_feasible {
            self.objectives.retain(|&other| {
                distance(other, tightener.point(), &program.bounds) > effort.reach()
            });
        }
        Ok(())
    }

    fn read_candidate(&mut self, domains: &Domains) {
        self.candidate.extend(domains.bounds().iter().map(|bound| bound.midpoint()));
        for (column, &t) in
            self.tightener.point().iter().enumerate().take(self.relaxation.variable_count)
        {
            if let Some(x) = self.frame.to_model(column, Interval::point(t.clamp(-1.0, 1.0))) {
                self.candidate[self.relaxation.atoms[column]] = x.midpoint();
            }
        }
    }

    /// The bound nearest to the last vertex, which is likely the fewest pivots away.
    fn next_objective(&mut self) -> Option<Objective> {
        let (point, bounds) = (self.tightener.point(), &self.program.bounds);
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
    fn contract(&mut self, domains: &mut Domains) -> Pruned {
        domains.evaluate()?;
        let before = self.tightener.work();
        let outcome = self.tighten(domains);
        domains.meter.add(self.tightener.work() - before + self.relaxation.build_cost());
        outcome
    }
}
