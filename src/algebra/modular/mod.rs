//! Arithmetic modulo primes, and the way back to the rationals.

mod chinese;
pub(super) mod dense;
mod field;
mod lift;
mod primes;
mod reconstruct;
#[cfg(test)]
mod tests;

pub(super) use chinese::Images;
pub(super) use field::{Accumulator, Field, Residue};
pub(super) use lift::Lifter;
