//! Local descent from a node's best point with its integers rounded, followed by a proof of
//! feasibility.

use qmod_interval::Interval;

use super::sqp::{Sqp, Target};
use super::subproblem::{Subproblem, fix_integers};
use super::{Heuristic, Start, interior, proof};
use crate::eval::Domains;
use crate::prove::{FeasiblePoint, Prover};
use crate::system::System;
use crate::tuning::primal::descent::*;

pub(crate) fn build<'a>(system: &'a System<'a>, gap: f64) -> Box<dyn Heuristic + 'a> {
    let accuracy = (1e-4 * gap).clamp(1e-14, 1e-9);
    Box::new(Descent { system, domains: None, accuracy, failures: 0 })
}

struct Descent<'a> {
    system: &'a System<'a>,
    /// For propagating the integers.
    domains: Option<Domains<'a>>,
    accuracy: f64,
    /// Since the last success. The two methods take turns while they fail.
    failures: u32,
}

impl Heuristic for Descent<'_> {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let upper_bound = if start.is_last_chance { f64::INFINITY } else { start.upper_bound };
        let subproblem = self.subproblem(&start.point, upper_bound, prover)?;
        let mut point = start.point.clone();
        subproblem.clamp(&mut point);
        if subproblem.unknowns.is_empty() {
            return proof::near(prover, &point, upper_bound);
        }
        let size = subproblem.unknowns.len() + subproblem.constraints.len();
        let is_turn = self.failures % 2 == 1 && start.upper_bound == f64::INFINITY;
        let (is_small, has_objective) = (size <= SMALL, self.system.tape.objective.is_some());
        let target = Target { bounds: &subproblem.bounds, accuracy: self.accuracy, upper_bound };
        let found = match (!has_objective || is_small != is_turn)
            .then(|| Sqp::new(self.system, &subproblem, prover.limits()))
            .flatten()
        {
            Some(sqp) => by_sqp(sqp, &subproblem, point, &target, prover),
            None if !has_objective => proof::near(prover, &point, upper_bound),
            None => interior::descend(
                self.system,
                &subproblem,
                &mut point,
                upper_bound,
                &mut prover.evaluator.meter,
            )
            .filter(|&value| value < upper_bound + 1e-8 * value.abs())
            .and_then(|_| proof::near(prover, &point, upper_bound)),
        };
        self.failures = if found.is_some() { 0 } else { self.failures + 1 };
        found
    }
}

impl Descent<'_> {
    fn subproblem(
        &mut self,
        point: &[f64],
        upper_bound: f64,
        prover: &mut Prover,
    ) -> Option<Subproblem> {
        let system = self.system;
        if !(0..point.len()).any(|slot| system.tape.is_integer(slot)) {
            return Some(Subproblem::whole(system));
        }
        let domains =
            self.domains.get_or_insert_with(|| Domains::new(&system.tape, prover.limits()));
        let before = domains.meter.work();
        let subproblem = fix_integers(system, domains, point, upper_bound);
        prover.evaluator.meter.add(domains.meter.work() - before + domains.pass_work());
        subproblem
    }
}

fn by_sqp(
    mut sqp: Sqp,
    subproblem: &Subproblem,
    first: Vec<f64>,
    target: &Target,
    prover: &mut Prover,
) -> Option<FeasiblePoint> {
    let mut descend = |point: &mut [f64], target: &Target, prover: &mut Prover| {
        let before = sqp.work();
        let value = sqp.descend(point, target, prover.limits());
        prover.evaluator.meter.add(sqp.work() - before);
        // Without an incumbent, even the point where a descent broke down is worth a try.
        value.is_some_and(|value| value < target.upper_bound - target.accuracy * value.abs())
            || target.upper_bound == f64::INFINITY
    };
    let mut point = first.clone();
    descend(&mut point, target, prover).then_some(())?;
    if let Some(found) = proof::near(prover, &point, target.upper_bound) {
        return Some(found);
    }
    // From just inside the bounds, every variable can give way.
    let accuracy = 10.0 * target.accuracy;
    let inside: Vec<_> = target.bounds.iter().map(|&bound| shrunk(bound, accuracy)).collect();
    for &slot in &subproblem.unknowns {
        point[slot] = point[slot].min(inside[slot].hi).max(inside[slot].lo);
    }
    let is_inside = descend(&mut point, &Target { bounds: &inside, accuracy, ..*target }, prover);
    is_inside
        .then(|| proof::by_newton(prover, &point))
        .flatten()
        .or_else(|| proof::by_newton(prover, &first))
}

fn shrunk(bound: Interval, share: f64) -> Interval {
    let margin = |end: f64| match end.is_finite() {
        true => (share * end.abs().max(1.0)).min(0.25 * bound.width().max(0.0)),
        false => 0.0,
    };
    Interval::new(bound.lo + margin(bound.lo), bound.hi - margin(bound.hi))
}
