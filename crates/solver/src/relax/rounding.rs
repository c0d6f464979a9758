//! What integers add to a relaxation: tighter coefficients, and mixed-integer rounding (Nemhauser and
//! Wolsey, 1990), of which Gomory's cuts are a case.
//!
//! The weights of the rows that are rounded are only hints. All that follows from them is rounded
//! outward, as in Cook, Dash, Fukasawa and Goycoolea, "Numerically safe Gomory mixed-integer cuts", 2009.

use qmod_interval::Interval;
use qmod_interval::round::accumulated;
use qmod_linear::lp::Program;

use super::cut::{Columns, Row};
use super::frame::{Frame, LATTICE_ERROR};
use crate::tuning::relax::rounding::*;

const LARGEST_SIDE: f64 = 1e9;

/// For a row that is at most `range.hi`: where one step of an integer makes the row idle, its
/// coefficient shrinks until that is only just so (Savelsbergh, 1994).
pub(super) fn tighten_coefficients(
    entries: &mut [(usize, f64)],
    range: &mut Interval,
    frame: &Frame,
    bounds: &[Interval],
) {
    if range.lo > f64::NEG_INFINITY {
        return;
    }
    let (mut most, mut size) = (0.0, range.hi.abs());
    for &(column, value) in &*entries {
        most += value * if value > 0.0 { bounds[column].hi } else { bounds[column].lo };
        size += value.abs();
    }
    let slop = (accumulated(2 * entries.len() + 4) + 2.0 * LATTICE_ERROR) * size;
    let excess = most - range.hi + 2.0 * slop;
    if !(excess > 100.0 * slop && excess.is_finite()) {
        return;
    }
    let mut side = range.hi;
    for (column, value) in entries {
        let needed = 0.5 * excess * frame.steps[*column] * (1.0 + accumulated(2));
        if frame.steps[*column] > 0.0 && needed < value.abs() {
            side -= value.abs() - needed;
            *value = needed.copysign(*value);
        }
    }
    if side < range.hi {
        range.hi = side + slop;
    }
}

/// A cut in a program's coordinates: `Σ coefficient * t <= side`.
pub(crate) struct Rounded {
    pub entries: Vec<(usize, Interval)>,
    side: f64,
    /// The distance by which it cuts off the point.
    pub efficacy: f64,
}

impl Rounded {
    pub fn in_model(&self, columns: &Columns, frame: &Frame) -> Row {
        columns.unexpand(&self.entries, Interval::new(f64::NEG_INFINITY, self.side), frame)
    }
}

/// A program, and the point that is to be cut off.
pub(crate) struct Rounding<'a> {
    pub program: &'a Program,
    pub frame: &'a Frame,
    pub point: &'a [f64],
}

/// `sign * (value - end)`, which is never negative.
#[derive(Clone, Copy)]
struct Distance {
    sign: f64,
    end: f64,
}

impl Distance {
    fn to_nearer_end(value: f64, range: Interval) -> Self {
        match value - range.lo <= range.hi - value {
            true => Self { sign: 1.0, end: range.lo },
            false => Self { sign: -1.0, end: range.hi },
        }
    }
}

/// A column, or the activity of a row.
#[derive(Clone, Copy)]
enum Quantity {
    Column(usize),
    Row(usize),
}

/// `coefficient * distance`. An integer's distance is counted in its steps.
struct Part {
    quantity: Quantity,
    distance: Distance,
    coefficient: f64,
    steps: f64,
    /// The distance at the point, not in steps: a hint.
    length: f64,
}

impl Rounding<'_> {
    /// The columns of a weighted sum of rows, in order.
    pub(super) fn sum(&self, weights: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let parts = weights.iter().flat_map(|&(row, weight)| {
            self.program.entries(row).iter().map(move |&(column, value)| (column, weight * value))
        });
        merged(parts.collect())
    }

    /// Of the multiples of a sum that give a fractional integer a simple coefficient, rounds the one that
    /// looks best.
    pub(super) fn round_best(
        &self,
        weights: &[(usize, f64)],
        sum: &[(usize, f64)],
    ) -> Option<Rounded> {
        let is_inside =
            |column: usize| self.frame.steps[column] > 0.0 && self.point[column].abs() < 1.0 - 1e-5;
        sum.iter().find(|entry| is_inside(entry.0))?;
        let (parts, side) = self.shifted(weights, sum)?;
        let units = parts
            .iter()
            .filter(|part| part.steps > 0.0 && part.length > 1e-5 && part.coefficient.abs() > 1e-5);
        let scales = units
            .take(MAX_UNITS)
            .flat_map(|part| [1.0, -1.0, 2.0, -2.0].map(|times| times / part.coefficient));
        let estimates = scales.map(|scale| (scale, estimate(&parts, side, scale)));
        let (scale, _) = estimates
            .filter(|found| found.1 > LEAST_ESTIMATE)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.round(&weights.iter().map(|&(row, weight)| (row, scale * weight)).collect::<Vec<_>>())
    }

    /// The rounding of a weighted sum of rows, if it cuts off the point.
    pub fn round(&self, weights: &[(usize, f64)]) -> Option<Rounded> {
        let (parts, side) = self.shifted(weights, &self.sum(weights))?;
        let fraction = Interval::point(side) - Interval::point(side.floor());
        if side.abs() > LARGEST_SIDE
            || fraction.lo < LEAST_FRACTION
            || fraction.hi > 1.0 - LEAST_FRACTION
        {
            return None;
        }
        let stretched = |x: Interval| x.div(Interval::ONE - fraction);
        let mut sums = Vec::new();
        let mut side = Interval::point(side.floor());
        for Part { quantity, distance, coefficient, steps, .. } in parts {
            let mut factor = stretched(Interval::point(coefficient.min(0.0)));
            if steps > 0.0 {
                let whole = Interval::point(coefficient.floor());
                let beyond = (Interval::point(coefficient) - whole - fraction).lo.max(0.0);
                factor = (whole + stretched(Interval::point(beyond))).scaled(0.5 * steps);
                side = side.widened(factor.magnitude() * 2.0 * LATTICE_ERROR);
            }
            if factor != Interval::ZERO {
                let factor = Interval::point(factor.lo * distance.sign);
                side = side + factor.scaled(distance.end);
                match quantity {
                    Quantity::Column(column) => sums.push((column, factor)),
                    Quantity::Row(row) => {
                        sums.extend(
                            self.program
                                .entries(row)
                                .iter()
                                .map(|&(column, value)| (column, factor.scaled(value))),
                        );
                    }
                }
            }
        }
        self.cleaned(merged(sums), side)
    }

    /// The sum as `Σ part <= side`.
    fn shifted(&self, weights: &[(usize, f64)], sum: &[(usize, f64)]) -> Option<(Vec<Part>, f64)> {
        let Self { program, frame, point } = *self;
        let size = weights.iter().fold(1.0, |size, weight| size + 2.0 * weight.1.abs());
        if !size.is_finite() {
            return None;
        }
        let mut side = Interval::point(accumulated(2 * weights.len()) * size);
        let mut parts = Vec::new();
        let mut add = |quantity, weight: f64, value: f64, range: Interval, steps: f64| {
            if weight.abs() * range.width() < NEGLIGIBLE {
                side = side - range.scaled(weight);
                return;
            }
            let distance = Distance::to_nearer_end(value, range);
            side = side - Interval::point(distance.end).scaled(weight);
            let mut coefficient = weight * distance.sign;
            if steps > 0.0 {
                side = side.widened(weight.abs() * 2.0 * LATTICE_ERROR);
                coefficient = Interval::point(coefficient).div(Interval::point(0.5 * steps)).lo;
            }
            parts.push(Part {
                quantity,
                distance,
                coefficient,
                steps,
                length: (value - distance.end).abs(),
            });
        };
        for &(row, weight) in weights {
            add(Quantity::Row(row), -weight, program.activity(row, point), program.range(row), 0.0);
        }
        for &(column, weight) in sum {
            let steps = frame.steps[column];
            let range = if steps > 0.0 { Interval::UNIT } else { program.bounds[column] };
            add(Quantity::Column(column), weight, point[column], range, steps);
        }
        side.is_bounded().then_some((parts, side.hi))
    }

    fn cleaned(&self, sums: Vec<(usize, Interval)>, mut side: Interval) -> Option<Rounded> {
        let largest = sums.iter().fold(0.0, |most: f64, sum| most.max(sum.1.magnitude()));
        let (mut entries, mut activity, mut square) = (Vec::new(), 0.0, 0.0);
        for (column, sum) in sums {
            if sum.magnitude() < NEGLIGIBLE * largest || !self.frame.is_worth_bounding(column) {
                side = side - sum * Interval::UNIT;
            } else {
                entries.push((column, sum));
                activity += sum.midpoint() * self.point[column];
                square += sum.midpoint().powi(2);
            }
        }
        let efficacy = (activity - side.hi) / square.sqrt();
        (efficacy > 0.0 && efficacy.is_finite()).then_some(Rounded {
            entries,
            side: side.hi,
            efficacy,
        })
    }
}

/// Adds up the entries of each column.
fn merged<T: Copy + std::ops::Add<Output = T>>(mut entries: Vec<(usize, T)>) -> Vec<(usize, T)> {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 = kept.1 + next.1;
        }
        next.0 == kept.0
    });
    entries
}

/// Roughly the efficacy that rounding a multiple of `Σ part = side` would have.
fn estimate(parts: &[Part], side: f64, scale: f64) -> f64 {
    // The library's `floor` is a call on many processors.
    let floor = |x: f64| x as i64 as f64 - f64::from(x < x as i64 as f64);
    let side = scale * side;
    let fraction = side - floor(side);
    if !(LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&fraction) {
        return 0.0;
    }
    let (mut activity, mut square) = (0.0, 1e-12);
    for part in parts {
        let coefficient = scale * part.coefficient;
        let factor = match part.steps > 0.0 {
            true => {
                0.5 * part.steps
                    * (floor(coefficient)
                        + (coefficient - floor(coefficient) - fraction).max(0.0) / (1.0 - fraction))
            }
            false => coefficient.min(0.0) / (1.0 - fraction),
        };
        activity += factor * part.length;
        square += factor * factor;
    }
    (activity - floor(side)) / square.sqrt()
}
