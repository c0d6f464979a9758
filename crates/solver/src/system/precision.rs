//! When a box is narrow enough to report.

use qmod_interval::Interval;
use qmod_model::answer::DEFAULT_PRECISION;
use qmod_model::limits::Limits;

use super::System;
use crate::eval::{Domains, Slot};
use crate::tuning::system::precision::*;

/// A side may be `relative * max(floor, least magnitude)` wide.
#[derive(Clone, Copy)]
struct Tolerance {
    relative: f64,
    floor: f64,
}

impl Tolerance {
    /// Never by a side that has no room for a split.
    fn is_exceeded_by(self, bound: Interval) -> bool {
        let width = bound.width() / bound.mignitude().max(self.floor);
        bound.lo.next_up() < bound.hi && width * (1.0 + 4.0 * f64::EPSILON) > self.relative
    }
}

#[derive(Clone)]
pub(crate) struct Precision {
    /// For every variable that has none of its own.
    pub general: f64,
    /// What is promised to the user. Its floor is 1 in the model's units, or by default a large
    /// variable's own size.
    promised: Vec<Tolerance>,
    /// What the search aims for. By default a small variable's floor is its own size.
    aimed: Vec<Tolerance>,
    /// A side is split down to this too, whatever is aimed for.
    finest: Option<Tolerance>,
}

impl Precision {
    pub fn new(system: &System, general: f64, is_default: bool) -> Self {
        let (mut promised, mut aimed) = (Vec::new(), Vec::new());
        for (variable, unit) in system.model().variables.iter().zip(&system.scaling().variables) {
            let relative =
                if variable.is_integer { 0.0 } else { variable.precision.unwrap_or(general) };
            let floor = unit.inverse().size();
            let own_floor = if is_default && variable.precision.is_none() { 1.0 } else { floor };
            promised.push(Tolerance { relative, floor: floor.max(own_floor) });
            aimed.push(Tolerance { relative, floor: floor.min(own_floor) });
        }
        Self { general, promised, aimed, finest: None }
    }

    /// An optimum's gap may need more splits than its report does.
    pub fn for_closing_gaps(self) -> Self {
        Self { finest: Some(Tolerance { relative: FINEST_FOR_GAPS, floor: 1.0 }), ..self }
    }

    /// Within this distance of a smooth optimum the objective is flat to well within the gap.
    pub fn for_optimisers(gap: f64) -> f64 {
        round_down(0.1 * gap.sqrt()).clamp(DEFAULT_PRECISION, 0.01)
    }

    /// A precision at which the solution set, or its boundary, takes some thousands of boxes.
    pub fn for_drawing(system: &System, limits: &Limits) -> f64 {
        let dimension = system.unknowns.len() - system.equations.len().max(1);
        let mut domains = Domains::new(&system.tape, limits);
        if dimension == 0 || domains.load(&system.outer).and_then(|()| domains.propagate()).is_err()
        {
            return DEFAULT_PRECISION;
        }
        // The inverse hyperbolic sine measures length as the precision does.
        let length = |&slot: &Slot| {
            let (bound, stretch) =
                (domains.value(slot), system.scaling().variables[slot].size().max(1.0));
            ((stretch * bound.hi).asinh() - (stretch * bound.lo).asinh()).min(40.0)
        };
        let mut lengths: Vec<_> = system.unknowns.iter().map(length).collect();
        lengths.sort_by(|a, b| b.total_cmp(a));
        let log_extent: f64 =
            lengths[..dimension].iter().map(|length| length.max(DEFAULT_PRECISION).ln()).sum();
        round_down(((log_extent - BOXES_TO_DRAW.ln()) / dimension as f64).exp())
            .max(DEFAULT_PRECISION)
    }

    /// Much finer, for one more try at a box that is narrow already.
    pub fn finer(&self) -> Self {
        let finer = |tolerance: &Tolerance| Tolerance {
            relative: (tolerance.relative * REFINEMENT).min(DEFAULT_PRECISION),
            floor: tolerance.floor.min(1.0),
        };
        Self { aimed: self.aimed.iter().map(finer).collect(), ..self.clone() }
    }

    /// Whether the variable is still worth splitting.
    pub fn is_wide(&self, variable: Slot, bound: Interval) -> bool {
        self.aimed[variable].is_exceeded_by(bound)
            || self.finest.is_some_and(|finest| finest.is_exceeded_by(bound))
    }

    pub fn is_reportable(&self, bounds: &[Interval]) -> bool {
        !bounds.iter().zip(&self.aimed).any(|(&bound, aimed)| aimed.is_exceeded_by(bound))
    }

    /// Whether the box is as narrow as the user was promised.
    pub fn is_kept_by(&self, bounds: &[Interval]) -> bool {
        !bounds.iter().zip(&self.promised).any(|(&bound, promised)| promised.is_exceeded_by(bound))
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
