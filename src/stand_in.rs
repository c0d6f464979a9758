//! Temporary: the search's entry points, which report the whole domain as pending.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::ir::NodeId;
use crate::search::{Pending, State};
use crate::{Interval, Kind, Model, Outcome, ResultBox, Settings, Status};

/// Solves a model.
pub fn solve(model: &Model, settings: &Settings) -> Outcome {
    Search::new(model, settings).finish(Status::Interrupted)
}

#[derive(Default)]
pub(crate) struct Progress {
    pub splits: u64,
    pub proved: usize,
    pub found: usize,
    pub pending: usize,
    pub fraction_done: f64,
    pub objective: Option<Interval>,
}

pub(crate) struct Search<'a>(&'a Model, State);

impl<'a> Search<'a> {
    pub fn new(model: &'a Model, _: &Settings) -> Self {
        let pending = vec![Pending {
            bounds: model.outer_box(),
            least_cost: f64::NEG_INFINITY,
        }];
        Self(
            model,
            State {
                pending,
                ..State::default()
            },
        )
    }
    pub fn resume(model: &'a Model, _: &Settings, state: State) -> Self {
        Self(model, state)
    }
    pub fn advance(&mut self, _: Duration, _: &AtomicBool) -> Option<Status> {
        Some(Status::Interrupted)
    }
    pub fn progress(&self) -> Progress {
        Progress::default()
    }
    pub fn state(&self) -> State {
        self.1.clone()
    }
    pub fn fan_out(&mut self, _: usize) {}
    pub fn finish(self, status: Status) -> Outcome {
        let display = vec![None; self.0.displays.len()];
        let boxes = self
            .1
            .pending
            .into_iter()
            .map(|Pending { bounds, .. }| ResultBox {
                kind: Kind::Pending,
                bounds,
                reason: None,
                display: display.clone(),
            });
        Outcome {
            status,
            boxes: boxes.collect(),
            objective: None,
            precision: 1e-8,
            stats: self.1.stats,
        }
    }
}

pub(crate) fn narrow(_: &Model, _: &mut [Interval]) -> bool {
    true
}

pub(crate) fn enclose(_: &Model, _: NodeId, _: &[Interval]) -> Option<Interval> {
    Some(Interval::ENTIRE)
}

pub(crate) fn describe_relaxation(_: &Model, _: &Settings, _: &[Interval]) -> String {
    String::new()
}
