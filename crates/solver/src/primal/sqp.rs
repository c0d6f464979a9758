//! Sequential quadratic programming (SQP) in plain doubles, with a damped BFGS update and an
//! exact-penalty line search (Powell, 1978).
//!
//! What comes out is only a candidate: it counts for nothing until it has been proved feasible.

use qmod_interval::Interval;
use qmod_linear::quadratic::QuadraticProgram;
use qmod_model::Relation;
use qmod_model::limits::Limits;

use super::subproblem::Subproblem;
use crate::eval::{Formula, Sampler};
use crate::system::System;
use crate::tuning::primal::sqp::*;

pub(super) struct Sqp<'a> {
    subproblem: &'a Subproblem,
    sampler: Sampler<'a>,
    /// Without one, the steps are Newton's towards a feasible point.
    objective: Option<&'a Formula>,
    constraints: Vec<(&'a Formula, Relation)>,
    /// For each variable, its position among the unknowns.
    columns: Vec<Option<usize>>,
    /// The size of a unit step in each unknown.
    scales: Vec<f64>,
    /// The gradient of the objective; `program` has those of the constraints.
    gradient: Vec<f64>,
    /// How far inside each inequality to stay, and the merit function's weight on it.
    margins: Vec<f64>,
    penalties: Vec<f64>,
    program: QuadraticProgram,
}

/// What one descent is to achieve.
pub(super) struct Target<'a> {
    pub bounds: &'a [Interval],
    /// Relative: how closely to converge, and how far inside the inequalities to end.
    pub accuracy: f64,
    /// The descent may give up once it is clearly not heading below this objective.
    pub upper_bound: f64,
}

impl<'a> Sqp<'a> {
    /// `None` when the model is too large.
    pub fn new(
        system: &'a System<'a>,
        subproblem: &'a Subproblem,
        limits: &Limits,
    ) -> Option<Self> {
        let tape = &system.tape;
        let (formulas, objective) = tape.formulas()?.split_at(tape.constraints.len());
        let kept = subproblem.constraints.iter().copied();
        let constraints: Vec<_> =
            kept.map(|index| (&formulas[index], tape.constraints[index].1)).collect();
        let mut columns = vec![None; tape.variable_count];
        for (column, &slot) in subproblem.unknowns.iter().enumerate() {
            columns[slot] = Some(column);
        }
        let (unknowns, rows) = (subproblem.unknowns.len(), constraints.len());
        (unknowns > 0 && unknowns + rows <= MAX_SIZE).then(|| Self {
            subproblem,
            sampler: Sampler::new(tape, limits),
            objective: objective.first(),
            constraints,
            columns,
            scales: vec![1.0; unknowns],
            gradient: vec![0.0; unknowns],
            margins: vec![0.0; rows],
            penalties: vec![0.0; rows],
            program: QuadraticProgram::new(unknowns, rows),
        })
    }

    pub fn work(&self) -> u64 {
        self.sampler.meter.work() + self.program.work
    }

    /// Moves `point` downhill and towards feasibility, and returns its objective unless it gave up.
    pub fn descend(&mut self, point: &mut [f64], target: &Target, limits: &Limits) -> Option<f64> {
        for (scale, &slot) in self.scales.iter_mut().zip(&self.subproblem.unknowns) {
            *scale = self.subproblem.scale(slot, point[slot]);
        }
        self.penalties.fill(0.0);
        self.sampler.evaluate_at(point);
        self.linearize(point, target)?;
        self.program.reset_curvature(
            self.gradient.iter().fold(1e-8, |most, derivative| derivative.abs().max(most)),
        );
        for iteration in 0..MAX_ITERATIONS {
            limits.check().ok()?;
            self.program.solve(&self.gradient, limits)?;
            for (penalty, multiplier) in self.penalties.iter_mut().zip(self.program.multipliers()) {
                *penalty = (1.5 * multiplier.abs()).max(0.5 * (*penalty + multiplier.abs()));
            }
            let objective = self.objective_value();
            let derivative: f64 =
                self.gradient.iter().zip(self.program.step()).map(|(a, b)| a * b).sum();
            let (merit, size) = (self.merit(), objective.abs().max(1.0));
            let promise = derivative.abs() + (merit - objective);
            if promise <= target.accuracy * size && self.is_feasible() {
                break;
            }
            if iteration >= 3 && objective - 20.0 * promise > target.upper_bound {
                return None;
            }
            let before = self.program.lagrangian_gradient(&self.gradient);
            let Some(share) = self.line_search(point, target, merit + 1e-14 * size) else { break };
            self.linearize(point, target)?;
            self.program.learn_curvature(share, &before, &self.gradient);
        }
        self.sampler.evaluate_at(point);
        Some(self.objective_value())
    }

    fn objective_value(&self) -> f64 {
        self.objective.map_or(0.0, |objective| self.sampler.value(objective.root))
    }

    fn excesses(&self) -> impl Iterator<Item = f64> + '_ {
        self.constraints.iter().zip(&self.margins).map(|(&(formula, relation), margin)| {
            let value = self.sampler.value(formula.root);
            if relation == Relation::Equal || value.is_nan() {
                value.abs()
            } else {
                (value + margin).max(0.0)
            }
        })
    }

    fn is_feasible(&self) -> bool {
        self.excesses().zip(&self.margins).all(|(excess, margin)| excess <= 0.1 * margin)
    }

    fn merit(&self) -> f64 {
        let penalties =
            self.excesses().zip(&self.penalties).map(|(excess, penalty)| excess * penalty);
        self.objective_value() + penalties.sum::<f64>()
    }

    /// Takes as much of the program's step as lowers the merit, and returns the share taken.
    fn line_search(&mut self, point: &mut [f64], target: &Target, merit: f64) -> Option<f64> {
        let start = point.to_vec();
        let mut share = 1.0;
        for _ in 0..MAX_HALVINGS {
            for ((&slot, step), scale) in
                self.subproblem.unknowns.iter().zip(self.program.step()).zip(&self.scales)
            {
                let Interval { lo, hi } = target.bounds[slot];
                point[slot] = (start[slot] + share * step * scale).min(hi).max(lo);
            }
            self.sampler.evaluate_at(point);
            if self.merit() < merit {
                return Some(share);
            }
            share *= 0.3;
        }
        point.copy_from_slice(&start);
        None
    }

    /// Writes the quadratic program's rows for the evaluated point. `None` if one is undefined.
    fn linearize(&mut self, point: &[f64], target: &Target) -> Option<()> {
        let Self { sampler, columns, scales, program, .. } = self;
        // Returns the size of the formula's terms, which its rounding errors are relative to.
        let mut differentiate = |formula: &Formula, row: &mut [f64]| {
            let mut size = 0.0;
            row.fill(0.0);
            sampler.gradient(formula, |slot, derivative| {
                if let Some(column) = columns[slot] {
                    // An infinite derivative, as at the edge of a root, is just a very steep one.
                    row[column] = if derivative.is_nan() {
                        0.0
                    } else {
                        (derivative * scales[column]).clamp(-1e30, 1e30)
                    };
                    size += row[column].abs() / scales[column]
                        * (point[slot].abs() + 0.01 * scales[column]);
                }
            });
            Some((sampler.value(formula.root), size)).filter(|(value, _)| value.is_finite())
        };
        if let Some(objective) = self.objective {
            differentiate(objective, &mut self.gradient)?;
        }
        for (index, &(formula, relation)) in self.constraints.iter().enumerate() {
            let (value, size) = differentiate(formula, program.row(index))?;
            self.margins[index] = target.accuracy * size;
            program.ranges[index] = match relation {
                Relation::Equal => Interval::point(-value),
                _ => Interval::new(f64::NEG_INFINITY, -value - self.margins[index]),
            };
        }
        let ranges = program.ranges[self.constraints.len()..].iter_mut();
        for ((range, &slot), scale) in ranges.zip(&self.subproblem.unknowns).zip(&*scales) {
            let Interval { lo, hi } = target.bounds[slot];
            *range = Interval::new((lo - point[slot]) / scale, (hi - point[slot]) / scale);
        }
        Some(())
    }
}
