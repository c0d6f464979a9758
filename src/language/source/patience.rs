//! How long compiling goes on once a time limit or an interrupt has come.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use qmod_model::limits::{Limits, Stop};

use super::{Code, Diagnostic, Span};

/// Lets a small model compile whole, and show its errors, whatever the limit.
const GRACE: Duration = Duration::from_millis(400);
/// The further time for finding the variables, without which nothing can be reported. The unit tests get
/// plenty, so that a busy machine does not decide their outcome.
const LAST_CHANCE: Duration = Duration::from_millis(if cfg!(test) { 5000 } else { 300 });

/// How much a piece of work matters to a compile that must stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Optional,
    /// The variables may depend on it.
    Essential,
}

/// Its clones share one clock. The default never runs out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patience(Arc<Clock>);

/// Each stage begins when the end of the one before is first seen.
#[derive(Debug, Default)]
struct Clock {
    limits: Limits,
    has_grace: bool,
    grace: OnceLock<(Stop, Limits)>,
    last_chance: OnceLock<Limits>,
    farewell: OnceLock<String>,
}

impl Patience {
    pub fn new(limits: Limits) -> Self {
        Self(Arc::new(Clock { limits, has_grace: true, ..Clock::default() }))
    }

    /// For work whose result nobody wants once it is stopped.
    pub fn without_grace(limits: Limits) -> Self {
        Self(Arc::new(Clock { limits, ..Clock::default() }))
    }

    /// Whether work of this need must end. Once true, it stays true.
    pub fn is_spent(&self, need: Need) -> bool {
        let Clock { limits, has_grace, grace, last_chance, .. } = &*self.0;
        let within = |time| Limits::within(if *has_grace { time } else { Duration::ZERO });
        let Some((_, grace)) = grace.get() else {
            if let Some(stop) = limits.reached() {
                grace.get_or_init(|| (stop, within(GRACE)));
            }
            return false;
        };
        if !grace.is_reached() {
            return false;
        }
        let last_chance = last_chance.get_or_init(|| within(LAST_CHANCE));
        need == Need::Optional || last_chance.is_reached()
    }

    /// Why work may have been left out, if any may.
    pub fn stop(&self) -> Option<Stop> {
        self.0.last_chance.get().and(self.0.grace.get()).map(|(stop, _)| *stop)
    }

    /// The error for a compile that could not even find its variables.
    pub fn give_up(&self, span: Span) -> Diagnostic {
        let cause = match self.stop() {
            Some(Stop::Interrupted) => "compiling was interrupted",
            _ => "compiling reached the time limit",
        };
        let message = || format!("{cause} before the model's variables were known");
        Diagnostic::new(Code::LimitExceeded, span, self.0.farewell.get_or_init(message).clone())
    }

    /// The message of [`Patience::give_up`], if it came to that.
    pub fn farewell(&self) -> Option<&str> {
        self.0.farewell.get().map(String::as_str)
    }
}
