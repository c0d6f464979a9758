//! The arithmetic of branch and bound: what an incumbent rules out, and what is then known.

use qmod_interval::Interval;

use crate::search::Incumbent;
use crate::settings::Settings;
use crate::terms::Unit;
use crate::tuning::goal::optimum_gap::*;

/// The optimum is to be enclosed within `size * max(floor, least magnitude)`.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub size: f64,
    pub keeps_all_optima: bool,
    floor: f64,
    /// The floor that is promised to the user: 1 in the model's units.
    promised_floor: f64,
    /// The floor that will do where boxes cannot be split: by default, a large objective's own size.
    last_floor: f64,
    is_for_fit: bool,
}

/// A wider gap than the one aimed for, which will do once it is met and more work has not helped.
pub(super) struct Fallback {
    pub gap: Gap,
    /// How much more: so many times the work so far, and this much besides.
    pub times: u64,
    pub besides: u64,
}

impl Gap {
    /// For an objective that is measured in `unit`.
    pub fn new(settings: &Settings, unit: Unit) -> Self {
        let chosen = settings.chosen_gap();
        let promised_floor = unit.inverse().size();
        let floor = match chosen {
            Some(_) => promised_floor,
            None if settings.all_optima => promised_floor.min(1.0),
            None => promised_floor.min(DEFAULT_FLOOR),
        };
        let size = settings.gap_size();
        let last_floor = if chosen.is_some() { promised_floor } else { promised_floor.max(1.0) };
        Self {
            size,
            keeps_all_optima: settings.all_optima,
            floor,
            promised_floor,
            last_floor,
            is_for_fit: false,
        }
    }

    pub fn for_fit(self) -> Self {
        Self { floor: self.floor.min(FIT_FLOOR), is_for_fit: true, ..self }
    }

    /// The gap with the objective's own size for its floor, the promised gap, and the last resort.
    pub(super) fn fallbacks(self) -> Vec<Fallback> {
        let all = [
            (
                self.promised_floor.min(1.0),
                1,
                if self.is_for_fit { MUCH_WORK } else { LITTLE_WORK },
            ),
            (self.promised_floor, 10, MUCH_WORK),
            (self.last_floor, 0, u64::MAX),
        ];
        let wider =
            all.into_iter().filter(|&(floor, ..)| floor > self.floor && !self.keeps_all_optima);
        wider
            .map(|(floor, times, besides)| Fallback { gap: Self { floor, ..self }, times, besides })
            .collect()
    }

    pub(super) fn is_within_own_size(self) -> bool {
        self.floor <= 1.0
    }

    /// Values above this cannot beat `upper_bound` by the gap. It rises with `upper_bound`.
    pub fn below(self, upper_bound: f64) -> f64 {
        if !upper_bound.is_finite() {
            return upper_bound;
        }
        let share = 0.999 * self.size / (1.0 + self.size);
        (upper_bound - share * upper_bound.abs().max(self.floor)).max(f64::MIN)
    }

    /// Values above this are of no interest.
    pub fn cutoff(self, upper_bound: f64) -> f64 {
        if self.keeps_all_optima { upper_bound } else { self.below(upper_bound) }
    }

    /// Whether the promise is kept.
    pub fn is_met_by(self, enclosure: Interval) -> bool {
        enclosure.is_bounded()
            && enclosure.width() <= self.size * enclosure.mignitude().max(self.last_floor)
    }

    /// Encloses the least cost, given the least lower bound of the boxes that are left.
    pub fn minimum(self, lower_bound: f64, incumbent: Option<&Incumbent>) -> Option<Interval> {
        match incumbent.map(|best| best.objective) {
            Some(best) => {
                Some(Interval::new(lower_bound.min(best.lo).min(self.cutoff(best.hi)), best.hi))
            }
            None => {
                (lower_bound < f64::INFINITY).then_some(Interval::new(lower_bound, f64::INFINITY))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use qmod_testing::{exact, for_seeds, pick, signed_unit};

    use super::*;

    #[test]
    fn what_the_cutoff_discards_leaves_the_gap_met() {
        for_seeds(1000, |random| {
            let size = pick(random, &[1e-12, 1e-6, 0.5, 2.0, 1e6]);
            let gap =
                Gap::new(&Settings { gap: Some(size), ..Settings::default() }, Default::default());
            let best = signed_unit(random) * pick(random, &[1e-9, 1.0, 1e9, 1e300]);
            let cutoff = gap.cutoff(best);
            assert!(exact(cutoff) <= exact(best), "{best} with {size}");
            assert!(gap.is_met_by(Interval::new(cutoff, best)), "{best} with {size}");
        });
    }
}
