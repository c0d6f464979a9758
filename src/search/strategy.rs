//! Which contractors run on a box, and in what order.

use std::time::Instant;

use super::outcome::{StageStats, Stats};
use super::plan::Plan;
use super::pool::Limits;
use super::tactic::{Ranking, Tactic};
use super::scout::Scouting;
use super::settings::{Filter, LpBackend};
use crate::contract::{BoxConsistency, Contractor, Quad, Shaving};
use crate::eval::{Domains, Infeasible, Pruned};
use crate::interval::Interval;
use crate::prove::{Isolation, Prover, Root};

/// Bounds the rounds on one box, however they gain.
const MAX_ROUNDS: usize = 200;
/// After this many second looks that left something undecided, there are no more.
const MAX_FAILED_LOOKS: u32 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Hull,
    Newton,
    Box,
    Quad,
    Shaving,
}

const STAGE_NAMES: [&str; 5] = ["hull", "newton", "box", "quad", "shaving"];

/// What a thread has learnt. It outlives a slice of the search, so that pauses change nothing.
#[derive(Clone, Default)]
pub(super) struct Experience {
    pub ranking: Ranking,
    stages: [StageStats; 5],
    shaving: Shaving,
    lp_solves: u64,
    pivots: u64,
    failed_looks: u32,
    boxes: u64,
    pub scouting: Scouting,
}

impl Experience {
    pub fn without_stats(&self) -> Self {
        Self { stages: Default::default(), lp_solves: 0, pivots: 0, ..self.clone() }
    }

    pub fn add_to(&self, stats: &mut Stats) {
        stats.lp_solves += self.lp_solves;
        stats.pivots += self.pivots;
        for (name, own) in STAGE_NAMES.into_iter().zip(&self.stages).filter(|(_, own)| own.calls > 0) {
            let position = stats.stages.iter().position(|stage| stage.name == name).unwrap_or_else(|| {
                stats.stages.push(StageStats { name, ..StageStats::default() });
                stats.stages.len() - 1
            });
            let total = &mut stats.stages[position];
            total.calls += own.calls;
            total.excluded += own.excluded;
            total.narrowed += own.narrowed;
            total.seconds += own.seconds;
        }
    }

    pub fn may_look_again(&self) -> bool {
        self.failed_looks < MAX_FAILED_LOOKS
    }

    pub fn record_look(&mut self, has_decided: bool) {
        self.failed_looks += u32::from(!has_decided);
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
    stages: &'static [Stage],
    pub quad: Option<Quad<'a>>,
    box_consistency: Option<BoxConsistency<'a>>,
    /// Whether these ran on the current box.
    pub has_tried_newton: bool,
    pub has_relaxed: bool,
    root: Option<Root>,
    before: Vec<Interval>,
    scratch: Vec<Interval>,
}

impl<'a> Strategy<'a> {
    pub fn new(plan: &'a Plan<'a>, experience: &'a mut Experience) -> Self {
        let filter = plan.settings.filter;
        let stages: &[Stage] = match filter {
            Filter::Auto if knob!(SHAVEFIRST, 1.0) > 0.0 => &[Stage::Newton, Stage::Shaving, Stage::Quad],
            Filter::Auto => &[Stage::Newton, Stage::Quad, Stage::Shaving],
            Filter::Hull => &[Stage::Newton],
            Filter::Box => &[Stage::Box, Stage::Newton],
            Filter::BoxSimplex | Filter::BoxQuad => &[Stage::Box, Stage::Quad, Stage::Newton],
            Filter::Quad => &[Stage::Quad, Stage::Newton],
        };
        let use_minilp = plan.settings.lp == LpBackend::Minilp;
        Self {
            plan,
            experience,
            stages,
            quad: plan.relaxation.as_ref().map(|relaxation| Quad::new(relaxation, use_minilp, filter != Filter::Auto)),
            box_consistency: stages.contains(&Stage::Box).then(|| BoxConsistency::new(&plan.system.tape)),
            has_tried_newton: false,
            has_relaxed: false,
            root: None,
            before: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn load(&mut self, domains: &mut Domains, bounds: &[Interval]) -> Pruned {
        (self.has_tried_newton, self.has_relaxed) = (false, false);
        self.root = None;
        self.experience.boxes += 1;
        let loaded = domains.load(bounds);
        if loaded.is_err() {
            let stats = &mut self.experience.stages[Stage::Hull as usize];
            stats.calls += 1;
            stats.excluded += 1;
        }
        loaded
    }

    /// The test for noise costs an evaluation, and a box that fails it is split once more.
    pub fn may_be_noise(&self) -> bool {
        self.experience.boxes % 4 == 0 || self.experience.boxes < 100
    }

    /// Applies the stages in turn, for as long as a round gains enough.
    pub fn prune(&mut self, domains: &mut Domains, prover: &mut Prover, limits: &Limits) -> Result<Pruning, Infeasible> {
        let filter = self.plan.settings.filter;
        self.apply(Stage::Hull, domains, prover)?;
        for _ in 0..MAX_ROUNDS {
            let mut gained = 0.0;
            for &stage in self.stages {
                if self.is_applicable(stage) && (filter != Filter::Auto || self.is_due(stage)) {
                    gained += self.apply(stage, domains, prover)?;
                }
                if let Some(root) = self.root.take() {
                    return Ok(Pruning::Root(root));
                }
            }
            if gained < if filter == Filter::Auto { knob!(AGAIN, 3.0) + knob!(AGAINN, 0.0) * domains.bounds().len() as f64 } else { 0.05 } || self.plan.precision.is_narrow(domains.bounds()) && self.has_tried_newton {
                break;
            }
            if limits.reached().is_some() {
                return Ok(Pruning::Stopped);
            }
        }
        // A box is never given up on without an attempt at a proof.
        if self.is_applicable(Stage::Newton) && self.plan.precision.is_narrow(domains.bounds()) {
            self.apply(Stage::Newton, domains, prover)?;
        }
        Ok(self.root.take().map_or(Pruning::Undecided, Pruning::Root))
    }

    fn is_applicable(&self, stage: Stage) -> bool {
        match stage {
            Stage::Newton => !self.plan.system.is_underdetermined() && !self.plan.is_optimizing() && !self.plan.system.unknowns.is_empty(),
            Stage::Quad => self.quad.is_some(),
            _ => true,
        }
    }

    fn is_due(&mut self, stage: Stage) -> bool {
        let tactic = match self.experience.ranking.leader {
            _ if self.plan.is_optimizing() && self.quad.is_some() && knob!(TACTIC, -1.0) < 0.0 => Tactic::Quad,
            leader => leader,
        };
        if let Some(quad) = &mut self.quad {
            quad.tolerance = if tactic == Tactic::Affine { f64::INFINITY } else { knob!(CTOL, 0.12) };
        }
        match stage {
            Stage::Quad => tactic.relaxes(),
            Stage::Shaving => tactic.shaves(),
            _ => true,
        }
    }

    /// Runs one stage, keeps its accounts, and returns its gain.
    fn apply(&mut self, stage: Stage, domains: &mut Domains, prover: &mut Prover) -> Result<f64, Infeasible> {
        self.before.clear();
        self.before.extend_from_slice(domains.bounds());
        let started = Instant::now();
        let outcome = self.contract(stage, domains, prover).and_then(|()| match self.plan.settings.filter {
            _ if self.root.is_some() => Ok(()),
            Filter::Quad => domains.evaluate(),
            _ => domains.propagate(),
        });
        let gained = outcome.map(|()| gain(&self.before, domains.bounds()));
        let stats = &mut self.experience.stages[stage as usize];
        stats.calls += 1;
        stats.excluded += u64::from(gained.is_err());
        stats.narrowed += u64::from(gained.is_ok_and(|gained| gained > 0.1) || self.root.is_some());
        stats.seconds += started.elapsed().as_secs_f64();
        gained
    }

    fn contract(&mut self, stage: Stage, domains: &mut Domains, prover: &mut Prover) -> Pruned {
        match (stage, &mut self.quad, &mut self.box_consistency) {
            (Stage::Newton, ..) => self.newton(domains, prover),
            (Stage::Shaving, ..) => self.experience.shaving.contract(domains),
            (Stage::Box, _, Some(box_consistency)) => box_consistency.contract(domains),
            (Stage::Quad, Some(quad), _) => {
                self.has_relaxed = true;
                let before = (quad.tightener.solves, quad.tightener.pivots());
                let outcome = quad.contract(domains);
                self.experience.lp_solves += quad.tightener.solves - before.0;
                self.experience.pivots += quad.tightener.pivots() - before.1;
                outcome
            }
            _ => Ok(()),
        }
    }

    fn newton(&mut self, domains: &mut Domains, prover: &mut Prover) -> Pruned {
        self.has_tried_newton = true;
        self.scratch.clone_from(&self.before);
        match prover.isolate(&mut self.scratch) {
            Isolation::NoRoot => Err(Infeasible),
            Isolation::Root(root) => {
                self.root = Some(root);
                Ok(())
            }
            Isolation::Undecided => self.scratch.iter().enumerate().try_for_each(|(slot, &bound)| domains.learn(slot, bound)),
        }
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
