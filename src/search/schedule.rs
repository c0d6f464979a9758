//! Pay only for what prunes: a contractor that gains little for its work is called less often.

use crate::interval::Interval;

/// No variable counts for more halvings than this.
const MAX_GAIN_PER_VARIABLE: f64 = 4.0;

/// How many times the box's volume was halved.
pub(super) fn gain(before: &[Interval], after: &[Interval]) -> f64 {
    let halvings = |(old, new): (&Interval, &Interval)| {
        let floor = 1e-12 * new.mignitude().max(1e-3);
        match (old.width() + floor) / (new.width() + floor) {
            ratio if ratio > 1.001 => ratio.log2().min(MAX_GAIN_PER_VARIABLE),
            _ => 0.0,
        }
    };
    before.iter().zip(after).map(halvings).sum()
}

#[derive(Clone, Default)]
pub(super) struct Schedule {
    /// Recent gains, less what the same work would have been expected to gain otherwise.
    credit: f64,
    /// Chances to pass over before the next call, and how many were passed over the last time.
    wait: u32,
    last_wait: u32,
}

impl Schedule {
    pub fn is_due(&mut self) -> bool {
        let is_due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        is_due
    }

    /// `gained` is `None` when the call decided its box.
    pub fn record(&mut self, gained: Option<f64>, work: u64, pass_cost: u64) {
        let price = knob!(PRICE, 0.2) * (1.0 + work as f64 / (knob!(NODE, 20.0) * pass_cost as f64)).log2();
        let limit = knob!(CREDIT, 20.0);
        self.credit = (self.credit + gained.unwrap_or(knob!(KILL, 3.0)).min(8.0) - price).clamp(-limit, limit);
        self.last_wait = if self.credit > -0.5 * limit { 0 } else { (2 * self.last_wait + 1).min(knob!(WAIT, 64.0) as u32) };
        self.wait = self.last_wait;
    }
}
