//! The far regions of an unbounded domain. They are searched outward in shells, after all that is
//! near, and given up when they cost much more than that did: far out, terms cancel and overflow,
//! and splitting may never end. Every choice is sound.

use std::collections::BTreeMap;

use qmod_interval::{Family, Interval, Unary, boxes};
use qmod_model::answer::{Kind, Reason};
use qmod_model::limits::Limits;

use crate::branch::Split;
use crate::eval::{Domains, Op, Slot};
use crate::search::Finding;
use crate::system::System;
use crate::tuning::goal::solutions_far::*;

/// A direction in which a variable has no bound.
#[derive(Clone, Copy)]
struct OpenSide {
    variable: Slot,
    sign: f64,
    /// What the horizons are multiples of: 1, or the domain's other end if that is further out.
    unit: f64,
    is_integer: bool,
    /// What one of its decades counts as.
    decade: f64,
}

impl OpenSide {
    /// Where it meets a horizon: a whole number, and never short of it.
    fn at(self, horizon: f64) -> f64 {
        (self.unit * 10.0_f64.powf(horizon / self.decade)).ceil()
    }

    /// How far out the box begins, as horizons measure it.
    fn distance(self, bounds: &[Interval]) -> f64 {
        self.decade * (self.of(bounds).lo / self.unit).max(1.0).log10()
    }

    /// The side of a box, mirrored so that outward is positive.
    fn of(self, bounds: &[Interval]) -> Interval {
        if self.sign > 0.0 { bounds[self.variable] } else { -bounds[self.variable] }
    }
}

#[derive(Clone, Default)]
pub(super) struct Horizons {
    sides: Vec<OpenSide>,
}

impl Horizons {
    pub fn new(system: &System, limits: &Limits) -> Self {
        let mut sides = Vec::new();
        for (variable, domain) in system.model().outer_box().into_iter().enumerate() {
            let (unit, is_integer) =
                (system.outer[variable].mignitude().max(1.0), system.tape.is_integer(variable));
            for (sign, end) in [(-1.0, domain.lo), (1.0, domain.hi)] {
                if end.is_infinite() && !system.model().variables[variable].is_fixed() {
                    sides.push(OpenSide { variable, sign, unit, is_integer, decade: 1.0 });
                }
            }
        }
        if !sides.is_empty() {
            mark_angles(&mut sides, system, limits);
        }
        Self { sides }
    }

    /// The position of the side along which the box is furthest out, and its distance there.
    fn furthest(&self, bounds: &[Interval]) -> Option<(usize, f64)> {
        let distances = self.sides.iter().map(|side| side.distance(bounds));
        distances.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn distance(&self, bounds: &[Interval]) -> f64 {
        self.furthest(bounds).map_or(0.0, |(_, distance)| distance)
    }

    /// Zero for a box that comes near.
    pub fn shell(&self, bounds: &[Interval]) -> u8 {
        let distance = self.distance(bounds);
        // A box that was split off at a horizon is beyond it, however the division rounds.
        HORIZONS.partition_point(|&horizon| horizon <= distance + 1e-9) as u8
    }

    /// Splits off a part of the box that lies beyond its shell.
    pub fn peel(&self, bounds: &[Interval]) -> Option<Split> {
        let &horizon = HORIZONS.get(usize::from(self.shell(bounds)))?;
        let side =
            self.sides.iter().find(|side| side.of(bounds).hi > OVERHANG * side.at(horizon))?;
        let (Interval { lo, hi }, point) = (side.of(bounds), side.at(horizon));
        let beyond = if side.is_integer && point + 1.0 > point && point < 9e15 {
            point + 1.0
        } else {
            point
        };
        let halves = [Interval::new(lo, point), Interval::new(beyond, hi)];
        Some(Split::new(
            side.variable,
            halves.map(|half| if side.sign > 0.0 { half } else { -half }),
        ))
    }

    pub fn give_up(&self, bounds: Vec<Interval>) -> Finding {
        Finding::new(Kind::Unknown, bounds, Some(Reason::Unbounded))
    }

    pub fn is_undecided_and_far(&self, finding: &Finding) -> bool {
        finding.kind == Kind::Unknown && self.shell(&finding.bounds) > 0
    }

    /// Leaves a crowd of roots to the far region that they were picked from.
    pub fn give_up_strays(&self, findings: &mut [Finding]) {
        let given_up = findings.iter().filter(|found| {
            found.reason == Some(Reason::Unbounded) && self.is_undecided_and_far(found)
        });
        let nearest =
            given_up.map(|found| self.distance(&found.bounds)).fold(f64::INFINITY, f64::min);
        let is_stray = |found: &Finding| {
            found.uniqueness_box.is_some() && self.distance(&found.bounds) > nearest
        };
        if findings.iter().filter(|found| is_stray(found)).count() > MOST_STRAY_ROOTS {
            for found in findings.iter_mut().filter(|found| is_stray(found)) {
                *found = self.give_up(std::mem::take(&mut found.bounds));
            }
        }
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

/// Whether the function has waves or poles without end over this argument.
fn repeats(function: Unary, argument: Interval) -> bool {
    match function {
        Unary::Sin | Unary::Cos | Unary::Tan => true,
        Unary::Ordered(Family::BesselJ | Family::BesselY, _) => true,
        Unary::Gamma | Unary::Lgamma | Unary::Ordered(Family::Polygamma, _) => {
            argument.lo.is_infinite()
        }
        _ => false,
    }
}

/// An angle is a variable under a function that repeats, which propagation does not bound.
fn mark_angles(sides: &mut [OpenSide], system: &System, limits: &Limits) {
    let ops = &system.tape.ops;
    if !ops.iter().any(|op| matches!(*op, Op::Unary(f, _) if repeats(f, Interval::ENTIRE))) {
        return;
    }
    let mut domains = Domains::new(&system.tape, limits);
    if domains.load(&system.outer).and_then(|()| domains.propagate()).is_err() {
        return;
    }
    let mut is_angle = vec![false; ops.len()];
    for (slot, op) in ops.iter().enumerate().rev() {
        if is_angle[slot] || matches!(*op, Op::Unary(f, x) if repeats(f, domains.value(x))) {
            op.for_each_operand(|operand| is_angle[operand] = true);
        }
    }
    for side in sides {
        if is_angle[side.variable] && side.of(domains.bounds()).hi.is_infinite() {
            side.decade = ANGLE_DECADE;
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

    pub fn renew(&mut self) {
        self.forgiven = self.far;
    }

    pub fn is_spent(&self, has_solution: bool) -> bool {
        let besides = if has_solution { FAR_WORK } else { FAR_WORK_WITHOUT_SOLUTION };
        self.far - self.forgiven > FAR_SHARE * self.near + besides
    }
}
