//! Arithmetic modulo primes, and the way back to the rationals.

mod accumulator;
mod chinese;
pub(super) mod dense;
mod field;
mod lift;
mod primes;
mod reconstruct;
#[cfg(test)]
mod tests;

pub(super) use accumulator::Accumulator;
pub(super) use chinese::Images;
pub(super) use field::{Field, Residue};
pub(super) use lift::{Guess, Lifter};
