//! What is left for local descent once the integers have values. All of it is a hint.

use qmod_interval::Interval;
use qmod_model::Relation;
use qmod_model::limits::Limits;

use crate::eval::{Domains, Slot};
use crate::system::System;
use crate::tuning::primal::subproblem::*;

pub(super) struct Subproblem {
    pub unknowns: Vec<Slot>,
    /// By their numbers.
    pub constraints: Vec<usize>,
    /// For every variable.
    pub bounds: Vec<Interval>,
}

impl Subproblem {
    pub fn whole(system: &System) -> Self {
        let constraints = &system.tape.constraints;
        let inequalities =
            (0..constraints.len()).filter(|&index| constraints[index].1 != Relation::Equal);
        Self {
            unknowns: system.unknowns.clone(),
            constraints: system.equations.iter().copied().chain(inequalities).collect(),
            bounds: system.inner.clone(),
        }
    }

    /// Without what a narrower box decides.
    pub fn within(system: &System, bounds: &[Interval], limits: &Limits) -> Self {
        let Self { mut unknowns, mut constraints, .. } = Self::whole(system);
        let is_open = |bound: Interval| bound.relative_width() > FIXED_WIDTH;
        unknowns.retain(|&slot| is_open(bounds[slot]));
        let (values, formulas) =
            (system.tape.values_over(bounds, limits), system.tape.formulas().unwrap_or_default());
        constraints.retain(|&index| {
            let (slot, relation) = system.tape.constraints[index];
            let is_idle = relation == Relation::LessOrEqual
                && values[slot].hi < ROUNDING * values[slot].width().min(1e3);
            !is_idle
                && formulas.get(index).is_none_or(|formula| {
                    formula.variables.iter().any(|&slot| is_open(bounds[slot]))
                })
        });
        Self { unknowns, constraints, bounds: bounds.to_vec() }
    }

    /// The size of a unit step in an unknown that is at `x`.
    pub fn scale(&self, slot: Slot, x: f64) -> f64 {
        x.abs().max(1.0).min(self.bounds[slot].width()).max(1e-100)
    }

    pub fn clamp(&self, point: &mut [f64]) {
        for (x, bound) in point.iter_mut().zip(&self.bounds) {
            *x = x.min(bound.hi).max(bound.lo);
        }
    }
}

/// Fixes the integers one by one, those nearest to whole numbers first, and propagates each. One that
/// fails is rounded the other way. `None` if that fails too, or no point can be below `upper_bound`.
pub(super) fn fix_integers(
    system: &System,
    domains: &mut Domains,
    point: &[f64],
    upper_bound: f64,
) -> Option<Subproblem> {
    let fraction = |slot: Slot| (point[slot] - point[slot].round()).abs();
    let mut integers: Vec<_> =
        (0..point.len()).filter(|&slot| system.tape.is_integer(slot)).collect();
    integers.sort_by(|&a, &b| fraction(a).total_cmp(&fraction(b)));
    let mut bounds = system.outer.clone();
    let whole = integers.partition_point(|&slot| fraction(slot) < 1e-6);
    for &slot in &integers[..whole] {
        bounds[slot] = bounds[slot].intersect(Interval::point(point[slot].round())).non_empty()?;
    }
    let sensitivity = std::mem::replace(&mut domains.sensitivity, 0.01);
    let is_feasible = domains.load(&bounds).and_then(|()| domains.propagate()).is_ok()
        && integers[whole..].iter().all(|&slot| {
            let Interval { lo, hi } = domains.value(slot);
            let nearest = point[slot].round().min(hi).max(lo);
            let other = if nearest == hi || nearest > lo && point[slot] < nearest {
                nearest - 1.0
            } else {
                nearest + 1.0
            };
            lo == hi
                || [nearest, other]
                    .into_iter()
                    .any(|value| domains.try_narrowing(slot, Interval::point(value)))
        });
    domains.sensitivity = sensitivity;
    let subproblem = is_feasible
        .then(|| Subproblem::within(system, domains.bounds(), domains.meter.limits()))?;
    let better = Interval::new(f64::NEG_INFINITY, upper_bound);
    system
        .tape
        .objective
        .is_none_or(|objective| domains.try_narrowing(objective, better))
        .then_some(subproblem)
}
