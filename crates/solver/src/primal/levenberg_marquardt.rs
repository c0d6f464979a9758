//! The method of Levenberg and Marquardt for a sum of squares, with steps cut off at the bounds. It
//! ignores the constraints, and leaves them to the proof.
//!
//! Near its least value the sum is too flat to tell points apart, so the last steps are plain Gauss and
//! Newton's, for as long as they shrink. That gives the parameters all their digits.

use qmod_linear::cholesky::Cholesky;
use qmod_model::limits::Limits;

use super::{Heuristic, Start, proof};
use crate::eval::{Sampler, Slot};
use crate::prove::{FeasiblePoint, Prover};
use crate::relax::fit::Fit;
use crate::system::System;
use crate::tuning::primal::levenberg_marquardt::*;

pub(crate) fn build<'a>(_: &'a System<'a>, _gap: f64) -> Box<dyn Heuristic + 'a> {
    Box::new(LevenbergMarquardt)
}

struct LevenbergMarquardt;

/// One run of the method.
struct Run<'a> {
    system: &'a System<'a>,
    sampler: Sampler<'a>,
}

/// The normal equations at a point.
struct Linearised {
    matrix: Vec<f64>,
    gradient: Vec<f64>,
}

impl Heuristic for LevenbergMarquardt {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let (system, fit) = (prover.system, start.fit?);
        let mut run = Run { system, sampler: Sampler::new(&system.tape, prover.limits()) };
        let inside = |(slot, &x): (usize, &f64)| {
            let x = x.min(system.inner[slot].hi).max(system.inner[slot].lo);
            if system.tape.is_integer(slot) { x.round() } else { x }
        };
        let mut point: Vec<_> = start.point.iter().enumerate().map(inside).collect();
        let goal = if system.tape.objective == Some(fit.sum) {
            start.upper_bound - fit.constant.lo
        } else {
            f64::INFINITY
        };
        let is_better = run
            .descend(fit, &mut point, goal, prover.limits())
            .is_some_and(|sum| sum < goal * (1.0 - CONVERGED));
        if is_better {
            run.polish(fit, &mut point, prover.limits());
        }
        prover.evaluator.meter.add(run.sampler.meter.work());
        is_better.then(|| proof::by_newton(prover, &point))?
    }
}

impl Run<'_> {
    fn descend(
        &mut self,
        fit: &Fit,
        point: &mut Vec<f64>,
        goal: f64,
        limits: &Limits,
    ) -> Option<f64> {
        let mut sum = Some(self.sum(fit, point)).filter(|sum| sum.is_finite())?;
        let (mut damping, mut pace) = (1e-3, 0.0);
        let mut linearised = self.linearise(fit);
        for step in 0..MAX_STEPS {
            // The linear parameters go first, or they would drag the others far off.
            let next = match step {
                0 => self.stepped(fit, point, &linearised, 0.0, |slot| fit.is_linear(slot)),
                _ => self.stepped(fit, point, &linearised, damping, |_| true),
            };
            let gain = sum - self.sum(fit, &next);
            if gain > 0.0 {
                (*point, sum, damping) = (next, sum - gain, (damping / 5.0).max(1e-15));
                linearised = self.linearise(fit);
            } else {
                damping *= 4.0;
            }
            pace = 0.7 * pace + 0.3 * gain.max(0.0);
            let is_hopeless = step >= LEAST_STEPS && sum - PATIENCE * pace > goal;
            if is_hopeless
                || damping > 1e8
                || step > 0 && gain.abs() < CONVERGED * sum
                || limits.is_reached()
            {
                break;
            }
        }
        Some(self.sum(fit, point))
    }

    fn polish(&mut self, fit: &Fit, point: &mut Vec<f64>, limits: &Limits) {
        let most = self.sum(fit, point) * (1.0 + 100.0 * CONVERGED);
        let mut last = f64::INFINITY;
        for _ in 0..MAX_POLISHING_STEPS {
            let linearised = self.linearise(fit);
            let next = self.stepped(fit, point, &linearised, 0.0, |_| true);
            let size = fit.unknowns.len();
            let length = |(at, &slot): (usize, &usize)| {
                (next[slot] - point[slot]).powi(2) * linearised.matrix[at * (size + 1)]
            };
            let length: f64 = fit.unknowns.iter().enumerate().map(length).sum();
            if !(length < last && self.sum(fit, &next) <= most) || limits.is_reached() {
                break;
            }
            (*point, last) = (next, length);
        }
    }

    fn sum(&mut self, fit: &Fit, point: &[f64]) -> f64 {
        self.sampler.evaluate_at(point);
        fit.residuals
            .iter()
            .map(|(factor, formula)| (factor.lo * self.sampler.value(formula.root)).powi(2))
            .sum()
    }

    /// At the point of the last sum.
    fn linearise(&mut self, fit: &Fit) -> Linearised {
        let size = fit.unknowns.len();
        let (mut matrix, mut gradient, mut row) =
            (vec![0.0; size * size], vec![0.0; size], vec![0.0; size]);
        for (factor, formula) in &fit.residuals {
            row.fill(0.0);
            self.sampler.gradient(formula, |slot, slope| {
                if let Ok(at) = fit.unknowns.binary_search(&slot) {
                    row[at] = if slope.is_finite() { factor.lo * slope } else { 0.0 };
                }
            });
            let residual = factor.lo * self.sampler.value(formula.root);
            for ((line, total), &slope) in
                matrix.chunks_exact_mut(size).zip(&mut gradient).zip(&row)
            {
                line.iter_mut().zip(&row).for_each(|(entry, other)| *entry += slope * other);
                *total += slope * residual;
            }
        }
        self.sampler.meter.add((fit.residuals.len() * size * (4 + size / 2)) as u64);
        Linearised { matrix, gradient }
    }

    /// An unknown that would pass a bound is held there, and the others move on without it.
    fn stepped(
        &self,
        fit: &Fit,
        point: &[f64],
        Linearised { matrix, gradient }: &Linearised,
        damping: f64,
        may_move: impl Fn(Slot) -> bool,
    ) -> Vec<f64> {
        let (size, bounds) = (fit.unknowns.len(), &self.system.inner);
        let is_pressed = |at: usize| {
            let slot = fit.unknowns[at];
            self.system.tape.is_integer(slot)
                || !may_move(slot)
                || point[slot] == if gradient[at] > 0.0 { bounds[slot].lo } else { bounds[slot].hi }
        };
        let mut free: Vec<_> = (0..size).filter(|&at| !is_pressed(at)).collect();
        let (mut next, mut gradient) = (point.to_vec(), gradient.clone());
        loop {
            let entry = |row: usize, column: usize| {
                matrix[free[row] * size + free[column]]
                    * if row == column { 1.0 + damping } else { 1.0 }
            };
            let mut step: Vec<_> = free.iter().map(|&at| -gradient[at]).collect();
            Cholesky::new(free.len(), entry).solve(&mut step);
            let mut first = None::<(f64, usize)>;
            for (index, (&at, step)) in free.iter().zip(step).enumerate() {
                let slot = fit.unknowns[at];
                next[slot] = (point[slot] + step).min(bounds[slot].hi).max(bounds[slot].lo);
                let share = (next[slot] - point[slot]) / step;
                if next[slot] != point[slot] + step && first.is_none_or(|first| share < first.0) {
                    first = Some((share, index));
                }
            }
            let Some((_, index)) = first else { return next };
            let held = free.remove(index);
            let moved = next[fit.unknowns[held]] - point[fit.unknowns[held]];
            gradient
                .iter_mut()
                .zip(&matrix[held * size..])
                .for_each(|(total, entry)| *total += entry * moved);
        }
    }
}
