//! Signals that stop a search but not the process, so that it can still report and save.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use qmod_model::limits::{Interrupt, Limits, flag_of};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(Interrupt::new);
static IS_FATAL: AtomicBool = AtomicBool::new(true);
static INSTALL: Once = Once::new();

/// For an interactive session: Ctrl-C never ends it, and SIGTERM always does.
pub(crate) fn survive_ctrl_c() {
    INSTALL.call_once(|| drop(flag::register(SIGINT, flag_of(&INTERRUPT).clone())));
}

/// For brief work outside a search, which the next Ctrl-C of an interactive session cuts short.
pub(crate) fn until_ctrl_c() -> Limits {
    flag_of(&INTERRUPT).store(false, Ordering::SeqCst);
    Limits::new(Instant::now(), None, INTERRUPT.clone())
}

/// While qmod waits for input it has nothing to report, so a signal has its usual effect.
pub(super) fn while_waiting<T>(wait: impl FnOnce() -> T) -> T {
    let was_fatal = IS_FATAL.swap(true, Ordering::SeqCst);
    let input = wait();
    IS_FATAL.store(was_fatal, Ordering::SeqCst);
    input
}

/// Until it is dropped, Ctrl-C and a scheduler's SIGTERM only raise a flag.
pub(crate) struct Guard {
    start: Instant,
}

impl Guard {
    pub fn new() -> Self {
        INSTALL.call_once(|| {
            for signal in [SIGINT, SIGTERM] {
                // Where no handler can be installed, the signal keeps its usual effect.
                let _ = flag::register_conditional_default(signal, &IS_FATAL)
                    .and_then(|_| flag::register(signal, flag_of(&INTERRUPT).clone()));
            }
        });
        flag_of(&INTERRUPT).store(false, Ordering::SeqCst);
        IS_FATAL.store(false, Ordering::SeqCst);
        Self { start: Instant::now() }
    }

    /// The signals, and a time limit that counts from when the guard was made.
    pub fn limits(&self, time_limit: Option<Duration>) -> Limits {
        Limits::new(self.start, time_limit, INTERRUPT.clone())
    }
}

impl Drop for Guard {
    /// After one signal, more stay harmless: `timeout` sends two, and so do impatient people.
    fn drop(&mut self) {
        IS_FATAL.store(!INTERRUPT.is_raised(), Ordering::SeqCst);
    }
}
