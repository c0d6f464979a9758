//! Counts the work of reading a table, and looks at the limits every so often.

use super::{Outcome, Unread};

/// A unit is about one byte looked at.
pub(super) const WORK_BETWEEN_LOOKS: usize = 1 << 16;

pub(crate) struct Pace<'a> {
    must_stop: &'a mut dyn FnMut() -> bool,
    since_look: usize,
}

impl<'a> Pace<'a> {
    pub fn new(must_stop: &'a mut dyn FnMut() -> bool) -> Self {
        Self { must_stop, since_look: 0 }
    }

    pub(super) fn spend(&mut self, work: usize) -> Outcome<()> {
        self.since_look += work;
        if self.since_look < WORK_BETWEEN_LOOKS {
            return Ok(());
        }
        self.since_look = 0;
        if (self.must_stop)() { Err(Unread::Stopped) } else { Ok(()) }
    }
}
