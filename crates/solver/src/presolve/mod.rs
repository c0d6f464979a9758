//! Exact rewriting of a model before the search, and what can be deduced from it.
//!
//! `driver.rs` lists the passes. The first ones rewrite the model into a [`Problem`], which never changes
//! again. The others deduce facts from that, and the facts stay with it. So no fact that was found for
//! one form of the model can meet another form.

mod convex_quadratic;
mod definitions;
mod difference_form;
mod driver;
mod elimination;
mod entropy;
mod equilibrate;
mod expand;
mod fractions;
mod lattice;
mod nested_forms;
mod polynomials;
mod presolved;
mod problem;
mod pythagorean;
mod ranges;
mod reduce;
mod reformulate;
mod roots;
mod shapes;
mod shared_sum;
mod strict;
#[cfg(test)]
mod tests;
mod way_back;

pub(crate) use driver::{Scope, deduce, rewrite};
pub(crate) use expand::{Depth, Expansion};
pub(crate) use lattice::Lattice;
pub(crate) use polynomials::Polynomials;
pub(crate) use presolved::Presolved;
pub(crate) use problem::Problem;
pub(crate) use shapes::Shape;
pub(crate) use strict::{Hyperplane, Strictness};
pub use way_back::WayBack;
