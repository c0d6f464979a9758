//! Seeded random models for the tests of every crate, and exact arithmetic to judge answers by.
//!
//! It writes models as text, and imports nothing of qmod.

pub mod planted;
pub mod planted_optima;
mod seeded;
pub mod structured;

pub use seeded::{exact, for_seeds, fraction, is_between, pick, signed_unit};
