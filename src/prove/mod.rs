//! Proofs that a box holds a solution, or exactly one.

mod banded;
mod dense;
mod exact;
mod judge;
mod newton;
mod square;
mod symptoms;
#[cfg(test)]
mod tests;

pub(crate) use judge::Verdict;
pub(crate) use newton::{Isolation, Root};

use crate::eval::{Evaluator, Jacobian, System};
use crate::interval::Interval;
use crate::limits::Limits;
use square::Square;

/// Interval Newton and the tests built on it, with their working memory.
pub(crate) struct Prover<'a> {
    system: &'a System<'a>,
    pub evaluator: Evaluator<'a>,
    pub jacobian: Jacobian<'a>,
    /// The equations and unknowns that Newton's method works on.
    square: Square,
    /// Whether `square` is the whole system, which never has to be chosen again.
    is_whole: bool,
    /// Whether the last [`Prover::isolate`] left the slopes of all equations in `jacobian`.
    pub is_linearized: bool,
    dense: dense::Dense,
    banded: banded::Banded,
    /// The point that the last step expanded about, and the equations' values there.
    centre: Vec<Interval>,
    residuals: Vec<Interval>,
    /// For each unknown, the last step's offset from the centre.
    offsets: Vec<Interval>,
}

impl<'a> Prover<'a> {
    pub fn new(system: &'a System<'a>, limits: &Limits) -> Self {
        Self {
            system,
            evaluator: Evaluator::new(&system.tape, limits),
            jacobian: Jacobian::new(&system.tape),
            square: Square::default(),
            is_whole: false,
            is_linearized: false,
            dense: dense::Dense::new(limits),
            banded: banded::Banded::new(limits),
            centre: Vec::new(),
            residuals: Vec::new(),
            offsets: Vec::new(),
        }
    }
}
