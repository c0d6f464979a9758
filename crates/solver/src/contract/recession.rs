//! Bounds for unbounded variables, from the linear rows that they are in together.
//!
//! The safe bound needs bounded columns, so the rows are first loosened until a known point satisfies
//! them, and the open sides are closed far from it. What is left is convex and holds that point. If it
//! is proved not to reach any of the closed sides, it has no point beyond them either.

use qmod_interval::{Infeasible, Interval, Pruned};
use qmod_linear::lp::{LpCounts, NoCuts, Objective, Program, Request, SafeSolver, SparseSimplex};

use super::pause::Pause;
use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::Domains;
use crate::relax::{Cutting, Relaxation};
use crate::tuning::contract::recession::*;

const HALFWAY: f64 = 0.5;

pub(crate) static RECESSION: Stage = Stage { name: "recession", build };

struct Recession<'a> {
    relaxation: &'a Relaxation,
    cutting: &'a Cutting,
    solver: SafeSolver,
    pause: Pause,
    had_cutoff: bool,
}

/// An unbounded column, which is `origin + radius * t` in the program.
#[derive(Clone, Copy)]
struct Open {
    column: usize,
    domain: Interval,
    origin: f64,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let relaxation = parts.relaxations.linear.as_ref()?;
    let solver = SafeSolver::new(Box::new(SparseSimplex::new(NoCuts)));
    Some(Box::new(Recession {
        relaxation,
        cutting: relaxation.cutting.as_ref()?,
        solver,
        pause: Pause::default(),
        had_cutoff: false,
    }))
}

impl Recession<'_> {
    /// Returns whether it has bounded anything.
    fn close(&mut self, domains: &mut Domains) -> Result<bool, Infeasible> {
        let open_column = |column: usize| {
            let domain = self.cutting.columns.range(column, domains);
            let origin =
                [domain.lo, domain.hi].into_iter().find(|end| end.is_finite()).unwrap_or(0.0);
            (!domain.is_bounded()).then_some(Open { column, domain, origin })
        };
        let mut open: Vec<_> = (0..self.cutting.columns.len()).filter_map(open_column).collect();
        for _ in 0..MAX_ATTEMPTS {
            let Some((mut program, radius)) = self.program(&open, domains) else { break };
            let is_closed = self.tighten(&mut program, &open, domains);
            if is_closed.contains(&false) {
                let mut is_closed = is_closed.into_iter();
                open.retain(|_| is_closed.next() == Some(true));
                continue;
            }
            let mut has_bounded = false;
            for (Open { column, origin, .. }, t) in open.iter().zip(&program.bounds) {
                if let Some(&slot) = self.relaxation.atoms.get(*column) {
                    domains.narrow(slot, Interval::point(*origin) + t.scaled(radius))?;
                    has_bounded = true;
                }
            }
            return Ok(has_bounded);
        }
        Ok(false)
    }

    /// The loosened rows over the open columns, and their common radius. Their coefficients are only
    /// enclosed, but the argument holds for the true ones.
    fn program(&self, open: &[Open], domains: &mut Domains) -> Option<(Program, f64)> {
        let mut rows = Vec::new();
        let tangents = self.cutting.tangents.far_out(&self.cutting.columns, domains);
        for row in self.cutting.rows.iter().chain(&tangents) {
            let (mut entries, mut range) = (Vec::new(), row.range);
            for &(column, coefficient) in &row.entries {
                let at = open.binary_search_by_key(&column, |open| open.column).ok();
                entries.extend(at.map(|at| (at, coefficient)));
                let fixed = at.map(|at| Interval::point(open[at].origin));
                range = range
                    - coefficient
                        * fixed.unwrap_or_else(|| self.cutting.columns.range(column, domains));
            }
            domains.meter.add(30 * row.entries.len() as u64);
            if !entries.is_empty() && range != Interval::ENTIRE {
                rows.push((entries, range.hull(Interval::ZERO)));
            }
        }
        let reaches = rows.iter().flat_map(|(entries, range)| {
            let size: f64 = entries.iter().map(|entry| entry.1.magnitude()).sum();
            [range.lo, range.hi].map(|end| end.abs() / size)
        });
        let radius = REACH * reaches.filter(|reach| reach.is_finite()).fold(1.0, f64::max);
        let side = |end: f64, open: f64| if end.is_finite() { 0.0 } else { open };
        let bounds: Vec<_> = open
            .iter()
            .map(|open| Interval::new(side(open.domain.lo, -1.0), side(open.domain.hi, 1.0)))
            .collect();
        let mut program = Program::default();
        program.reset(&bounds);
        for (entries, range) in rows {
            let errors = entries.iter().map(|entry| entry.1.centred().1);
            let range = errors.fold(range.div(Interval::point(radius)), Interval::widened);
            let entries: Vec<_> =
                entries.iter().map(|entry| (entry.0, entry.1.midpoint())).collect();
            program.add_row(&entries, range);
        }
        (program.row_count() > 0 && radius.is_finite()).then_some((program, radius))
    }

    /// For each column, whether it is proved to stay clear of its closed sides.
    fn tighten(
        &mut self,
        program: &mut Program,
        open: &[Open],
        domains: &mut Domains,
    ) -> Vec<bool> {
        let before = self.solver.counts().work;
        let mut is_closed = vec![true; open.len()];
        self.solver.start(program);
        for column in 0..open.len() {
            for sign in [1.0, -1.0] {
                let reach = |bounds: &[Interval]| {
                    if sign > 0.0 { -bounds[column].lo } else { bounds[column].hi }
                };
                if is_closed[column] && reach(&program.bounds) > HALFWAY {
                    let request = Request {
                        objective: Objective { column, sign },
                        cut_tolerance: f64::INFINITY,
                        limits: domains.meter.limits(),
                    };
                    let is_solved = !request.limits.is_reached()
                        && self.solver.tighten(program, request, 0) == Ok(true);
                    is_closed[column] = is_solved && reach(&program.bounds) <= HALFWAY;
                    for (is_closed, t) in is_closed.iter_mut().zip(self.solver.point()) {
                        *is_closed &= t.abs() <= HALFWAY;
                    }
                }
            }
        }
        domains.meter.add(self.solver.counts().work - before);
        is_closed
    }
}

impl Contractor for Recession<'_> {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        let is_bounded = self.relaxation.atoms.iter().all(|&slot| domains.value(slot).is_bounded());
        // A cutoff may bound what was not bounded without one.
        let has_cutoff =
            domains.tape.objective.is_some_and(|slot| domains.value(slot).hi.is_finite());
        if std::mem::replace(&mut self.had_cutoff, has_cutoff) != has_cutoff {
            self.pause = Pause::default();
        }
        if !is_bounded && !self.pause.is_on() {
            let has_paid = self.close(domains)?;
            self.pause.record(has_paid, LONGEST_PAUSE);
        }
        Ok(())
    }

    fn lp_counts(&self) -> LpCounts {
        self.solver.counts()
    }
}
