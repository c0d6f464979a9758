//! The solver: it presolves a model, narrows and splits boxes, and proves what it finds.
//!
//! It imports the other crates of `crates/`, and never sees syntax. Each module uses only those above it.
//!
//! | Module | Job | Does it carry a proof? |
//! |---|---|---|
//! | `terms` | The model as exact sums and products | Yes |
//! | `eval` | The tape, and values, gradients and hull consistency on it | Yes |
//! | `presolve` | Rewrites the model, and deduces facts from it | Yes, but for the choice of units |
//! | `system` | A presolved model with its tape | Yes |
//! | `relax` | Linear, Bernstein, least-squares and discrete relaxations | Yes |
//! | `prove` | Existence and uniqueness, and feasible points | Yes |
//! | `contract` | Contractors, and the pipelines that run them | Yes |
//! | `branch` | Which variable to split, and where | No |
//! | `primal` | Heuristics that look for feasible points | No |
//! | `search` | The loop, its queue and its threads | Only that no box is dropped |
//! | `postsolve` | From findings to reported boxes | The way back to the model's units |
//! | `goal` | All solutions, one solution, an optimum | The verdicts, and the gap |
//! | `query` | Narrowing one box without a search | Only in making bounds simple |
//! | `solve` | The way in | No |

mod branch;
mod contract;
mod eval;
mod goal;
mod postsolve;
mod presolve;
mod primal;
mod prove;
mod query;
mod relax;
mod search;
mod settings;
mod solve;
#[cfg(all(test, debug_assertions))]
mod stopping;
mod system;
mod terms;
#[cfg(test)]
mod testing;
mod tuning;

pub use query::{describe_relaxation, narrow};
pub use search::{DebugSolution, Finding, Incumbent, Observer, Pending, State, Trace};
pub use settings::{Filter, LpBackend, Quadrify, Settings};
pub use solve::Search;
