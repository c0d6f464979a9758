//! What is decided once for a search, and shared by its threads.

use std::num::NonZeroUsize;

use qmod_interval::Interval;
use qmod_model::limits::Limits;
use qmod_model::{Goal, Model};

use super::Portfolio;
use super::watch::{Event, Observer};
use crate::contract::Relaxations;
use crate::settings::Settings;
use crate::system::{Precision, System};
use crate::tuning::search::plan::*;

pub(crate) struct Plan<'m> {
    pub system: System<'m>,
    pub relaxations: Relaxations,
    pub portfolio: Portfolio,
    pub precision: Precision,
    pub quota: Quota,
    pub limits: Limits,
    pub observers: Vec<&'m dyn Observer>,
}

/// How much a search may hold, and use.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub found: usize,
    pub pending: usize,
    /// Whether one proved solution is enough.
    pub ends_at_a_solution: bool,
    pub threads: Option<NonZeroUsize>,
}

impl Quota {
    pub fn new(model: &Model, settings: &Settings) -> Self {
        let box_bytes = size_of::<Interval>() * model.variables.len() + 64;
        Self {
            found: settings.max_boxes.unwrap_or(DEFAULT_MAX_BOXES.min(FOUND_BYTES / box_bytes)),
            pending: PENDING_BYTES / box_bytes,
            ends_at_a_solution: settings.first || model.goal == Goal::FirstSolution,
            threads: settings.threads,
        }
    }
}

impl Plan<'_> {
    #[inline]
    pub fn tell(&self, event: &Event) {
        for observer in &self.observers {
            observer.observe(event, self.system.problem.way_back());
        }
    }

    #[inline]
    pub fn tell_stage(&self, name: &'static str, before: &[Interval], after: Option<&[Interval]>) {
        self.tell(&Event::Stage { name, before, after });
    }
}
