//! One thread's branch and bound: bound the objective over a box, look for a better point in it, and
//! split it unless the gap is closed there.

use std::sync::Arc;

use qmod_interval::{Infeasible, Interval, Pruned, boxes};
use qmod_model::answer::Kind;

use super::Optimum;
use crate::contract::{Discovery, Pruning, Workspace};
use crate::eval::Slot;
use crate::goal::diagnosis::{diagnose, is_far_out};
use crate::primal::{self, Heuristics, Schedule, Start};
use crate::prove;
use crate::search::{Batch, Best, Event, Finding, Incumbent, Judge, Node, Plan, Pruner, Verdict};
use crate::tuning::goal::optimum_judge::*;

pub(super) struct BoundingJudge<'a> {
    goal: &'a Optimum,
    plan: &'a Plan<'a>,
    objective: Slot,
    heuristics: Heuristics<'a>,
    schedule: Schedule,
    /// A feasible point is known that is no worse than this.
    upper_bound: f64,
    /// The last of those that this thread found.
    best: Option<Vec<f64>>,
    /// In a resumed search: the root after its pruning, with its warm start.
    root: Option<Result<Node, Infeasible>>,
}

impl<'a> Judge<'a> for BoundingJudge<'a> {
    fn judge(
        &mut self,
        node: &mut Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Result<Verdict, Infeasible> {
        if node.warm_start.is_none() && (node.depth > 0 || node.lower_bound > f64::NEG_INFINITY) {
            self.inherit_from_root(node, pruner, batch)?;
        }
        if let Pruning::Stopped = self.bound(node, pruner, batch)? {
            return Ok(Verdict::Stopped);
        }
        let prover = &mut pruner.workspace.prover;
        let mut constraints = 0..self.plan.system.tape.constraints.len();
        if !constraints.is_empty() {
            let evaluated = prover.evaluator.evaluate(&node.bounds);
            if constraints.any(|index| evaluated.decide(index) == Some(false)) {
                return Ok(Verdict::Leaf(Vec::new()));
            }
        }
        let undecided =
            |reason| Verdict::Leaf(vec![Finding::new(Kind::Unknown, node.bounds.clone(), reason)]);
        if self.is_bounded_enough(node) {
            return Ok(undecided(None));
        }
        let Some(split) = pruner.choose_split(&node.bounds, &self.goal.is_nonlinear) else {
            return Ok(undecided(diagnose(&mut pruner.workspace.prover, &node.bounds, false)));
        };
        save_warm_start(node, pruner);
        Ok(Verdict::Split(split))
    }

    fn hear_of(&mut self, best: Best) {
        self.upper_bound = best.upper_bound;
    }

    fn fork(&self) -> Box<dyn Judge<'a> + 'a> {
        let (schedule, root) = (self.schedule.clone(), self.root.clone());
        Box::new(Self { schedule, root, ..Self::new(self.goal, self.plan) })
    }
}

impl<'a> BoundingJudge<'a> {
    pub fn new(goal: &'a Optimum, plan: &'a Plan<'a>) -> Self {
        Self {
            goal,
            plan,
            objective: plan.system.tape.objective.expect("an optimum has an objective"),
            heuristics: Heuristics::new(goal.heuristics, &plan.system, goal.gap.size),
            schedule: Schedule::default(),
            upper_bound: f64::INFINITY,
            best: None,
            root: None,
        }
    }

    /// Narrows the node and raises its lower bound, in turns with the heuristics.
    fn bound(
        &mut self,
        node: &mut Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Result<Pruning, Infeasible> {
        let (gap, now) = (self.goal.gap, pruner.work());
        if node.lower_bound > gap.cutoff(self.upper_bound) {
            return Err(pruner.pass_over(node, "cutoff"));
        }
        pruner.load(node)?;
        for _ in 0..MAX_BOUNDING_ROUNDS {
            self.cut_off(node, pruner)?;
            match pruner.prune()? {
                Pruning::Stopped => {
                    node.bounds.copy_from_slice(pruner.bounds());
                    return Ok(Pruning::Stopped);
                }
                Pruning::Found(Discovery::Candidate(point)) => {
                    self.run_heuristics(point, now, false, pruner, batch);
                    continue;
                }
                Pruning::Found(Discovery::Root(mut root)) => {
                    let verdict = prove::check_feasibility(&mut pruner.workspace.prover, &mut root);
                    if verdict == prove::Verdict::NoSolution {
                        self.plan.tell_stage("feasibility", pruner.bounds(), None);
                        return Err(Infeasible);
                    }
                }
                Pruning::Undecided => {}
            }
            let domains = &pruner.workspace.domains;
            node.lower_bound = node.lower_bound.max(domains.value(self.objective).lo);
            let is_last_chance = self.plan.precision.is_narrow(domains.bounds())
                && node.lower_bound < gap.below(self.upper_bound);
            let optimum = pruner.contractors.relaxed_optimum();
            let is_new = optimum.is_some_and(|optimum| self.is_new_assignment(optimum));
            if !(is_new || self.schedule.is_due(now) || is_last_chance) {
                break;
            }
            let point = primal::starting_point(
                &self.plan.system,
                &self.schedule,
                domains.bounds(),
                optimum,
            );
            if !self.run_heuristics(point, now, is_last_chance, pruner, batch) {
                break;
            }
        }
        node.bounds.copy_from_slice(pruner.bounds());
        Ok(Pruning::Undecided)
    }

    /// Propagates the bounds on the objective.
    fn cut_off(&self, node: &mut Node, pruner: &mut Pruner) -> Pruned {
        let domains = &mut pruner.workspace.domains;
        node.bounds.copy_from_slice(domains.bounds());
        let of_interest = Interval::new(node.lower_bound, self.goal.gap.cutoff(self.upper_bound));
        let outcome =
            domains.narrow(self.objective, of_interest).and_then(|()| domains.propagate());
        self.plan.tell_stage("cutoff", &node.bounds, outcome.ok().map(|()| domains.bounds()));
        outcome
    }

    /// Whether the box is settled, or so far out that all overflows.
    fn is_bounded_enough(&self, Node { bounds, lower_bound, .. }: &Node) -> bool {
        let is_settled = *lower_bound >= self.goal.gap.below(self.upper_bound);
        is_settled && self.plan.precision.is_reportable(bounds)
            || is_far_out(bounds) && *lower_bound == f64::NEG_INFINITY
    }

    /// Whether a relaxation's optimum is whole in the integers, with values that are new.
    fn is_new_assignment(&mut self, optimum: &[f64]) -> bool {
        let tape = &self.plan.system.tape;
        let mut integers = (0..optimum.len()).filter(|&slot| tape.is_integer(slot)).peekable();
        integers.peek().is_some() && self.schedule.is_new(integers.map(|slot| optimum[slot]))
    }

    /// Tries for a better incumbent from the current box. Returns whether it beat the cutoff.
    fn run_heuristics(
        &mut self,
        point: Vec<f64>,
        now: u64,
        is_last_chance: bool,
        pruner: &mut Pruner,
        batch: &mut Batch,
    ) -> bool {
        let (gap, upper_bound, before) = (self.goal.gap, self.upper_bound, pruner.work());
        let Workspace { domains, prover, .. } = &mut pruner.workspace;
        let (incumbent, fit) = (self.best.as_deref(), self.plan.relaxations.fit.as_ref());
        let start = Start {
            is_last_chance,
            upper_bound,
            incumbent,
            fit,
            ..Start::new(domains.bounds(), point)
        };
        let found = self.heuristics.find(&start, prover);
        let is_progress =
            found.as_ref().is_some_and(|found| found.objective < gap.cutoff(upper_bound));
        self.schedule.record(now, pruner.work() - before, is_progress, upper_bound.is_finite());
        if let Some(found) = found {
            (self.upper_bound, self.best) = (found.objective, Some(boxes::midpoint(&found.bounds)));
            pruner.contractors.hear_of(&found.bounds);
            let objective = Interval::new(gap.cutoff(found.objective), found.objective);
            let incumbent = Incumbent { bounds: found.bounds, objective };
            self.plan.tell(&Event::Incumbent(&incumbent));
            Incumbent::keep_better(&mut batch.incumbent, incumbent);
        }
        is_progress
    }

    /// A checkpoint holds no cuts, and those of integers are made at the root alone. So a saved node
    /// takes over all that is known of the root, once that has been bounded again.
    fn inherit_from_root(
        &mut self,
        node: &mut Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Pruned {
        let root = self.root.take().unwrap_or_else(|| self.redo_root(pruner, batch));
        let Ok(root) = self.root.insert(root) else { return Err(Infeasible) };
        boxes::intersect_into(&mut node.bounds, &root.bounds);
        node.lower_bound = node.lower_bound.max(root.lower_bound);
        node.warm_start.clone_from(&root.warm_start);
        if boxes::is_empty(&node.bounds) { Err(Infeasible) } else { Ok(()) }
    }

    /// Without the incumbent the cuts come out as they did the first time, and so suit the saved splits.
    fn redo_root(
        &mut self,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Result<Node, Infeasible> {
        let mut root = Node::root(self.plan.system.outer.clone());
        let known = std::mem::replace(&mut self.upper_bound, f64::INFINITY);
        let pruning = self.bound(&mut root, pruner, batch);
        self.upper_bound = self.upper_bound.min(known);
        pruning?;
        save_warm_start(&mut root, pruner);
        Ok(root)
    }
}

fn save_warm_start(node: &mut Node, pruner: &mut Pruner) {
    node.warm_start = Some(Arc::new(std::mem::take(&mut pruner.workspace.warm_start).for_parts()));
}
