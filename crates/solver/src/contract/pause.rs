//! Makes a step ever rarer while it is in vain.

#[derive(Default)]
pub(super) struct Pause {
    /// How many turns it last sat out, and how many are left of those.
    length: u32,
    left: u32,
}

impl Pause {
    /// Whether this turn is sat out.
    pub fn is_on(&mut self) -> bool {
        let is_on = self.left > 0;
        self.left -= u32::from(is_on);
        is_on
    }

    pub fn record(&mut self, has_paid: bool, longest: u32) {
        self.length = if has_paid { 0 } else { (2 * self.length + 1).min(longest) };
        self.left = self.length;
    }
}
