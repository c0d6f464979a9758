//! The node loop of branch and prune (Van Hentenryck, McAllester and Kapur, 1997), which with an
//! objective is branch and bound: prune a box, then report it or split it.

use std::sync::Arc;

use super::config::Config;
use super::flood::Flood;
use super::incumbents::Incumbents;
use super::leaf::Leaves;
use super::node::{Allowance, Batch, Node};
use super::outcome::{Kind, Stats};
use super::portfolio::Dive;
use super::recentring::Recentring;
use super::state::{Finding, Incumbent};
use super::watch::Event;
use crate::branch;
use crate::contract::{Pipelines, Pruning, Specification, Workspace};
use crate::eval::{Infeasible, Pruned, Slot};
use crate::interval::{Interval, boxes};

/// What a node is charged besides its contractors.
const NODE_WORK: u64 = 200;
/// A better incumbent is a tighter constraint, and worth pruning a node again, so many times.
const MAX_BOUNDING_ROUNDS: usize = 3;
/// A probe that meets no undecided box in so many nodes leaves the rest to be probed one by one.
const MAX_PROBED_NODES: usize = 1000;

/// One thread's tools.
pub(super) struct Worker<'a> {
    config: &'a Config<'a>,
    workspace: Workspace<'a>,
    pipelines: Pipelines<'a>,
    incumbents: Incumbents<'a>,
    pub recentring: Recentring,
    flood: Flood,
    has_solution: bool,
    /// In a resumed optimisation: the root after its pruning, with its legacy.
    root: Option<Result<Node, Infeasible>>,
    /// The work that another thread had done when this one was forked from it.
    inherited_work: u64,
}

impl Dive for Worker<'_> {
    fn dive(&mut self, pipeline: usize, batch: &mut Batch, allowance: Allowance) {
        let pipeline = &self.config.lineup.pipelines[pipeline];
        let end = self.work() + allowance.work;
        while let Some(node) = batch.stack.pop() {
            let height = batch.stack.len();
            self.look_for_solution(&node, batch);
            if self.flood.calls_for_probing(&node.bounds)
                && self.config.system.are_integers_fixed(&node.bounds)
            {
                self.probe(node, pipeline, batch);
            } else {
                // An infeasible box leaves nothing behind.
                let (Ok(()) | Err(Infeasible)) = self.explore(node, pipeline, batch);
            }
            let is_plunging = batch.stack[height..].last().is_some_and(|half| {
                half.lower_bound < allowance.plunge
                    && half.legacy.as_ref().is_some_and(|legacy| legacy.is_from_integer_split())
            });
            if self.work() >= end && !is_plunging
                || batch.findings.len() >= allowance.findings
                || self.is_stopped()
            {
                break;
            }
        }
    }

    fn work(&self) -> u64 {
        self.workspace.work()
    }

    fn is_stopped(&self) -> bool {
        self.config.limits.is_reached()
    }

    fn tell(&self, event: &Event) {
        self.config.watch.tell(event);
    }
}

impl<'a> Worker<'a> {
    pub fn new(config: &'a Config<'a>) -> Self {
        Self {
            config,
            workspace: Workspace::new(&config.system, &config.limits),
            pipelines: Pipelines::new(&config.lineup.pipelines, &config.parts()),
            incumbents: Incumbents::new(config),
            recentring: Recentring::default(),
            flood: Flood::new(),
            has_solution: false,
            root: None,
            inherited_work: 0,
        }
    }

    /// A worker for another thread, which goes on from what this one has learnt.
    pub fn fork(&self) -> Self {
        let recentring = self.recentring.clone();
        let mut fork = Self { recentring, inherited_work: self.work(), ..Self::new(self.config) };
        fork.root.clone_from(&self.root);
        fork.incumbents.schedule = self.incumbents.schedule.clone();
        fork.workspace.domains.meter.add(fork.inherited_work);
        fork
    }

    pub fn config(&self) -> &'a Config<'a> {
        self.config
    }

    pub fn learn_of(&mut self, incumbent: Option<&Incumbent>, has_solution: bool) {
        self.has_solution = has_solution;
        self.incumbents.upper_bound = incumbent.map_or(f64::INFINITY, |best| best.objective.hi);
    }

    pub fn add_stats_to(&self, stats: &mut Stats) {
        stats.work += self.work() - self.inherited_work;
        for (stage, lp) in self.pipelines.stats() {
            stats.add_stage(stage, lp);
        }
    }

    /// Runs the heuristics on a system when one solution is all that is wanted, and when a flood
    /// might cover a root.
    fn look_for_solution(&mut self, node: &Node, batch: &mut Batch) {
        let is_wanted = self.config.stops_at_first && !self.has_solution || self.flood.is_rising();
        let now = self.work();
        if !is_wanted
            || self.config.system.is_optimizing()
            || !self.incumbents.schedule.is_due(now)
            || self.config.heuristics.is_empty()
        {
            return;
        }
        let point = self.incumbents.starting_point(&node.bounds, None);
        if let Some(found) =
            self.incumbents.find(&node.bounds, point, false, &mut self.workspace.prover)
        {
            batch.findings.extend(self.leaves(node).of_feasible_point(found.bounds));
        }
        self.incumbents.schedule.record(now, self.work() - now, false, self.flood.is_rising());
    }

    /// Searches a node in a flood until an undecided box is met, and gives up what is left of it.
    fn probe(&mut self, node: Node, pipeline: &Specification, batch: &mut Batch) {
        let (height, known) = (batch.stack.len(), batch.findings.len());
        batch.stack.push(node);
        for _ in 0..MAX_PROBED_NODES {
            let Some(node) = (batch.stack.len() > height).then(|| batch.stack.pop()).flatten()
            else {
                return;
            };
            let (Ok(()) | Err(Infeasible)) = self.explore(node, pipeline, batch);
            let is_undecided = |found: &&mut Finding| {
                found.kind == Kind::Unknown && found.uniqueness_box.is_none()
            };
            if let Some(undecided) = batch.findings[known..].iter_mut().find(is_undecided) {
                for rest in batch.stack.drain(height..) {
                    boxes::hull_into(&mut undecided.bounds, &rest.bounds);
                }
            }
            if self.is_stopped() {
                return;
            }
        }
    }

    fn explore(&mut self, mut node: Node, pipeline: &Specification, batch: &mut Batch) -> Pruned {
        self.workspace.domains.reach(pipeline.reach);
        let objective = self.config.system.tape.objective;
        if let Some(objective) = objective.filter(|_| node.has_lost_its_legacy()) {
            let root =
                self.root.take().unwrap_or_else(|| self.redo_root(objective, pipeline, batch));
            node.inherit_from(self.root.insert(root).as_ref().map_err(|_| Infeasible)?)?;
        }
        self.tell(&Event::Node { node: &node, pipeline: pipeline.name });
        let pruning = match objective {
            Some(objective) => self.prune_and_bound(&mut node, objective, pipeline, batch)?,
            None => self.load(&node).and_then(|()| self.prune(pipeline))?,
        };
        node.bounds.copy_from_slice(self.workspace.domains.bounds());
        let findings = match pruning {
            Pruning::Stopped => Vec::new(),
            Pruning::Root(root) => self.leaves(&node).of_root(root),
            Pruning::Undecided => match self.leaves(&node).if_decided() {
                Some(findings) => findings,
                None => match self.choose_split(&node.bounds, pipeline) {
                    Some(split) => {
                        self.split(node, &split, batch);
                        return Ok(());
                    }
                    None => self.leaves(&node).of_narrow_box(),
                },
            },
        };
        self.report(node, findings, batch);
        Ok(())
    }

    /// A checkpoint holds no cuts, and those of integers are made at the root alone. Without
    /// the incumbent they come out as they did the first time, and so suit the saved splits.
    fn redo_root(
        &mut self,
        objective: Slot,
        pipeline: &Specification,
        batch: &mut Batch,
    ) -> Result<Node, Infeasible> {
        let mut root = Node::root(self.config.system.outer.clone());
        self.tell(&Event::Node { node: &root, pipeline: pipeline.name });
        let known = std::mem::replace(&mut self.incumbents.upper_bound, f64::INFINITY);
        let pruning = self.prune_and_bound(&mut root, objective, pipeline, batch);
        self.incumbents.upper_bound = self.incumbents.upper_bound.min(known);
        pruning?;
        root.bounds.copy_from_slice(self.workspace.domains.bounds());
        self.bequeath(&mut root);
        Ok(root)
    }

    fn bequeath(&mut self, node: &mut Node) {
        node.legacy = Some(Arc::new(std::mem::take(&mut self.workspace.legacy).for_parts()));
    }

    fn choose_split(
        &mut self,
        bounds: &[Interval],
        pipeline: &Specification,
    ) -> Option<branch::Split> {
        let Config { horizons, precision, is_nonlinear, .. } = self.config;
        horizons.peel(bounds).or_else(|| {
            branch::choose(
                bounds,
                precision,
                pipeline.branching,
                &mut self.workspace,
                &mut self.pipelines,
                is_nonlinear,
            )
        })
    }

    fn leaves<'w>(&'w mut self, node: &'w Node) -> Leaves<'w, 'a> {
        let Self { config, workspace, recentring, incumbents, .. } = self;
        Leaves { config, workspace, recentring, node, upper_bound: incumbents.upper_bound }
    }

    /// What a limit may have cut short stays pending: its proof may succeed on resuming.
    fn report(&mut self, node: Node, findings: Vec<Finding>, batch: &mut Batch) {
        if self.is_stopped() {
            return batch.stack.push(node);
        }
        self.tell(&Event::Leaf { bounds: &node.bounds, findings: &findings });
        if self.config.stems_floods && findings.iter().any(|found| found.kind == Kind::Unknown) {
            self.flood.record(&node.bounds);
        }
        let lower_bound = node.lower_bound;
        batch
            .findings
            .extend(findings.into_iter().map(|finding| Finding { lower_bound, ..finding }));
    }

    fn split(&mut self, mut lower: Node, split: &branch::Split, batch: &mut Batch) {
        self.tell(&Event::Split { bounds: &lower.bounds, split });
        batch.splits += 1;
        lower.depth += 1;
        if self.config.system.is_optimizing() {
            self.bequeath(&mut lower);
        }
        let mut halves = [lower.clone(), lower];
        for (side, half) in halves.iter_mut().enumerate() {
            half.bounds[split.variable] = split.halves[side];
            half.lower_bound = half.lower_bound.max(split.lower_bounds[side]);
        }
        if !split.is_upper_first {
            halves.reverse();
        }
        for mut child in halves {
            if child.lower_bound == f64::INFINITY {
                self.config.watch.stage("strong branching", &child.bounds, None);
                continue;
            }
            let shell = self.config.horizons.shell(&child.bounds);
            let is_further = shell > std::mem::replace(&mut child.shell, shell);
            if is_further { &mut batch.postponed } else { &mut batch.stack }.push(child);
        }
    }

    fn load(&mut self, node: &Node) -> Pruned {
        self.workspace.domains.meter.add(NODE_WORK);
        let outcome = self.pipelines.load(&mut self.workspace, &node.bounds);
        if let Some(legacy) = &node.legacy {
            self.workspace.legacy.clone_from(legacy);
        }
        let after = outcome.ok().map(|()| self.workspace.domains.bounds());
        self.config.watch.stage("evaluation", &node.bounds, after);
        outcome
    }

    fn prune(&mut self, pipeline: &Specification) -> Result<Pruning, Infeasible> {
        let Config { precision, watch, .. } = self.config;
        let report = |name, before: &[Interval], after: Option<&[Interval]>| {
            watch.stage(name, before, after)
        };
        self.pipelines.prune(pipeline, &mut self.workspace, precision, &report)
    }

    fn prune_and_bound(
        &mut self,
        node: &mut Node,
        objective: Slot,
        pipeline: &Specification,
        batch: &mut Batch,
    ) -> Result<Pruning, Infeasible> {
        let (gap, now) = (self.config.gap, self.work());
        if node.lower_bound > gap.cutoff(self.incumbents.upper_bound) {
            self.workspace.domains.meter.add(NODE_WORK);
            self.config.watch.stage("cutoff", &node.bounds, None);
            return Err(Infeasible);
        }
        self.load(node)?;
        for _ in 0..MAX_BOUNDING_ROUNDS {
            self.cut_off(node, objective)?;
            let pruning = self.prune(pipeline);
            if let Some(point) = self.workspace.proposal.take() {
                self.run_heuristics(point, now, false, batch);
                pruning?;
                continue;
            }
            if matches!(pruning?, Pruning::Stopped) {
                return Ok(Pruning::Stopped);
            }
            let domains = &self.workspace.domains;
            node.lower_bound = node.lower_bound.max(domains.value(objective).lo);
            let is_last_chance = self.config.precision.is_narrow(domains.bounds())
                && node.lower_bound < gap.below(self.incumbents.upper_bound);
            let optimum = self.pipelines.relaxed_optimum();
            let is_new = optimum.is_some_and(|optimum| self.incumbents.is_new_assignment(optimum));
            if !(is_new || self.incumbents.schedule.is_due(now) || is_last_chance) {
                break;
            }
            let point = self.incumbents.starting_point(domains.bounds(), optimum);
            if !self.run_heuristics(point, now, is_last_chance, batch) {
                break;
            }
        }
        Ok(Pruning::Undecided)
    }

    /// Propagates the bounds on the objective.
    fn cut_off(&mut self, node: &mut Node, objective: Slot) -> Pruned {
        let domains = &mut self.workspace.domains;
        node.bounds.copy_from_slice(domains.bounds());
        let of_interest =
            Interval::new(node.lower_bound, self.config.gap.cutoff(self.incumbents.upper_bound));
        let outcome = domains.narrow(objective, of_interest).and_then(|()| domains.propagate());
        self.config.watch.stage("cutoff", &node.bounds, outcome.ok().map(|()| domains.bounds()));
        outcome
    }

    /// Tries for a better incumbent from the current box. Returns whether it beat the cutoff.
    fn run_heuristics(
        &mut self,
        point: Vec<f64>,
        now: u64,
        is_last_chance: bool,
        batch: &mut Batch,
    ) -> bool {
        let (gap, before) = (self.config.gap, self.work());
        let upper_bound = self.incumbents.upper_bound;
        let Workspace { domains, prover, .. } = &mut self.workspace;
        let found = self.incumbents.find(domains.bounds(), point, is_last_chance, prover);
        let is_progress =
            found.as_ref().is_some_and(|found| found.objective < gap.cutoff(upper_bound));
        self.incumbents.schedule.record(
            now,
            self.work() - before,
            is_progress,
            upper_bound.is_finite(),
        );
        if let Some(found) = found {
            self.workspace.anchor = Some(found.bounds.clone());
            let incumbent = self.incumbents.adopt(found);
            self.tell(&Event::Incumbent(&incumbent));
            Incumbent::keep_better(&mut batch.incumbent, incumbent);
        }
        is_progress
    }
}
