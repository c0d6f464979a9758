//! Least squares: an objective that is a sum of many squares in few unknowns is bounded as one, in
//! time that grows linearly with the data.
//!
//! Each residual is enclosed by an affine form. A small convex problem over those suggests a dual
//! vector, from which `dual.rs` derives a bound that is valid whatever it is.

mod affine;
mod bounder;
mod coefficients;
mod dead_zone;
mod dual;
mod enclosure;
mod hints;
mod rational;
mod relaxed;
mod separation;
mod template;

pub(crate) use bounder::{Bounder, Verdict};

use qmod_interval::{Interval, Unary};
use qmod_model::limits::Limits;

use self::enclosure::Enclosure;
use self::rational::Rational;
use self::separation::{Basis, Cluster, separate};
use self::template::{Template, templates};
use crate::eval::{Formula, Op, Slot};
use crate::system::System;

const MAX_UNKNOWNS: usize = 16;

/// The slot `sum` is `constant + Σ weight * other + Σ (factor * residual)²`.
pub(crate) struct Fit {
    pub sum: Slot,
    pub constant: Interval,
    pub others: Vec<(Interval, Slot)>,
    pub residuals: Vec<(Interval, Formula)>,
    /// Those of the residuals that are not fixed.
    pub unknowns: Vec<Slot>,
    templates: Vec<Template>,
    clusters: Vec<Cluster>,
    rational: Option<Rational>,
}

/// `b * φ` over a box.
struct Term<'a> {
    basis: &'a Basis,
    cluster: usize,
    /// Of `b`.
    range: Interval,
    enclosure: &'a Enclosure,
}

impl<'a> Term<'a> {
    fn new(
        basis: &'a Basis,
        cluster: usize,
        enclosure: &'a Enclosure,
        bounds: &[Interval],
    ) -> Self {
        let range = basis.coefficient.map_or(Interval::ONE, |slot| bounds[slot]);
        Self { basis, cluster, range, enclosure }
    }
}

impl Fit {
    /// `None` unless the objective rises with a sum of more squares than they have unknowns.
    pub fn new(system: &System, limits: &Limits) -> Option<Self> {
        let tape = &system.tape;
        let mut sum = tape.objective?;
        while let Some(inner) = rising_with(&tape.ops[sum]) {
            sum = inner;
        }
        let (mut constant, mut others, mut factors, mut slots) =
            (Interval::ZERO, Vec::new(), Vec::new(), Vec::new());
        for (weight, slot) in tape.summands(sum).into_iter().rev() {
            match slot.map(|slot| (slot, &tape.ops[slot])) {
                None => constant = constant.add_tightly(weight),
                Some((_, &Op::Power(residual, 2))) if weight.lo > 0.0 => {
                    factors.push(if weight == Interval::ONE {
                        weight
                    } else {
                        Unary::Sqrt.image(weight)
                    });
                    slots.push(residual);
                }
                Some((slot, _)) => others.push((weight, slot)),
            }
        }
        let formulas = tape.trace(slots.iter().copied())?;
        let mut unknowns: Vec<_> =
            formulas.iter().flat_map(|formula| formula.variables.iter().copied()).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns.retain(|&slot| !system.model().variables[slot].is_fixed());
        if !(1..=MAX_UNKNOWNS).contains(&unknowns.len())
            || slots.len() <= unknowns.len().max(others.len())
        {
            return None;
        }
        let mut templates = templates(system, factors.iter().copied().zip(slots))?;
        let rational = Rational::new(&templates, &unknowns, limits);
        let clusters = separate(&mut templates, &unknowns);
        Some(Self {
            sum,
            constant,
            others,
            residuals: factors.into_iter().zip(formulas).collect(),
            unknowns,
            templates,
            clusters,
            rational,
        })
    }

    /// Whether the residuals are affine in this unknown, and in all others of which that is said.
    pub fn is_linear(&self, slot: Slot) -> bool {
        self.clusters
            .iter()
            .flat_map(|cluster| &cluster.bases)
            .any(|basis| basis.coefficient == Some(slot))
    }

    /// The other unknowns, in groups that share no term.
    pub fn clusters(&self) -> impl Iterator<Item = &[Slot]> {
        self.clusters
            .iter()
            .map(|cluster| &cluster.parameters[..])
            .filter(|slots| !slots.is_empty())
    }

    /// Whether there is nothing else to the model: no other term, constraint, integer or unknown.
    pub fn is_all_of(&self, system: &System) -> bool {
        let has_more = !self.others.is_empty() || !system.tape.constraints.is_empty();
        let has_integers = (0..system.tape.variable_count).any(|slot| system.tape.is_integer(slot));
        system.tape.objective == Some(self.sum)
            && self.unknowns == system.unknowns
            && !has_more
            && !has_integers
    }
}

/// The one operand, if the result rises with it.
fn rising_with(op: &Op) -> Option<Slot> {
    match op {
        Op::Unary(Unary::Sqrt | Unary::Log | Unary::Log10, inner) => Some(*inner),
        Op::Sum(sum) if sum.parts.len() == 1 && sum.parts[0].factor > 0.0 => {
            Some(sum.parts[0].slot)
        }
        _ => None,
    }
}
