//! The constants that may be tuned: no proof rests on their values, as long as counts stay above zero
//! and margins stay positive and finite. Every other constant of this crate carries a proof, or
//! fixes a layout that its code relies on.

/// `power.rs`
pub(crate) mod power {
    /// Above this exponent the error of repeated products outgrows that of the library's power.
    pub const LONGEST_PRODUCT: u32 = 16;
}

/// `special/bessel.rs`
pub(crate) mod bessel {
    /// A wider interval reaches both sides of the envelope, or nearly.
    pub const MOST_PIECES: f64 = 6.0;
}

/// `special/gamma.rs`
pub(crate) mod gamma {
    /// An interval with more branches than this is bounded as a whole.
    pub const MOST_BRANCHES: f64 = 3.0;
}

/// `special/reverse.rs`
pub(crate) mod reverse {
    /// When the steps run out, what is left counts as a possible solution.
    pub const MOST_STEPS: usize = 600;
    pub const NARROWEST: f64 = 1e-13;
}
