//! For the folder `postsolve/`.

/// `postsolve/clusters.rs`
pub(crate) mod clusters {
    /// A cluster no wider than this is taken for one point.
    pub const POINT_WIDTH: f64 = 2e-3;
    /// So is one up to this wide, if it is finished or has this few boxes: noise smears a root of
    /// high multiplicity.
    pub const SMEAR_WIDTH: f64 = 0.05;
    pub const SMEAR_BOXES: usize = 100;
    /// More undecided boxes than this are likely such a smear in pieces, with gaps up to this wide.
    pub const DEBRIS_BOXES: usize = 16;
    pub const DEBRIS_REACH: f64 = 1e-3;
    /// In an unfinished search, a cluster of more boxes than this is taken for the start of a curve.
    pub const CURVE_BOXES: usize = 1000;
}

/// `postsolve/display.rs`
pub(crate) mod display {
    use std::time::Duration;

    /// After a stop, boxes get their own enclosures until the first time, and their hull by the second.
    pub const GRACE: Duration = Duration::from_millis(600);
    pub const HULL_GRACE: Duration = Duration::from_millis(750);
}

/// `postsolve/mod.rs`
pub(crate) mod general {
    use std::time::Duration;

    /// After a stop, boxes are merged and examined for so long. What is left is reported as it is.
    pub const GRACE: Duration = Duration::from_millis(450);
}

/// `postsolve/way_back.rs`
pub(crate) mod way_back {
    use std::time::Duration;

    /// Pending boxes may be many. After so long, the rest get the domains of the eliminated variables.
    pub const TIME_FOR_PENDING: Duration = Duration::from_millis(20);
}
