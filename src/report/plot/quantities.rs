//! Which quantities a plot shows, and where a report has their values.

use super::axis::{Axis, Extent};
use super::{Layer, crowd};
use crate::interval::{Interval, Unary, boxes};
use crate::ir::Model;
use crate::report::{Report, labels};
use crate::search::ResultBox;
use crate::source::closest_name;

/// The quantities to draw.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes {
    /// Across and up. Without the second, the boxes are drawn along a line.
    pub(super) labels: [Option<String>; 2],
    pub are_logarithmic: [bool; 2],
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
        })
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
            None => report.positions_of(&[label])[0].map_or(Self::Absent, Self::Quantity),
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

    /// A variable's domain, or what a displayed expression can be over the variables' domains.
    pub(super) fn range(self, model: &Model, domain: &[Interval]) -> Interval {
        match self {
            Self::Fixed(value) => Interval::point(value),
            Self::Quantity(position) if position < domain.len() => domain[position],
            Self::Quantity(position) if !boxes::is_empty(domain) => {
                let displayed = model.displays.get(position - domain.len());
                displayed.map_or(Interval::ENTIRE, |one| {
                    model.graph.value_over(one.value, domain).enclosure()
                })
            }
            _ => Interval::EMPTY,
        }
    }
}

/// The comma in `m[1,2]` separates nothing.
pub(crate) fn split_at_outer_commas(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |character| {
        depth += i32::from("[(".contains(character)) - i32::from(")]".contains(character));
        character == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim).collect()
}
