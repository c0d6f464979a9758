//! How `auto` chooses its pipeline: by letting a portfolio of them race on the model itself.
//!
//! Whether a costly contractor pays cannot be read off what it prunes, since a box that it
//! excludes may have been worth two cheap nodes or two million. So now and then a subtree that has
//! just been searched is searched again by a rival, with no more work than it took. A rival that
//! wins takes over. Work is counted, not timed, so that runs repeat.

use super::node::{Allowance, Batch, Node};
use super::watch::Event;
use crate::contract::Pipeline;
use crate::tuning::search::races::*;

/// The pipelines of a search, which go by their positions.
#[derive(Default)]
pub(crate) struct Portfolio {
    /// Weakest first.
    pub pipelines: Vec<Pipeline>,
    /// Cheap pipelines that may first try to finish the search, each with its allowance of work.
    pub trials: Vec<(usize, u64)>,
    /// The one that leads after that.
    pub favourite: usize,
    /// In the order in which they get their first chance.
    pub rivals: Vec<usize>,
}

impl Portfolio {
    pub fn single(pipeline: Pipeline) -> Self {
        Self { pipelines: vec![pipeline], ..Self::default() }
    }

    pub fn enter(&mut self, pipeline: Pipeline) -> usize {
        self.pipelines.push(pipeline);
        self.pipelines.len() - 1
    }
}

/// What the races need of a worker.
pub(super) trait Dive {
    /// Searches depth first with one of the pipelines, at least one node.
    fn dive(&mut self, pipeline: usize, batch: &mut Batch, allowance: Allowance);
    fn work(&self) -> u64;
    fn is_stopped(&self) -> bool;
    fn tell(&self, event: &Event);
}

/// The standing of the pipelines on one thread.
#[derive(Clone)]
pub(super) struct Races<'a> {
    portfolio: &'a Portfolio,
    leader: usize,
    has_held_trials: bool,
    /// The thread's work at which the next race is due.
    next_race: u64,
    /// How many races each has lost in a row; the one with the fewest gets the next chance.
    losses: Vec<u64>,
    /// A weaker pipeline that has won once. One subtree may be unlike the rest, so it races again.
    challenger: Option<usize>,
}

/// A node whose search is under way, and how things stood before it.
struct Subtree {
    root: Node,
    height: usize,
    work: u64,
    splits: u64,
}

impl<'a> Races<'a> {
    pub fn new(portfolio: &'a Portfolio) -> Self {
        Self {
            portfolio,
            leader: portfolio.favourite,
            has_held_trials: portfolio.trials.is_empty(),
            next_race: 0,
            losses: vec![0; portfolio.pipelines.len()],
            challenger: None,
        }
    }

    /// Runs a batch; now and then a longer one, with a race at its end.
    pub fn run(&mut self, worker: &mut impl Dive, batch: &mut Batch, allowance: Allowance) {
        let now = worker.work();
        if !std::mem::replace(&mut self.has_held_trials, true) {
            return self.hold_trials(worker, batch, allowance);
        }
        let Some(rival) = self.next_rival().filter(|_| now >= self.next_race) else {
            return worker.dive(self.leader, batch, allowance);
        };
        let length = (now / RACE_SHARE).clamp(1, MAX_RACE_WORK);
        if let Some((root, work)) =
            self.find_subtree(worker, batch, Allowance { work: length, ..allowance })
        {
            self.race(worker, rival, root, work);
            let losses = self.next_rival().map_or(0, |rival| self.losses[rival]);
            let wait = (LEAST_WAIT + WAIT_PER_LOSS * losses).min(LONGEST_WAIT);
            self.next_race = now + if self.challenger.is_some() { 0 } else { work * wait };
        }
    }

    fn next_rival(&self) -> Option<usize> {
        let rivals = self.portfolio.rivals.iter().copied().filter(|&rival| rival != self.leader);
        self.challenger.or_else(|| rivals.min_by_key(|&rival| self.losses[rival]))
    }

    /// Before paying for a first relaxation, sees whether the cheap pipelines finish for less. If
    /// not, their splits are thrown away, since the relaxation will choose better ones.
    fn hold_trials(&self, worker: &mut impl Dive, batch: &mut Batch, allowance: Allowance) {
        for &(pipeline, work) in &self.portfolio.trials {
            let mut trial = Batch::of(batch.stack.clone());
            worker.dive(pipeline, &mut trial, Allowance { work, ..allowance });
            let has_won = trial.stack.is_empty() || trial.findings.len() >= allowance.findings;
            worker
                .tell(&Event::Trial { pipeline: self.portfolio.pipelines[pipeline].name, has_won });
            if has_won {
                *batch = trial;
                return;
            }
        }
    }

    /// Searches on, and returns the largest subtree that was finished if it is worth a race.
    fn find_subtree(
        &self,
        worker: &mut impl Dive,
        batch: &mut Batch,
        allowance: Allowance,
    ) -> Option<(Node, u64)> {
        let end = worker.work() + allowance.work;
        let (mut open, mut largest) = (Vec::<Subtree>::new(), None::<(Node, u64)>);
        while let Some(root) = batch.stack.last().cloned() {
            let height = batch.stack.len() - 1;
            open.push(Subtree { root, height, work: worker.work(), splits: batch.splits });
            worker.dive(self.leader, batch, Allowance::ONE_NODE);
            while let Some(done) = open.pop_if(|subtree| subtree.height == batch.stack.len()) {
                let work = worker.work() - done.work;
                if batch.splits - done.splits >= LEAST_SPLITS
                    && largest.as_ref().is_none_or(|largest| work > largest.1)
                {
                    largest = Some((done.root, work));
                }
            }
            if worker.work() >= end
                || batch.findings.len() >= allowance.findings
                || worker.is_stopped()
            {
                break;
            }
        }
        let fitting = allowance.work / LENGTH_FACTOR..=allowance.work * LENGTH_FACTOR;
        largest.filter(|(_, work)| fitting.contains(work))
    }

    fn race(&mut self, worker: &mut impl Dive, rival: usize, root: Node, leaders_work: u64) {
        // Small subtrees flatter the weak pipelines, which also split worse further up.
        let work =
            if rival < self.leader { leaders_work / 2 } else { leaders_work - leaders_work / 10 };
        let end = worker.work() + work;
        let mut trial = Batch::of(vec![root]);
        worker.dive(
            rival,
            &mut trial,
            Allowance { work, findings: usize::MAX, ..Allowance::ONE_NODE },
        );
        let has_won = trial.stack.is_empty() && worker.work() <= end;
        let name = |pipeline: usize| self.portfolio.pipelines[pipeline].name;
        worker.tell(&Event::Race { leader: name(self.leader), rival: name(rival), work, has_won });
        let has_won_before = self.challenger.take().is_some();
        if has_won && rival < self.leader && !has_won_before {
            self.challenger = Some(rival);
        } else if has_won {
            (self.leader, self.losses[rival]) = (rival, 0);
        } else {
            self.losses[rival] += 1;
        }
    }
}
