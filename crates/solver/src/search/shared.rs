//! All that a search has still to do and has found, and what follows from that.

use qmod_interval::{Interval, boxes};
use qmod_model::answer::{Kind, Status};

use super::config::Config;
use super::convergence::Convergence;
use super::far::FarBudget;
use super::node::{Allowance, Batch, Node};
use super::queue::NodeQueue;
use super::state::{Finding, Incumbent, Pending, State};
use super::turns::{Need, News, Turns};
use super::unbounded::{ENORMOUS_VALUE, is_plunging};
use super::watch::Event;

/// The work of a batch: long enough to hide the lock, and short enough to share well.
const BATCH_WORK: u64 = 200_000;
/// A plunge goes on while its bound is within this share of the gap.
const PLUNGE_SHARE: f64 = 0.2;
/// Without an incumbent it also backtracks, for this share of the work so far.
const BACKTRACKING_SHARE: u64 = 16;
/// Undecided far boxes are gathered whenever there are this many more.
const GATHERED_AT: usize = 1000;

/// What a thread is to do next.
pub(super) enum Job<'m> {
    Search(Node, Allowance),
    /// A turn of so much work.
    Algebra(Box<Turns<'m>>, u64),
}

#[derive(Default)]
pub(super) struct Shared<'m> {
    pub queue: NodeQueue,
    pub findings: Vec<Finding>,
    pub proved: usize,
    pub incumbent: Option<Incumbent>,
    pub splits: u64,
    /// Threads that are at a job.
    pub busy: usize,
    pub stop: Option<Status>,
    /// Whether the objective looks unbounded beside an incumbent.
    is_plunging: bool,
    convergence: Convergence,
    budget: FarBudget,
    /// Far findings since they were last gathered.
    ungathered: usize,
    /// What the findings leave for the algebra to do.
    need: Need,
    /// `None` while a thread is at it, and for good once it has ended.
    algebra: Option<Box<Turns<'m>>>,
    pub algebra_work: u64,
    /// A box that the algebra has proved to hold every solution.
    bounds: Option<Vec<Interval>>,
    /// How often the algebra has replaced everything. A batch from before that is void.
    pub generation: u32,
}

impl<'m> Shared<'m> {
    pub fn new(state: State, config: &Config<'m>) -> Self {
        let algebra = Turns::new(config, &state).map(Box::new);
        let mut shared =
            Self { convergence: Convergence::new(config.gap), algebra, ..Self::default() };
        shared.absorb_state(state, config);
        shared
    }

    fn absorb_state(&mut self, state: State, config: &Config) {
        // Depths are not saved, so the nodes count as the leaves of an even tree.
        let depth = state.pending.len().next_power_of_two().ilog2();
        let node = |Pending { bounds, lower_bound }| Node {
            shell: config.horizons.shell(&bounds),
            bounds,
            lower_bound,
            depth,
            warm_start: None,
        };
        let stack = state.pending.into_iter().map(node).collect();
        let mut batch =
            Batch { findings: state.findings, incumbent: state.incumbent, ..Batch::of(stack) };
        self.absorb(&mut batch, config);
    }

    pub fn absorb(&mut self, batch: &mut Batch, config: &Config) {
        for node in batch.postponed.drain(..).chain(batch.stack.drain(..)) {
            self.queue.push(node);
        }
        self.splits += std::mem::take(&mut batch.splits);
        for finding in batch.findings.drain(..) {
            self.add_finding(finding, config);
        }
        if let Some(found) = batch.incumbent.take() {
            self.is_plunging |= found.objective.hi < -ENORMOUS_VALUE && is_plunging(config, &found);
            Incumbent::keep_better(&mut self.incumbent, found);
        }
        self.stop = self.stop.or_else(|| self.reason_to_stop(config));
    }

    fn add_finding(&mut self, finding: Finding, config: &Config) {
        if let Some(best) = &self.incumbent {
            self.convergence.meet_dead_end(finding.lower_bound, best.objective.hi);
            if self.settles(finding.lower_bound) {
                return;
            }
        }
        let is_far = config.horizons.is_undecided_and_far(&finding);
        let need = match finding.kind {
            Kind::Unique => Need::None,
            _ if is_far => Need::Bounds,
            _ => Need::Proof,
        };
        self.need = self.need.max(need);
        self.proved += usize::from(finding.kind.is_proved());
        self.ungathered += usize::from(is_far);
        self.findings.push(finding);
        if self.ungathered >= GATHERED_AT {
            config.horizons.gather(&mut self.findings);
            self.ungathered = 0;
        }
    }

    pub fn record_work(&mut self, shell: u8, work: u64) {
        self.budget.record(shell, work);
    }

    fn reason_to_stop(&self, config: &Config) -> Option<Status> {
        if self.is_plunging && self.lower_bound() == f64::NEG_INFINITY {
            return Some(Status::Unbounded);
        }
        if self.is_searched() {
            return None;
        }
        if config.stops_at_first && self.has_solution() {
            return Some(Status::FirstSolution);
        }
        let is_full =
            self.findings.len() >= config.max_found || self.queue.len() > config.max_pending;
        is_full.then_some(Status::BoxLimit)
    }

    pub fn has_solution(&self) -> bool {
        self.incumbent.is_some() || self.proved > 0
    }

    fn is_searched(&self) -> bool {
        self.queue.is_empty() && self.busy == 0
    }

    pub fn is_finished(&self) -> bool {
        self.is_searched() && self.turn_due().is_none()
    }

    pub fn lower_bound(&self) -> f64 {
        self.findings
            .iter()
            .map(|finding| finding.lower_bound)
            .fold(self.queue.lower_bound(), f64::min)
    }

    fn turn_due(&self) -> Option<u64> {
        let need = if self.queue.has_far_nodes() { Need::Bounds } else { self.need };
        let need =
            if self.bounds.as_deref().is_some_and(boxes::is_bounded) { Need::Proof } else { need };
        self.algebra.as_ref()?.due(need, self.budget.total(), self.queue.is_empty())
    }

    /// `None` when there is nothing to do for now.
    pub fn next_job(&mut self, config: &Config) -> Option<Job<'m>> {
        loop {
            if let Some(work) = self.turn_due() {
                return self.algebra.take().map(|turns| Job::Algebra(turns, work));
            }
            let mut node = self.queue.pop()?;
            if let Some(bounds) = &self.bounds {
                let before = node.bounds.clone();
                boxes::intersect_into(&mut node.bounds, bounds);
                let after = Some(&node.bounds[..]).filter(|after| !boxes::is_empty(after));
                config.watch.stage("algebra", &before, after);
                if after.is_none() {
                    continue;
                }
            }
            if node.shell > 0 && self.budget.is_spent(self.has_solution()) {
                self.add_finding(config.horizons.give_up(node.bounds), config);
            } else if !self.settles(node.lower_bound) {
                let allowance = self.allowance(config, node.lower_bound);
                return Some(Job::Search(node, allowance));
            }
        }
    }

    /// Whether a box's bound is near enough to the incumbent, which then answers for the box.
    fn settles(&mut self, lower_bound: f64) -> bool {
        let Some(best) = &mut self.incumbent else { return false };
        let is_settled =
            self.convergence.settles(lower_bound, best.objective.hi, self.budget.total());
        if is_settled {
            best.objective.lo = best.objective.lo.min(lower_bound);
        }
        is_settled
    }

    fn allowance(&self, config: &Config, lower_bound: f64) -> Allowance {
        // A best-first search, and one that has nothing else to share, goes node by node.
        let is_stepping = config.system.is_optimizing() || self.queue.is_empty();
        let room = config.max_found.saturating_sub(self.findings.len());
        Allowance {
            work: match is_stepping {
                true if config.plunges && self.incumbent.is_none() => {
                    self.budget.total() / BACKTRACKING_SHARE
                }
                true => 0,
                false => BATCH_WORK,
            },
            findings: if config.stops_at_first { 1 } else { room },
            plunge: match &self.incumbent {
                _ if !config.plunges => f64::NEG_INFINITY,
                Some(best) => lower_bound + PLUNGE_SHARE * (best.objective.hi - lower_bound),
                None => f64::INFINITY,
            },
        }
    }

    /// Takes the algebra back after its turn, with what came of it.
    pub fn end_turn(&mut self, turns: Box<Turns<'m>>, news: News, config: &Config) {
        self.algebra_work = turns.work();
        match news {
            News::None => self.algebra = Some(turns),
            News::Bounds(bounds) => {
                config.watch.tell(&Event::Algebra { has_solved: false, bounds: &bounds });
                self.algebra = Some(turns);
                self.bounds = Some(bounds);
                // What was given up may now be within reach.
                self.budget.renew();
                let far = self
                    .findings
                    .extract_if(.., |found| config.horizons.is_undecided_and_far(found));
                let pending = far
                    .map(|found| Pending { bounds: found.bounds, lower_bound: found.lower_bound })
                    .collect();
                self.absorb_state(State { pending, ..State::default() }, config);
            }
            News::Solved(state) => {
                config
                    .watch
                    .tell(&Event::Algebra { has_solved: true, bounds: &config.system.outer });
                config
                    .watch
                    .tell(&Event::Leaf { bounds: &config.system.outer, findings: &state.findings });
                (self.queue, self.findings, self.proved) = Default::default();
                self.stop = self
                    .stop
                    .filter(|stop| matches!(stop, Status::TimeLimit | Status::Interrupted));
                self.generation += 1;
                self.budget.renew();
                self.absorb_state(state, config);
            }
            News::Ended => {}
        }
    }
}
