//! Tries the simplest point of a narrow box in exact arithmetic. An optimiser at a kink or a cusp is
//! often such a point, and the doubles beside it may all be far worse.

use super::{Heuristic, Start};
use crate::prove::{FeasiblePoint, Prover, simplest_feasible_point};
use crate::system::System;
use crate::tuning::primal::simplest_point::*;

pub(crate) fn build<'a>(_: &'a System<'a>, _gap: f64) -> Box<dyn Heuristic + 'a> {
    Box::new(SimplestPoint)
}

struct SimplestPoint;

impl Heuristic for SimplestPoint {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let is_narrow = start.is_last_chance
            || start.bounds.iter().all(|bound| bound.relative_width() < NARROW);
        if !is_narrow || !prover.system.are_integers_fixed(start.bounds) {
            return None;
        }
        prover.evaluator.meter.add(PASSES * prover.system.tape.pass_work());
        simplest_feasible_point(prover, start.bounds)
    }
}
