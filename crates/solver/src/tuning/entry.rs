//! For `query.rs` and `settings.rs`.

/// `query.rs`
pub(crate) mod query {
    /// People read the result, so even slight changes are propagated.
    pub const SENSITIVITY: f64 = 0.001;
    /// A query must feel immediate: some tens of milliseconds, and no large relaxation.
    pub const LEAST_GAIN: f64 = 0.01;
    pub const MOST_WORK: u64 = 30_000_000;
    pub const MOST_COLUMNS: usize = 300;
}

/// `settings.rs`
pub(crate) mod settings {
    pub const DEFAULT_GAP: f64 = 1e-6;
    pub const LARGEST_GAP: f64 = 1e6;
}
