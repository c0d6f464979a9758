//! Proofs that a box holds a solution, or exactly one.

mod banded;
mod deflation;
mod dense;
mod exact;
mod feasibility;
mod guess;
mod newton;
mod point;
mod square;
mod symptoms;
#[cfg(test)]
mod tests;
mod trial;
mod tridiagonal;

pub(crate) use deflation::breaks_a_strict_inequality;
pub(crate) use exact::{check_simplest_point, simplest_feasible_point, snap_to_rational};
pub(crate) use feasibility::{Verdict, check_feasibility, solution_near};
pub(crate) use guess::simplest_fraction;
pub(crate) use newton::{Isolation, Prover, Root};
pub(crate) use point::{Attempt, FeasiblePoint, feasible_point_near};
pub(crate) use symptoms::{has_steady_jacobian, is_cancelling, is_noise};
