//! The main loop: prune a box, then report it or split it.

use super::experience::Experience;
use super::plan::Plan;
use super::pool::Limits;
use super::state::{Finding, Incumbent};
use super::strategy::{Pruning, Strategy};
use crate::eval::{Domains, Infeasible, Pruned};
use crate::interval::Interval;
use crate::local::LocalSolver;
use crate::prove::Prover;

/// A box to search.
#[derive(Clone)]
pub(super) struct Task {
    pub bounds: Vec<Interval>,
    pub least_cost: f64,
    /// Its share of the whole search, if every split were even.
    pub share: f64,
}

/// What a thread has to do and has found, between two visits to the pool.
#[derive(Default)]
pub(super) struct Batch {
    pub stack: Vec<Task>,
    pub findings: Vec<Finding>,
    pub incumbent: Option<Incumbent>,
    pub splits: u64,
}

/// One thread's tools.
pub(super) struct Worker<'a> {
    pub plan: &'a Plan<'a>,
    pub domains: Domains<'a>,
    pub prover: Prover<'a>,
    pub strategy: Strategy<'a>,
    pub local_solver: Option<LocalSolver<'a>>,
    /// A feasible point is known that costs no more than this.
    pub best_cost: f64,
}

impl<'a> Worker<'a> {
    pub fn new(plan: &'a Plan<'a>, experience: &'a mut Experience) -> Self {
        Self {
            plan,
            domains: Domains::new(&plan.system.tape, &plan.limits),
            prover: Prover::new(&plan.system, &plan.limits),
            strategy: Strategy::new(plan, experience),
            local_solver: LocalSolver::new(&plan.system),
            best_cost: f64::INFINITY,
        }
    }

    /// Searches depth first, at least one box, until `budget` is spent or `room` boxes are found.
    pub fn run(&mut self, batch: &mut Batch, budget: u64, room: usize, limits: &Limits) {
        let limit = self.work() + budget;
        while let Some(task) = batch.stack.pop() {
            // An infeasible box leaves nothing behind.
            let (Ok(()) | Err(Infeasible)) = self.explore(task, batch, limits);
            if self.work() >= limit || limits.reached().is_some() || batch.findings.len() >= room {
                break;
            }
        }
    }

    pub fn work(&self) -> u64 {
        self.domains.meter.work() + self.prover.evaluator.meter.work()
    }

    fn explore(&mut self, mut task: Task, batch: &mut Batch, limits: &Limits) -> Pruned {
        self.domains.meter.add(200);
        let pruning = if self.plan.is_optimizing() {
            self.prune_for_cost(&mut task, batch, limits)?
        } else {
            self.strategy.load(&mut self.domains, &task.bounds)?;
            self.strategy.prune(&mut self.domains, &mut self.prover, limits)?
        };
        task.bounds.copy_from_slice(self.domains.bounds());
        let found = batch.findings.len();
        match pruning {
            Pruning::Stopped => batch.stack.push(task.clone()),
            Pruning::Root(root) => self.report_root(root, &task, batch, limits),
            Pruning::Undecided => {
                self.prover.evaluator.evaluate(&task.bounds);
                if !self.report_if_decided(&task, batch, limits)? {
                    self.split(task.clone(), batch, limits);
                }
            }
        }
        // A proof that a limit cut short may succeed when the search is resumed.
        if batch.findings.len() > found && limits.reached().is_some() {
            batch.findings.truncate(found);
            batch.stack.push(task);
        }
        Ok(())
    }

    fn split(&mut self, mut task: Task, batch: &mut Batch, limits: &Limits) {
        let Some((variable, halves)) = self.choose_split(&task.bounds) else {
            return self.report_narrow(&task, batch, limits);
        };
        batch.splits += 1;
        task.share *= 0.5;
        let mut upper = Task { bounds: task.bounds.clone(), ..task };
        [task.bounds[variable], upper.bounds[variable]] = halves;
        batch.stack.extend([upper, task]);
    }
}
