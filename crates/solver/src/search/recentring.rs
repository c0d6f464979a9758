//! Recentring, by a Taylor shift, for boxes that splitting does not resolve because rounding or
//! cancellation hides the answer: a brief search with the model's polynomials rewritten, exactly,
//! about the centre of the box.

use std::borrow::Cow;

use qmod_interval::{Interval, boxes};
use qmod_model::answer::Kind;
use qmod_model::limits::Meter;

use super::config::Config;
use super::node::{Allowance, Batch, Node};
use super::portfolio::Dive;
use super::state::Finding;
use super::worker::Worker;
use crate::eval::{Precision, System};
use crate::presolve::Presolved;

/// A recentred search may take this many passes over the tape, this much work, and find so many.
const MOST_PASSES: u64 = 50_000;
const MOST_WORK: u64 = 200_000_000;
const MOST_FINDINGS: usize = 64;
/// The least that the exact rewriting is charged.
const REWRITING_PASSES: u64 = 2_000;
/// A wide box may need recentring again in its parts.
const MAX_NESTING: u8 = 2;
/// It stops once the searches that left something undecided outnumber the others by this many.
const MAX_FAILURES: u32 = 40;
const LARGEST_CENTRE: f64 = 1e100;

#[derive(Clone, Default)]
pub(super) struct Recentring {
    failures: u32,
}

impl Recentring {
    /// Whether it is allowed, and has an equation to rewrite: one that is defined everywhere.
    pub fn may_help(&self, config: &Config, bounds: &[Interval]) -> bool {
        let System { model, equations, .. } = &config.system;
        let is_total =
            |&index: &usize| model.graph.is_total(model.constraints[index].condition.value);
        self.is_allowed(config, bounds) && equations.iter().any(is_total)
    }

    fn is_allowed(&self, config: &Config, bounds: &[Interval]) -> bool {
        config.nesting < MAX_NESTING
            && !config.system.is_underdetermined()
            && bounds.iter().all(|bound| bound.magnitude() <= LARGEST_CENTRE)
            && self.failures < MAX_FAILURES
    }

    /// The solutions in a wide box, if each is proved unique. What is not proved from this far off
    /// may yet be from nearer by.
    pub fn roots(
        &mut self,
        config: &Config,
        bounds: &[Interval],
        meter: &mut Meter,
    ) -> Option<Vec<Finding>> {
        let found = self.search(config, bounds, config.precision.clone(), meter);
        self.record(found.is_some());
        found.filter(|found| found.iter().all(|found| found.kind == Kind::Unique))
    }

    /// Whatever is in a box that will not be split again; `None` if the search did not end.
    pub fn findings(
        &mut self,
        config: &Config,
        bounds: &[Interval],
        precision: Precision,
        meter: &mut Meter,
    ) -> Option<Vec<Finding>> {
        // Looking ever closer at noise would only scatter a cluster.
        if config.nesting > 0 || !self.is_allowed(config, bounds) {
            return None;
        }
        let found = self.search(config, bounds, precision, meter);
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
        config: &Config,
        bounds: &[Interval],
        precision: Precision,
        meter: &mut Meter,
    ) -> Option<Vec<Finding>> {
        let Some((system, rewriting_work)) = recentred(config, bounds) else {
            self.failures = MAX_FAILURES;
            return None;
        };
        let pass_work = system.tape.pass_work();
        let nested = config.nested(system, precision);
        let mut worker = Worker::new(&nested);
        worker.recentring = self.clone();
        let mut batch = Batch::of(vec![Node::root(bounds.to_vec())]);
        let allowance = Allowance {
            work: (MOST_PASSES * pass_work).min(MOST_WORK),
            findings: MOST_FINDINGS,
            ..Allowance::ONE_NODE
        };
        worker.dive(nested.lineup.favourite, &mut batch, allowance);
        meter.add(worker.work() + rewriting_work.max(REWRITING_PASSES * pass_work));
        *self = worker.recentring;
        // A root that missed a finer precision may still meet the one that was asked for.
        for found in &mut batch.findings {
            let is_root = found.kind == Kind::Exists && found.uniqueness_box.is_some();
            if is_root && config.precision.is_kept_by(&found.bounds) {
                (found.kind, found.reason) = (Kind::Unique, None);
            }
        }
        batch.stack.is_empty().then_some(batch.findings)
    }
}

/// The model rewritten about the centre of the box, and the work that this took; `None` if it would
/// take too much.
fn recentred<'a>(config: &Config<'a>, bounds: &[Interval]) -> Option<(System<'a>, u64)> {
    let Config { system, limits, .. } = config;
    let mut presolved = Presolved::scaled(config.model, system.scaling.clone(), limits).ok()?;
    for (constraint, &is_implied) in presolved.constraints.iter_mut().zip(&system.is_implied) {
        constraint.is_implied = is_implied;
    }
    let work = presolved.recentre(&boxes::midpoint(bounds))?;
    Some((System::new(Cow::Borrowed(config.model), &presolved, &[], limits).ok()?.0, work))
}
