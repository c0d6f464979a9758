//! A subproblem as the interior-point method sees it: scaled, with its Newton system.

use qmod_interval::Interval;
use qmod_linear::ldl::Ldl;
use qmod_model::Relation;
use qmod_model::limits::Limits;

use crate::eval::{SecondOrder, Slot};
use crate::primal::subproblem::Subproblem;
use crate::system::System;
use crate::tuning::primal::interior_problem::*;

/// `scale * value` is zero, or at most zero.
pub(super) struct Constraint {
    slot: Slot,
    scale: f64,
    pub is_equation: bool,
}

/// The unknowns are divided by their `scales`.
pub(super) struct Problem<'a> {
    derivatives: SecondOrder<'a>,
    unknowns: Vec<Slot>,
    scales: Vec<f64>,
    pub bounds: Vec<Interval>,
    pub constraints: Vec<Constraint>,
    objective: Option<Slot>,
    pub objective_scale: f64,
    /// All the model's variables, in the solver's units.
    pub point: Vec<f64>,
    pub system: Ldl,
    /// Where the parts of the Hessian, the gradients and the diagonal go in it.
    places: Vec<usize>,
    diagonal: Vec<usize>,
    work: u64,
}

impl<'a> Problem<'a> {
    /// `None` if it is too large.
    pub fn new(
        system: &'a System<'a>,
        subproblem: &Subproblem,
        point: &[f64],
        limits: &Limits,
    ) -> Option<Self> {
        let (tape, unknowns) = (&system.tape, subproblem.unknowns.clone());
        let constraint = |&index: &usize| {
            let (slot, relation) = tape.constraints[index];
            Constraint { slot, scale: 1.0, is_equation: relation == Relation::Equal }
        };
        let constraints: Vec<_> = subproblem.constraints.iter().map(constraint).collect();
        let roots = constraints.iter().map(|constraint| constraint.slot).chain(tape.objective);
        let mut derivatives = SecondOrder::new(tape, &unknowns, roots, MAX_ENTRIES, limits)?;
        let mut entries = Vec::new();
        derivatives.hessian(std::iter::empty(), |row, column, _| entries.push((row, column)));
        for (row, constraint) in (unknowns.len()..).zip(&constraints) {
            entries
                .extend(derivatives.gradient(constraint.slot).iter().map(|entry| (row, entry.0)));
        }
        let size = unknowns.len() + constraints.len();
        let system = Ldl::new(size, &entries, MAX_FACTORISATION_WORK, limits)?;
        let scales: Vec<_> =
            unknowns.iter().map(|&slot| subproblem.scale(slot, point[slot])).collect();
        let scaled = |(&slot, scale): (&Slot, &f64)| {
            Interval::new(subproblem.bounds[slot].lo / scale, subproblem.bounds[slot].hi / scale)
        };
        Some(Self {
            derivatives,
            bounds: unknowns.iter().zip(&scales).map(scaled).collect(),
            unknowns,
            scales,
            constraints,
            objective: tape.objective,
            objective_scale: 1.0,
            point: point.to_vec(),
            places: entries.iter().map(|&(row, column)| system.place(row, column)).collect(),
            diagonal: (0..size).map(|row| system.place(row, row)).collect(),
            work: 10 * system.work + 40 * entries.len() as u64,
            system,
        })
    }

    pub fn work(&self) -> u64 {
        self.work + self.derivatives.sampler.meter.work()
    }

    pub fn start(&self) -> Vec<f64> {
        self.unknowns
            .iter()
            .zip(&self.scales)
            .map(|(&slot, scale)| self.point[slot] / scale)
            .collect()
    }

    /// Returns the objective, and writes the constraints' values. `None` if one is not finite.
    pub fn evaluate(&mut self, x: &[f64], values: &mut Vec<f64>) -> Option<f64> {
        for ((&slot, scale), x) in self.unknowns.iter().zip(&self.scales).zip(x) {
            self.point[slot] = x * scale;
        }
        let sampler = &mut self.derivatives.sampler;
        sampler.evaluate_at(&self.point);
        values.clear();
        values.extend(self.constraints.iter().map(|c| c.scale * sampler.value(c.slot)));
        let objective =
            self.objective.map_or(0.0, |slot| self.objective_scale * sampler.value(slot));
        (objective + values.iter().sum::<f64>()).is_finite().then_some(objective)
    }

    /// Gives each gradient at the evaluated point a largest entry of 1.
    pub fn equilibrate(&mut self) {
        self.derivatives.differentiate();
        let scale = |slot: Slot| {
            let entries = self.derivatives.gradient(slot).iter();
            let largest = entries
                .fold(0.0, |most: f64, &(column, x)| most.max((x * self.scales[column]).abs()));
            1.0 / largest.max(1e-3 * self.derivatives.sampler.value(slot).abs()).max(1e-8)
        };
        self.objective_scale = self.objective.map_or(1.0, scale);
        for constraint in &mut self.constraints {
            constraint.scale = scale(constraint.slot);
        }
    }

    /// The Lagrangian's gradient at the evaluated point.
    pub fn differentiate(&mut self, multipliers: &[f64]) -> Vec<f64> {
        self.derivatives.differentiate();
        let mut gradient = vec![0.0; self.unknowns.len()];
        for (slot, weight) in self.weights(multipliers) {
            for &(column, derivative) in self.derivatives.gradient(slot) {
                gradient[column] += weight * derivative * self.scales[column];
            }
        }
        gradient
    }

    fn weights(&self, multipliers: &[f64]) -> Vec<(Slot, f64)> {
        let weighted = self.constraints.iter().zip(multipliers).map(|(c, y)| (c.slot, c.scale * y));
        weighted.chain(self.objective.map(|slot| (slot, self.objective_scale))).collect()
    }

    /// Writes the Lagrangian's Hessian and the constraints' gradients into the Newton system.
    pub fn assemble(&mut self, multipliers: &[f64]) {
        let weights = self.weights(multipliers);
        let Self { derivatives, scales, system, .. } = self;
        let mut places = self.places.iter();
        system.values.fill(0.0);
        let mut add =
            |value: f64| places.next().into_iter().for_each(|&place| system.values[place] += value);
        derivatives.hessian(weights.into_iter(), |row, column, value| {
            add(value * scales[row] * scales[column])
        });
        for constraint in &self.constraints {
            for &(column, derivative) in derivatives.gradient(constraint.slot) {
                add(constraint.scale * derivative * scales[column]);
            }
        }
        self.work += 8 * self.system.values.len() as u64 + 60 * self.diagonal.len() as u64;
    }

    pub fn add_to_diagonal(&mut self, row: usize, value: f64) {
        self.system.values[self.diagonal[row]] += value;
    }

    /// Whether the Newton system has the inertia of a minimum; `None` if a limit is reached.
    pub fn factorise(&mut self) -> Option<bool> {
        self.work += self.system.work;
        let is_stopped =
            self.derivatives.sampler.meter.limits().is_reached_before(self.system.work);
        (!is_stopped).then(|| self.system.factorise() == Some(self.constraints.len()))
    }
}
