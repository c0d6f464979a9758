//! The ways in which a candidate is tried for a proof of feasibility, cheapest first.

use qmod_interval::{Interval, Regularity};
use qmod_model::Relation;

use crate::eval::Sampler;
use crate::prove::{FeasiblePoint, Prover, feasible_point_near, solution_near};
use crate::tuning::primal::proof::*;

pub(super) fn near(prover: &mut Prover, point: &[f64], upper_bound: f64) -> Option<FeasiblePoint> {
    let system = prover.system;
    let snap = |(&x, bound): (&f64, &Interval)| {
        let is_near = |end: &f64| (x - end).abs() <= SNAP_DISTANCE * x.abs().max(1.0);
        [bound.lo, bound.hi].into_iter().find(is_near).unwrap_or(x)
    };
    if system.exact.is_none() || system.equations.len() <= FEW_EQUATIONS {
        let snapped: Vec<_> = point.iter().zip(&system.inner).map(snap).collect();
        if let found @ Some(_) = by_newton(prover, &snapped) {
            return found;
        }
    }
    if system.exact.is_none() || !is_promising(prover, point, upper_bound) {
        return None;
    }
    ATTEMPTS.into_iter().find_map(|attempt| feasible_point_near(prover, point, attempt))
}

/// Whether the point looks nearly feasible, and better than `upper_bound`.
pub(super) fn is_promising(prover: &mut Prover, point: &[f64], upper_bound: f64) -> bool {
    let tape = &prover.system.tape;
    let mut sampler = Sampler::new(tape, prover.limits());
    sampler.evaluate_at(point);
    // What is undefined in doubles may be defined exactly, so NaN passes.
    let is_worse = |value: f64| value + 1e-12 * value.abs() >= upper_bound;
    let is_better = !tape.objective.is_some_and(|slot| is_worse(sampler.value(slot)));
    let mut formulas = tape.formulas().unwrap_or_default().iter().zip(&tape.constraints);
    let is_violated = formulas.any(|(formula, &(slot, relation))| {
        let value = sampler.value(slot);
        let (excess, mut size) =
            (if relation == Relation::Equal { value.abs() } else { value }, 1e-9);
        if excess > 0.0 {
            sampler
                .gradient(formula, |slot, slope| size += slope.abs() * (point[slot].abs() + 0.1));
        }
        excess > NEARLY_FEASIBLE * size
    });
    prover.evaluator.meter.add(sampler.meter.work());
    is_better && !is_violated
}

/// With the spare variables held where they are.
pub(super) fn by_newton(prover: &mut Prover, point: &[f64]) -> Option<FeasiblePoint> {
    let system = prover.system;
    let weighted = |&slot: &usize| {
        let (x, bound) = (point[slot], system.inner[slot]);
        (slot, (x - bound.lo).min(bound.hi - x).min(1.0 + x.abs()))
    };
    let movable: Vec<_> = system.unknowns.iter().map(weighted).collect();
    prover.evaluator.meter.add(PROOF_PASSES * system.tape.pass_work());
    let bounds = solution_near(prover, point, &movable)?;
    with_objective(prover, bounds)
}

/// `bounds` must be proved to hold a solution. `None` if the objective may be undefined there.
fn with_objective(prover: &mut Prover, bounds: Vec<Interval>) -> Option<FeasiblePoint> {
    let Some(slot) = prover.system.tape.objective else {
        return Some(FeasiblePoint { bounds, objective: 0.0 });
    };
    let evaluated = prover.evaluator.evaluate_tightly(&bounds);
    let objective = evaluated.value(slot).hi;
    let is_defined = evaluated.regularity(slot) >= Regularity::Defined && objective.is_finite();
    is_defined.then_some(FeasiblePoint { bounds, objective })
}
