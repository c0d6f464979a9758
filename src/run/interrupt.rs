//! Signals that stop a search but not the process, so that it can still report and save.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static IS_RAISED: AtomicBool = AtomicBool::new(false);
static IS_FATAL: AtomicBool = AtomicBool::new(true);
static INSTALL: Once = Once::new();

/// For an interactive session: Ctrl-C never ends it, and SIGTERM always does.
pub(crate) fn survive_ctrl_c() {
    INSTALL.call_once(|| drop(flag::register(SIGINT, &IS_RAISED)));
}

/// Until it is dropped, Ctrl-C and a scheduler's SIGTERM only raise a flag.
pub(crate) struct Guard(());

impl Guard {
    pub fn new() -> Self {
        INSTALL.call_once(|| {
            for signal in [SIGINT, SIGTERM] {
                // Where no handler can be installed, the signal keeps its usual effect.
                let _ = flag::register_conditional_default(signal, &IS_FATAL)
                    .and_then(|_| flag::register(signal, &IS_RAISED));
            }
        });
        IS_RAISED.store(false, Ordering::SeqCst);
        IS_FATAL.store(false, Ordering::SeqCst);
        Self(())
    }

    pub fn flag(&self) -> &AtomicBool {
        &IS_RAISED
    }
}

impl Drop for Guard {
    /// After one signal, more stay harmless: `timeout` sends two, and so do impatient people.
    fn drop(&mut self) {
        IS_FATAL.store(!IS_RAISED.load(Ordering::SeqCst), Ordering::SeqCst);
    }
}
