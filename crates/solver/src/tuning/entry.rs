//! For `query` and `settings.rs`.

/// `query/mod.rs`
pub(crate) mod query {
    /// People read the result, so even slight changes are propagated.
    pub const SENSITIVITY: f64 = 0.001;
    /// A query must feel immediate: some tens of milliseconds, and no large relaxation.
    pub const LEAST_GAIN: f64 = 0.01;
    pub const MOST_WORK: u64 = 30_000_000;
    pub const MOST_COLUMNS: usize = 300;
}

/// `query/simple_bounds.rs`
pub(crate) mod simple_bounds {
    /// Exact arithmetic is slow, and large models seldom have simple bounds.
    pub const MOST_NODES: usize = 1000;
    /// A bound that has moved may let others follow.
    pub const SWEEPS: usize = 3;
    pub const HIGHEST_DERIVATIVE: usize = 3;
}

/// `settings.rs`
pub(crate) mod settings {
    pub const DEFAULT_GAP: f64 = 1e-6;
    pub const LARGEST_GAP: f64 = 1e6;
}
