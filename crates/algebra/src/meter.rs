//! Counted work. The algorithms are `async` only so that they can pause when a time slice is used up.

use std::future::poll_fn;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::task::Poll;

use qmod_interval::audit;

use crate::tuning::meter::*;

/// The computation passed a limit on size, or a guess failed its check. Nothing is claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct GaveUp;

pub(super) type Attempt<T> = Result<T, GaveUp>;

/// Gives up unless `condition` holds.
pub(super) fn require(condition: bool) -> Attempt<()> {
    if condition { Ok(()) } else { Err(GaveUp) }
}

/// Work, in units of about a nanosecond. It is estimated from sizes, so runs repeat exactly.
#[derive(Debug, Default)]
pub(super) struct Meter {
    spent: AtomicU64,
    allowed: AtomicU64,
}

impl Meter {
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Starts a time slice of `work` units.
    pub fn allow(&self, work: u64) {
        self.allowed.store(self.spent().saturating_add(work), Relaxed);
    }

    /// Counts steps, and pauses if that ends the time slice.
    pub async fn spend(&self, steps: usize) {
        audit::spend(|| WORK_PER_STEP * steps as u64);
        let spent = self.spent() + WORK_PER_STEP * steps as u64;
        self.spent.store(spent, Relaxed);
        let is_allowed = || spent < self.allowed.load(Relaxed);
        poll_fn(|_| if is_allowed() { Poll::Ready(()) } else { Poll::Pending }).await;
    }

    /// Pauses until the next time slice.
    pub async fn end_turn(&self) {
        self.allow(0);
        self.spend(0).await;
    }
}

/// The steps of multiplying integers of these many bits.
pub(super) fn product_work(a: usize, b: usize) -> usize {
    let (short, long) = (a.min(b) / 64 + 1, a.max(b) / 64 + 1);
    let per_word = short.min(6 * short.isqrt()).min(150);
    30 + long * per_word
}
