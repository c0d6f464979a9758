//! Local descent from a node's best point, followed by a proof of feasibility.

use super::sqp::{Sqp, Target};
use super::{FeasiblePoint, Heuristic, Start};
use crate::eval::System;
use crate::interval::Interval;
use crate::prove::{Prover, solution_near};

/// A coordinate this close to a bound, relatively, is first tried exactly on it.
const SNAP_DISTANCE: f64 = 1e-10;
/// What a proof is charged besides its evaluations, in passes over the tape.
const PROOF_PASSES: u64 = 20;

pub(crate) fn build<'a>(system: &'a System<'a>, gap: f64) -> Box<dyn Heuristic + 'a> {
    let accuracy = (1e-4 * gap).clamp(1e-14, 1e-9);
    Box::new(Descent {
        system,
        sqp: Sqp::new(system),
        accuracy,
        proof_work: PROOF_PASSES * system.tape.pass_work(),
    })
}

struct Descent<'a> {
    system: &'a System<'a>,
    sqp: Option<Sqp<'a>>,
    accuracy: f64,
    proof_work: u64,
}

impl Heuristic for Descent<'_> {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let system = self.system;
        let mut first = start.point.clone();
        for (slot, x) in first.iter_mut().enumerate() {
            let Interval { lo, hi } = system.inner[slot];
            *x = x.min(hi).max(lo);
            if system.tape.is_integer(slot) {
                *x = x.round().min(hi.floor()).max(lo.ceil());
            }
        }
        let upper_bound = if start.is_last_chance { f64::INFINITY } else { start.upper_bound };
        let target = Target { bounds: &system.inner, accuracy: self.accuracy, upper_bound };
        let mut point = first.clone();
        if !self.descend(&mut point, &target, prover) {
            return None;
        }
        let snap = |(&x, bound): (&f64, &Interval)| {
            let is_near = |end: &f64| (x - end).abs() <= SNAP_DISTANCE * x.abs().max(1.0);
            [bound.lo, bound.hi].into_iter().find(is_near).unwrap_or(x)
        };
        let snapped: Vec<_> = point.iter().zip(&system.inner).map(snap).collect();
        self.prove_near(&snapped, prover)
            .or_else(|| self.prove_inside(point, &target, prover))
            .or_else(|| self.prove_near(&first, prover))
    }
}

impl Descent<'_> {
    /// Tries again from just inside the bounds, where every variable can give way.
    fn prove_inside(
        &mut self,
        mut point: Vec<f64>,
        target: &Target,
        prover: &mut Prover,
    ) -> Option<FeasiblePoint> {
        let accuracy = 10.0 * target.accuracy;
        let inside: Vec<_> = target.bounds.iter().map(|&bound| shrunk(bound, accuracy)).collect();
        for &slot in &self.system.unknowns {
            point[slot] = point[slot].min(inside[slot].hi).max(inside[slot].lo);
        }
        self.descend(&mut point, &Target { bounds: &inside, accuracy, ..*target }, prover)
            .then(|| self.prove_near(&point, prover))?
    }

    /// Returns whether the point that it reached is worth a proof.
    fn descend(&mut self, point: &mut [f64], target: &Target, prover: &mut Prover) -> bool {
        let Some(sqp) = &mut self.sqp else { return true };
        let before = sqp.work();
        let value = sqp.descend(point, target, prover.limits());
        prover.evaluator.meter.add(sqp.work() - before);
        // Without an incumbent, even the point where a descent broke down is worth a try.
        value.is_some_and(|value| value < target.upper_bound - target.accuracy * value.abs())
            || target.upper_bound == f64::INFINITY
    }

    fn prove_near(&self, point: &[f64], prover: &mut Prover) -> Option<FeasiblePoint> {
        let weighted = |&slot: &usize| {
            let (x, bound) = (point[slot], self.system.inner[slot]);
            (slot, (x - bound.lo).min(bound.hi - x).min(1.0 + x.abs()))
        };
        let movable: Vec<_> = self.system.unknowns.iter().map(weighted).collect();
        prover.evaluator.meter.add(self.proof_work);
        let bounds = solution_near(prover, point, &movable)?;
        FeasiblePoint::new(prover, bounds)
    }
}

fn shrunk(bound: Interval, share: f64) -> Interval {
    let margin = |end: f64| match end.is_finite() {
        true => (share * end.abs().max(1.0)).min(0.25 * bound.width().max(0.0)),
        false => 0.0,
    };
    Interval::new(bound.lo + margin(bound.lo), bound.hi - margin(bound.hi))
}
