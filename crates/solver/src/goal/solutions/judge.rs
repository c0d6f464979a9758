//! One thread's search for solutions: prune a box, and split it unless something decides it.

use qmod_interval::{Infeasible, Interval};
use qmod_model::answer::Kind;

use super::coarsening::Coarsening;
use super::leaf::Leaves;
use super::recentring::Recentring;
use super::{AllSolutions, HEURISTICS};
use crate::contract::{Discovery, Pruning};
use crate::primal::{self, Heuristics, Schedule, Start};
use crate::search::{Batch, Judge, Node, Plan, Pruner, Verdict};

pub(in crate::goal) struct RootJudge<'a> {
    goal: &'a AllSolutions,
    plan: &'a Plan<'a>,
    pub(super) recentring: Recentring,
    coarsening: Coarsening,
    heuristics: Heuristics<'a>,
    schedule: Schedule,
}

impl<'a> RootJudge<'a> {
    pub fn new(goal: &'a AllSolutions, plan: &'a Plan<'a>) -> Self {
        Self {
            goal,
            plan,
            recentring: Recentring::default(),
            coarsening: Coarsening::new(),
            heuristics: Heuristics::new(HEURISTICS, &plan.system, goal.gap),
            schedule: Schedule::default(),
        }
    }

    pub fn for_another_thread(&self) -> Self {
        Self {
            recentring: self.recentring,
            schedule: self.schedule.clone(),
            ..Self::new(self.goal, self.plan)
        }
    }

    /// Runs the heuristics, if they are due. A root that they find goes into the batch. Any other solution
    /// is returned, since the search will come to it too.
    pub fn look_for_solution(
        &mut self,
        node: &Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Option<Vec<Interval>> {
        let now = Some(pruner.work()).filter(|&now| self.schedule.is_due(now))?;
        let point = primal::starting_point(&self.plan.system, &self.schedule, &node.bounds, None);
        let found =
            self.heuristics.find(&Start::new(&node.bounds, point), &mut pruner.workspace.prover);
        let root = found
            .as_ref()
            .and_then(|found| self.leaves(node, pruner).of_feasible_point(&found.bounds));
        self.schedule.record(now, pruner.work() - now, false, self.coarsening.has_begun());
        let other = found.filter(|_| root.is_none());
        batch.findings.extend(root.into_iter().flatten());
        other.map(|found| found.bounds)
    }

    fn leaves<'w>(&'w mut self, node: &'w Node, pruner: &'w mut Pruner<'a>) -> Leaves<'w, 'a> {
        let Self { goal, plan, recentring, .. } = self;
        Leaves { goal, plan, workspace: &mut pruner.workspace, recentring, node }
    }
}

impl<'a> Judge<'a> for RootJudge<'a> {
    fn judge(
        &mut self,
        node: &mut Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Result<Verdict, Infeasible> {
        if self.coarsening.has_begun() {
            // What is given up might cover a root.
            self.look_for_solution(node, pruner, batch);
        }
        pruner.load(node)?;
        let pruning = pruner.prune()?;
        node.bounds.copy_from_slice(pruner.bounds());
        let findings = match pruning {
            Pruning::Stopped => return Ok(Verdict::Stopped),
            Pruning::Found(Discovery::Root(root)) => self.leaves(node, pruner).of_root(root),
            _ => match self.leaves(node, pruner).if_decided() {
                Some(findings) => findings,
                None => {
                    let peeled = self.goal.horizons.peel(&node.bounds);
                    if let Some(split) = peeled.or_else(|| pruner.choose_split(&node.bounds, &[])) {
                        return Ok(Verdict::Split(split));
                    }
                    self.leaves(node, pruner).of_narrow_box()
                }
            },
        };
        if self.goal.may_coarsen && findings.iter().any(|found| found.kind == Kind::Unknown) {
            self.coarsening.record(&node.bounds);
        }
        Ok(Verdict::Leaf(findings))
    }

    fn gives_up_early(&self, node: &Node) -> bool {
        self.coarsening.applies_to(&node.bounds)
            && self.plan.system.are_integers_fixed(&node.bounds)
    }

    fn shell(&self, bounds: &[Interval]) -> u8 {
        self.goal.horizons.shell(bounds)
    }

    fn fork(&self) -> Box<dyn Judge<'a> + 'a> {
        Box::new(self.for_another_thread())
    }
}
