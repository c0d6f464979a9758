//! The solver: it presolves a model, narrows and splits boxes, and proves what it finds.
//!
//! It imports every other crate of `crates/`, and never sees syntax.

mod branch;
mod contract;
mod eval;
mod postsolve;
mod presolve;
mod primal;
mod prove;
mod relax;
mod search;
mod solve;
#[cfg(all(test, debug_assertions))]
mod stopping;
#[cfg(test)]
mod testing;

pub use search::{
    DebugSolution, Filter, Finding, Incumbent, LpBackend, Observer, Pending, Quadrify, Settings,
    State, Trace, describe_relaxation, narrow,
};
pub use solve::Search;
