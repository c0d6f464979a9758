//! Branch and prune, and branch and bound.

mod bounding;
mod config;
mod convergence;
mod debug_solution;
mod engine;
mod far;
mod flood;
mod incumbents;
mod leaf;
mod lineups;
mod node;
mod pool;
mod portfolio;
mod query;
mod queue;
mod recentring;
mod settings;
mod shared;
mod state;
#[cfg(test)]
mod tests;
mod trace;
mod turns;
mod unbounded;
mod units;
mod watch;
mod worker;

pub(crate) use bounding::Gap;
pub(crate) use config::Config;
pub use debug_solution::DebugSolution;
pub(crate) use engine::Engine;
pub use query::{describe_relaxation, narrow};
pub use settings::{Filter, LpBackend, Quadrify, Settings};
pub use state::{Finding, Incumbent, Pending, State};
pub use trace::Trace;
pub(crate) use unbounded::is_plunging;
pub use watch::Observer;
