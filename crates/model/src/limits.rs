//! When work must stop: at a deadline, or when someone asks.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use qmod_interval::audit;

use crate::tuning::limits::*;

/// Stops a search from another thread. Its clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

/// For a signal handler. It is no method, since `qmod` exports all of those.
pub fn flag_of(interrupt: &Interrupt) -> &Arc<AtomicBool> {
    &interrupt.0
}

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
pub enum Stop {
    TimeLimit,
    Interrupted,
}

/// Every loop that can run long asks [`Limits::reached`]. The default has no limit.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    deadline: Option<Instant>,
    interrupt: Interrupt,
    /// When the interrupt was first seen. Phases share it, so that their graces do not add up.
    noticed: Arc<OnceLock<Instant>>,
    grace: Duration,
}

impl Limits {
    pub fn new(start: Instant, time_limit: Option<Duration>, interrupt: Interrupt) -> Self {
        let deadline = time_limit.and_then(|limit| start.checked_add(limit));
        Self { deadline, interrupt, ..Self::default() }
    }

    /// Limits that have been reached.
    pub fn stopped() -> Self {
        let limits = Self::default();
        limits.interrupt.raise();
        limits
    }

    /// A limit of its own, from now.
    pub fn within(time: Duration) -> Self {
        Self::new(Instant::now(), Some(time), Interrupt::new())
    }

    /// The same limits, reached that much later: for work that a stop should not cut short at once.
    pub fn with_grace(&self, grace: Duration) -> Self {
        Self { grace, ..self.clone() }
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// It may read the clock, so an inner loop asks only now and then.
    pub fn reached(&self) -> Option<Stop> {
        audit::look();
        let is_past = |moment: Instant| {
            Instant::now().checked_duration_since(moment).is_some_and(|late| late >= self.grace)
        };
        if self.interrupt.is_raised() && is_past(*self.noticed.get_or_init(Instant::now)) {
            return Some(Stop::Interrupted);
        }
        self.deadline.is_some_and(is_past).then_some(Stop::TimeLimit)
    }

    pub fn is_reached(&self) -> bool {
        self.reached().is_some()
    }

    /// For a pass that is charged as a whole, before each of its steps that may be dear. It looks only
    /// when this thread's steps have added up.
    #[inline]
    pub fn is_reached_before(&self, work: u64) -> bool {
        thread_local!(static UNSEEN: Cell<u64> = const { Cell::new(0) });
        let unseen = UNSEEN.get() + work;
        let is_due = unseen >= WORK_BETWEEN_LOOKS;
        let is_reached = is_due && self.is_reached();
        UNSEEN.set(if is_due && !is_reached { 0 } else { unseen });
        is_reached
    }

    pub fn check(&self) -> Result<(), Stop> {
        self.reached().map_or(Ok(()), Err)
    }
}

/// Counts work in units of roughly a nanosecond. Choices go by it and never by the clock, so that
/// they repeat from run to run.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    work: u64,
    /// The work at which the limits are asked next.
    next_look: u64,
    limits: Limits,
}

impl Meter {
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..Self::default() }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    #[inline(always)]
    pub fn add(&mut self, work: u64) {
        self.work += work;
    }

    /// As [`Limits::is_reached`], and cheap enough for inner loops.
    #[inline]
    pub fn is_stopped(&mut self) -> bool {
        if self.work < self.next_look {
            return false;
        }
        let is_stopped = self.limits.is_reached();
        if !is_stopped {
            self.next_look = self.work + WORK_BETWEEN_LOOKS;
        }
        is_stopped
    }
}
