//! For the folder `terms/`.

/// `terms/horner.rs`
pub(crate) mod horner {
    /// Bounds the recursion, and the quadratic cost of choosing factors.
    pub const MAX_DEPTH: usize = 64;
    pub const MAX_NESTED_TERMS: usize = 1000;
    /// Finding the turning points of a higher degree would cost more, and be less sharp.
    pub const MAX_UNIVARIATE_DEGREE: u32 = 8;
}

/// `terms/normalize.rs`
pub(crate) mod normalize {
    /// A shared product with more factors than this is not copied into its users.
    pub const MAX_COPIED_FACTORS: usize = 16;
}
