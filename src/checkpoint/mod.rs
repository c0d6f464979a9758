//! Searches saved to files, cut into parts and joined again.
//!
//! A checkpoint carries its model's text, so that it can be resumed on any machine, by any later
//! release. `docs/reference/checkpoints.md` describes the format.

mod file;
mod fingerprint;
mod parts;
mod reading_rules;
mod stored;
#[cfg(test)]
mod tests;

use qmod_model::answer::Status;
use qmod_solver::{Settings, State};

use crate::language::load::Recipe;
pub(crate) use file::is_checkpoint;
pub(crate) use fingerprint::is_same_model;
pub(crate) use parts::{Joined, MOST_CUTS, Share, join, part_name};
pub(crate) use reading_rules::READING_RULES;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Checkpoint {
    pub recipe: Recipe,
    /// The version of the rules by which the recipe's files were read.
    pub reading_rules: u32,
    pub aim: Aim,
    /// The cuts that led from the whole search to this part of it.
    pub lineage: Vec<Share>,
    /// Why the search last ended; `None` if it has not.
    pub status: Option<Status>,
    pub state: State,
}

/// The settings that decide which boxes are finished or discarded, and so cannot change midway.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aim {
    pub precision: Option<f64>,
    pub gap: Option<f64>,
    pub all_optima: bool,
}

impl Aim {
    pub fn of(settings: &Settings) -> Self {
        Self { precision: settings.precision, gap: settings.gap, all_optima: settings.all_optima }
    }

    pub fn applied_to(self, settings: Settings) -> Settings {
        let Self { precision, gap, all_optima } = self;
        Settings { precision, gap, all_optima, ..settings }
    }
}

impl Checkpoint {
    /// Whether every box has this many sides.
    pub fn has_dimension(&self, variables: usize) -> bool {
        let State { pending, findings, incumbent, .. } = &self.state;
        (pending.iter().map(|pending| &pending.bounds))
            .chain(
                findings
                    .iter()
                    .flat_map(|found| found.uniqueness_box.iter().chain([&found.bounds])),
            )
            .chain(incumbent.iter().map(|incumbent| &incumbent.bounds))
            .all(|bounds| bounds.len() == variables)
    }
}
