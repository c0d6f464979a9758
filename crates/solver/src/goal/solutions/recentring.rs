//! Recentring, by a Taylor shift, for boxes that splitting does not resolve because rounding or
//! cancellation hides the answer: a brief search with the model's polynomials rewritten, exactly,
//! about the centre of the box.

use qmod_interval::{Interval, boxes};
use qmod_model::answer::Kind;
use qmod_model::limits::Meter;

use super::judge::RootJudge;
use super::{AllSolutions, pipelines};
use crate::contract::Relaxations;
use crate::presolve::Presolved;
use crate::search::{Allowance, Batch, Finding, Node, Plan, Pruner, dive};
use crate::settings::{Filter, LpBackend};
use crate::system::{Precision, System};
use crate::tuning::goal::solutions_recentring::*;

#[derive(Clone, Copy, Default)]
pub(super) struct Recentring {
    /// How many recentred searches this one lies within.
    nesting: u8,
    failures: u32,
}

impl Recentring {
    pub fn is_nested(&self) -> bool {
        self.nesting > 0
    }

    /// Whether it is allowed, and has an equation to rewrite: one that is defined everywhere.
    pub fn may_help(&self, plan: &Plan, bounds: &[Interval]) -> bool {
        let (model, equations) = (plan.system.model(), &plan.system.equations);
        let is_total =
            |&index: &usize| model.graph.is_total(model.constraints[index].condition.value);
        self.is_allowed(plan, bounds) && equations.iter().any(is_total)
    }

    fn is_allowed(&self, plan: &Plan, bounds: &[Interval]) -> bool {
        self.nesting < MAX_NESTING
            && !plan.system.is_underdetermined()
            && bounds.iter().all(|bound| bound.magnitude() <= LARGEST_CENTRE)
            && self.failures < MAX_FAILURES
    }

    /// The solutions in a wide box, if each is proved unique. What is not proved from this far off
    /// may yet be from nearer by.
    pub fn roots(
        &mut self,
        plan: &Plan,
        bounds: &[Interval],
        meter: &mut Meter,
    ) -> Option<Vec<Finding>> {
        let found = self.search(plan, bounds, plan.precision.clone(), meter);
        self.record(found.is_some());
        found.filter(|found| found.iter().all(|found| found.kind == Kind::Unique))
    }

    /// Whatever is in a box that will not be split again; `None` if the search did not end.
    pub fn findings(
        &mut self,
        plan: &Plan,
        bounds: &[Interval],
        precision: Precision,
        meter: &mut Meter,
    ) -> Option<Vec<Finding>> {
        // Looking ever closer at noise would only scatter a cluster.
        if self.is_nested() || !self.is_allowed(plan, bounds) {
            return None;
        }
        let found = self.search(plan, bounds, precision, meter);
        self.record(
            found
                .as_ref()
                .is_some_and(|found| found.iter().all(|found| found.kind != Kind::Unknown)),
        );
        found
    }

    fn record(&mut self, has_decided: bool) {
        self.failures = self.failures.saturating_add_signed(if has_decided { -1 } else { 1 });
    }

    fn search(
        &mut self,
        plan: &Plan,
        bounds: &[Interval],
        precision: Precision,
        meter: &mut Meter,
    ) -> Option<Vec<Finding>> {
        let Some((nested, rewriting_work)) = recentred(plan, bounds, precision) else {
            self.failures = MAX_FAILURES;
            return None;
        };
        let (pass_work, goal) = (nested.system.tape.pass_work(), AllSolutions::default());
        let (mut judge, mut pruner) = (RootJudge::new(&goal, &nested), Pruner::new(&nested));
        judge.recentring = Self { nesting: self.nesting + 1, ..*self };
        let mut batch = Batch::of(vec![Node::root(bounds.to_vec())]);
        let allowance = Allowance {
            work: (MOST_PASSES * pass_work).min(MOST_WORK),
            findings: MOST_FINDINGS,
            ..Allowance::ONE_NODE
        };
        dive(&mut judge, &mut pruner, &mut batch, allowance);
        meter.add(pruner.work() + rewriting_work.max(REWRITING_PASSES * pass_work));
        self.failures = judge.recentring.failures;
        // A root that missed a finer precision may still meet the one that was asked for.
        for found in &mut batch.findings {
            let is_root = found.kind == Kind::Exists && found.uniqueness_box.is_some();
            if is_root && plan.precision.is_kept_by(&found.bounds) {
                (found.kind, found.reason) = (Kind::Unique, None);
            }
        }
        batch.stack.is_empty().then_some(batch.findings)
    }
}

/// A plan for the model rewritten about the centre of the box, and the work that this took; `None` if it
/// would take too much.
fn recentred<'a>(
    plan: &Plan<'a>,
    bounds: &[Interval],
    precision: Precision,
) -> Option<(Plan<'a>, u64)> {
    let (presolved, work) =
        Presolved::recentred(&plan.system.problem, &boxes::midpoint(bounds), &plan.limits)?;
    let (system, relaxations) =
        (System::new(&presolved, &[]).ok()?.0, Relaxations::new(None, LpBackend::Builtin));
    let portfolio = pipelines::portfolio(Filter::Hull, &system, &relaxations);
    let (quota, limits, observers) = (plan.quota, plan.limits.clone(), plan.observers.clone());
    Some((Plan { system, relaxations, portfolio, precision, quota, limits, observers }, work))
}
