//! How `auto` chooses its contractors: by letting them race on the model itself.
//!
//! Whether a costly contractor pays cannot be read off what it prunes, since a box that it
//! excludes may have been worth two cheap nodes or two million. So now and then a subtree that has
//! just been searched is searched again by a rival tactic, with no more work than it took. A rival
//! that wins takes over. Work is counted, not timed, so that runs repeat.

use super::pool::Limits;
use super::worker::{Batch, Task, Worker};

/// A race is about this share of the work so far, and never longer than some milliseconds.
const MAX_RACE_WORK: u64 = 30_000_000;

/// The contractors that run besides hull consistency and Newton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tactic {
    Plain,
    #[default]
    Shaving,
    /// Quad without envelope rows.
    Affine,
    Quad,
    ShavingAndQuad,
}

const TACTICS: [Tactic; 5] = [Tactic::Plain, Tactic::Shaving, Tactic::Affine, Tactic::Quad, Tactic::ShavingAndQuad];

impl Tactic {
    fn strength(self) -> u8 {
        self as u8
    }

    pub fn shaves(self) -> bool {
        matches!(self, Self::Shaving | Self::ShavingAndQuad)
    }

    pub fn relaxes(self) -> bool {
        matches!(self, Self::Affine | Self::Quad | Self::ShavingAndQuad)
    }
}

/// The standing of the tactics on one thread.
#[derive(Clone, Default)]
pub(super) struct Ranking {
    pub leader: Tactic,
    pub is_open: bool,
    pub work: u64,
    next_race: u64,
    /// How many races each tactic has lost lately; those with the fewest get the next chance.
    losses: [f64; 5],
}

/// A box whose search is under way.
struct Subtree {
    task: Task,
    /// The height of the stack without it, and the work done before it.
    height: usize,
    work: u64,
    splits: u64,
}

impl Worker<'_> {
    /// Runs a batch; now and then a longer one, with a race at its end.
    pub(super) fn run_and_learn(&mut self, batch: &mut Batch, budget: u64, room: usize, limits: &Limits) {
        let start = self.work();
        let ranking = &self.strategy.experience.ranking;
        if knob!(TACTIC, -1.0) >= 0.0 {
            self.strategy.experience.ranking.leader = TACTICS[knob!(TACTIC, -1.0) as usize];
            self.run(batch, budget, room, limits);
        } else if !self.plan.chooses_tactics() {
            self.run(batch, budget, room, limits);
        } else if !ranking.is_open {
            self.open(batch, room, limits);
        } else if ranking.work < ranking.next_race {
            self.run(batch, budget, room, limits);
        } else {
            let length = ((knob!(RACE, 0.1) * ranking.work as f64) as u64).clamp(1, (1e6 * knob!(RMAX, 30.0)) as u64);
            if let Some((task, work)) = self.run_watching(batch, length, room, limits) {
                self.race(task, work, limits);
            }
        }
        self.strategy.experience.ranking.work += self.work() - start;
        if knob!(WORK, 0.0) > 0.0 { let w = self.strategy.experience.ranking.work; super::WORK.store(w, std::sync::atomic::Ordering::Relaxed); if w as f64 > 1e6 * knob!(WORK, 0.0) { limits.interrupt.store(true, std::sync::atomic::Ordering::Relaxed); } }
    }

    /// Searches one box, with the tactic that the opening chose.
    pub(super) fn run_breadth_first(&mut self, batch: &mut Batch, limits: &Limits) {
        if self.plan.chooses_tactics() && !self.strategy.experience.ranking.is_open {
            // The trials must not finish the search, which is wanted in parts.
            self.strategy.experience.ranking.is_open = true;
            self.strategy.experience.ranking.leader = if self.plan.relaxation.is_some() { Tactic::ShavingAndQuad } else { Tactic::Shaving };
        }
        self.run(batch, 0, 0, limits);
    }

    /// Before paying for a first relaxation, sees whether shaving solves the model for less.
    fn open(&mut self, batch: &mut Batch, room: usize, limits: &Limits) {
        self.strategy.experience.ranking.is_open = true;
        let Some(relaxation) = &self.plan.relaxation else { return self.run(batch, 0, room, limits) };
        let budget = (knob!(OPEN, 1.0) * relaxation.expected_work() as f64) as u64;
        for (tactic, budget) in [(Tactic::Plain, (budget / 5).min(300 * self.domains.pass_cost())), (Tactic::Shaving, budget)] {
            let mut trial = Batch { stack: batch.stack.clone(), ..Batch::default() };
            self.strategy.experience.ranking.leader = tactic;
            self.run(&mut trial, budget, room, limits);
            if trial.stack.is_empty() || trial.findings.len() >= room {
                *batch = trial;
                return;
            }
        }
        self.strategy.experience.ranking.leader = if relaxation.has_functions() || knob!(FIRST, 3.0) > 3.0 { Tactic::ShavingAndQuad } else { Tactic::Quad };
    }

    /// Searches on, and returns the largest subtree that was finished if it is worth a race.
    fn run_watching(&mut self, batch: &mut Batch, length: u64, room: usize, limits: &Limits) -> Option<(Task, u64)> {
        let start = self.work();
        let (mut open, mut largest) = (Vec::<Subtree>::new(), None::<(Task, u64)>);
        while let Some(task) = batch.stack.last().filter(|_| self.work() - start < length && batch.findings.len() < room) {
            open.push(Subtree { task: task.clone(), height: batch.stack.len() - 1, work: self.work(), splits: batch.splits });
            self.run(batch, 0, room, limits);
            while let Some(done) = open.pop_if(|subtree| subtree.height == batch.stack.len()) {
                let work = self.work() - done.work;
                if batch.splits - done.splits >= knob!(RSPLITS, 2.0) as u64 && largest.as_ref().is_none_or(|largest| work > largest.1) {
                    largest = Some((done.task, work));
                }
            }
            if limits.reached().is_some() {
                return None;
            }
        }
        largest.filter(|largest| largest.1 as f64 >= knob!(RMIN, 0.25) * length as f64)
    }

    fn race(&mut self, task: Task, work: u64, limits: &Limits) {
        let ranking = &mut self.strategy.experience.ranking;
        let leader = ranking.leader;
        let mask = knob!(MASK, 31.0) as u32;
        let is_rival = |tactic: &Tactic| *tactic != leader && (self.plan.relaxation.is_some() || !tactic.relaxes()) && mask >> *tactic as u32 & 1 == 1;
        let losses = |tactic: &Tactic| ranking.losses[*tactic as usize];
        let order = [Tactic::Shaving, Tactic::Quad, Tactic::ShavingAndQuad, Tactic::Affine, Tactic::Plain];
        let Some(rival) = order.into_iter().filter(is_rival).min_by(|a, b| losses(a).total_cmp(&losses(b))) else { return };
        ranking.leader = rival;
        let start = self.work();
        let mut trial = Batch { stack: vec![task], ..Batch::default() };
        // Small subtrees flatter the weak tactics, which also split worse further up.
        let margin = if rival.strength() < leader.strength() { knob!(WINW, 0.5) } else { knob!(WINS, 0.9) };
        let budget = (margin * work as f64) as u64;
        self.run(&mut trial, budget, usize::MAX, limits);
        let has_won = trial.stack.is_empty() && self.work() - start <= budget;
        let ranking = &mut self.strategy.experience.ranking;
        if knob!(TRACE, 0.0) > 0.0 { eprintln!("at {} {leader:?} {work} vs {rival:?} won {has_won} left {} {}", ranking.work, trial.stack.len(), trial.stack.iter().map(|t| t.share).sum::<f64>()); }
        if has_won {
            ranking.losses[rival as usize] = 0.0;
        } else {
            ranking.leader = leader;
            ranking.losses[rival as usize] += 1.0;
        }
        let fewest = order.iter().filter(|tactic| **tactic != ranking.leader && mask >> **tactic as u32 & 1 == 1).map(|&tactic| ranking.losses[tactic as usize]).fold(f64::INFINITY, f64::min);
        ranking.next_race = ranking.work + (work as f64 * (knob!(GAP, 3.0) * (1.0 + 2.0 * fewest)).min(30.0)) as u64;
    }
}
