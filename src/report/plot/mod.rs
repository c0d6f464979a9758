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
use crate::interval::{Interval, boxes};
use crate::ir::Model;
use crate::search::{Kind, ResultBox};
use crate::source::closest_name;
use axis::{Axis, Extent};

/// More boxes of a kind than this are a curve or a region, unless they are roots.
const MOST_LANDMARKS: usize = 20;

/// The quantities to draw, by their place among the variables and displayed expressions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axes {
    across: usize,
    /// `None` draws the boxes along a line.
    up: Option<usize>,
}

impl Axes {
    /// Reads `X,Y` or `X`; by default, the first two quantities.
    pub fn choose(model: &Model, names: Option<&str>) -> Result<Self, String> {
        let labels: Vec<&str> = super::labels(model).collect();
        let find = |name: &str| {
            let squeezed = |text: &str| text.replace(char::is_whitespace, "");
            labels.iter().position(|label| squeezed(label) == squeezed(name)).ok_or_else(|| {
                let example = closest_name(name, labels.iter().copied()).unwrap_or(labels[0]);
                format!("cannot plot `{name}`: name a variable or a displayed expression, like `{example}`")
            })
        };
        match names.map(split_at_outer_commas).as_deref() {
            _ if labels.is_empty() => Err("cannot plot a model that has no variable".into()),
            None => Ok(Self { across: 0, up: (labels.len() > 1).then_some(1) }),
            Some([across]) => Ok(Self { across: find(across)?, up: None }),
            Some([across, up]) => Ok(Self { across: find(across)?, up: Some(find(up)?) }),
            Some(_) => Err("a plot has two axes: name them as X,Y".into()),
        }
    }

    /// The ranges that show the layers.
    fn around(self, layers: &[Layer], report: &Report, domain: &[Interval]) -> [Axis; 2] {
        let [landmarks, crowd] = [false, true].map(|is_crowd| {
            let layers = layers.iter().filter(|layer| layer.is_crowd() == is_crowd);
            Vec::from_iter(layers.flat_map(|layer| &layer.boxes).copied())
        });
        let quantities = [Some(self.across), self.up];
        let domains = quantities
            .map(|index| index.map_or(Interval::ZERO, |index| range_of(report, index, domain)));
        let reach = crowd::reach(&crowd, domains);
        [0, 1].map(|axis| {
            let [landmarks, crowd] =
                [&landmarks, &crowd].map(|boxes| boxes.iter().map(|sides| sides[axis]).collect());
            let extent = Extent { landmarks, crowd, reach: reach[axis], domain: domains[axis] };
            Axis::around(quantities[axis].and_then(|index| report.labels().nth(index)), &extent)
        })
    }
}

/// The comma in `m[1,2]` separates nothing.
fn split_at_outer_commas(text: &str) -> Vec<&str> {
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
}

impl Plot {
    pub fn new(report: &Report, axes: Axes) -> Self {
        let domain = report.model.outer_box();
        let (far, near): (Vec<_>, Vec<_>) =
            report.outcome.boxes.iter().partition(|found| far_side(found, &domain).is_some());
        let side = |found: &ResultBox, quantity: usize| {
            let side = Report::quantity(found, quantity)?;
            let is_noise = report.is_pinpoint(found) && side.contains(0.0);
            Some(if is_noise { Interval::ZERO } else { side })
        };
        let project = |found: &&ResultBox| {
            let up = axes.up.map_or(Some(Interval::ZERO), |up| side(found, up));
            Some([side(found, axes.across)?, up?])
        };
        let layer = |verdict: Verdict| {
            let of_kind = near.iter().filter(|found| found.kind == verdict.kind);
            let boxes: Vec<_> = of_kind.filter_map(project).collect();
            Layer { verdict, count: boxes.len(), boxes }
        };
        let mut layers = Vec::from(Verdict::ALL.map(layer));
        layers.retain(|layer| !layer.boxes.is_empty());
        let [across, up] = axes.around(&layers, report, &domain);
        for layer in layers.iter_mut().filter(|layer| layer.is_crowd()) {
            layer.boxes.retain(|&[x, y]| across.meets(x) && up.meets(y));
        }
        Self { across, up, layers, far_boxes: far.len() }
    }

    /// For the legend.
    fn omission(&self) -> Option<String> {
        (self.far_boxes > 0).then(|| format!("too far ({})", grouped(self.far_boxes as u64)))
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

/// A variable's domain, or what a displayed expression can be over the variables' domains.
fn range_of(report: &Report, quantity: usize, domain: &[Interval]) -> Interval {
    let Some(displayed) = quantity.checked_sub(domain.len()) else { return domain[quantity] };
    if boxes::is_empty(domain) {
        return Interval::EMPTY;
    }
    report.model.graph.value_over(report.model.displays[displayed].value, domain).enclosure()
}
