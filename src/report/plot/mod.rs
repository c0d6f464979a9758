//! Pictures of the boxes, projected on two quantities.

mod axis;
mod crowd;
mod quantities;
mod svg;
mod terminal;

use std::ops::Range;

use qmod_interval::Interval;
use qmod_model::answer::Kind;
use qmod_model::limits::Limits;

use super::Report;
use super::decimal::grouped;
use super::far::far_side;
use super::verdict::Verdict;
use axis::Axis;
use quantities::Source;
pub(crate) use quantities::{Axes, ranges, split_at_outer_commas};

/// More boxes of a kind than this are a curve or a region, unless they are roots.
const MOST_LANDMARKS: usize = 20;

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
            _ => true,
        }
    }
}

/// One of the reports that a plot draws.
pub(super) struct Series<'a> {
    pub report: Report<'a>,
    /// The [`ranges`] of its model, or none.
    pub ranges: &'a [Interval],
    /// The places of the inputs that tell it from the others.
    pub inputs: Vec<(&'a str, f64)>,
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
        let ranges = &ranges(report.model, &Limits::default());
        Self::of_all(axes, [Series { report: report.clone(), ranges, inputs: Vec::new() }])
    }

    pub(super) fn of_all<'a>(axes: &Axes, all: impl IntoIterator<Item = Series<'a>>) -> Self {
        let mut layers =
            Vec::from(Verdict::ALL.map(|verdict| Layer { verdict, boxes: Vec::new(), count: 0 }));
        let (mut domains, mut far_boxes, mut not_positive) = ([Interval::EMPTY; 2], 0, 0);
        for Series { ref report, ranges, inputs } in all {
            let domain = report.model.outer_box();
            let sources =
                axes.labels.each_ref().map(|label| Source::of(label.as_deref(), report, &inputs));
            for (axis, source) in sources.into_iter().enumerate() {
                let range = axes.scaled(axis, source.range(ranges));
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
