//! The goal of finding one solution: the search for all of them, with the heuristics running ahead of it.
//! The plan's quota ends it at the first proof.

use qmod_interval::{Infeasible, Interval};
use qmod_model::answer::{Kind, Status};
use qmod_model::limits::Limits;

use super::solutions::{AllSolutions, RootJudge};
use crate::search::{
    Agenda, Batch, Best, Conclusion, Finding, Goal, Judge, Node, Plan, Pruner, State, Verdict,
};

pub(super) struct FirstSolution(pub AllSolutions);

impl Goal for FirstSolution {
    fn judge<'a>(&'a self, plan: &'a Plan<'a>) -> Box<dyn Judge<'a> + 'a> {
        Box::new(EagerJudge { roots: RootJudge::new(&self.0, plan), has_solution: false })
    }

    fn agenda<'a>(&'a self, plan: &'a Plan<'a>, state: &State) -> Box<dyn Agenda<'a> + 'a> {
        self.0.agenda(plan, state)
    }

    fn conclude(
        &self,
        plan: Option<&Plan>,
        state: &mut State,
        status: Status,
        limits: &Limits,
    ) -> Conclusion {
        self.0.conclude(plan, state, status, limits)
    }
}

struct EagerJudge<'a> {
    roots: RootJudge<'a>,
    has_solution: bool,
}

impl<'a> Judge<'a> for EagerJudge<'a> {
    fn judge(
        &mut self,
        node: &mut Node,
        pruner: &mut Pruner<'a>,
        batch: &mut Batch,
    ) -> Result<Verdict, Infeasible> {
        if !self.has_solution
            && let Some(bounds) = self.roots.look_for_solution(node, pruner, batch)
        {
            batch.findings.push(Finding::new(Kind::Exists, bounds, None));
        }
        self.roots.judge(node, pruner, batch)
    }

    fn hear_of(&mut self, best: Best) {
        self.has_solution = best.has_solution;
    }

    fn gives_up_early(&self, node: &Node) -> bool {
        self.roots.gives_up_early(node)
    }

    fn shell(&self, bounds: &[Interval]) -> u8 {
        self.roots.shell(bounds)
    }

    fn fork(&self) -> Box<dyn Judge<'a> + 'a> {
        Box::new(Self { roots: self.roots.for_another_thread(), has_solution: self.has_solution })
    }
}
