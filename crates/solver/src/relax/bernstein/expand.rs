//! Multiplies the tape's constraints out. What is no sum, product, sine or cosine becomes an axis
//! of its own, as a variable does.

use qmod_interval::{Interval, Unary};

use super::MAX_AXES;
use super::axis::Axis;
use super::polynomial::Polynomial;
use crate::eval::{Op, Slot};
use crate::system::System;
use crate::tuning::relax::bernstein_expand::*;

/// The highest degree along an axis.
pub(super) const MAX_DEGREE: u8 = 16;
/// The most times that an angle's frequency may go into a sine's.
const MAX_HARMONIC: f64 = 4.0;

/// The rows for the given slots, and their axes; `None` if they are too large.
pub(super) fn expand(system: &System, roots: &[Slot]) -> Option<(Vec<Polynomial>, Vec<Axis>)> {
    let ops = &system.tape.ops[..system.tape.core_len];
    let mut is_needed = vec![false; ops.len()];
    for &root in roots {
        is_needed[root] = true;
    }
    let mut expander = Expander { system, polynomials: Vec::new(), axes: Vec::new(), products: 0 };
    for (slot, op) in ops.iter().enumerate().rev() {
        match *op {
            _ if !is_needed[slot] => {}
            Op::Sum(_) | Op::Mul(..) | Op::Power(_, 1..) => {
                op.for_each_operand(|operand| is_needed[operand] = true);
            }
            Op::Unary(Unary::Sin | Unary::Cos, argument) => expander.note_angles(argument)?,
            _ => {}
        }
    }
    for (slot, is_needed) in is_needed.into_iter().enumerate() {
        let polynomial = if is_needed { expander.expand(slot)? } else { Polynomial::default() };
        expander.polynomials.push(polynomial);
    }
    Some((roots.iter().map(|&root| expander.polynomials[root].clone()).collect(), expander.axes))
}

struct Expander<'a> {
    system: &'a System<'a>,
    polynomials: Vec<Polynomial>,
    axes: Vec<Axis>,
    products: usize,
}

/// The cosine and the sine of an angle.
type Rotation = [Polynomial; 2];

impl Expander<'_> {
    /// An argument as a constant and weighted parts.
    fn linear(&self, argument: Slot) -> (Interval, Vec<(Slot, Interval)>) {
        match &self.system.tape.ops[argument] {
            Op::Sum(sum) => {
                (sum.constant, sum.parts.iter().map(|part| (part.slot, part.weight)).collect())
            }
            _ => (Interval::ZERO, vec![(argument, Interval::ONE)]),
        }
    }

    /// Gives each part of an argument an axis, at the lowest frequency that it has anywhere.
    fn note_angles(&mut self, argument: Slot) -> Option<()> {
        for (slot, weight) in self.linear(argument).1 {
            let frequency = weight.midpoint().abs();
            match self.angle(slot) {
                Some((axis, known)) => self.axes[axis].frequency = Some(known.min(frequency)),
                None => _ = self.add_axis(slot, Some(frequency))?,
            }
        }
        Some(())
    }

    fn angle(&self, slot: Slot) -> Option<(usize, f64)> {
        let own = self.axes.iter().enumerate().filter(|(_, axis)| axis.slot == slot);
        own.filter_map(|(index, axis)| Some((index, axis.frequency?))).next()
    }

    fn add_axis(&mut self, slot: Slot, frequency: Option<f64>) -> Option<usize> {
        self.axes.push(Axis { slot, frequency, degree: 0 });
        (self.axes.len() <= MAX_AXES).then_some(self.axes.len() - 1)
    }

    fn expand(&mut self, slot: Slot) -> Option<Polynomial> {
        let system = self.system;
        match system.tape.ops[slot] {
            Op::Variable if system.model().variables[slot].is_fixed() => {
                return Some(Polynomial::constant(system.outer[slot]));
            }
            Op::Constant(value) => return Some(Polynomial::constant(value)),
            Op::Sum(ref sum) => {
                let one = Polynomial::constant(Interval::ONE);
                let parts =
                    sum.parts.iter().map(|part| (&self.polynomials[part.slot], part.weight));
                let sum = Polynomial::weighted_sum(parts.chain([(&one, sum.constant)]));
                self.products += sum.len();
                return (self.products <= BUDGET).then_some(sum);
            }
            Op::Mul(a, b) => {
                return self.times(&self.polynomials[a].clone(), &self.polynomials[b].clone());
            }
            Op::Power(a, exponent @ 1..) => {
                let base = self.polynomials[a].clone();
                let is_small = exponent <= MAX_DEGREE.into();
                return (1..exponent).try_fold(is_small.then(|| base.clone())?, |power, _| {
                    self.times(&power, &base)
                });
            }
            Op::Unary(function @ (Unary::Sin | Unary::Cos), argument) => {
                if let Some([cosine, sine]) = self.rotation(argument) {
                    return Some(if function == Unary::Sin { sine } else { cosine });
                }
            }
            _ => {}
        }
        Some(Polynomial::basis_function(self.add_axis(slot, None)?, 1))
    }

    fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let angles: Vec<_> =
            (0..self.axes.len()).filter(|&axis| self.axes[axis].frequency.is_some()).collect();
        // Each angle with a sine in both factors doubles their terms.
        let has_sine = |factor: &Polynomial, axis: usize| {
            factor.monomials().any(|numbers| numbers[axis] & 1 == 1)
        };
        let doublings = angles.iter().filter(|&&axis| has_sine(a, axis) && has_sine(b, axis));
        self.products += (a.len() * b.len()) << doublings.count();
        let product = (self.products <= BUDGET).then(|| a.times(b, &angles))?;
        (product.highest() <= MAX_DEGREE).then_some(product)
    }

    /// By the addition theorems; `None` unless the argument is a sum of small multiples of angles.
    fn rotation(&mut self, argument: Slot) -> Option<Rotation> {
        let (mut phase, parts) = self.linear(argument);
        let mut turns = Vec::new();
        for (slot, weight) in parts {
            let (axis, frequency) = self.angle(slot)?;
            let harmonic = Some((weight.midpoint() / frequency).round())
                .filter(|harmonic| harmonic.abs() <= MAX_HARMONIC)?;
            if !(weight.is_point() && harmonic.mul_add(frequency, -weight.lo) == 0.0) {
                let domain = self.system.outer.get(slot)?;
                phase = phase + (weight - Interval::point(frequency).scaled(harmonic)) * *domain;
            }
            let sine = Polynomial::basis_function(axis, 1);
            let sine = Polynomial::weighted_sum([(&sine, Interval::point(harmonic.signum()))]);
            let turn = [Polynomial::basis_function(axis, 2), sine];
            turns.extend(std::iter::repeat_n(turn, harmonic.abs() as usize));
        }
        let start = match phase {
            Interval::ZERO => [Interval::ONE, Interval::ZERO],
            _ if phase.width() <= MAX_PHASE_WIDTH => {
                [Unary::Cos, Unary::Sin].map(|f| f.image(phase))
            }
            _ => return None,
        };
        turns.iter().try_fold(start.map(Polynomial::constant), |sum, turn| self.turned(&sum, turn))
    }

    fn turned(&mut self, [c, s]: &Rotation, [cosine, sine]: &Rotation) -> Option<Rotation> {
        let mut sum = |a, b, sign: f64, c, d| {
            let (first, second) = (self.times(a, b)?, self.times(c, d)?);
            let parts = [(&first, Interval::ONE), (&second, Interval::point(sign))];
            Some(Polynomial::weighted_sum(parts))
        };
        Some([sum(c, cosine, -1.0, s, sine)?, sum(s, cosine, 1.0, c, sine)?])
    }
}
