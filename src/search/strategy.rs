//! Which contractors run on a box, and in what order.

use std::time::Instant;

use super::experience::Experience;
use super::plan::Plan;
use super::pool::Limits;
use super::settings::{Filter, LpBackend};
use super::tactic::Tactic;
use crate::contract::{BoxConsistency, Contractor, Effort, Quad};
use crate::eval::{Domains, Infeasible, Pruned};
use crate::interval::Interval;
use crate::prove::{Isolation, Prover, Root};

/// Bounds the rounds on one box, however they gain.
const MAX_ROUNDS: usize = 200;
/// The [`gain`] that earns another round. The paper's solvers go on to a fixed point.
const AUTO_GAIN: f64 = 3.0;
const FIXED_POINT_GAIN: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Hull,
    Newton,
    Box,
    Shaving,
    Quad,
}

impl Stage {
    pub const ALL: [Self; 5] = [Self::Hull, Self::Newton, Self::Box, Self::Shaving, Self::Quad];

    pub fn name(self) -> &'static str {
        ["hull", "newton", "box", "shaving", "quad"][self as usize]
    }
}

/// How the pruning of a box ended, if the box survived.
pub(super) enum Pruning {
    Undecided,
    /// The box holds no root but this one.
    Root(Root),
    /// A limit was reached half way.
    Stopped,
}

pub(super) struct Strategy<'a> {
    plan: &'a Plan<'a>,
    pub experience: &'a mut Experience,
    quad: Option<Quad<'a>>,
    box_consistency: Option<BoxConsistency<'a>>,
    /// Whether these ran on the current box.
    pub has_tried_newton: bool,
    has_relaxed: bool,
    before: Vec<Interval>,
}

impl<'a> Strategy<'a> {
    pub fn new(plan: &'a Plan<'a>, experience: &'a mut Experience) -> Self {
        let use_minilp = plan.settings.lp == LpBackend::Minilp;
        Self {
            plan,
            experience,
            quad: plan.relaxation.as_ref().map(|relaxation| Quad::new(relaxation, use_minilp)),
            box_consistency: None,
            has_tried_newton: false,
            has_relaxed: false,
            before: Vec::new(),
        }
    }

    /// Quad, if it ran on the current box.
    pub fn used_quad(&self) -> Option<&Quad<'a>> {
        self.quad.as_ref().filter(|_| self.has_relaxed)
    }

    /// Starts on a new box.
    pub fn load(&mut self, domains: &mut Domains, bounds: &[Interval]) -> Pruned {
        (self.has_tried_newton, self.has_relaxed) = (false, false);
        domains.load(bounds).inspect_err(|Infeasible| {
            let stats = &mut self.experience.stages[Stage::Hull as usize];
            stats.calls += 1;
            stats.excluded += 1;
        })
    }

    fn recipe(&self) -> (&'static [Stage], Effort) {
        use Stage::{Box, Newton, Quad, Shaving};
        match self.plan.settings.filter {
            Filter::Hull => (&[Newton], Effort::AsPublished),
            Filter::Box => (&[Box, Newton], Effort::AsPublished),
            Filter::BoxSimplex | Filter::BoxQuad => (&[Box, Quad, Newton], Effort::AsPublished),
            Filter::Quad => (&[Quad, Newton], Effort::AsPublished),
            Filter::Auto if self.plan.is_optimizing() && self.quad.is_some() => {
                (&[Quad], Effort::Thrifty)
            }
            Filter::Auto => match self.experience.ranking.leader {
                Tactic::Plain => (&[Newton], Effort::Thrifty),
                Tactic::Shaving => (&[Newton, Shaving], Effort::Thrifty),
                Tactic::Affine => (&[Newton, Quad], Effort::WithoutEnvelopes),
                Tactic::Quad => (&[Newton, Quad], Effort::Thrifty),
                Tactic::ShavingAndQuad => (&[Newton, Shaving, Quad], Effort::Thrifty),
            },
        }
    }

    /// Applies the stages in turn, for as long as a round gains enough.
    pub fn prune(
        &mut self,
        domains: &mut Domains,
        prover: &mut Prover,
        limits: &Limits,
    ) -> Result<Pruning, Infeasible> {
        let (stages, effort) = self.recipe();
        self.quad.iter_mut().for_each(|quad| quad.effort = effort);
        let enough = if effort == Effort::AsPublished { FIXED_POINT_GAIN } else { AUTO_GAIN };
        self.apply(Stage::Hull, domains, prover)?;
        for _ in 0..MAX_ROUNDS {
            let mut gained = 0.0;
            for &stage in stages {
                match self.apply(stage, domains, prover)? {
                    (_, Some(root)) => return Ok(Pruning::Root(root)),
                    (gain, None) => gained += gain,
                }
            }
            if self.plan.precision.is_narrow(domains.bounds()) {
                // A box is never given up on without a last attempt at a proof.
                let (_, root) = self.apply(Stage::Newton, domains, prover)?;
                return Ok(root.map_or(Pruning::Undecided, Pruning::Root));
            }
            if gained < enough {
                break;
            }
            if limits.reached().is_some() {
                return Ok(Pruning::Stopped);
            }
        }
        Ok(Pruning::Undecided)
    }

    fn is_applicable(&self, stage: Stage) -> bool {
        let system = &self.plan.system;
        match stage {
            Stage::Newton => {
                !(system.is_underdetermined()
                    || self.plan.is_optimizing()
                    || system.unknowns.is_empty())
            }
            Stage::Quad => self.quad.is_some(),
            _ => true,
        }
    }

    /// Runs one stage and keeps its accounts. Returns its gain, and the root if it isolated one.
    fn apply(
        &mut self,
        stage: Stage,
        domains: &mut Domains,
        prover: &mut Prover,
    ) -> Result<(f64, Option<Root>), Infeasible> {
        if !self.is_applicable(stage) {
            return Ok((0.0, None));
        }
        self.before.clear();
        self.before.extend_from_slice(domains.bounds());
        let started = Instant::now();
        let outcome = self
            .contract(stage, domains, prover)
            .map(|root| (gain(&self.before, domains.bounds()), root));
        let stats = &mut self.experience.stages[stage as usize];
        stats.calls += 1;
        stats.excluded += u64::from(outcome.is_err());
        stats.narrowed +=
            u64::from(outcome.as_ref().is_ok_and(|(gain, root)| *gain > 0.1 || root.is_some()));
        stats.seconds += started.elapsed().as_secs_f64();
        outcome
    }

    fn contract(
        &mut self,
        stage: Stage,
        domains: &mut Domains,
        prover: &mut Prover,
    ) -> Result<Option<Root>, Infeasible> {
        match stage {
            Stage::Hull => {}
            Stage::Newton => {
                self.has_tried_newton = true;
                let mut bounds = self.before.clone();
                match prover.isolate(&mut bounds) {
                    Isolation::NoRoot => return Err(Infeasible),
                    Isolation::Root(root) => return Ok(Some(root)),
                    Isolation::Undecided => {
                        bounds
                            .into_iter()
                            .enumerate()
                            .try_for_each(|(slot, bound)| domains.learn(slot, bound))?;
                    }
                }
            }
            Stage::Box => {
                let tape = &self.plan.system.tape;
                self.box_consistency
                    .get_or_insert_with(|| BoxConsistency::new(tape, &self.plan.limits))
                    .contract(domains)?;
            }
            Stage::Shaving => self.experience.shaving.contract(domains)?,
            Stage::Quad => self.relax(domains)?,
        }
        if self.plan.settings.filter == Filter::Quad {
            domains.evaluate()?
        } else {
            domains.propagate()?
        }
        Ok(None)
    }

    fn relax(&mut self, domains: &mut Domains) -> Pruned {
        let Some(quad) = &mut self.quad else { return Ok(()) };
        self.has_relaxed = true;
        let before = (quad.tightener.solves, quad.tightener.pivots());
        let outcome = quad.contract(domains);
        self.experience.lp_solves += quad.tightener.solves - before.0;
        self.experience.pivots += quad.tightener.pivots() - before.1;
        outcome
    }
}

/// How many times the box's volume was halved. No variable counts for more than a few.
pub(super) fn gain(before: &[Interval], after: &[Interval]) -> f64 {
    let halvings = |(old, new): (&Interval, &Interval)| {
        let floor = 1e-12 * new.mignitude().max(1e-3);
        match (old.width() + floor) / (new.width() + floor) {
            ratio if ratio > 1.001 => ratio.log2().min(4.0),
            _ => 0.0,
        }
    };
    before.iter().zip(after).map(halvings).sum()
}
