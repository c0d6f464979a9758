//! For the folder `system/`.

/// `system/precision.rs`
pub(crate) mod precision {
    /// How far a side may be split for the sake of a gap.
    pub const FINEST_FOR_GAPS: f64 = 1e-12;
    /// A curve or a surface is drawn, by default, with about this many boxes to a sheet.
    pub const BOXES_TO_DRAW: f64 = 2000.0;
    /// How much finer [`Precision::finer`] is.
    pub const REFINEMENT: f64 = 1e-6;
}
