//! Finds every real solution of a nonlinear system in a box, and proves it.

mod check;
mod import;
mod interval;
mod ir;
mod report;
mod search;
mod source;
mod syntax;

pub use interval::Interval;
pub use ir::Model;
