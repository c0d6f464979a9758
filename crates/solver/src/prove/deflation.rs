//! Deflation: divides out of the equations the solutions that a strict inequality forbids.
//!
//! Let a combination `E` of the equations vanish all over the hyperplane `v = v0`, on which no
//! solution lies. By the mean value theorem a solution has `0 = E = dE/dv(ξ) * (v - v0)`, so the
//! derivative is zero somewhere between it and the hyperplane. Unlike the usual deflation, this never
//! forms the quotient, which would be 0/0 just where it is needed.

use qmod_interval::{Interval, Regularity};
use qmod_model::{Weights, enclose};

use super::newton::Prover;
use crate::eval::Slot;
use crate::presolve::Hyperplane;
use crate::terms::Scaling;
use crate::tuning::prove::deflation::*;

/// Whether it is proved that any root of the equations in the box breaks a strict inequality.
pub(crate) fn breaks_a_strict_inequality(prover: &mut Prover, bounds: &[Interval]) -> bool {
    let system = prover.system;
    let strictness = system.problem.strictness(prover.limits());
    if strictness.is_contradictory {
        return true;
    }
    for hyperplane in &strictness.hyperplanes {
        let variable = hyperplane.variable;
        let reach = bounds[variable].hull(projection(hyperplane, bounds, system.scaling()));
        for weights in &hyperplane.vanishing {
            if (Combination { weights, variable, bounds }).is_strictly_monotonic(prover, reach) {
                return true;
            }
        }
    }
    false
}

/// The values that the hyperplane gives its variable over the box.
fn projection(hyperplane: &Hyperplane, bounds: &[Interval], scaling: &Scaling) -> Interval {
    let mut value = hyperplane.constant;
    for &(other, weight) in &hyperplane.others {
        value = value + weight * scaling.variables[other].apply_outward(bounds[other]);
    }
    scaling.variables[hyperplane.variable].inverse().apply_outward(value)
}

/// A combination of equations as a function of one variable, with the others anywhere in a box.
struct Combination<'a> {
    weights: &'a Weights,
    variable: Slot,
    bounds: &'a [Interval],
}

impl Combination<'_> {
    /// Whether its derivative is proved to keep one sign over `reach`.
    fn is_strictly_monotonic(&self, prover: &mut Prover, reach: Interval) -> bool {
        let (mut pieces, mut slopes) = (vec![(reach, 0)], Interval::EMPTY);
        while let Some((piece, halvings)) = pieces.pop() {
            let Some(slope) = self.slope(prover, piece) else { return false };
            if slope.contains(0.0) && halvings < MAX_HALVINGS && piece.width().is_finite() {
                pieces.extend([0, 1].map(|half| (piece.slices(half, half + 1, 2), halvings + 1)));
                continue;
            }
            slopes = slopes.hull(slope);
            if slopes.contains(0.0) || prover.evaluator.meter.is_stopped() {
                return false;
            }
        }
        true
    }

    /// `None` unless each equation that has the variable is Lipschitz over `range`.
    fn slope(&self, prover: &mut Prover, range: Interval) -> Option<Interval> {
        let mut sum = Interval::ZERO;
        for (&equation, weight) in self.weights {
            let formula = prover.jacobian.formulas.get(equation)?;
            let Ok(position) = formula.variables.binary_search(&self.variable) else { continue };
            let side = |slot| if slot == self.variable { range } else { self.bounds[slot] };
            let mut evaluated = prover.evaluator.evaluate_formula(formula, side);
            if evaluated.regularity(formula.root) < Regularity::Lipschitz {
                return None;
            }
            let mut gradient = vec![Interval::ZERO; formula.variables.len()];
            evaluated.gradient(formula, &mut gradient);
            sum = sum + enclose(weight) * gradient[position].non_empty()?;
        }
        sum.non_empty()
    }
}
