//! How `auto` chooses its contractors: by letting them race on the model itself.
//!
//! Whether a costly contractor pays cannot be read off what it prunes, since a box that it
//! excludes may have been worth two cheap nodes or two million. So now and then a subtree that has
//! just been searched is searched again by a rival tactic, with no more work than it took. A rival
//! that wins takes over. Work is counted, not timed, so that runs repeat.

use super::pool::Limits;
use super::worker::{Batch, Task, Worker};
use crate::contract::Relaxation;

/// A race is about a tenth of the work so far, and never longer than this.
const MAX_RACE_WORK: u64 = 30_000_000;

/// The contractors that run besides hull consistency and Newton, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tactic {
    Plain,
    #[default]
    Shaving,
    /// Quad without envelope rows.
    Affine,
    Quad,
    ShavingAndQuad,
}

impl Tactic {
    /// In the order in which they get their first chance.
    const RIVALS: [Self; 5] =
        [Self::Shaving, Self::Quad, Self::ShavingAndQuad, Self::Affine, Self::Plain];

    /// The one to start with. Functions are relaxed loosely on wide boxes, where shaving helps.
    fn first(relaxation: Option<&Relaxation>) -> Self {
        match relaxation {
            None => Self::Shaving,
            Some(relaxation) if relaxation.has_functions() => Self::ShavingAndQuad,
            Some(_) => Self::Quad,
        }
    }
}

/// The standing of the tactics on one thread.
#[derive(Clone, Default)]
pub(super) struct Ranking {
    pub leader: Tactic,
    has_opened: bool,
    /// The thread's total work at which the next race is due.
    next_race: u64,
    /// How many races each tactic has lost in a row; the one with the fewest gets the next chance.
    losses: [u64; Tactic::RIVALS.len()],
}

impl Ranking {
    fn next_rival(&self, has_relaxation: bool) -> Tactic {
        let is_eligible = |tactic: &Tactic| {
            *tactic != self.leader && (has_relaxation || *tactic < Tactic::Affine)
        };
        let eligible = Tactic::RIVALS.into_iter().filter(is_eligible);
        eligible.min_by_key(|&tactic| self.losses[tactic as usize]).unwrap_or(self.leader)
    }
}

/// A box whose search is under way, and how things stood before it.
struct Subtree {
    task: Task,
    height: usize,
    work: u64,
    splits: u64,
}

impl Worker<'_> {
    /// Runs a batch; now and then a longer one, with a race at its end.
    pub(super) fn run_and_learn(
        &mut self,
        batch: &mut Batch,
        budget: u64,
        room: usize,
        limits: &Limits,
    ) {
        let start = self.work();
        let experience = &self.strategy.experience;
        if !self.plan.chooses_tactics() || experience.work < experience.ranking.next_race {
            self.run(batch, budget, room, limits);
        } else if !experience.ranking.has_opened {
            self.open(batch, room, limits);
        } else {
            let length = (experience.work / 10).clamp(1, MAX_RACE_WORK);
            if let Some((task, work)) = self.run_watching(batch, length, room, limits) {
                self.race(task, work, limits);
            }
        }
        self.strategy.experience.work += self.work() - start;
    }

    /// Settles on the first tactic without a trial.
    pub(super) fn skip_opening(&mut self) {
        let ranking = &mut self.strategy.experience.ranking;
        if !std::mem::replace(&mut ranking.has_opened, true) {
            ranking.leader = Tactic::first(self.plan.relaxation.as_ref());
        }
    }

    /// Before paying for a first relaxation, sees whether the cheap tactics finish for less. If
    /// not, their splits are thrown away, since the relaxation will choose better ones.
    fn open(&mut self, batch: &mut Batch, room: usize, limits: &Limits) {
        let Some(budget) = self.plan.relaxation.as_ref().map(Relaxation::expected_work) else {
            return self.skip_opening();
        };
        let plain_budget = (budget / 5).min(300 * self.domains.pass_cost());
        for (tactic, budget) in [(Tactic::Plain, plain_budget), (Tactic::Shaving, budget)] {
            let mut trial = Batch { stack: batch.stack.clone(), ..Batch::default() };
            self.strategy.experience.ranking.leader = tactic;
            self.run(&mut trial, budget, room, limits);
            if trial.stack.is_empty() || trial.findings.len() >= room {
                *batch = trial;
                break;
            }
        }
        self.skip_opening();
    }

    /// Searches on, and returns the largest subtree that was finished if it is worth a race.
    fn run_watching(
        &mut self,
        batch: &mut Batch,
        length: u64,
        room: usize,
        limits: &Limits,
    ) -> Option<(Task, u64)> {
        let end = self.work() + length;
        let (mut open, mut largest) = (Vec::<Subtree>::new(), None::<(Task, u64)>);
        while let Some(task) = batch.stack.last().cloned() {
            open.push(Subtree {
                task,
                height: batch.stack.len() - 1,
                work: self.work(),
                splits: batch.splits,
            });
            self.run(batch, 0, room, limits);
            while let Some(done) = open.pop_if(|subtree| subtree.height == batch.stack.len()) {
                let work = self.work() - done.work;
                if batch.splits - done.splits >= 2
                    && largest.as_ref().is_none_or(|largest| work > largest.1)
                {
                    largest = Some((done.task, work));
                }
            }
            if self.work() >= end || batch.findings.len() >= room || limits.reached().is_some() {
                break;
            }
        }
        largest.filter(|largest| largest.1 >= length / 4 && largest.1 <= 4 * length)
    }

    fn race(&mut self, task: Task, work: u64, limits: &Limits) {
        let has_relaxation = self.plan.relaxation.is_some();
        let ranking = &mut self.strategy.experience.ranking;
        let rival = ranking.next_rival(has_relaxation);
        let leader = std::mem::replace(&mut ranking.leader, rival);
        // Small subtrees flatter the weak tactics, which also split worse further up.
        let budget = if rival < leader { work / 2 } else { work - work / 10 };
        let end = self.work() + budget;
        let mut trial = Batch { stack: vec![task], ..Batch::default() };
        self.run(&mut trial, budget, usize::MAX, limits);
        let has_won = trial.stack.is_empty() && self.work() <= end;

        let experience = &mut *self.strategy.experience;
        let ranking = &mut experience.ranking;
        if has_won {
            ranking.losses[rival as usize] = 0;
        } else {
            ranking.leader = leader;
            ranking.losses[rival as usize] += 1;
        }
        let losses = ranking.losses[ranking.next_rival(has_relaxation) as usize];
        ranking.next_race = experience.work + work * (3 + 6 * losses).min(30);
    }
}
