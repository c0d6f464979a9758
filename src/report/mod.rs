//! Results and diagnostics, as people and programs read them.

mod csv;
pub(crate) mod decimal;
mod far;
mod headings;
mod headline;
mod json;
mod layout;
mod notes;
mod plot;
mod rows;
mod stats;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod verdict;

use anstyle::Style;
pub(crate) use csv::Columns;
use headings::Headings;
pub(crate) use plot::{Axes, Plot, ranges, split_at_outer_commas};
use qmod_interval::Interval;
use qmod_model::Model;
use qmod_model::answer::{Kind, Outcome, ResultBox};
use qmod_solver::Settings;
pub(crate) use stats::write_stats;
pub(crate) use sweep::{Answer, Run, Searched, SweepReport, SweptValue};

/// An outcome, with what is needed to put it into words.
#[derive(Clone)]
pub(crate) struct Report<'a> {
    pub model: &'a Model,
    pub settings: &'a Settings,
    pub outcome: &'a Outcome,
    /// Names the part of a split search that the outcome is limited to.
    pub part: Option<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TextStyle {
    pub has_colour: bool,
    /// Long lists are not cut short.
    pub is_whole: bool,
}

impl TextStyle {
    pub fn paint(self, style: Style) -> Style {
        if self.has_colour { style } else { Style::new() }
    }
}

/// The quantities of a report: the variables, then the displayed expressions.
pub(crate) fn labels(model: &Model) -> impl Iterator<Item = &str> {
    model.variable_names().chain(model.display_labels())
}

impl Report<'_> {
    fn labels(&self) -> impl Iterator<Item = &str> {
        labels(self.model)
    }

    /// Whether the box is as narrow as rounding allows, so that its width means nothing.
    fn is_pinpoint(&self, found: &ResultBox) -> bool {
        match found.kind {
            Kind::Unique | Kind::Boundary => true,
            Kind::Exists => self.model.is_optimizing(),
            _ => false,
        }
    }

    /// Where the model has each of a table's quantities, and then the objective.
    fn positions_under(&self, headings: Headings) -> Vec<Option<usize>> {
        let mut positions = rustc_hash::FxHashMap::default();
        for (position, label) in self.labels().enumerate() {
            positions.entry(label).or_insert(position);
        }
        let quantities = headings.quantities.iter().map(|label| positions.get(label).copied());
        quantities.chain(headings.has_objective.then(|| Some(self.labels().count()))).collect()
    }

    fn quantity_or_objective(&self, found: &ResultBox, index: usize) -> Option<Interval> {
        let is_objective = index == found.bounds.len() + found.display.len();
        if is_objective { self.outcome.objective } else { Self::quantity(found, index) }
    }

    /// By position in [`labels`]; `None` where a displayed expression is undefined.
    fn quantity(found: &ResultBox, index: usize) -> Option<Interval> {
        match index.checked_sub(found.bounds.len()) {
            None => Some(found.bounds[index]),
            Some(displayed) => found.display[displayed],
        }
    }
}
