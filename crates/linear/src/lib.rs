//! Linear algebra in doubles, linear programs, and safe bounds from them.
//!
//! It imports `qmod-interval`, and the limits of `qmod-model`. Only `lp/safe.rs` and `lp/program.rs` carry a
//! proof. All else gives hints, which cost time and nothing more when they are wrong.

pub mod lanes;
pub mod lp;
