//! What one thread has learnt and counted. It outlives a step, so that pauses change nothing.

use qmod_model::answer::Stats;

use super::races::Dive;
use super::{Allowance, Batch, Event, Goal, Judge, Plan, Pruner, dive};

pub(super) struct Worker<'a> {
    pub judge: Box<dyn Judge<'a> + 'a>,
    pruner: Pruner<'a>,
    /// The work that another thread had done when this one was forked from it.
    inherited_work: u64,
}

impl<'a> Worker<'a> {
    pub fn new(plan: &'a Plan<'a>, goal: &'a dyn Goal) -> Self {
        Self { judge: goal.judge(plan), pruner: Pruner::new(plan), inherited_work: 0 }
    }

    /// A worker for another thread, which goes on from what this one has learnt.
    pub fn fork(&self) -> Self {
        let mut pruner = Pruner::new(self.pruner.plan);
        pruner.workspace.domains.meter.add(self.work());
        Self { judge: self.judge.fork(), pruner, inherited_work: self.work() }
    }

    pub fn add_stats_to(&self, stats: &mut Stats) {
        stats.work += self.work() - self.inherited_work;
        for (stage, lp) in self.pruner.contractors.stats() {
            stats.add_stage(stage);
            stats.lp_solves += lp.solves;
            stats.pivots += lp.pivots;
        }
    }
}

impl Dive for Worker<'_> {
    fn dive(&mut self, pipeline: usize, batch: &mut Batch, allowance: Allowance) {
        self.pruner.choose_pipeline(pipeline);
        dive(&mut *self.judge, &mut self.pruner, batch, allowance);
    }

    fn work(&self) -> u64 {
        self.pruner.work()
    }

    fn is_stopped(&self) -> bool {
        self.pruner.plan.limits.is_reached()
    }

    fn tell(&self, event: &Event) {
        self.pruner.plan.tell(event);
    }
}
