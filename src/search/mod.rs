//! Branch and prune, and branch and bound.

mod outcome;
mod settings;
mod state;

pub(crate) use outcome::StageStats;
pub use outcome::{Kind, Outcome, Reason, ResultBox, Stats, Status};
pub use settings::{Filter, LpBackend, Quadrify, Settings};
pub(crate) use state::{Finding, Incumbent, Pending, State};
pub use crate::stand_in::*;
