//! The arithmetic of branch and bound: what an incumbent rules out, and what is then known.

use super::settings::Settings;
use super::state::Incumbent;
use crate::interval::Interval;
use crate::ir::{Goal, Model, Sense};

const DEFAULT_GAP: f64 = 1e-6;
const LARGEST_GAP: f64 = 1e6;

/// How closely the optimum is to be enclosed.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub size: f64,
    pub keeps_all_optima: bool,
}

impl Gap {
    pub fn new(settings: &Settings) -> Self {
        let size = settings.gap.filter(|gap| *gap >= 0.0).unwrap_or(DEFAULT_GAP).min(LARGEST_GAP);
        Self { size, keeps_all_optima: settings.all_optima }
    }

    /// Values above this cannot beat `upper_bound` by the gap. It rises with `upper_bound`.
    pub fn below(self, upper_bound: f64) -> f64 {
        if !upper_bound.is_finite() {
            return upper_bound;
        }
        let share = 0.999 * self.size / (1.0 + self.size);
        (upper_bound - share * upper_bound.abs().max(1.0)).max(f64::MIN)
    }

    /// Values above this are of no interest.
    pub fn cutoff(self, upper_bound: f64) -> f64 {
        if self.keeps_all_optima { upper_bound } else { self.below(upper_bound) }
    }

    pub fn is_met_by(self, enclosure: Interval) -> bool {
        enclosure.is_bounded() && enclosure.width() <= self.size * enclosure.mignitude().max(1.0)
    }

    /// Encloses the model's optimum, given the least lower bound of the boxes that are left.
    pub fn optimum(
        self,
        model: &Model,
        lower_bound: f64,
        incumbent: Option<&Incumbent>,
    ) -> Option<Interval> {
        let Goal::Optimize(sense, _) = model.goal else { return None };
        let minimum = match incumbent.map(|best| best.objective) {
            Some(best) => {
                Interval::new(lower_bound.min(best.lo).min(self.cutoff(best.hi)), best.hi)
            }
            None if lower_bound == f64::INFINITY => return None,
            None => Interval::new(lower_bound, f64::INFINITY),
        };
        Some(if sense == Sense::Maximize { -minimum } else { minimum })
    }
}
