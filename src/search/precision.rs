//! When a box is narrow enough to report.

use super::settings::Settings;
use crate::eval::{Domains, Slot, System};
use crate::interval::Interval;
use crate::limits::Limits;

pub(super) const DEFAULT: f64 = 1e-8;
const OPTIMIZING_FLOOR: f64 = 1e-12;
/// A curve or a surface is drawn, by default, with about this many boxes to a sheet.
const BOXES_TO_DRAW: f64 = 2000.0;

#[derive(Clone)]
pub(super) struct Precision {
    /// For every variable that has none of its own.
    pub general: f64,
    by_variable: Vec<f64>,
    /// No box is split below this. An optimum's gap may need more splits than its report does.
    floor: Option<f64>,
}

/// The width as the precision measures it: absolute below 1, and relative above.
pub(super) fn relative_width(bound: Interval) -> f64 {
    bound.width() / bound.mignitude().max(1.0)
}

fn exceeds(bound: Interval, precision: f64) -> bool {
    let has_room = bound.lo.next_up() < bound.hi;
    has_room && relative_width(bound) * (1.0 + 4.0 * f64::EPSILON) > precision
}

impl Precision {
    pub fn choose(system: &System, settings: &Settings, gap: f64, limits: &Limits) -> Self {
        let default = || match system.tape.cost {
            // Within this distance of a smooth optimum the cost is flat to well within the gap.
            Some(_) if settings.all_optima => round_down(0.1 * gap.sqrt()).clamp(DEFAULT, 0.01),
            None if system.is_underdetermined() => for_drawing(system, limits),
            _ => DEFAULT,
        };
        let general =
            settings.precision.filter(|precision| *precision >= 0.0).unwrap_or_else(default);
        let variables = system.model.variables.iter();
        let by_variable =
            variables.map(|v| if v.is_integer { 0.0 } else { v.precision.unwrap_or(general) });
        Self {
            general,
            by_variable: by_variable.collect(),
            floor: system.tape.cost.map(|_| OPTIMIZING_FLOOR),
        }
    }

    /// Much finer, for one more try at a box that is narrow already.
    pub fn finer(&self) -> Self {
        Self {
            by_variable: self.by_variable.iter().map(|p| (p * 1e-6).min(DEFAULT)).collect(),
            ..*self
        }
    }

    /// Whether the variable is too wide to report, and has room for a split.
    pub fn is_wide(&self, variable: Slot, bound: Interval) -> bool {
        exceeds(bound, self.by_variable[variable].min(self.floor.unwrap_or(f64::INFINITY)))
    }

    pub fn is_reportable(&self, bounds: &[Interval]) -> bool {
        !bounds.iter().zip(&self.by_variable).any(|(&bound, &precision)| exceeds(bound, precision))
    }

    pub fn is_narrow(&self, bounds: &[Interval]) -> bool {
        !bounds.iter().enumerate().any(|(variable, &bound)| self.is_wide(variable, bound))
    }
}

/// A precision at which the solution set, or its boundary, takes some thousands of boxes.
fn for_drawing(system: &System, limits: &Limits) -> f64 {
    let dimension = system.unknowns.len() - system.equations.len().max(1);
    let mut domains = Domains::new(&system.tape, limits);
    if dimension == 0 || domains.load(&system.outer).and_then(|()| domains.propagate()).is_err() {
        return DEFAULT;
    }
    // The inverse hyperbolic sine measures length as the precision does.
    let length =
        |&slot: &Slot| (domains.value(slot).hi.asinh() - domains.value(slot).lo.asinh()).min(40.0);
    let mut lengths: Vec<_> = system.unknowns.iter().map(length).collect();
    lengths.sort_by(|a, b| b.total_cmp(a));
    let log_extent: f64 = lengths[..dimension].iter().map(|length| length.max(DEFAULT).ln()).sum();
    round_down(((log_extent - BOXES_TO_DRAW.ln()) / dimension as f64).exp()).max(DEFAULT)
}

/// The nearest of 1, 2 or 5 times a power of ten, from below.
fn round_down(x: f64) -> f64 {
    let exponent = x.max(1e-300).log10().floor();
    let leading =
        [5, 2, 1].into_iter().find(|&digit| f64::from(digit) * 10.0_f64.powf(exponent) <= x);
    format!("{}e{exponent}", leading.unwrap_or(1)).parse().unwrap_or(x)
}
