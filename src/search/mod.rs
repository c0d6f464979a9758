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
mod outcome;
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
pub(crate) use debug_solution::DebugSolution;
pub(crate) use engine::Engine;
pub use outcome::{Kind, Outcome, Progress, Reason, ResultBox, Stats, Status};
pub(crate) use query::{describe_relaxation, narrow};
pub use settings::{Filter, LpBackend, Quadrify, Settings};
pub(crate) use state::{Finding, Incumbent, Pending, State};
pub(crate) use trace::Trace;
pub(crate) use unbounded::is_plunging;
pub(crate) use watch::Observer;
