//! Clusters of undecided boxes that have no end: a pole, a curve of solutions or a stretch of noise, in a
//! system whose roots should be isolated. Following one at full precision would use up any limit.
//!
//! So while undecided boxes keep turning up side by side, the search coarsens. A node below some width is
//! searched only until one such box is met, and the rest of it is reported as undecided too.

use qmod_interval::Interval;

use crate::tuning::goal::solutions_coarsening::*;

#[derive(Clone)]
pub(super) struct Coarsening {
    width: f64,
    last: Vec<Interval>,
}

fn widest(bounds: &[Interval]) -> f64 {
    bounds.iter().map(|bound| bound.relative_width()).fold(0.0, f64::max)
}

impl Coarsening {
    pub fn new() -> Self {
        Self { width: FINEST, last: Vec::new() }
    }

    pub fn has_begun(&self) -> bool {
        self.width > COARSENED * FINEST
    }

    pub fn applies_to(&self, bounds: &[Interval]) -> bool {
        self.has_begun() && widest(bounds) <= self.width
    }

    pub fn record(&mut self, undecided: &[Interval]) {
        let reach = REACH * self.width.max(widest(undecided));
        let is_near = |(a, b): (&Interval, &Interval)| a.hull(*b).relative_width() <= reach;
        let doublings = match self.last.iter().zip(undecided).all(is_near) {
            true if self.width < COARSE => 1.0 / BOXES_PER_DOUBLING,
            true => 1.0 / BOXES_PER_COARSE_DOUBLING,
            false => -1.0,
        };
        self.width = (self.width * doublings.exp2()).clamp(FINEST, COARSEST);
        undecided.clone_into(&mut self.last);
    }
}
