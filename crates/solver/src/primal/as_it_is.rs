//! Tries the node's best point as it is. Where a relaxation is exact that is the optimum, also at a
//! kink, where descent stalls.

use super::{Heuristic, Start, proof};
use crate::prove::{FeasiblePoint, Prover};
use crate::system::System;

pub(crate) fn build<'a>(_: &'a System<'a>, _gap: f64) -> Box<dyn Heuristic + 'a> {
    Box::new(AsItIs)
}

struct AsItIs;

impl Heuristic for AsItIs {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let tape = &prover.system.tape;
        let rounded = |(slot, &x): (usize, &f64)| if tape.is_integer(slot) { x.round() } else { x };
        let point: Vec<_> = start.point.iter().enumerate().map(rounded).collect();
        proof::is_promising(prover, &point, start.upper_bound)
            .then(|| proof::near(prover, &point, start.upper_bound))?
    }
}
