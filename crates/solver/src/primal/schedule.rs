//! When heuristics run: less and less often while they fail.

use std::hash::Hasher;

use rustc_hash::{FxHashSet, FxHasher};

use crate::tuning::primal::schedule::*;

#[derive(Clone, Default)]
pub(crate) struct Schedule {
    has_run: bool,
    patience: u64,
    /// The thread's work at which the next run may start.
    due: u64,
    /// Hashes of the integers' values that have been met.
    assignments: FxHashSet<u64>,
}

impl Schedule {
    pub fn has_run(&self) -> bool {
        self.has_run
    }

    pub fn is_due(&self, now: u64) -> bool {
        now >= self.due
    }

    /// Whether the values are all whole, and come for the first time.
    pub fn is_new(&mut self, values: impl Iterator<Item = f64>) -> bool {
        let mut hasher = FxHasher::default();
        for value in values {
            if (value - value.round()).abs() > 1e-6 {
                return false;
            }
            hasher.write_i64(value.round() as i64);
        }
        if self.assignments.len() >= MAX_ASSIGNMENTS {
            self.assignments.clear();
        }
        self.assignments.insert(hasher.finish())
    }

    pub fn record(&mut self, now: u64, spent: u64, is_progress: bool, had_incumbent: bool) {
        let most = if had_incumbent { MOST_PATIENCE } else { MOST_PATIENCE_WITHOUT_INCUMBENT };
        self.has_run = true;
        self.patience = if is_progress { 1 } else { (2 * self.patience).clamp(1, most) };
        self.due = now + (1 + self.patience) * spent;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_lengthen_the_wait_and_progress_ends_it() {
        let mut schedule = Schedule::default();
        let mut wait = |is_progress| {
            schedule.record(0, 1, is_progress, true);
            (0..).find(|&now| schedule.is_due(now)).unwrap()
        };
        assert_eq!([false; 7].map(&mut wait), [2, 3, 5, 9, 17, 33, 33]);
        assert_eq!(wait(true), 2);
    }
}
