//! One thread's contractors, and the box that they work on.

use qmod_interval::{Infeasible, Interval, Pruned};

use super::{Node, Plan};
use crate::branch::{self, Split};
use crate::contract::{Contractors, Parts, Pipeline, Pruning, Workspace};
use crate::tuning::search::pruner::*;

pub(crate) struct Pruner<'a> {
    pub plan: &'a Plan<'a>,
    pub workspace: Workspace<'a>,
    pub contractors: Contractors<'a>,
    pipeline: &'a Pipeline,
}

impl<'a> Pruner<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let Plan { system, relaxations, portfolio, limits, .. } = plan;
        Self {
            plan,
            workspace: Workspace::new(system, limits),
            contractors: Contractors::new(
                &portfolio.pipelines,
                &Parts { system, relaxations, limits },
            ),
            pipeline: &portfolio.pipelines[portfolio.favourite],
        }
    }

    pub fn pipeline(&self) -> &'a Pipeline {
        self.pipeline
    }

    /// By its position in the portfolio.
    pub fn choose_pipeline(&mut self, position: usize) {
        self.pipeline = &self.plan.portfolio.pipelines[position];
    }

    /// All that this thread has done.
    pub fn work(&self) -> u64 {
        self.workspace.work()
    }

    pub fn bounds(&self) -> &[Interval] {
        self.workspace.domains.bounds()
    }

    /// For a node that is dropped without being loaded.
    pub fn pass_over(&mut self, node: &Node, why: &'static str) -> Infeasible {
        self.workspace.domains.meter.add(NODE_WORK);
        self.plan.tell_stage(why, &node.bounds, None);
        Infeasible
    }

    pub fn load(&mut self, node: &Node) -> Pruned {
        self.workspace.domains.meter.add(NODE_WORK);
        self.workspace.domains.reach(self.pipeline.reach);
        let outcome = self.contractors.load(&mut self.workspace, &node.bounds);
        if let Some(warm_start) = &node.warm_start {
            self.workspace.warm_start.clone_from(warm_start);
        }
        self.plan.tell_stage("evaluation", &node.bounds, outcome.ok().map(|()| self.bounds()));
        outcome
    }

    pub fn prune(&mut self) -> Result<Pruning, Infeasible> {
        let plan = self.plan;
        let report = |name, before: &[Interval], after: Option<&[Interval]>| {
            plan.tell_stage(name, before, after)
        };
        self.contractors.prune(self.pipeline, &mut self.workspace, &plan.precision, &report)
    }

    /// `None` if the box is too narrow to split. If it is known which variables the relaxation is not
    /// exact in, those go first.
    pub fn choose_split(&mut self, bounds: &[Interval], is_nonlinear: &[bool]) -> Option<Split> {
        let Self { plan, workspace, contractors, pipeline } = self;
        branch::choose(
            bounds,
            &plan.precision,
            pipeline.branching,
            workspace,
            contractors,
            is_nonlinear,
        )
    }
}
