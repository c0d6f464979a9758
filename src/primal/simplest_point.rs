//! Tries the simplest rational point of a box that cannot be split, in exact arithmetic.

use super::{Heuristic, Start, proof};
use crate::eval::System;
use crate::prove::{FeasiblePoint, Prover, Verdict, check_simplest_point};

pub(crate) fn build<'a>(_: &'a System<'a>, _gap: f64) -> Box<dyn Heuristic + 'a> {
    Box::new(SimplestPoint)
}

struct SimplestPoint;

impl Heuristic for SimplestPoint {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        if !start.is_last_chance || !prover.system.are_integers_fixed(start.bounds) {
            return None;
        }
        let (verdict, point) = check_simplest_point(prover, start.bounds)?;
        (verdict == Verdict::Solution).then(|| proof::with_objective(prover, point))?
    }
}
