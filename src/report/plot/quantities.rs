//! Which quantities a plot shows, and where a report has their values.

use qmod_interval::{Interval, Unary, boxes};
use qmod_model::answer::ResultBox;
use qmod_model::limits::Limits;
use qmod_model::{Evaluation, Model, Value};

use super::axis::{Axis, Extent};
use super::{Layer, crowd};
use crate::language::source::closest_name;
use crate::report::headings::Headings;
use crate::report::{Report, labels};

/// The quantities to draw.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes {
    /// Across and up. Without the second, the boxes are drawn along a line.
    pub(super) labels: [Option<String>; 2],
    pub are_logarithmic: [bool; 2],
    /// The names of the places 1, 2 and so on, along an axis that is not one of numbers.
    categories: [Vec<String>; 2],
}

impl Axes {
    /// Reads `X,Y` or `X`; by default, the model's first two quantities.
    pub fn choose(model: &Model, names: Option<&str>) -> Result<Self, String> {
        Self::among(&Vec::from_iter(labels(model)), names)
    }

    pub fn among(labels: &[&str], names: Option<&str>) -> Result<Self, String> {
        let find = |name: &str| {
            let squeezed = |text: &str| text.replace(char::is_whitespace, "");
            labels.iter().find(|label| squeezed(label) == squeezed(name)).ok_or_else(|| {
                let example = closest_name(name, labels.iter().copied()).unwrap_or(labels[0]);
                format!("cannot plot `{name}`: name a variable or a displayed expression, like `{example}`")
            })
        };
        let chosen = match names.map(split_at_outer_commas).as_deref() {
            _ if labels.is_empty() => return Err("cannot plot a model that has no variable".into()),
            None => [labels.first(), labels.get(1)],
            Some([across]) => [Some(find(across)?), None],
            Some([across, up]) => [Some(find(across)?), Some(find(up)?)],
            Some(_) => return Err("a plot has two axes: name them as X,Y".into()),
        };
        Ok(Self {
            labels: chosen.map(|label| label.map(|&label| label.into())),
            are_logarithmic: [false; 2],
            categories: Default::default(),
        })
    }

    pub(in crate::report) fn set_categories(&mut self, label: &str, names: &[String]) {
        for axis in (0..2).filter(|&axis| self.labels[axis].as_deref() == Some(label)) {
            self.categories[axis] = names.to_vec();
            self.are_logarithmic[axis] = false;
        }
    }

    /// Where a side lies along an axis. A logarithmic one has no place for what is not positive.
    pub(super) fn scaled(&self, axis: usize, side: Interval) -> Option<Interval> {
        match self.are_logarithmic[axis] && self.labels[axis].is_some() {
            true => side.and_then(|side| Unary::Log10.image(side)).non_empty(),
            false => Some(side),
        }
    }

    /// The ranges that show the layers.
    pub(super) fn around(&self, layers: &[Layer], domains: [Interval; 2]) -> [Axis; 2] {
        let [landmarks, crowd] = [false, true].map(|is_crowd| {
            let layers = layers.iter().filter(|layer| layer.is_crowd() == is_crowd);
            Vec::from_iter(layers.flat_map(|layer| &layer.boxes).copied())
        });
        let reach = crowd::reach(&crowd, domains);
        [0, 1].map(|axis| {
            if !self.categories[axis].is_empty() {
                return Axis::of_categories(
                    self.labels[axis].clone(),
                    self.categories[axis].clone(),
                );
            }
            let [landmarks, crowd] =
                [&landmarks, &crowd].map(|boxes| boxes.iter().map(|sides| sides[axis]).collect());
            let extent = Extent { landmarks, crowd, reach: reach[axis], domain: domains[axis] };
            let mut shown = Axis::around(self.labels[axis].as_deref(), &extent);
            shown.is_logarithmic = self.are_logarithmic[axis];
            shown
        })
    }
}

/// Where one report has the values along an axis.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Fixed(f64),
    Quantity(usize),
    Absent,
}

impl Source {
    pub(super) fn of(label: Option<&str>, report: &Report, inputs: &[(&str, f64)]) -> Self {
        let Some(label) = label else { return Self::Fixed(0.0) };
        match inputs.iter().find(|input| input.0 == label) {
            Some(&(_, value)) if value.is_finite() => Self::Fixed(value),
            Some(_) => Self::Absent,
            // In a sweep, the optimum has the better claim to its name.
            None if label == Headings::OBJECTIVE
                && !inputs.is_empty()
                && report.model.is_optimizing() =>
            {
                Self::Quantity(report.labels().count())
            }
            None => {
                report.labels().position(|one| one == label).map_or(Self::Absent, Self::Quantity)
            }
        }
    }

    pub(super) fn side(self, report: &Report, found: &ResultBox) -> Option<Interval> {
        let side = match self {
            Self::Fixed(value) => Interval::point(value),
            Self::Quantity(position) => report.quantity_or_objective(found, position)?,
            Self::Absent => return None,
        };
        let is_noise = report.is_pinpoint(found) && side.contains(0.0);
        Some(if is_noise { Interval::ZERO } else { side })
    }

    pub(super) fn range(self, ranges: &[Interval]) -> Interval {
        match self {
            Self::Fixed(value) => Interval::point(value),
            Self::Quantity(position) => ranges.get(position).copied().unwrap_or(Interval::ENTIRE),
            Self::Absent => Interval::EMPTY,
        }
    }
}

/// Each variable's domain, then what each displayed expression can be over those.
pub(crate) fn ranges(model: &Model, limits: &Limits) -> Vec<Interval> {
    let mut ranges = model.outer_box();
    let roots = model.displays.iter().map(|displayed| displayed.value).collect();
    if boxes::is_empty(&ranges) {
        ranges.extend(model.displays.iter().map(|_| Interval::EMPTY));
    } else if let Ok(values) = Evaluation::new(&model.graph, roots).over(&ranges, limits) {
        ranges.extend(values.iter().map(Value::enclosure));
    }
    ranges
}

/// The comma in `m[1,2]` or in `"a,b"` separates nothing.
pub(crate) fn split_at_outer_commas(text: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted, mut is_at_start) = (0, false, true);
    let is_separator = |character: char| {
        // Only at the start of an item does a quote open, so that `3"` is three inches.
        is_quoted ^= character == '"' && (is_quoted || is_at_start);
        if !is_quoted {
            depth += i32::from("[(".contains(character)) - i32::from(")]".contains(character));
        }
        let separates = character == ',' && depth == 0 && !is_quoted;
        is_at_start = separates || is_at_start && character.is_whitespace();
        separates
    };
    text.split(is_separator).map(str::trim).collect()
}
