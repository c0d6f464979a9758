//! The far regions of an unbounded domain. They are searched outward in shells, after all that is
//! near, and given up when they cost much more than that did: far out, terms cancel and overflow,
//! and splitting may never end. Every choice is sound, so all constants may be tuned.

use std::collections::BTreeMap;

use super::outcome::{Kind, Reason};
use super::state::Finding;
use crate::branch::Split;
use crate::eval::{Slot, System};
use crate::interval::{Interval, boxes};

/// Where each shell ends, in units of a variable's own size.
const HORIZONS: [f64; 7] = [1e4, 1e8, 1e12, 1e24, 1e50, 1e100, 1e200];
/// A box that passes its horizon by less than this factor is left whole.
const OVERHANG: f64 = 16.0;
/// The far shells together may take so many times the near work, and so much besides: more if no
/// solution is known.
const FAR_SHARE: u64 = 2;
const FAR_WORK: u64 = 100_000_000;
const FAR_WORK_WITHOUT_SOLUTION: u64 = 500_000_000;
/// So few undecided boxes in the far shells are more likely multiple roots than debris.
const FEW: usize = 8;

/// A direction in which a variable has no bound.
#[derive(Clone, Copy)]
struct OpenSide {
    variable: Slot,
    sign: f64,
    /// What the horizons are multiples of: 1, or the domain's other end if that is further out.
    unit: f64,
    is_integer: bool,
}

impl OpenSide {
    /// The side of a box, mirrored so that outward is positive.
    fn of(self, bounds: &[Interval]) -> Interval {
        if self.sign > 0.0 { bounds[self.variable] } else { -bounds[self.variable] }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Horizons {
    sides: Vec<OpenSide>,
}

impl Horizons {
    pub fn new(system: &System) -> Self {
        let mut sides = Vec::new();
        for (variable, domain) in system.model.outer_box().into_iter().enumerate() {
            let (unit, is_integer) =
                (system.outer[variable].mignitude().max(1.0), system.tape.is_integer(variable));
            for (sign, end) in [(-1.0, domain.lo), (1.0, domain.hi)] {
                if end.is_infinite() && !system.model.variables[variable].is_fixed() {
                    sides.push(OpenSide { variable, sign, unit, is_integer });
                }
            }
        }
        Self { sides }
    }

    /// The position of the side along which the box is furthest out, and its distance there.
    fn furthest(&self, bounds: &[Interval]) -> Option<(usize, f64)> {
        let distances = self.sides.iter().map(|side| side.of(bounds).lo / side.unit);
        distances.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Zero for a box that comes near.
    pub fn shell(&self, bounds: &[Interval]) -> u8 {
        let distance = self.furthest(bounds).map_or(0.0, |(_, distance)| distance);
        // A box that was split off at a horizon is beyond it, however the division rounds.
        HORIZONS.partition_point(|&horizon| horizon <= distance * (1.0 + 1e-9)) as u8
    }

    /// Splits off a part of the box that lies beyond its shell.
    pub fn peel(&self, bounds: &[Interval]) -> Option<Split> {
        let horizon = HORIZONS.get(usize::from(self.shell(bounds)))?;
        let side =
            self.sides.iter().find(|side| side.of(bounds).hi > OVERHANG * horizon * side.unit)?;
        let (Interval { lo, hi }, point) = (side.of(bounds), (horizon * side.unit).round());
        let beyond = if side.is_integer && point + 1.0 > point && point < 9e15 {
            point + 1.0
        } else {
            point
        };
        let halves = [Interval::new(lo, point), Interval::new(beyond, hi)];
        Some(Split {
            variable: side.variable,
            halves: halves.map(|half| if side.sign > 0.0 { half } else { -half }),
        })
    }

    pub fn give_up(&self, bounds: Vec<Interval>) -> Finding {
        Finding::new(Kind::Unknown, bounds, Some(Reason::Unbounded))
    }

    pub fn is_undecided_and_far(&self, finding: &Finding) -> bool {
        finding.kind == Kind::Unknown && self.shell(&finding.bounds) > 0
    }

    /// Replaces the undecided far boxes by one for each open side, which reaches infinity.
    pub fn gather(&self, findings: &mut Vec<Finding>) {
        let are_few =
            findings.iter().filter(|found| self.is_undecided_and_far(found)).count() <= FEW;
        let is_gathered = |found: &mut Finding| {
            self.is_undecided_and_far(found)
                && (!are_few || found.reason == Some(Reason::Unbounded))
        };
        let mut hulls = BTreeMap::<usize, Vec<Interval>>::new();
        for Finding { bounds, .. } in findings.extract_if(.., is_gathered) {
            let side = self.furthest(&bounds).map_or(0, |(side, _)| side);
            boxes::hull_into(hulls.entry(side).or_insert_with(|| bounds.clone()), &bounds);
        }
        for (side, mut hull) in hulls {
            let OpenSide { variable, sign, .. } = self.sides[side];
            hull[variable] =
                hull[variable].hull(Interval::new(sign * f64::INFINITY, sign * f64::INFINITY));
            findings.push(self.give_up(hull));
        }
    }
}

#[derive(Default)]
pub(super) struct FarBudget {
    near: u64,
    far: u64,
    /// Far work that no longer counts against the budget.
    forgiven: u64,
}

impl FarBudget {
    pub fn record(&mut self, shell: u8, work: u64) {
        *if shell == 0 { &mut self.near } else { &mut self.far } += work;
    }

    pub fn total(&self) -> u64 {
        self.near + self.far
    }

    pub fn renew(&mut self) {
        self.forgiven = self.far;
    }

    pub fn is_spent(&self, has_solution: bool) -> bool {
        let besides = if has_solution { FAR_WORK } else { FAR_WORK_WITHOUT_SOLUTION };
        self.far - self.forgiven > FAR_SHARE * self.near + besides
    }
}
