//! Branch and prune: the loop, its queue and its threads. It knows no goal: `goal.rs` says what it asks
//! of one, and the folder `goal/` has the answers.

mod debug_solution;
mod dive;
mod engine;
mod goal;
mod ledger;
mod node;
mod plan;
mod pool;
mod pruner;
mod queue;
mod races;
mod state;
#[cfg(test)]
mod tests;
mod trace;
mod watch;
mod worker;

pub use debug_solution::DebugSolution;
pub(crate) use dive::dive;
pub(crate) use engine::Engine;
pub(crate) use goal::{Agenda, Conclusion, Goal, Job, Judge, Verdict};
pub(crate) use ledger::{Best, Ledger};
pub(crate) use node::{Allowance, Batch, Node};
pub(crate) use plan::{Plan, Quota};
pub(crate) use pruner::Pruner;
pub(crate) use races::Portfolio;
pub use state::{Finding, Incumbent, Pending, State};
pub use trace::Trace;
pub(crate) use watch::Event;
pub use watch::Observer;
