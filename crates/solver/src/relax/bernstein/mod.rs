//! The Bernstein form of polynomial and trigonometric constraints over a box.
//!
//! The constraints' values at any point of the box are one convex combination of finitely many
//! control points. Unlike a relaxation term by term, that keeps every dependency between terms and
//! between constraints. The number of points grows exponentially, so it suits few variables.
//! It is the linear programming method of Sherbrooke and Patrikalakis (1993).

mod axis;
mod expand;
mod form;
mod hull;
mod net;
mod polynomial;
#[cfg(test)]
mod tests;

pub(crate) use form::BernsteinForm;
pub(crate) use hull::Hull;
pub(crate) use net::Net;

const MAX_AXES: usize = 16;
/// With the row that makes a combination convex, these fill whole vectors.
const MAX_ROWS: usize = 15;
