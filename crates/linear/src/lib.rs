//! Linear algebra in doubles, linear and quadratic programs, and safe bounds from the linear ones.
//!
//! It imports `qmod-interval`, and the limits of `qmod-model`. Only `lp/safe.rs`, `lp/program.rs` and the
//! count of roundings in `vector.rs` carry a proof. All else gives hints, which cost time and nothing
//! more when they are wrong.
//!
//! The factorisations are written out here because each must count its work and stop when a limit is
//! reached, which those of the general libraries cannot do.

pub mod cholesky;
pub mod elimination;
pub mod lanes;
pub mod ldl;
pub mod lp;
pub mod quadratic;
mod tuning;
pub mod vector;
