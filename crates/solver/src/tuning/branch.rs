//! For the folder `branch/`.

/// `branch/mod.rs`
pub(crate) mod general {
    /// What a contractor's scores weigh beside the smears, and the total of them that is mere noise.
    pub const CONTRACTOR_WEIGHT: f64 = 2.0;
    pub const CONTRACTOR_NOISE: f64 = 0.3;
    /// What width alone weighs, which settles ties.
    pub const WIDTH_WEIGHT: f64 = 0.01;
    /// A variable this much narrower than the widest loses its claim, so that none waits for ever.
    pub const STARVATION_RATIO: f64 = 1e4;
    /// A block counts as solved at this relative width, and the next one gets its turn.
    pub const SOLVED_WIDTH: f64 = 1e-3;
}

/// `branch/smear.rs`
pub(crate) mod smear {
    /// Factors are capped at this, so that their product cannot overflow.
    pub const LARGEST_FACTOR: f64 = 1e150;
    /// A variable that may have several values answers for its own width, if it spreads its equation
    /// this many times as much as all the others do.
    pub const OWN_SPREAD: f64 = 4.0;
}

/// `branch/split_point.rs`
pub(crate) mod split_point {
    /// Off centre, so that round numbers, where roots like to be, do not fall on a split point.
    pub const SHARE: f64 = 0.48;
    /// A domain whose far end is this many times its near end is split by magnitude.
    pub const HUGE_RATIO: f64 = 20.0;
    pub const HUGE_WIDTH: f64 = 1e3;
}
