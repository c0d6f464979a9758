//! Pictures of the boxes, projected on two quantities.

mod axis;
mod crowd;
mod svg;
mod terminal;

use std::ops::Range;

use super::Report;
use super::decimal::grouped;
use super::far::far_side;
use super::verdict::Verdict;
use crate::interval::{Interval, Unary, boxes};
use crate::ir::Model;
use crate::search::{Kind, ResultBox};
use crate::source::closest_name;
use axis::{Axis, Extent};

/// More boxes of a kind than this are a curve or a region, unless they are roots.
const MOST_LANDMARKS: usize = 20;

/// The quantities to draw.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes {
    /// Across and up. Without the second, the boxes are drawn along a line.
    labels: [Option<String>; 2],
    pub are_logarithmic: [bool; 2],
}

impl Axes {
    /// Reads `X,Y` or `X`; by default, the model's first two quantities.
    pub fn choose(model: &Model, names: Option<&str>) -> Result<Self, String> {
        Self::among(&Vec::from_iter(super::labels(model)), names)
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
    fn scaled(&self, axis: usize, side: Interval) -> Option<Interval> {
        match self.are_logarithmic[axis] && self.labels[axis].is_some() {
            true => side.and_then(|side| Unary::Log10.image(side)).non_empty(),
            false => Some(side),
        }
    }

    /// The ranges that show the layers.
    fn around(&self, layers: &[Layer], domains: [Interval; 2]) -> [Axis; 2] {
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
enum Source {
    Fixed(f64),
    Quantity(usize),
    Absent,
}

impl Source {
    fn of(label: Option<&str>, report: &Report, inputs: &[(&str, f64)]) -> Self {
        let Some(label) = label else { return Self::Fixed(0.0) };
        match inputs.iter().find(|input| input.0 == label) {
            Some(&(_, value)) if value.is_finite() => Self::Fixed(value),
            Some(_) => Self::Absent,
            None => report.positions_of(&[label])[0].map_or(Self::Absent, Self::Quantity),
        }
    }

    fn side(self, report: &Report, found: &ResultBox) -> Option<Interval> {
        let side = match self {
            Self::Fixed(value) => Interval::point(value),
            Self::Quantity(position) => report.quantity_or_objective(found, position)?,
            Self::Absent => return None,
        };
        let is_noise = report.is_pinpoint(found) && side.contains(0.0);
        Some(if is_noise { Interval::ZERO } else { side })
    }

    /// A variable's domain, or what a displayed expression can be over the variables' domains.
    fn range(self, model: &Model, domain: &[Interval]) -> Interval {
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

/// The boxes of one kind.
struct Layer {
    verdict: Verdict,
    boxes: Vec<[Interval; 2]>,
    /// With those that lie beyond the axes.
    count: usize,
}

impl Layer {
    fn is_crowd(&self) -> bool {
        match self.verdict.kind {
            Kind::Unique | Kind::Boundary => false,
            Kind::Exists | Kind::Unknown => self.count > MOST_LANDMARKS,
            Kind::Inner | Kind::Pending => true,
        }
    }
}

pub(crate) struct Plot {
    across: Axis,
    up: Axis,
    /// The strongest verdict first.
    layers: Vec<Layer>,
    /// Boxes that the search gave up far out. Their other sides would cover the picture.
    far_boxes: usize,
    /// Boxes that have no place on a logarithmic axis.
    not_positive: usize,
}

impl Plot {
    pub fn new(report: &Report, axes: &Axes) -> Self {
        Self::of_all(axes, [(report, Vec::new())].into_iter())
    }

    /// Each report comes with the values of the inputs that tell it from the others.
    pub(super) fn of_all<'a>(
        axes: &Axes,
        reports: impl Iterator<Item = (&'a Report<'a>, Vec<(&'a str, f64)>)>,
    ) -> Self {
        let mut layers =
            Vec::from(Verdict::ALL.map(|verdict| Layer { verdict, boxes: Vec::new(), count: 0 }));
        let (mut domains, mut far_boxes, mut not_positive) = ([Interval::EMPTY; 2], 0, 0);
        for (report, inputs) in reports {
            let domain = report.model.outer_box();
            let sources =
                axes.labels.each_ref().map(|label| Source::of(label.as_deref(), report, &inputs));
            for (axis, source) in sources.into_iter().enumerate() {
                let range = axes.scaled(axis, source.range(report.model, &domain));
                domains[axis] = domains[axis].hull(range.unwrap_or(Interval::EMPTY));
            }
            for found in &report.outcome.boxes {
                if far_side(found, &domain).is_some() {
                    far_boxes += 1;
                } else if let [Some(across), Some(up)] =
                    sources.map(|source| source.side(report, found))
                {
                    match axes.scaled(0, across).zip(axes.scaled(1, up)) {
                        Some(sides) => layers[found.kind as usize].boxes.push(sides.into()),
                        None => not_positive += 1,
                    }
                }
            }
        }
        for layer in &mut layers {
            layer.count = layer.boxes.len();
        }
        layers.retain(|layer| !layer.boxes.is_empty());
        let [across, up] = axes.around(&layers, domains);
        for layer in layers.iter_mut().filter(|layer| layer.is_crowd()) {
            layer.boxes.retain(|&[x, y]| across.meets(x) && up.meets(y));
        }
        Self { across, up, layers, far_boxes, not_positive }
    }

    /// For the legend.
    fn omissions(&self) -> Vec<String> {
        let counts = [("too far", self.far_boxes), ("not positive", self.not_positive)];
        let counts = counts.into_iter().filter(|&(_, count)| count > 0);
        counts.map(|(cause, count)| format!("{cause} ({})", grouped(count as u64))).collect()
    }

    /// A box's extent on a canvas of the given size, whose origin is at the top left.
    fn place(&self, [across, up]: [Interval; 2], [width, height]: [f64; 2]) -> [Range<f64>; 2] {
        let x = |value| self.across.fraction(value) * width;
        let y = |value| (1.0 - self.up.fraction(value)) * height;
        [x(across.lo)..x(across.hi), y(up.hi)..y(up.lo)]
    }

    /// Which cells of a grid the boxes touch, row by row from the top.
    fn raster(&self, boxes: &[[Interval; 2]], [columns, rows]: [usize; 2]) -> Vec<Vec<bool>> {
        let cells = |extent: Range<f64>, count: usize| {
            let first = (extent.start as usize).min(count - 1);
            first..(extent.end.ceil() as usize).clamp(first + 1, count)
        };
        let mut grid = vec![vec![false; columns]; rows];
        for &sides in boxes {
            let [across, down] = self.place(sides, [columns as f64, rows as f64]);
            for row in &mut grid[cells(down, rows)] {
                row[cells(across.clone(), columns)].fill(true);
            }
        }
        grid
    }
}
