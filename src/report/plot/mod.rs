//! Pictures of the boxes, projected on two quantities.

mod axis;
mod svg;
mod terminal;

use std::ops::Range;

use super::Report;
use super::verdict::Verdict;
use crate::interval::Interval;
use crate::ir::Model;
use crate::source::closest_name;
use axis::Axis;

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
}

pub(crate) struct Plot {
    across: Axis,
    up: Axis,
    /// The strongest verdict first. None is empty.
    layers: Vec<Layer>,
}

impl Plot {
    pub fn new(report: &Report, axes: Axes) -> Self {
        let project = |found| {
            let up = axes.up.map_or(Some(Interval::ZERO), |up| Report::quantity(found, up));
            Some([Report::quantity(found, axes.across)?, up?])
        };
        let layer = |verdict: Verdict| {
            let of_kind = report.outcome.boxes.iter().filter(|found| found.kind == verdict.kind);
            Layer { verdict, boxes: of_kind.filter_map(project).collect() }
        };
        let mut layers = Vec::from(Verdict::ALL.map(layer));
        layers.retain(|layer| !layer.boxes.is_empty());
        let axis = |side: usize, quantity: Option<usize>| {
            let label = quantity.and_then(|quantity| report.labels().nth(quantity));
            Axis::around(
                label,
                layers.iter().flat_map(|layer| &layer.boxes).map(|sides| sides[side]),
            )
        };
        Self { across: axis(0, Some(axes.across)), up: axis(1, axes.up), layers }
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
