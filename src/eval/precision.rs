//! When a box is narrow enough to report.

use super::{Domains, Slot, System};
use crate::interval::Interval;
use crate::limits::Limits;

/// An optimum's gap may need more splits than its report does, down to this.
const OPTIMIZING_FLOOR: f64 = 1e-12;
/// A curve or a surface is drawn, by default, with about this many boxes to a sheet.
const BOXES_TO_DRAW: f64 = 2000.0;
/// How much finer [`Precision::finer`] is.
const REFINEMENT: f64 = 1e-6;

#[derive(Clone)]
pub(crate) struct Precision {
    /// For every variable that has none of its own.
    pub general: f64,
    by_variable: Vec<f64>,
    /// No box that is wider than this is too narrow to split.
    floor: f64,
}

fn exceeds(bound: Interval, precision: f64) -> bool {
    let has_room = bound.lo.next_up() < bound.hi;
    has_room && bound.relative_width() * (1.0 + 4.0 * f64::EPSILON) > precision
}

impl Precision {
    pub const DEFAULT: f64 = 1e-8;

    pub fn new(system: &System, general: f64) -> Self {
        let variables = system.model.variables.iter();
        let by_variable =
            variables.map(|v| if v.is_integer { 0.0 } else { v.precision.unwrap_or(general) });
        let floor = if system.is_optimizing() { OPTIMIZING_FLOOR } else { f64::INFINITY };
        Self { general, by_variable: by_variable.collect(), floor }
    }

    /// Within this distance of a smooth optimum the objective is flat to well within the gap.
    pub fn for_optimisers(gap: f64) -> f64 {
        round_down(0.1 * gap.sqrt()).clamp(Self::DEFAULT, 0.01)
    }

    /// A precision at which the solution set, or its boundary, takes some thousands of boxes.
    pub fn for_drawing(system: &System, limits: &Limits) -> f64 {
        let dimension = system.unknowns.len() - system.equations.len().max(1);
        let mut domains = Domains::new(&system.tape, limits);
        if dimension == 0 || domains.load(&system.outer).and_then(|()| domains.propagate()).is_err()
        {
            return Self::DEFAULT;
        }
        // The inverse hyperbolic sine measures length as the precision does.
        let length = |&slot: &Slot| {
            (domains.value(slot).hi.asinh() - domains.value(slot).lo.asinh()).min(40.0)
        };
        let mut lengths: Vec<_> = system.unknowns.iter().map(length).collect();
        lengths.sort_by(|a, b| b.total_cmp(a));
        let log_extent: f64 =
            lengths[..dimension].iter().map(|length| length.max(Self::DEFAULT).ln()).sum();
        round_down(((log_extent - BOXES_TO_DRAW.ln()) / dimension as f64).exp()).max(Self::DEFAULT)
    }

    /// Much finer, for one more try at a box that is narrow already.
    pub fn finer(&self) -> Self {
        let finer = |precision: &f64| (precision * REFINEMENT).min(Self::DEFAULT);
        Self { by_variable: self.by_variable.iter().map(finer).collect(), ..*self }
    }

    /// Whether the variable is too wide to report, and has room for a split.
    pub fn is_wide(&self, variable: Slot, bound: Interval) -> bool {
        exceeds(bound, self.by_variable[variable].min(self.floor))
    }

    pub fn is_reportable(&self, bounds: &[Interval]) -> bool {
        !bounds.iter().zip(&self.by_variable).any(|(&bound, &precision)| exceeds(bound, precision))
    }

    pub fn is_narrow(&self, bounds: &[Interval]) -> bool {
        !bounds.iter().enumerate().any(|(variable, &bound)| self.is_wide(variable, bound))
    }
}

/// The nearest of 1, 2 or 5 times a power of ten, from below.
fn round_down(x: f64) -> f64 {
    let exponent = x.max(1e-300).log10().floor();
    let leading =
        [5, 2, 1].into_iter().find(|&digit| f64::from(digit) * 10.0_f64.powf(exponent) <= x);
    format!("{}e{exponent}", leading.unwrap_or(1)).parse().unwrap_or(x)
}
