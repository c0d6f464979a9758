//! The quadratic program of one step of SQP: minimise `g·d + d·B·d / 2` with each row of `A d`, and each
//! entry of `d`, in a range. `B` is learnt from the steps, and kept as its inverse `H`.
//!
//! It is solved by the dual active-set method of Goldfarb and Idnani, with sweeps of `A H Aᵀ` in
//! place of factorisations. A little ridge on that matrix lets it pass over rows that conflict.

use qmod_interval::Interval;
use qmod_model::limits::Limits;

use crate::tuning::quadratic::*;
use crate::vector::{self, dot};

pub struct QuadraticProgram {
    unknowns: usize,
    /// The constraints' gradients, then a unit row for each unknown.
    rows: Vec<f64>,
    pub ranges: Vec<Interval>,
    inverse_curvature: Vec<f64>,
    /// `H` times each row.
    reaches: Vec<f64>,
    /// `A H Aᵀ`, swept on the active rows.
    tableau: Vec<f64>,
    activities: Vec<f64>,
    /// Positive for a row held up at its lower end, and negative for one held down.
    multipliers: Vec<f64>,
    /// The sign that an active row's multiplier must keep; zero for an equation.
    sides: Vec<Option<f64>>,
    step: Vec<f64>,
    pub work: u64,
}

/// Many of the factors here are zero.
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        vector::add_multiple(target, factor, source);
    }
}

impl QuadraticProgram {
    pub fn new(unknowns: usize, constraints: usize) -> Self {
        let size = constraints + unknowns;
        let mut rows = vec![0.0; size * unknowns];
        for column in 0..unknowns {
            rows[(constraints + column) * unknowns + column] = 1.0;
        }
        Self {
            unknowns,
            reaches: rows.clone(),
            rows,
            ranges: vec![Interval::ENTIRE; size],
            inverse_curvature: vec![0.0; unknowns * unknowns],
            tableau: vec![0.0; size * size],
            activities: vec![0.0; size],
            multipliers: vec![0.0; size],
            sides: vec![None; size],
            step: vec![0.0; unknowns],
            work: 0,
        }
    }

    pub fn row(&mut self, index: usize) -> &mut [f64] {
        &mut self.rows[index * self.unknowns..][..self.unknowns]
    }

    pub fn step(&self) -> &[f64] {
        &self.step
    }

    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    pub fn reset_curvature(&mut self, curvature: f64) {
        self.inverse_curvature.fill(0.0);
        for entry in self.inverse_curvature.iter_mut().step_by(self.unknowns + 1) {
            *entry = 1.0 / curvature;
        }
    }

    fn times_inverse_curvature(&self, vector: &[f64]) -> Vec<f64> {
        self.inverse_curvature.chunks_exact(self.unknowns).map(|row| dot(row, vector)).collect()
    }

    /// The gradient of the Lagrangian, for the last multipliers and the present rows.
    pub fn lagrangian_gradient(&self, gradient: &[f64]) -> Vec<f64> {
        let mut total = gradient.to_vec();
        for (row, multiplier) in self.rows.chunks_exact(self.unknowns).zip(&self.multipliers) {
            add_multiple(&mut total, -multiplier, row);
        }
        total
    }

    /// The BFGS update with Powell's damping, after a step of `share` from where the Lagrangian's
    /// gradient was `before`. The program's optimality makes `B d` equal to `-before`.
    pub fn learn_curvature(&mut self, share: f64, before: &[f64], gradient: &[f64]) {
        let step: Vec<_> = self.step.iter().map(|entry| share * entry).collect();
        let mut change = self.lagrangian_gradient(gradient);
        add_multiple(&mut change, -1.0, before);
        let (expected, found) = (-share * dot(&step, before), dot(&step, &change));
        if found < 0.2 * expected {
            let weight = 0.8 * expected / (expected - found);
            for (y, before) in change.iter_mut().zip(before) {
                *y = weight * *y - (1.0 - weight) * share * before;
            }
        }
        let inverse = 1.0 / dot(&step, &change);
        if !(inverse > 0.0 && inverse.is_finite() && expected > 0.0) {
            return;
        }
        let mapped = self.times_inverse_curvature(&change);
        let stretch = inverse * (1.0 + inverse * dot(&change, &mapped));
        for ((row, &s), &m) in
            self.inverse_curvature.chunks_exact_mut(self.unknowns).zip(&step).zip(&mapped)
        {
            add_multiple(row, stretch * s - inverse * m, &step);
            add_multiple(row, -inverse * s, &mapped);
        }
    }

    /// `None` when the numbers have broken down, or a limit is reached.
    pub fn solve(&mut self, gradient: &[f64], limits: &Limits) -> Option<()> {
        let (unknowns, size) = (self.unknowns, self.ranges.len());
        self.work += (size * size * (4 + unknowns / 2)) as u64;
        self.step = self.times_inverse_curvature(gradient).iter().map(|entry| -entry).collect();
        self.reaches.fill(0.0);
        let mut lengths = Vec::with_capacity(size);
        for (index, (reach, row)) in self
            .reaches
            .chunks_exact_mut(unknowns)
            .zip(self.rows.chunks_exact(unknowns))
            .enumerate()
        {
            for (&entry, column) in row.iter().zip(self.inverse_curvature.chunks_exact(unknowns)) {
                add_multiple(reach, entry, column);
            }
            let (general, units) =
                self.tableau[index * size..][..size].split_at_mut(size - unknowns);
            for (entry, other) in general.iter_mut().zip(self.rows.chunks_exact(unknowns)) {
                *entry = dot(reach, other);
            }
            units.copy_from_slice(reach);
            self.tableau[index * size + index] *= 1.0 + RIDGE;
            self.activities[index] = dot(row, &self.step);
            lengths.push(dot(row, row).sqrt());
        }
        self.multipliers.fill(0.0);
        self.sides.fill(None);
        for _ in 0..3 * size {
            let excess = |row: usize| {
                (self.ranges[row].lo - self.activities[row])
                    .max(self.activities[row] - self.ranges[row].hi)
                    / lengths[row]
            };
            let idle = (0..size).filter(|&row| self.sides[row].is_none() && lengths[row] > 0.0);
            let violated = idle.map(|row| (row, excess(row))).filter(|entry| entry.1 > TOLERANCE);
            let Some((row, _)) = violated.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            limits.check().ok()?;
            self.enforce(row)?;
        }
        for (reach, &multiplier) in self.reaches.chunks_exact(unknowns).zip(&self.multipliers) {
            add_multiple(&mut self.step, multiplier, reach);
        }
        self.step.iter().all(|entry| entry.is_finite()).then_some(())
    }

    /// Raises a row's multiplier until the row holds, letting go of rows that stop binding.
    fn enforce(&mut self, row: usize) -> Option<()> {
        let (size, range) = (self.ranges.len(), self.ranges[row]);
        let (side, goal) =
            if self.activities[row] < range.lo { (1.0, range.lo) } else { (-1.0, range.hi) };
        loop {
            // The tableau's column: how active rows' multipliers, and other rows' values, respond.
            let response = |other: usize| side * self.tableau[other * size + row];
            let full = (goal - self.activities[row]) / response(row);
            let releases = (0..size).filter_map(|other| {
                let is_weakening = self.sides[other]? * response(other) < 0.0;
                is_weakening.then(|| (-self.multipliers[other] / response(other), Some(other)))
            });
            let first = if full >= 0.0 { full } else { f64::INFINITY };
            let (amount, released) = releases
                .fold((first, None), |least, next| if next.0 < least.0 { next } else { least });
            amount.is_finite().then_some(())?;
            for other in 0..size {
                let moved = if self.sides[other].is_some() {
                    &mut self.multipliers
                } else {
                    &mut self.activities
                };
                moved[other] += amount * response(other);
            }
            self.multipliers[row] += side * amount;
            self.exchange(released.unwrap_or(row));
            let Some(released) = released else { break };
            (self.sides[released], self.multipliers[released]) = (None, 0.0);
        }
        self.sides[row] = Some(if range.is_point() { 0.0 } else { side });
        Some(())
    }

    /// Swaps the roles of a row's value and its multiplier.
    fn exchange(&mut self, pivot: usize) {
        let size = self.ranges.len();
        self.work += (size * (8 + size / 3)) as u64;
        let inverse = 1.0 / self.tableau[pivot * size + pivot];
        let mut solved: Vec<_> =
            self.tableau[pivot * size..][..size].iter().map(|entry| -entry * inverse).collect();
        solved[pivot] = inverse;
        for row in self.tableau.chunks_exact_mut(size) {
            let factor = std::mem::take(&mut row[pivot]);
            add_multiple(row, factor, &solved);
        }
        self.tableau[pivot * size..][..size].copy_from_slice(&solved);
    }
}
