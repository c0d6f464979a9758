//! Quad (Lebbah et al., 6.1): bound each variable over a linear relaxation of the whole system.

mod curve;
mod describe;
mod envelope;
mod relaxation;
#[cfg(test)]
mod tests;

pub(crate) use relaxation::Relaxation;

use super::Contractor;
use crate::eval::{Domains, Pruned};
use crate::interval::Interval;
use crate::lp::{Objective, Program, Tightener};
use relaxation::Frame;

pub(crate) struct Quad<'a> {
    relaxation: &'a Relaxation,
    frame: Frame,
    /// Envelope rows that are violated by less are left out.
    pub tolerance: f64,
    program: Program,
    pub tightener: Tightener<'a>,
    objectives: Vec<Objective>,
    /// A bound that a feasible point comes this close to is not worth a program.
    reach: f64,
    influence: Vec<f64>,
    /// How much of the relaxation's weakness each atom is to blame for, in the last box.
    blame: Vec<f64>,
    /// The relaxation's cheapest point in the last box, when there is a cost.
    pub candidate: Vec<f64>,
}

impl<'a> Quad<'a> {
    /// `as_published` keeps to the paper: tangents at the bounds only, and every bound pursued.
    pub fn new(relaxation: &'a Relaxation, use_minilp: bool, as_published: bool) -> Self {
        let columns = relaxation.column_count();
        Self {
            relaxation,
            frame: Frame::default(),
            tolerance: if as_published { 1e-5 } else { knob!(CTOL, 0.05) },
            program: Program::default(),
            tightener: Tightener::new(columns, &relaxation.cuts, use_minilp),
            objectives: Vec::new(),
            reach: if as_published { 1e-3 } else { knob!(REACH, 0.1) },
            influence: vec![0.0; columns],
            blame: vec![0.0; columns],
            candidate: Vec::new(),
        }
    }

    /// Adds to `scores` each variable's share of the blame for the last relaxation's weakness.
    pub fn add_blame(&mut self, domains: &Domains, scores: &mut [f64]) {
        self.relaxation.trace_blame(domains, &self.frame, &mut self.blame, scores);
    }

    fn solve(&mut self, objective: Objective, model_rows: usize) -> Pruned {
        let Self { relaxation, program, tightener, .. } = self;
        let is_cost = Some(objective.column) == relaxation.cost_column;
        let tolerance = if is_cost { self.tolerance.min(knob!(OTOL, 1e-3)) } else { self.tolerance };
        let is_feasible = tightener.tighten(program, objective, relaxation.atoms.len(), tolerance)?;
        tightener.add_influence(program, model_rows, &mut self.influence);
        let mut weight = if is_cost { knob!(COSTW, 10.0) } else { 1.0 };
        if knob!(BERR, 10.0) > 0.0 {
            let t = tightener.point();
            for (index, &(a, b)) in relaxation.factors.iter().enumerate() {
                let c = relaxation.atoms.len() + index;
                self.influence[c] *= knob!(BERR, 10.0) * (t[c] - t[a] * t[b]).abs() + 1.0;
            }
        }
        if knob!(BNORM, 0.0) > 0.0 {
            weight /= self.influence[relaxation.atoms.len()..].iter().map(|x| x.abs()).sum::<f64>() + knob!(BNORM, 0.0);
        }
        for (blame, influence) in self.blame.iter_mut().zip(&mut self.influence) {
            *blame += weight * std::mem::take(influence).abs();
        }
        if is_feasible {
            let point = tightener.point();
            self.objectives.retain(|&other| distance(other, point, &program.bounds) > self.reach);
        }
        Ok(())
    }

    fn tighten(&mut self, domains: &mut Domains) -> Pruned {
        let relaxation = self.relaxation;
        self.blame.fill(0.0);
        self.candidate.clear();
        let model_rows = relaxation.build(domains, &mut self.frame, &mut self.program)?;
        if self.program.row_count() == 0 {
            return Ok(());
        }
        self.tightener.start(&mut self.program);
        self.objectives.clear();
        let variables = (0..relaxation.variable_count).filter(|&column| self.frame.is_worth_bounding(column));
        self.objectives.extend(variables.flat_map(|column| [1.0, -1.0].map(|sign| Objective { column, sign })));

        if let Some(column) = relaxation.cost_column {
            self.solve(Objective { column, sign: 1.0 }, model_rows)?;
            self.candidate.extend(domains.bounds().iter().map(|bound| bound.midpoint()));
            for (column, &t) in self.tightener.point().iter().enumerate().take(relaxation.variable_count) {
                if let Some(x) = self.frame.to_model(column, Interval::point(t.clamp(-1.0, 1.0))) {
                    self.candidate[relaxation.atoms[column]] = x.midpoint();
                }
            }
        }
        let mut patience = if self.reach < 0.01 { f64::INFINITY } else if relaxation.cost_column.is_some() { knob!(OGIVEUP, 2.0) } else { knob!(GIVEUP, 8.0) };
        let limit = self.tightener.work() + 200_000_000;
        while let Some(objective) = self.next_objective().filter(|_| self.tightener.work() < limit) {
            let before = self.program.bounds[objective.column].width();
            self.solve(objective, model_rows)?;
            let has_gained = before - self.program.bounds[objective.column].width() > knob!(USEFUL, 0.1);
            patience += if has_gained { knob!(BONUS, 2.0) } else { -1.0 };
            if patience <= 0.0 {
                break;
            }
        }
        for (column, &slot) in relaxation.atoms.iter().enumerate() {
            let bounds = self.program.bounds[column];
            if let Some(bounds) = self.frame.to_model(column, bounds).filter(|_| bounds != Interval::UNIT) {
                domains.learn(slot, bounds)?;
            }
        }
        Ok(())
    }

    /// The bound nearest to the last vertex, which is likely the fewest pivots away.
    fn next_objective(&mut self) -> Option<Objective> {
        let (point, bounds) = (self.tightener.point(), &self.program.bounds);
        let distances = self.objectives.iter().map(|&objective| knob!(ORDER, 1.0) * distance(objective, point, bounds));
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
        domains.work += self.tightener.work() - before + self.relaxation.build_cost();
        outcome
    }
}
