//! The constants that may be tuned: no proof rests on their values, as long as counts stay above zero
//! and margins stay positive and finite. Every other constant of this crate carries a proof, or
//! fixes a layout that its code relies on.

/// `cholesky.rs`
pub(crate) mod cholesky {
    /// A pivot below this share of its diagonal entry is rounding noise.
    pub const NOISE: f64 = 1e-14;
}

/// `elimination.rs`
pub(crate) mod elimination {
    /// A row that elimination leaves smaller than this, of its first size, depends on the others.
    pub const LEAST_COMPLETE_PIVOT: f64 = 1e-12;
    pub const LEAST_PARTIAL_PIVOT: f64 = 1e-9;
}

/// `lp/minilp.rs`
pub(crate) mod minilp {
    use std::time::Duration;

    pub const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(100);
    pub const MAX_MULTIPLIER: f64 = 1e5;
    /// The crate wants coefficients within a few orders of magnitude of one another.
    pub const NEGLIGIBLE: f64 = 1e-9;
    /// What the crate is charged for each pair of a row and a column.
    pub const WORK_PER_ENTRY: u64 = 500;
}

/// `lp/pricing.rs`
pub(crate) mod pricing {
    /// Violations below this are ignored. It also bounds pivots from below.
    pub const TOLERANCE: f64 = 1e-8;
    pub const ROUNDS_BETWEEN_SCANS: u32 = 4;
    /// Rows are scaled down to unit size, so their violations look smaller than a bound's.
    pub const ROW_WEIGHT: f64 = 3.0;
}

/// `lp/recent_bases.rs`
pub(crate) mod recent_bases {
    /// For each thread.
    pub const MAX_BYTES: usize = 8 << 20;
}

/// `lp/simplex.rs`
pub(crate) mod simplex {
    /// The size of the noise that is added to reduced costs, against stalling among ties.
    pub const PERTURBATION: f64 = 1e-7;
    pub const ITERATIONS_BETWEEN_LOOKS: usize = 32;
}

/// `lp/sparse/devex.rs`
pub(crate) mod sparse_devex {
    pub const MAX_WEIGHT: f64 = 1e30;
}

/// `lp/sparse/dual.rs`
pub(crate) mod sparse_dual {
    /// The size of the noise that is added to reduced costs, against stalling among ties. A bound may
    /// lose a few times this for each column.
    pub const PERTURBATION: f64 = 1e-9;
    /// A variable that misses its range by less is put down to rounding, and its range is widened.
    pub const LEAST_INFEASIBILITY: f64 = 1e-8;
}

/// `lp/sparse/elimination.rs`
pub(crate) mod sparse_elimination {
    /// A pivot is at least this share of the largest candidate.
    pub const THRESHOLD: f64 = 0.1;
    /// The gradients that remain after so many entries, or so much work, are left out.
    pub const MAX_ENTRIES: usize = 1_000_000;
    pub const MAX_WORK: usize = 500_000_000;
}

/// `lp/sparse/factors.rs`
pub(crate) mod sparse_factors {
    pub const MAX_UPDATES: usize = 200;
    /// The relative disagreement between two ways to a pivot at which the factors are no longer trusted.
    pub const MAX_DRIFT: f64 = 1e-7;
}

/// `lp/sparse/matrix.rs`
pub(crate) mod sparse_matrix {
    /// A row's coefficients add up to about 1, so one below this moves it by less than any tolerance.
    pub const NEGLIGIBLE: f64 = 1e-13;
}

/// `lp/sparse/mod.rs`
pub(crate) mod sparse {
    pub const ITERATIONS_BETWEEN_LOOKS: usize = 16;
    /// A solve is given up after so many iterations for each variable, or so many restarts.
    pub const ITERATIONS_PER_VARIABLE: usize = 20;
    pub const MAX_RESTARTS: usize = 3;
    /// Bounds the memory that one program's cuts take.
    pub const CUTS_PER_COLUMN: usize = 10;
    pub const SPARE_CUTS: usize = 1000;
}

/// `lp/sparse/primal.rs`
pub(crate) mod sparse_primal {
    /// Nothing here guards against cycling, so it gives up after so many pivots on one spot.
    pub const MAX_STALLS: usize = 100;
}

/// `lp/sparse/variable.rs`
pub(crate) mod sparse_variable {
    /// Violations below this are ignored, of ranges and of the signs of reduced costs alike.
    pub const TOLERANCE: f64 = 1e-9;
}

/// `lp/sparse/vectors.rs`
pub(crate) mod sparse_vectors {
    /// Smaller values are taken for the noise of cancellation.
    pub const NOISE: f64 = 1e-14;
}

/// `lp/sparse/vertex.rs`
pub(crate) mod sparse_vertex {
    /// The least pivot in a basis that is taken over, and in one that the simplex has reached itself.
    pub const LEAST_FOREIGN_PIVOT: f64 = 1e-7;
    pub const LEAST_OWN_PIVOT: f64 = 1e-12;
    /// A vertex that lies further out shows its basis to be nearly singular.
    pub const MAX_VALUE: f64 = 1e10;
    /// An update this large leaves more rounding error in the reduced costs than they tolerate.
    pub const MAX_COST_UPDATE: f64 = 1e6;
}

/// `quadratic.rs`
pub(crate) mod quadratic {
    pub const RIDGE: f64 = 1e-12;
    pub const TOLERANCE: f64 = 1e-14;
}
