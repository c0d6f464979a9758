//! Pseudocosts (Bénichou et al., 1971): by how much the relaxation's cost has risen, for each unit by
//! which a split moved a variable. They are hints.

use qmod_interval::Interval;

use crate::contract::warm_start::Branched;

#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: f64,
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.total / self.count)
    }
}

/// Each pair is for the lower part of a split, and the upper.
pub(super) struct Pseudocosts {
    by_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

/// How far a value is from the whole numbers below and above it.
fn distances(value: f64) -> [f64; 2] {
    [value - value.floor(), value.ceil() - value]
}

impl Pseudocosts {
    pub fn new(columns: usize) -> Self {
        Self { by_column: vec![Default::default(); columns], overall: Default::default() }
    }

    /// From the part in which the variable has this `domain`.
    pub fn learn_from(&mut self, branched: Branched, domain: Interval, cost: Option<f64>) {
        if let Some(cost) = cost {
            self.learn(branched, usize::from(domain.lo > branched.value), cost);
        }
    }

    pub fn learn(&mut self, branched: Branched, side: usize, cost: f64) {
        let rate = (cost - branched.cost).max(0.0) / distances(branched.value)[side];
        if rate.is_finite() {
            for mean in [&mut self.by_column[branched.column][side], &mut self.overall[side]] {
                *mean = Mean { total: mean.total + rate, count: mean.count + 1.0 };
            }
        }
    }

    /// How many splits the less known side rests on.
    pub fn experience(&self, column: usize) -> f64 {
        self.by_column[column][0].count.min(self.by_column[column][1].count)
    }

    pub fn expected_gains(&self, column: usize, value: f64) -> [f64; 2] {
        let rate = |side: usize| self.by_column[column][side].get().or(self.overall[side].get());
        [0, 1].map(|side| distances(value)[side] * rate(side).unwrap_or(1.0))
    }
}
