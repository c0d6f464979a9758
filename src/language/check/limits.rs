//! The bounds that keep every model's checking finite in time, memory and stack.

use super::fault::Fault;
use crate::language::source::{Code, Need, Patience, Span, past_limit};

pub(super) const MAX_VARIABLES: usize = 1_000_000;
pub(super) const MAX_CONSTRAINTS: usize = 2_000_000;
pub(super) const MAX_NODES: usize = 5_000_000;
/// Of an array, or of a set that is looped over.
pub(super) const MAX_ELEMENTS: usize = 5_000_000;
pub(super) const MAX_DIMENSIONS: usize = 16;
/// Parameters and indices in scope at once.
pub(super) const MAX_LOCALS: usize = 250;
pub(super) const MAX_CALL_DEPTH: usize = 2_000;
/// Expressions inside each other, counted through calls.
pub(super) const MAX_DEPTH: usize = 20_000;
pub(super) const MAX_MODULE_DEPTH: usize = 32;
pub(super) const MAX_DIGITS: usize = 10_000;
/// A step is one expression evaluated, or a few bytes kept.
pub(super) const MAX_STEPS: usize = 100_000_000;
pub(super) const STEPS_PER_ELEMENT: usize = 4;

/// Few, since one step may fold numbers of thousands of digits.
const STEPS_BETWEEN_LOOKS: usize = 64;
/// A definition that takes more is given up with the constraints, to leave time for the variables.
pub(super) const ESSENTIAL_DEFINITION_STEPS: usize = 100_000;

/// The depth that is safe on a caller's stack, of whose size we know nothing.
pub(super) const SHALLOW_DEPTH: usize = 64;
/// Holds `MAX_DEPTH` levels. Only the pages that are touched take memory.
pub(super) const LARGE_STACK_BYTES: usize =
    if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };

/// What one entry has used up.
pub(super) struct Budget {
    pub steps: usize,
    pub is_on_large_stack: bool,
    pub patience: Patience,
    /// Up to this many steps, the current statement's work is essential.
    pub essential_steps: usize,
    next_look: usize,
}

impl Budget {
    pub fn new(patience: Patience, is_on_large_stack: bool) -> Self {
        Self { steps: 0, is_on_large_stack, patience, essential_steps: usize::MAX, next_look: 0 }
    }

    pub fn need(&self) -> Need {
        self.need_at(self.steps)
    }

    fn need_at(&self, steps: usize) -> Need {
        if steps < self.essential_steps { Need::Essential } else { Need::Optional }
    }

    /// For work that is not counted in steps, and asks after each large piece whether it must stop.
    pub fn lookout(&self) -> impl FnMut() -> bool + '_ {
        const STEPS_PER_PIECE: usize = 4_000;
        let mut steps = self.steps;
        move || {
            steps += STEPS_PER_PIECE;
            self.patience.is_spent(self.need_at(steps))
        }
    }

    #[inline]
    pub fn must_stop(&mut self) -> bool {
        if self.steps < self.next_look {
            return false;
        }
        self.next_look = self.steps + STEPS_BETWEEN_LOOKS;
        self.patience.is_spent(self.need())
    }
}

#[cold]
pub(super) fn exceeded(span: Span, what: &str, limit: usize, unit: &str) -> Fault {
    Fault::new(Code::LimitExceeded, span, past_limit(what, limit, unit))
}
