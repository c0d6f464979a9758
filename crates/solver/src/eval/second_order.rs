//! Sparse gradients and Hessians at one point in plain doubles: never more than a hint.
//!
//! Each slot's gradient is carried forward. The Hessian is then a sum over the operations, of their own
//! second derivatives times their operands' gradients.

use qmod_model::limits::Limits;

use super::Sampler;
use super::tape::{Op, Slot, Tape};
use crate::tuning::eval::second_order::*;

pub(crate) struct SecondOrder<'a> {
    tape: &'a Tape,
    pub sampler: Sampler<'a>,
    /// The operations that the roots are made of, and that depend on an unknown.
    steps: Vec<Slot>,
    /// For each slot, its derivatives by the unknowns' positions.
    gradients: Vec<Vec<(usize, f64)>>,
    adjoints: Vec<f64>,
    sums: Vec<f64>,
}

impl<'a> SecondOrder<'a> {
    /// `None` if the gradients would have more than so many entries.
    pub fn new(
        tape: &'a Tape,
        unknowns: &[Slot],
        roots: impl Iterator<Item = Slot>,
        mut entries: usize,
        limits: &Limits,
    ) -> Option<Self> {
        let len = tape.model_len;
        let mut is_needed = vec![false; len];
        roots.for_each(|root| is_needed[root] = true);
        for slot in (0..len).rev() {
            if is_needed[slot] {
                tape.ops[slot].for_each_operand(|operand| is_needed[operand] = true);
            }
        }
        let (mut gradients, mut steps) = (vec![Vec::new(); len], Vec::new());
        for (column, &slot) in unknowns.iter().enumerate() {
            gradients[slot].push((column, 1.0));
        }
        for slot in (tape.variable_count..len).filter(|&slot| is_needed[slot]) {
            let mut own: Vec<(usize, f64)> = Vec::new();
            tape.ops[slot].for_each_operand(|operand| own.extend(&gradients[operand]));
            own.sort_unstable_by_key(|entry| entry.0);
            own.dedup_by_key(|entry| entry.0);
            entries = entries.checked_sub(if matches!(tape.ops[slot], Op::Sum(_)) {
                own.len()
            } else {
                own.len().pow(2)
            })?;
            if !own.is_empty() {
                steps.push(slot);
            }
            gradients[slot] = own;
        }
        let (adjoints, sums) = (vec![0.0; len], vec![0.0; unknowns.len()]);
        Some(Self { tape, sampler: Sampler::new(tape, limits), steps, gradients, adjoints, sums })
    }

    /// As of the last [`SecondOrder::differentiate`].
    pub fn gradient(&self, slot: Slot) -> &[(usize, f64)] {
        &self.gradients[slot]
    }

    /// At the point that the sampler has evaluated.
    pub fn differentiate(&mut self) {
        let Self { sampler, gradients, sums, .. } = self;
        for &slot in &self.steps {
            sampler.for_each_partial(slot, |operand, partial| {
                for &(column, derivative) in &gradients[operand] {
                    sums[column] += tamed(partial) * derivative;
                }
            });
            sampler.meter.add(10 + 4 * gradients[slot].len() as u64);
            for (column, derivative) in &mut gradients[slot] {
                *derivative = std::mem::take(&mut sums[*column]);
            }
        }
    }

    /// Tells `visit` the parts of the weighted sum's Hessian, with no row above its column. They come
    /// in the same order at every point.
    pub fn hessian(
        &mut self,
        weights: impl Iterator<Item = (Slot, f64)>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        self.adjoints.fill(0.0);
        weights.for_each(|(root, weight)| self.adjoints[root] += weight);
        for &slot in self.steps.iter().rev() {
            let adjoint = self.adjoints[slot];
            self.sampler.for_each_partial(slot, |operand, partial| {
                self.adjoints[operand] += adjoint * tamed(partial)
            });
            for (a, b, second) in self.second_derivatives(slot).into_iter().flatten() {
                let (weight, left, right) =
                    (adjoint * tamed(second), &self.gradients[a], &self.gradients[b]);
                self.sampler.meter.add(10 + 2 * (left.len() * right.len()) as u64);
                for &(row, x) in left {
                    for &(column, y) in right.iter().take_while(|entry| entry.0 <= row) {
                        visit(row, column, weight * x * y);
                    }
                }
            }
        }
    }

    /// By ordered pairs of operands.
    fn second_derivatives(&self, slot: Slot) -> [Option<(Slot, Slot, f64)>; 4] {
        let value = |slot: Slot| self.sampler.value(slot);
        let pairs = |a, b, [aa, ab, bb]: [Option<f64>; 3]| {
            [(a, a, aa), (a, b, ab), (b, a, ab), (b, b, bb)]
                .map(|(a, b, second)| Some((a, b, second?)))
        };
        let slope = |x: f64, first: &dyn Fn(f64) -> f64| {
            if self.tape.ops[slot].is_cut_short(self.sampler.meter.limits()) {
                return Some(0.0);
            }
            let step = STEP * x.abs().max(1e-20);
            Some((first(x + step) - first(x - step)) / (2.0 * step))
        };
        match self.tape.ops[slot] {
            Op::Mul(a, b) => pairs(a, b, [None, Some(1.0), None]),
            Op::Div(a, b) => {
                let inverse = value(b).powi(-2);
                pairs(a, b, [None, Some(-inverse), Some(2.0 * value(slot) * inverse)])
            }
            Op::Power(a, power) => {
                let second = f64::from(power) * f64::from(power - 1) * value(a).powi(power - 2);
                pairs(a, a, [Some(second), None, None])
            }
            Op::Unary(function, a) => {
                pairs(a, a, [slope(value(a), &|x| function.approximate(x).1), None, None])
            }
            Op::Binary(function, a, b) => {
                let (x, y) = (value(a), value(b));
                let by = |operand: Slot, at, first: &dyn Fn(f64) -> f64| {
                    (!self.gradients[operand].is_empty()).then(|| slope(at, first))?
                };
                let aa = by(a, x, &|x| function.approximate(x, y).1);
                pairs(
                    a,
                    b,
                    [
                        aa,
                        by(b, y, &|y| function.approximate(x, y).1),
                        by(b, y, &|y| function.approximate(x, y).2),
                    ],
                )
            }
            _ => [None; 4],
        }
    }
}

/// An infinite derivative, as at the edge of a root, is just a very steep one.
fn tamed(derivative: f64) -> f64 {
    if derivative.is_nan() { 0.0 } else { derivative.clamp(-STEEPEST, STEEPEST) }
}
