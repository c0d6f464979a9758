//! For the folder `relax/`.

/// `relax/aggregation.rs`
pub(crate) mod aggregation {
    pub const MAX_ROWS: usize = 6;
    pub const MAX_ENTRIES: usize = 120;
    /// A column that is nearer to a bound need not be cancelled, and a row with more slack cancels none.
    pub const NEAR: f64 = 1e-4;
    pub const MOST_SLACK: f64 = 0.05;
}

/// `relax/bernstein/expand.rs`
pub(crate) mod bernstein_expand {
    /// Products of two terms, over the whole model: a millisecond or two.
    pub const BUDGET: usize = 60_000;
    /// An argument that is not quite a sum of whole multiples may leave so much over.
    pub const MAX_PHASE_WIDTH: f64 = 1e-9;
}

/// `relax/bernstein/hull.rs`
pub(crate) mod bernstein_hull {
    /// A violation below this counts as none.
    pub const FEASIBLE: f64 = 1e-5;
    /// A bound is not pursued once it cannot move by this much, of a width of 2.
    pub const REACH: f64 = 0.25;
    /// A program is solved once the gap is this share of the width that is left.
    pub const GAP: f64 = 0.05;
    pub const PIVOTS_PER_ROW: usize = 6;
    pub const LEAST_PIVOT: f64 = 1e-9;
}

/// `relax/curve.rs`
pub(crate) mod curve {
    /// A band is the hull of mean-value forms over this many pieces.
    pub const PIECES: usize = 6;
}

/// `relax/dual_weighted.rs`
pub(crate) mod dual_weighted {
    /// What the objective's bound counts for, beside a variable's.
    pub const OBJECTIVE_WEIGHT: f64 = 10.0;
    /// What a column's distance from its true value counts for, beside its mere presence.
    pub const ERROR_WEIGHT: f64 = 10.0;
}

/// `relax/dynamic_programming/order.rs`
pub(crate) mod dynamic_programming_order {
    /// For the largest table, and for all of them together.
    pub const MAX_ENTRIES: f64 = 8.5e6;
    pub const MAX_TOTAL_ENTRIES: f64 = 2e8;
    pub const WORK_PER_ENTRY: f64 = 6.0;
    /// Ties are broken at random, for another try, while one order's work is so much more than a try's.
    pub const MAX_TRIES: usize = 24;
    pub const WORK_PER_TRY_AND_CHOICE: u64 = 40_000;
}

/// `relax/dynamic_programming/problem.rs`
pub(crate) mod dynamic_programming_problem {
    pub const MAX_VARIABLES: usize = 2000;
    pub const MAX_TABLE_ENTRIES: usize = 4096;
    /// For evaluating all the tables.
    pub const MAX_WORK: u64 = 20_000_000;
}

/// `relax/envelopes.rs`
pub(crate) mod envelopes {
    /// A product whose coefficients add up to less than this has its violations discounted.
    pub const FULL_WEIGHT: f64 = 0.1;
}

/// `relax/fit/affine.rs`
pub(crate) mod fit_affine {
    /// A form whose error is more than this share of its range's radius gives way to the range.
    pub const USELESS_ERROR: f64 = 0.7;
    pub const LARGEST_SMEAR: f64 = 1e100;
}

/// `relax/fit/bounder.rs`
pub(crate) mod fit_bounder {
    /// Most boxes share the sides of some clusters with earlier ones.
    pub const CACHE_BYTES: usize = 48 << 20;
    pub const MAX_STEPS: usize = 40;
    /// A step across the whole box costs this share of what the last one promised.
    pub const RIDGE: f64 = 0.1;
    /// Where the box will not be excluded, a step must promise this share of the sum.
    pub const WORTHWHILE_GAIN: f64 = 0.1;
    /// Shares of the most that is allowed: below the first the sum is only a guide to branching, and above
    /// the second the linear parameters are narrowed.
    pub const HOPELESSLY_LOW: f64 = 0.3;
    pub const NEARLY_EXCLUDED: f64 = 0.8;
    /// While a rational fit's divisors vary by more, no estimate of its residuals helps.
    pub const UNSTEADY_DIVISORS: f64 = 0.4;
    /// A linear parameter beyond this counts as unbounded.
    pub const LARGEST_COEFFICIENT: f64 = 1e30;
}

/// `relax/fit/dead_zone.rs`
pub(crate) mod fit_dead_zone {
    pub const MAX_LINE_STEPS: usize = 30;
    /// A line search ends once the slope is this share of the first.
    pub const FLAT: f64 = 0.02;
}

/// `relax/fit/dual.rs`
pub(crate) mod fit_dual {
    /// A cluster's further shared parameters are taken for each term's own.
    pub const MAX_SHARED: usize = 5;
}

/// `relax/fit/hints.rs`
pub(crate) mod fit_hints {
    /// A residual that the bound does not use counts for this share of a typical one.
    pub const IDLE_WEIGHT: f64 = 0.3;
    /// No error counts for more than so many typical residuals.
    pub const LARGEST_LOSS: f64 = 100.0;
    /// One split of a linear parameter ends its part in the error, which others only quarter.
    pub const COEFFICIENT_WEIGHT: f64 = 2.0;
}

/// `relax/fit/rational.rs`
pub(crate) mod fit_rational {
    pub const STEADY: f64 = 0.5;
}

/// `relax/fit/relaxed.rs`
pub(crate) mod fit_relaxed {
    /// A limit's row weighs so many times its unknown's column, and this share of the residuals besides.
    pub const PENALTY: f64 = 10.0;
    pub const LEAST_PENALTY: f64 = 0.1;
}

/// `relax/fit/template.rs`
pub(crate) mod fit_template {
    /// For one residual.
    pub const MAX_NODES: usize = 600;
}

/// `relax/lifting.rs`
pub(crate) mod lifting {
    /// With more atoms than this, linear equations are not multiplied by them.
    pub const MAX_MULTIPLIED_ATOMS: usize = 32;
    /// A signomial of more factors is relaxed in logarithms alone.
    pub const MAX_FACTORISED_SIGNOMIAL: usize = 3;
    /// With fewer columns a relaxation is cheap anyway, and with more it is hopeless anyway.
    pub const LEANER_IS_TRIED: std::ops::Range<usize> = 31..4000;
}

/// `relax/relaxation.rs`
pub(crate) mod relaxation {
    /// Each thread's program, cuts and factors may take a few kilobytes for each column.
    pub const MAX_COLUMNS: usize = 20_000;
    /// Where all hangs on a few variables, as in a fit, the tableau is full and every pivot is dear.
    pub const FEW_VARIABLES: usize = 12;
    pub const MAX_COLUMNS_OF_FEW: usize = 2000;
    /// Up to so many columns the dense simplex is the faster. The sparse one gains most where a box can
    /// set out from its parent's optimum.
    pub const DENSE_COLUMNS: usize = 250;
    pub const DENSE_COLUMNS_WHEN_WARM: usize = 100;
}

/// `relax/rounding.rs`
pub(crate) mod rounding {
    /// A right side this near to a whole number gives a weak or an unsteady cut.
    pub const LEAST_FRACTION: f64 = 0.01;
    /// What can move a row by less than this share of its size goes into its range.
    pub const NEGLIGIBLE: f64 = 1e-7;
    /// So many integers of a sum are tried for its unit, and a cut that looks shallower is not made.
    pub const MAX_UNITS: usize = 5;
    pub const LEAST_ESTIMATE: f64 = 1e-2;
}

/// `relax/tangents.rs`
pub(crate) mod tangents {
    /// A tangent stays this share of the width away from an end where the slope is infinite.
    pub const INSET: f64 = 1e-10;
    pub const FAR_OUT: [f64; 4] = [-1e3, -10.0, 10.0, 1e3];
}
