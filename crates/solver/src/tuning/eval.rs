//! For the folder `eval/`.

/// `eval/blocks.rs`
pub(crate) mod blocks {
    /// Matching gives up after looking at so many entries.
    pub const BUDGET: usize = 5_000_000;
}

/// `eval/domains.rs`
pub(crate) mod domains {
    /// One propagation may cost this many passes over the tape; slow convergence is cut short.
    pub const MAX_PASSES: u64 = 100;
    /// The usual [`Domains::sensitivity`].
    pub const SENSITIVITY: f64 = 0.15;
}

/// `eval/second_order.rs`
pub(crate) mod second_order {
    /// Second derivatives are difference quotients of the first, over this relative step.
    pub const STEP: f64 = 1e-6;
    pub const STEEPEST: f64 = 1e30;
}

/// `eval/tape.rs`
pub(crate) mod tape {
    /// Formulas are not traced past this many steps in all, which rules out gradients.
    pub const MAX_TRACED_STEPS: usize = 20_000_000;
}

/// `eval/tearing.rs`
pub(crate) mod tearing {
    /// So many candidates for each tear are followed through.
    pub const MAX_CANDIDATES: usize = 12;
    /// With more tears, there is no use in knowing them.
    pub const MAX_TEARS: usize = 6;
}

/// `eval/univariate.rs`
pub(crate) mod univariate {
    pub const MAX_STEPS: usize = 80;
    /// A guess is good enough once its step is this share of what it would leave of the domain.
    pub const SHARPNESS: f64 = 1e-3;
}
