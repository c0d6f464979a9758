//! Pipelines: lists of contractors that run on a box in rounds, while a round gains enough.

use std::time::Instant;

use qmod_interval::{Infeasible, Interval, Pruned};
use qmod_linear::lp::LpCounts;
use qmod_model::answer::StageStats;

use super::deflation::DEFLATION;
use super::hull::HULL;
use super::{Advice, Contractor, Discovery, Parts, Stage, WarmStart, Workspace};
use crate::eval::{Domains, Reach};
use crate::system::Precision;
use crate::tuning::contract::pipeline::*;

#[derive(Clone)]
pub(crate) struct Pipeline {
    pub name: &'static str,
    /// These run once, before the rounds.
    pub first: Vec<&'static Stage>,
    pub round: Vec<&'static Stage>,
    /// These run after a round that has earned another.
    pub between: Vec<&'static Stage>,
    /// These run on a box that has become too narrow to split.
    pub last: Vec<&'static Stage>,
    /// How many times a round must halve the box's volume to earn another.
    pub least_gain: f64,
    /// No round starts after this much work on one box.
    pub most_work: u64,
    /// Whether hull consistency follows each stage, or only evaluation.
    pub propagates: bool,
    /// How much of the tape is evaluated and propagated.
    pub reach: Reach,
    pub branching: Branching,
}

impl Pipeline {
    /// Hull consistency and then these rounds, with what a strict inequality forbids kept out.
    pub fn of(name: &'static str, round: &[&'static Stage]) -> Self {
        Self {
            name,
            first: vec![&HULL, &DEFLATION],
            round: [round, &[&DEFLATION]].concat(),
            between: Vec::new(),
            last: Vec::new(),
            least_gain: LEAST_GAIN,
            most_work: u64::MAX,
            propagates: true,
            reach: Reach::Everything,
            branching: Branching::Smear,
        }
    }
}

/// How the variable to split is chosen after a pipeline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Branching {
    Smear,
    /// By smear, handed on to the tears.
    Tears,
    /// For variables of one scale, where gradients tell little and cost much.
    Width,
}

/// How the pruning of a box ended, if the box survived.
pub(crate) enum Pruning {
    Undecided,
    Found(Discovery),
    /// A limit was reached half way.
    Stopped,
}

/// Why the stages that are left do not run.
enum Ending {
    Excluded,
    Early(Pruning),
}

/// Is told each stage's name, and the box before and after it; `None` if it was excluded.
pub(crate) type Report<'r> = &'r dyn Fn(&'static str, &[Interval], Option<&[Interval]>);

struct Built<'a> {
    stage: &'static Stage,
    contractor: Box<dyn Contractor + 'a>,
    stats: StageStats,
    has_run_on_this_box: bool,
}

/// One thread's contractors, for all the pipelines that it may run.
pub(crate) struct Contractors<'a> {
    built: Vec<Built<'a>>,
    before: Vec<Interval>,
}

impl<'a> Contractors<'a> {
    pub fn new(pipelines: &[Pipeline], parts: &Parts<'a>) -> Self {
        let mut built: Vec<Built> = Vec::new();
        for &stage in pipelines
            .iter()
            .flat_map(|pipeline| {
                [&pipeline.first, &pipeline.round, &pipeline.between, &pipeline.last]
            })
            .flatten()
        {
            if !built.iter().any(|known| std::ptr::eq(known.stage, stage))
                && let Some(contractor) = (stage.build)(parts)
            {
                let stats = StageStats { name: stage.name, ..StageStats::default() };
                built.push(Built { stage, contractor, stats, has_run_on_this_box: false });
            }
        }
        Self { built, before: Vec::new() }
    }

    /// Starts on a new box, and evaluates the tape over it.
    pub fn load(&mut self, workspace: &mut Workspace, bounds: &[Interval]) -> Pruned {
        workspace.prover.start_anew();
        workspace.warm_start = WarmStart::of_root();
        for built in &mut self.built {
            built.has_run_on_this_box = false;
        }
        workspace.domains.load(bounds)
    }

    pub fn prune(
        &mut self,
        pipeline: &Pipeline,
        workspace: &mut Workspace,
        precision: &Precision,
        report: Report,
    ) -> Result<Pruning, Infeasible> {
        match self.run_rounds(pipeline, workspace, precision, report) {
            Ok(()) => Ok(Pruning::Undecided),
            Err(Ending::Excluded) => Err(Infeasible),
            Err(Ending::Early(pruning)) => Ok(pruning),
        }
    }

    fn run_rounds(
        &mut self,
        pipeline: &Pipeline,
        workspace: &mut Workspace,
        precision: &Precision,
        report: Report,
    ) -> Result<(), Ending> {
        let start = workspace.work();
        let mut run = |stages: &[&Stage], workspace: &mut Workspace| -> Result<f64, Ending> {
            stages
                .iter()
                .map(|stage| self.apply(stage, pipeline.propagates, workspace, report))
                .sum()
        };
        run(&pipeline.first, workspace)?;
        for _ in 0..MAX_ROUNDS {
            let gained = run(&pipeline.round, workspace)?;
            if precision.is_narrow(workspace.domains.bounds()) {
                return run(&pipeline.last, workspace).map(drop);
            }
            if gained < pipeline.least_gain || workspace.work() - start > pipeline.most_work {
                break;
            }
            if workspace.domains.meter.is_stopped() {
                return Err(Ending::Early(Pruning::Stopped));
            }
            run(&pipeline.between, workspace)?;
        }
        Ok(())
    }

    /// Runs one stage, keeps its accounts, and returns its gain.
    fn apply(
        &mut self,
        stage: &Stage,
        propagates: bool,
        workspace: &mut Workspace,
        report: Report,
    ) -> Result<f64, Ending> {
        let Some(built) = self.built.iter_mut().find(|built| std::ptr::eq(built.stage, stage))
        else {
            return Ok(0.0);
        };
        built.has_run_on_this_box = true;
        workspace.domains.bounds().clone_into(&mut self.before);
        let started = Instant::now();
        let outcome = built.contractor.contract(workspace);
        let discovery = built.contractor.discovery();
        let outcome = outcome.and_then(|()| match discovery {
            Some(_) => Ok(()),
            None if propagates => workspace.domains.propagate(),
            None => workspace.domains.evaluate(),
        });
        let after = outcome.map(|()| match &discovery {
            Some(Discovery::Root(root)) => &root.enclosure,
            _ => workspace.domains.bounds(),
        });
        let gained = after.map(|after| gain(&self.before, after));
        built.stats.calls += 1;
        built.stats.excluded += u64::from(outcome.is_err());
        built.stats.narrowed += u64::from(gained.is_ok_and(|gained| gained > NOTICEABLE_GAIN));
        built.stats.seconds += started.elapsed().as_secs_f64();
        report(stage.name, &self.before, after.ok());
        let gained = gained.map_err(|Infeasible| Ending::Excluded)?;
        discovery.map_or(Ok(gained), |found| Err(Ending::Early(Pruning::Found(found))))
    }

    pub fn hear_of(&mut self, incumbent: &[Interval]) {
        self.built.iter_mut().for_each(|built| built.contractor.hear_of(incumbent));
    }

    fn used(&self) -> impl Iterator<Item = &dyn Contractor> {
        self.built
            .iter()
            .filter(|built| built.has_run_on_this_box)
            .map(|built| &*built.contractor as _)
    }

    /// From each contractor that ran on the current box and has an opinion.
    pub fn branching_scores(&self, domains: &Domains) -> Vec<Vec<f64>> {
        self.used().filter_map(|contractor| contractor.branching_scores(domains)).collect()
    }

    pub fn advice(&mut self, workspace: &mut Workspace) -> Option<Advice> {
        self.built.iter_mut().filter(|built| built.has_run_on_this_box).find_map(|built| {
            let started = Instant::now();
            let advice = built.contractor.advise(workspace);
            built.stats.seconds += started.elapsed().as_secs_f64();
            advice
        })
    }

    pub fn relaxed_optimum(&self) -> Option<&[f64]> {
        self.used().find_map(Contractor::relaxed_optimum)
    }

    pub fn stats(&self) -> impl Iterator<Item = (&StageStats, LpCounts)> {
        self.built.iter().map(|built| (&built.stats, built.contractor.lp_counts()))
    }
}

/// How many times the box's volume was halved.
fn gain(before: &[Interval], after: &[Interval]) -> f64 {
    let halvings = |(old, new): (&Interval, &Interval)| {
        // Narrowing what is no wider than rounding gains nothing.
        let floor = 1e-12 * new.mignitude().max(1e-3);
        match (old.width() + floor) / (new.width() + floor) {
            ratio if ratio > 1.001 => ratio.log2().min(MOST_HALVINGS),
            _ => 0.0,
        }
    };
    before.iter().zip(after).map(halvings).sum()
}
