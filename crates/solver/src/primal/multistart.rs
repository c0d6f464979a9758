//! Multistart: local descent from a point drawn anew each time from the whole domain. Where a
//! domain spans many magnitudes, so do the points.

use qmod_interval::Interval;

use super::{Heuristic, Start, descent, levenberg_marquardt};
use crate::prove::{FeasiblePoint, Prover};
use crate::system::System;
use crate::tuning::primal::multistart::*;

pub(crate) fn build<'a>(system: &'a System<'a>, gap: f64) -> Box<dyn Heuristic + 'a> {
    Box::new(Multistart {
        descent: descent::build(system, gap),
        random: fastrand::Rng::with_seed(0),
    })
}

pub(crate) fn build_for_fit<'a>(system: &'a System<'a>, gap: f64) -> Box<dyn Heuristic + 'a> {
    Box::new(Multistart {
        descent: levenberg_marquardt::build(system, gap),
        random: fastrand::Rng::with_seed(0),
    })
}

struct Multistart<'a> {
    descent: Box<dyn Heuristic + 'a>,
    /// Seeded, so that runs repeat.
    random: fastrand::Rng,
}

impl Heuristic for Multistart<'_> {
    fn find(&mut self, start: &Start, prover: &mut Prover) -> Option<FeasiblePoint> {
        let random = &mut self.random;
        let decades = DECADES[random.usize(..DECADES.len())];
        let is_positive = random.f64() < SHARE_OF_POSITIVE_POINTS;
        let draw = |&Interval { lo, hi }: &Interval| {
            if start.fit.is_some() && lo * hi > 0.0 && (lo * hi).is_finite() {
                return lo * (hi / lo).powf(random.f64());
            }
            if Interval::new(lo, hi).relative_width() <= WIDE {
                return lo + random.f64() * (hi - lo);
            }
            let step = 10.0_f64.powf(decades * (2.0 * random.f64() - 1.0));
            let is_upward = lo >= 0.0 || hi > 0.0 && (is_positive || random.bool());
            (0.0_f64.max(lo).min(hi) + if is_upward { step } else { -step }).max(lo).min(hi)
        };
        let mut point: Vec<_> = prover.system.outer.iter().map(draw).collect();
        // A fit of several terms has often got all but one of them right.
        if let Some((fit, best)) = start.fit.zip(start.incumbent)
            && let Some(redrawn) = fit.clusters().nth(self.random.usize(..=fit.clusters().count()))
        {
            for slot in (0..point.len()).filter(|slot| !redrawn.contains(slot)) {
                point[slot] = best[slot];
            }
        }
        self.descent.find(&Start { point, ..*start }, prover)
    }
}
