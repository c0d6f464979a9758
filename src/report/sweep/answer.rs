//! What is kept of each search of a sweep until the report is written.

use std::sync::Arc;

use qmod_interval::Interval;
use qmod_model::Model;
use qmod_model::answer::{DEFAULT_PRECISION, Kind, Outcome, ResultBox, Stats};
use qmod_model::limits::Stop;
use qmod_solver::Settings;

use crate::report::Report;

pub(crate) enum Answer {
    Searched(Box<Searched>),
    /// Why the model does not compile with these values.
    Faulty(String),
    /// The sweep was stopped first.
    Unsearched,
}

pub(crate) struct Searched {
    /// A [`Model::outline`], which the searches share while it is the same.
    pub outline: Arc<Model>,
    pub settings: Settings,
    pub outcome: Outcome,
    /// Where each quantity can lie; empty unless there is to be a plot.
    pub ranges: Vec<Interval>,
}

impl Searched {
    /// Stands for every search that was not begun. Its domain is not known, so everything is pending.
    pub fn nothing(outline: Arc<Model>, stop: Stop) -> Self {
        let everything = ResultBox {
            kind: Kind::Pending,
            bounds: vec![Interval::ENTIRE; outline.variables.len()],
            reason: None,
            display: vec![Some(Interval::ENTIRE); outline.displays.len()],
        };
        let outcome = Outcome {
            status: stop.into(),
            boxes: vec![everything],
            objective: outline.is_optimizing().then_some(Interval::ENTIRE),
            precision: DEFAULT_PRECISION,
            stats: Stats::default(),
        };
        Self { outline, settings: Settings::default(), outcome, ranges: Vec::new() }
    }

    pub(super) fn report(&self) -> Report<'_> {
        Report {
            model: &self.outline,
            settings: &self.settings,
            outcome: &self.outcome,
            part: None,
        }
    }
}
