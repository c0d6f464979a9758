//! When to settle for a wider gap than the one aimed for.

use super::gap::{Fallback, Gap};

#[derive(Default)]
pub(super) struct Convergence {
    /// Each with the work at which it will do, once it has been met.
    fallbacks: Vec<(Fallback, Option<u64>)>,
}

impl Convergence {
    pub fn new(gap: Gap) -> Self {
        Self { fallbacks: gap.fallbacks().into_iter().map(|fallback| (fallback, None)).collect() }
    }

    /// For a box that cannot be split. If only noise keeps it open, more work would be in vain; a
    /// box at a pole is no reason to stop looking for a better point.
    pub fn meet_dead_end(&mut self, lower_bound: f64, upper_bound: f64) {
        for (Fallback { gap, .. }, due) in &mut self.fallbacks {
            if gap.is_within_own_size() && lower_bound >= gap.below(upper_bound) {
                *due = Some(0);
            }
        }
    }

    /// Whether the best node, with this `lower_bound`, need not be searched after so much `work`.
    pub fn settles(&mut self, lower_bound: f64, upper_bound: f64, work: u64) -> bool {
        let mut is_settled = false;
        for (Fallback { gap, times, besides }, due) in &mut self.fallbacks {
            if lower_bound >= gap.below(upper_bound) {
                is_settled |=
                    work >= *due.get_or_insert((work + *times * work).saturating_add(*besides));
            }
        }
        is_settled
    }
}
