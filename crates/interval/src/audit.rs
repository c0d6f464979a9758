//! Measures how much arithmetic a thread does between two looks at its limits, so that a test can find
//! a loop that does not heed them without reading the clock. Only a debug build counts.
//!
//! The dear operations report here as they are done: the functions, exact arithmetic and the kernels of
//! linear algebra. What the callers charge to their meters is not trusted.

use std::cell::Cell;

thread_local! {
    static SINCE_LAST_LOOK: Cell<u64> = const { Cell::new(0) };
    static LONGEST: Cell<u64> = const { Cell::new(0) };
}

/// Records an operation. Its work is in units of roughly a nanosecond.
#[inline(always)]
pub fn spend(work: impl FnOnce() -> u64) {
    if cfg!(debug_assertions) {
        SINCE_LAST_LOOK.set(SINCE_LAST_LOOK.get() + work());
    }
}

#[inline(always)]
pub fn look() {
    if cfg!(debug_assertions) {
        LONGEST.set(LONGEST.get().max(SINCE_LAST_LOOK.take()));
    }
}

/// The most work that a job does on this thread without a look.
pub fn longest_stretch(job: impl FnOnce()) -> u64 {
    SINCE_LAST_LOOK.set(0);
    LONGEST.set(0);
    job();
    look();
    LONGEST.get()
}
