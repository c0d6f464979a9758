//! What a thread has learnt and counted. It outlives a slice of the search, so that pauses change
//! nothing.

use super::outcome::{StageStats, Stats};
use super::scout::Scouting;
use super::strategy::Stage;
use super::tactic::Ranking;
use crate::contract::Shaving;

/// Second looks stop once those that left something undecided outnumber the others by this many.
const MAX_FAILED_LOOKS: u32 = 40;

#[derive(Clone, Default)]
pub(super) struct Experience {
    /// All the work so far, in the units of the tape.
    pub work: u64,
    inherited_work: u64,
    pub ranking: Ranking,
    pub shaving: Shaving,
    pub scouting: Scouting,
    pub failed_looks: u32,
    pub stages: [StageStats; Stage::ALL.len()],
    pub lp_solves: u64,
    pub pivots: u64,
}

impl Experience {
    /// What another thread can start from.
    pub fn without_stats(&self) -> Self {
        Self {
            inherited_work: self.work,
            stages: Default::default(),
            lp_solves: 0,
            pivots: 0,
            ..self.clone()
        }
    }

    /// A fresh start, but for the count that bounds second looks.
    pub fn for_second_look(&self) -> Self {
        Self { failed_looks: self.failed_looks, ..Self::default() }
    }

    pub fn add_to(&self, stats: &mut Stats) {
        stats.lp_solves += self.lp_solves;
        stats.work += self.work - self.inherited_work;
        stats.pivots += self.pivots;
        for (stage, own) in
            Stage::ALL.into_iter().zip(&self.stages).filter(|(_, own)| own.calls > 0)
        {
            let name = stage.name();
            let position =
                stats.stages.iter().position(|stage| stage.name == name).unwrap_or_else(|| {
                    stats.stages.push(StageStats { name, ..StageStats::default() });
                    stats.stages.len() - 1
                });
            let total = &mut stats.stages[position];
            total.calls += own.calls;
            total.excluded += own.excluded;
            total.narrowed += own.narrowed;
            total.seconds += own.seconds;
        }
    }

    pub fn may_look_again(&self) -> bool {
        self.failed_looks < MAX_FAILED_LOOKS
    }

    pub fn stop_looking(&mut self) {
        self.failed_looks = MAX_FAILED_LOOKS;
    }

    pub fn record_look(&mut self, has_decided: bool) {
        self.failed_looks =
            self.failed_looks.saturating_add_signed(if has_decided { -1 } else { 1 });
    }
}
