//! When work must stop: at a deadline, or when someone asks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Stops a search from another thread. Its clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub(crate) Arc<AtomicBool>);

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the search to stop, which it does within about a second.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why work stopped before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    TimeLimit,
    Interrupted,
}

/// Every loop that can run long asks [`Limits::reached`]. The default has no limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    deadline: Option<Instant>,
    interrupt: Interrupt,
}

impl Limits {
    pub fn new(start: Instant, time_limit: Option<Duration>, interrupt: Interrupt) -> Self {
        Self { deadline: time_limit.and_then(|limit| start.checked_add(limit)), interrupt }
    }

    /// A limit of its own, for work that must be done even after a stop.
    pub fn within(time: Duration) -> Self {
        Self::new(Instant::now(), Some(time), Interrupt::new())
    }

    /// It reads the clock, so an inner loop asks only now and then.
    pub fn reached(&self) -> Option<Stop> {
        if self.interrupt.is_raised() {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
    }

    pub fn is_reached(&self) -> bool {
        self.reached().is_some()
    }
}
