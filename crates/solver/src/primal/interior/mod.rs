//! A primal-dual interior-point method in plain doubles, with exact Hessians, inertia correction and
//! a filter, after Wächter and Biegler (2006). It has no restoration phase: it gives up instead.
//!
//! What comes out is only a candidate: it counts for nothing until it has been proved feasible.

mod problem;

use qmod_interval::Interval;
use qmod_linear::vector::largest;
use qmod_model::limits::Meter;

use self::problem::Problem;
use super::subproblem::Subproblem;
use crate::system::System;
use crate::tuning::primal::interior::*;

/// A bound of an unknown, or an inequality: `gap` is to stay positive.
#[derive(Clone, Copy)]
struct Barrier {
    /// The row of the Newton system.
    row: usize,
    /// For a bound, how the gap changes with the unknown.
    sign: f64,
    gap: f64,
    dual: f64,
}

#[derive(Clone)]
struct Iterate {
    x: Vec<f64>,
    multipliers: Vec<f64>,
    barriers: Vec<Barrier>,
    objective: f64,
    /// The constraints' values, with their slacks added.
    residuals: Vec<f64>,
}

/// Newton's step for the unknowns and then the multipliers, and for each barrier's gap and dual.
struct Step {
    direction: Vec<f64>,
    barriers: Vec<(f64, f64)>,
}

struct Solver<'a> {
    problem: Problem<'a>,
    /// The weight of the barriers.
    mu: f64,
    /// What was last added to the Hessian to make it convex.
    convexity: f64,
    filter: Vec<(f64, f64)>,
}

/// Moves `point` to a local optimum of the subproblem, or at least to a feasible point, and returns
/// its objective. `None` if it fails, or is clearly not heading below `upper_bound`.
pub(super) fn descend(
    system: &System,
    subproblem: &Subproblem,
    point: &mut [f64],
    upper_bound: f64,
    meter: &mut Meter,
) -> Option<f64> {
    let problem = Problem::new(system, subproblem, point, meter.limits())?;
    let mut solver = Solver { problem, mu: FIRST_BARRIER, convexity: 0.0, filter: Vec::new() };
    let end = solver.run(upper_bound, meter);
    let objective = end.and_then(|x| solver.problem.evaluate(&x, &mut Vec::new()));
    meter.add(solver.problem.work());
    point.copy_from_slice(&solver.problem.point);
    Some(objective? / solver.problem.objective_scale)
}

impl Iterate {
    /// What the filter compares: the infeasibility, and the objective with the barriers.
    fn merits(&self, mu: f64) -> (f64, f64) {
        let logs: f64 = self.barriers.iter().map(|barrier| barrier.gap.ln()).sum();
        (self.residuals.iter().map(|residual| residual.abs()).sum(), self.objective - mu * logs)
    }
}

impl Solver<'_> {
    fn run(&mut self, upper_bound: f64, meter: &Meter) -> Option<Vec<f64>> {
        let mut now = self.start()?;
        let (mut stalls, mut feasible) = (0, None);
        for _ in 0..MAX_ITERATIONS {
            let gradient = self.problem.differentiate(&now.multipliers);
            let infeasibility = largest(now.residuals.iter().copied());
            if infeasibility < 1e-7 {
                feasible = Some(now.x.clone());
            }
            let least = (1e-9 * now.objective.abs().min(1.0)).max(LEAST_BARRIER);
            while self.error(&now, &gradient).max(infeasibility) <= 10.0 * self.mu.max(1e-10) {
                let loss = 10.0 * self.mu * (10 + now.barriers.len()) as f64;
                if now.objective - loss > upper_bound * self.problem.objective_scale {
                    return None;
                }
                if self.mu <= least {
                    return Some(now.x);
                }
                self.mu = (0.1 * self.mu).min(self.mu.powf(1.5)).max(least);
                self.filter.clear();
            }
            let Some(step) = self.newton_step(&now, gradient) else { break };
            let Some((next, is_good)) = self.line_search(&now, &step) else { break };
            stalls = if is_good { 0 } else { stalls + 1 };
            now = next;
            if stalls >= MAX_STALLS || meter.limits().is_reached() {
                break;
            }
        }
        feasible
    }

    /// From a little inside the bounds.
    fn start(&mut self) -> Option<Iterate> {
        let (mut x, mut barriers, mut residuals) = (self.problem.start(), Vec::new(), Vec::new());
        for (row, (x, bound)) in x.iter_mut().zip(&self.problem.bounds).enumerate() {
            let Interval { lo, hi } = *bound;
            let margin = PUSH * bound.width().min(1.0);
            *x = x.max(lo + margin).min(hi - margin);
            for (sign, gap) in
                [(1.0, *x - lo), (-1.0, hi - *x)].into_iter().filter(|side| side.1.is_finite())
            {
                barriers.push(Barrier { row, sign, gap, dual: self.mu / gap });
            }
        }
        self.problem.evaluate(&x, &mut residuals)?;
        self.problem.equilibrate();
        let objective = self.problem.evaluate(&x, &mut residuals)?;
        let mut multipliers = vec![0.0; residuals.len()];
        for (index, residual) in residuals.iter_mut().enumerate() {
            if !self.problem.constraints[index].is_equation {
                let gap = (-*residual).max(PUSH).max(0.1 * *residual);
                (*residual, multipliers[index]) = (*residual + gap, self.mu / gap);
                barriers.push(Barrier {
                    row: x.len() + index,
                    sign: 0.0,
                    gap,
                    dual: self.mu / gap,
                });
            }
        }
        Some(Iterate { x, multipliers, barriers, objective, residuals })
    }

    /// How far the iterate is from stationary and from central.
    fn error(&self, now: &Iterate, gradient: &[f64]) -> f64 {
        let mut gradient = gradient.to_vec();
        for barrier in now.barriers.iter().filter(|barrier| barrier.row < now.x.len()) {
            gradient[barrier.row] -= barrier.sign * barrier.dual;
        }
        let size = largest(now.multipliers.iter().copied()).max(1.0);
        let centrality =
            largest(now.barriers.iter().map(|barrier| barrier.gap * barrier.dual - self.mu));
        centrality.max((largest(gradient) - 1e-7 * size) / size)
    }

    fn newton_step(&mut self, now: &Iterate, gradient: Vec<f64>) -> Option<Step> {
        let (unknowns, mu) = (now.x.len(), self.mu);
        let mut direction: Vec<_> =
            gradient.iter().chain(&now.residuals).map(|value| -value).collect();
        self.problem.assemble(&now.multipliers);
        for row in 0..direction.len() {
            let dual = -(DUAL_REGULARISATION * mu).max(LEAST_DUAL_REGULARISATION);
            self.problem.add_to_diagonal(row, if row < unknowns { REGULARISATION } else { dual });
        }
        for &Barrier { row, sign, gap, dual } in &now.barriers {
            let (curvature, pull) = if row < unknowns {
                (dual / gap, sign * mu / gap)
            } else {
                (-gap / dual, gap - mu / dual)
            };
            self.problem.add_to_diagonal(row, curvature);
            direction[row] += pull;
        }
        let mut added = 0.0;
        while !self.problem.factorise()? {
            let more = if added == 0.0 { (self.convexity / 3.0).max(1e-6) } else { 8.0 * added };
            (0..unknowns).for_each(|row| self.problem.add_to_diagonal(row, more));
            added = Some(added + more).filter(|&added| added < 1e15)?;
        }
        self.convexity = if added > 0.0 { added } else { self.convexity / 3.0 };
        self.problem.system.solve(&mut direction);
        let change = |&Barrier { row, sign, gap, dual }: &Barrier| match row < unknowns {
            true => (sign * direction[row], (mu - dual * sign * direction[row]) / gap - dual),
            false => ((mu - gap * direction[row]) / dual - gap, direction[row]),
        };
        let barriers = now.barriers.iter().map(change).collect();
        direction.iter().all(|value| value.is_finite()).then_some(Step { direction, barriers })
    }

    /// The next iterate, and whether it is real progress.
    fn line_search(&mut self, now: &Iterate, step: &Step) -> Option<(Iterate, bool)> {
        let kept = self.mu.clamp(1e-6, 0.01);
        let room = |value: f64, change: f64| {
            if change < 0.0 { (kept - 1.0) * value / change } else { 1.0 }
        };
        let (mut primal, mut dual) = (1.0_f64, 1.0_f64);
        for (barrier, change) in now.barriers.iter().zip(&step.barriers) {
            (primal, dual) =
                (primal.min(room(barrier.gap, change.0)), dual.min(room(barrier.dual, change.1)));
        }
        let merits = now.merits(self.mu);
        let mut last = None;
        for _ in 0..MAX_HALVINGS {
            if let Some(next) = self.moved(now, step, primal, dual) {
                let (infeasibility, cost) = next.merits(self.mu);
                let beats = |&(a, b): &(f64, f64)| {
                    infeasibility < 0.99999 * a || cost < b - 1e-8 * a + 1e-13 * (1.0 + b.abs())
                };
                if infeasibility < 1e2 * merits.0.max(1e-2)
                    && beats(&merits)
                    && self.filter.iter().all(beats)
                {
                    self.filter.extend((cost >= merits.1).then_some(merits));
                    return Some((next, primal > SHORT_STEP));
                }
                last = Some((next, false));
            }
            primal *= 0.4;
        }
        self.filter.clear();
        last
    }

    fn moved(&mut self, now: &Iterate, step: &Step, primal: f64, dual: f64) -> Option<Iterate> {
        let mut next = now.clone();
        for (value, change) in next.x.iter_mut().chain(&mut next.multipliers).zip(&step.direction) {
            *value += primal * change;
        }
        next.objective = self.problem.evaluate(&next.x, &mut next.residuals)?;
        for (barrier, change) in next.barriers.iter_mut().zip(&step.barriers) {
            barrier.gap += primal * change.0;
            let central = self.mu / barrier.gap;
            barrier.dual = (barrier.dual + dual * change.1).max(1e-8 * central).min(1e8 * central);
            if let Some(index) = barrier.row.checked_sub(now.x.len()) {
                barrier.gap = barrier.gap.max(-next.residuals[index]);
                next.residuals[index] += barrier.gap;
                next.multipliers[index] = barrier.dual;
            }
        }
        Some(next)
    }
}
