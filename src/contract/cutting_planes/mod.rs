//! The lower bound of branch and bound: the objective's least value over the linear relaxation, with
//! cuts added while they raise it. Quad then bounds the variables over the same program.
//!
//! A box hands its last basis and its binding cuts on to its parts, and advises where to split it.

mod integer_cuts;
mod probing;
mod pseudocosts;
mod strong_branching;

use std::sync::Arc;

use self::pseudocosts::{Branched, Pseudocosts};
use super::quad::{self, Quad};
use super::{Advice, Contractor, Parts, Stage, Workspace};
use crate::eval::{Domains, Infeasible, Pruned, Slot};
use crate::interval::Interval;
use crate::lp::{Basis, LpCounts, Objective};
use crate::relax::{Cut, Cutting, Site};

/// Names of cuts begin here, after those of the relaxation's own rows.
const FIRST_CUT_NAME: u32 = 1 << 30;
/// A value this near to a whole number counts as one.
const WHOLE: f64 = 1e-6;

pub(crate) static CUTTING_PLANES: Stage = Stage { name: "quad", build };

/// A cut, with the name by which a basis knows it.
struct Named {
    name: u32,
    cut: Cut,
}

/// What a box leaves to its parts, and to a later round on itself. Its cuts hold at every point of
/// that box that may be an optimiser; the rest are hints.
#[derive(Clone, Default)]
pub(crate) struct Legacy {
    basis: Option<Arc<Basis>>,
    binding: Vec<Arc<Named>>,
    /// Cuts that took work to find, and may come to bind again.
    pool: Arc<[Arc<Named>]>,
    /// The least cost over the relaxation.
    cost: Option<f64>,
    branched: Option<Branched>,
    /// Whether it comes from a larger box.
    is_inherited: bool,
    has_probed: bool,
    pub point: Option<Vec<f64>>,
}

impl Legacy {
    pub fn is_from_integer_split(&self) -> bool {
        self.branched.is_some()
    }
}

struct CuttingPlanes<'a> {
    quad: Quad<'a>,
    cutting: &'a Cutting,
    objective: Objective,
    /// The integer variables' columns.
    integers: Vec<usize>,
    /// The cuts in the program, each with its row.
    cuts: Vec<(usize, Arc<Named>)>,
    next_name: u32,
    /// The columns at the relaxation's optimum, in the model's coordinates; empty without one.
    values: Vec<f64>,
    gaps: Vec<f64>,
    pseudocosts: Pseudocosts,
    /// The work of finding cuts, since it was last charged.
    work: u64,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let (relaxation, tape) = (parts.relaxation?, &parts.system.tape);
    let is_integer = |&column: &usize| tape.is_integer(relaxation.atoms[column]);
    Some(Box::new(CuttingPlanes {
        quad: quad::for_optima(parts)?,
        cutting: relaxation.cutting.as_ref()?,
        objective: Objective { column: relaxation.objective_column?, sign: 1.0 },
        integers: (0..relaxation.variable_count).filter(is_integer).collect(),
        cuts: Vec::new(),
        next_name: 0,
        values: Vec::new(),
        gaps: Vec::new(),
        pseudocosts: Pseudocosts::new(relaxation.variable_count),
        work: 0,
    }))
}

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    use std::sync::OnceLock;
    static ALL: OnceLock<Vec<(String, f64)>> = OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::var("T")
            .unwrap_or_default()
            .split(',')
            .filter_map(|p| {
                let (a, b) = p.split_once('=')?;
                Some((a.to_owned(), b.parse().ok()?))
            })
            .collect()
    });
    all.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}

impl CuttingPlanes<'_> {
    fn bound(
        &mut self,
        domains: &mut Domains,
        legacy: &mut Legacy,
        anchor: Option<Vec<Interval>>,
    ) -> Pruned {
        let range = domains.value(self.slot(self.objective.column));
        // A column that began at a bound from elsewhere would hide the relaxation's own optimum.
        let last = legacy.cost.unwrap_or(range.lo).min(range.lo);
        self.values.clear();
        if !self.quad.prepare(domains, last - 0.1 * (range.hi - last))? {
            return Ok(());
        }
        self.cuts.clear();
        for cut in &legacy.binding {
            self.add(cut.clone());
        }
        if let Some(anchor) = anchor {
            self.add_tangents_at(&anchor, domains);
        }
        self.quad.start_from(legacy.basis.as_deref());
        let branched = legacy.branched.take();
        let outcome = self.solve(domains);
        if let Some(branched) = branched {
            let cost = if outcome.is_ok() { self.cost() } else { Some(range.hi) };
            self.pseudocosts.learn_from(branched, domains.value(self.slot(branched.column)), cost);
        }
        outcome?;
        let mut implications = Vec::new();
        if !legacy.is_inherited
            && !legacy.has_probed
            && self.fractional().next().is_some()
            && tune("probe", 1.0) > 0.0
        {
            legacy.has_probed = true;
            implications = self.probe(domains)?;
        }
        self.add_cuts(domains, legacy, implications)?;
        self.bequeath(legacy);
        self.quad.read_optimum(domains);
        let Quad { relaxation, program, frame, solver, scores, .. } = &self.quad;
        self.gaps = crate::relax::gaps(
            relaxation,
            (program, frame),
            solver,
            &self.values,
            domains,
            scores.polynomial_rows,
        );
        self.gaps.iter_mut().for_each(|gap| *gap *= frame.radii[self.objective.column]);
        if self.fractional().next().is_none() || !legacy.is_inherited && tune("rootobbt", 1.0) > 0.0
        {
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

    /// The integer variables that are not whole at the relaxation's optimum.
    fn fractional(&self) -> impl Iterator<Item = usize> {
        self.integers.iter().copied().filter(|&column| self.is_fractional(column))
    }

    fn is_fractional(&self, column: usize) -> bool {
        self.values.get(column).is_some_and(|x| (x - x.round()).abs() > WHOLE)
    }

    fn solve(&mut self, domains: &Domains) -> Pruned {
        self.quad.solve(self.objective, domains.meter.limits())?;
        self.cutting.columns.read(self.quad.solver.point(), &self.quad.frame, &mut self.values);
        self.work += 8 * self.values.len() as u64;
        Ok(())
    }

    fn name(&mut self, cut: Cut) -> Arc<Named> {
        self.next_name = (self.next_name + 1) % FIRST_CUT_NAME;
        Arc::new(Named { name: FIRST_CUT_NAME + self.next_name, cut })
    }

    fn add(&mut self, named: Arc<Named>) {
        let Quad { frame, program, .. } = &mut self.quad;
        let mut entries = Vec::new();
        let range = self.cutting.columns.expand(&named.cut, frame, &mut entries);
        self.work += 50 + 10 * entries.len() as u64;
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
        let values = domains.tape.values_over(point);
        let mut values: Vec<_> =
            self.quad.relaxation.atoms.iter().map(|&slot| values[slot].midpoint()).collect();
        values.resize(self.cutting.columns.len(), 0.0);
        self.work += domains.pass_work();
        self.add_tangents(&values, domains, None);
    }

    /// Goes on in rounds while they close enough of the gap.
    fn add_cuts(
        &mut self,
        domains: &Domains,
        legacy: &mut Legacy,
        mut implications: Vec<Arc<Named>>,
    ) -> Pruned {
        let cutoff = domains.value(self.slot(self.objective.column)).hi;
        let (first, mut stalls) = (self.cost(), 0);
        let mut found = Vec::new();
        let is_root = !legacy.is_inherited;
        let rounds = if is_root { tune("rootrounds", 30.0) } else { tune("rounds", 10.0) } as usize;
        for _ in 0..rounds {
            let (Some(cost), rows) = (self.cost(), self.quad.program.row_count()) else { break };
            let is_whole = self.fractional().next().is_none();
            let values = std::mem::take(&mut self.values);
            self.add_tangents(
                &values,
                domains,
                Some(if is_whole { tune("tolw", 1e-7) } else { tune("tol", 1e-5) }),
            );
            self.work += 5 * implications.len() as u64;
            found.extend(
                implications
                    .extract_if(.., |named| named.cut.violation(&values, &self.quad.frame) > 1e-3),
            );
            for named in legacy.pool.iter().chain(&found) {
                self.work += 2 * named.cut.len() as u64;
                if named.cut.violation(&values, &self.quad.frame) > tune("pooltol", 1e-4) {
                    self.add(named.clone());
                }
            }
            self.values = values;
            if is_root && !is_whole && tune("gomory", 1.0) > 0.0 {
                found.extend(self.add_integer_cuts(domains));
            }
            if self.quad.program.row_count() == rows || domains.meter.limits().is_reached() {
                break;
            }
            self.solve(domains)?;
            let now = self.cost().unwrap_or(cost);
            let worth = if is_root {
                (tune("rootgain", 0.02) * (now - first.unwrap_or(now))).min(0.05 * (cutoff - cost))
            } else {
                tune("gain", 0.1) * (cutoff - cost)
            };
            stalls = if now - cost > worth { 0 } else { stalls + 1 };
            if stalls
                >= if is_root {
                    3
                } else if is_whole {
                    tune("stallw", 2.0) as usize
                } else {
                    1
                }
            {
                break;
            }
        }
        if !found.is_empty() {
            legacy.pool = legacy.pool.iter().cloned().chain(found).collect();
        }
        Ok(())
    }

    fn bequeath(&mut self, legacy: &mut Legacy) {
        let Quad { program, solver, .. } = &self.quad;
        let binding = self
            .cuts
            .iter()
            .filter(|(row, _)| program.slack(*row, solver.point()) < tune("bind", 1e-8));
        legacy.binding = binding.map(|(_, named)| named.clone()).collect();
        legacy.basis = solver.basis(program).map(Arc::new);
        legacy.cost = self.cost();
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
    fn contract(&mut self, Workspace { domains, legacy, anchor, .. }: &mut Workspace) -> Pruned {
        domains.evaluate()?;
        self.work += self.quad.relaxation.build_work();
        self.charged::<Result<(), Infeasible>>(domains, |this, domains| {
            this.bound(domains, legacy, anchor.take())
        })
    }

    fn branching_scores(&self, domains: &Domains) -> Option<Vec<f64>> {
        let mut scores = self.quad.branching_scores(domains)?;
        let (total, gaps) = (scores.iter().sum::<f64>() + 0.3, self.gaps.iter().sum::<f64>());
        if gaps > 0.0 && gaps.is_finite() && !self.values.is_empty() {
            scores
                .iter_mut()
                .zip(&self.gaps)
                .for_each(|(score, gap)| *score += tune("gapw", 0.0) * total * gap / gaps);
        }
        Some(scores)
    }

    fn advise(&mut self, Workspace { domains, legacy, .. }: &mut Workspace) -> Option<Advice> {
        legacy.is_inherited = true;
        self.charged(domains, |this, domains| this.choose_integer(domains, legacy))
    }

    fn relaxed_optimum(&self) -> Option<&[f64]> {
        self.quad.relaxed_optimum()
    }

    fn lp_counts(&self) -> LpCounts {
        self.quad.lp_counts()
    }
}
