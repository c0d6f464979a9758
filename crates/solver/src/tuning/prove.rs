//! For the folder `prove/`.

/// `prove/banded.rs`
pub(crate) mod banded {
    /// Eliminating so many columns takes milliseconds at most.
    pub const COLUMNS_BETWEEN_LOOKS: usize = 32;
}

/// `prove/deflation.rs`
pub(crate) mod deflation {
    /// How often the way to the hyperplane is halved, against overestimation.
    pub const MAX_HALVINGS: u32 = 5;
}

/// `prove/dense.rs`
pub(crate) mod dense {
    /// The preconditioner takes memory for two square matrices.
    pub const MAX_SIZE: usize = 3000;
}

/// `prove/feasibility.rs`
pub(crate) mod feasibility {
    use qmod_interval::Inflation;

    /// Likely to hold the root.
    pub const AROUND_A_POLISHED_POINT: Inflation =
        Inflation { of_width: 0.0, of_magnitude: 1e-10, absolute: 1e-13 };
}

/// `prove/guess.rs`
pub(crate) mod guess {
    /// A number is taken for a coincidence unless the interval is this much narrower than the usual
    /// gap between numbers as simple.
    pub const SURPRISE: f64 = 1e-3;
}

/// `prove/newton.rs`
pub(crate) mod newton {
    use qmod_interval::Inflation;

    /// So that a root on the edge is inside, and rounding has room.
    pub const EPSILON_INFLATION: Inflation =
        Inflation { of_width: 0.02, of_magnitude: 1e-14, absolute: 1e-100 };
    pub const MAX_INFLATIONS: usize = 5;
    /// Inflation goes on while each image is this much narrower than its box, or narrower than this.
    pub const PROMISING_RATIO: f64 = 0.8;
    pub const PROMISING_WIDTH: f64 = 1e-9;
    pub const MAX_REFINEMENTS: usize = 60;
    /// Refinement ends at the first mean relative width, or when a step keeps this share of it. It has
    /// then converged if it is below the second.
    pub const SHARP_WIDTH: f64 = 2e-14;
    pub const STALLING_RATIO: f64 = 0.9;
    pub const CONVERGED_WIDTH: f64 = 1e-7;
    /// Refinement measures a smaller coordinate against this.
    pub const LEAST_MAGNITUDE: f64 = 1e-3;
    /// A side is mostly rounding if it is within this many rounding radii, or of this relative width.
    pub const ROUNDING_RADII: f64 = 16.0;
    pub const ROUNDING_WIDTH: f64 = 1e-12;
    /// With more unknowns, the dense step is only worth its price on a box of this relative width.
    pub const CHEAP_DENSE_SIZE: usize = 100;
    pub const SMALL_WIDTH: f64 = 1e-2;
    /// Where the banded step is there to try again on a smaller box, the dense one gets only as much work
    /// as all else, until the box is this narrow.
    pub const TINY_WIDTH: f64 = 1e-8;
    pub const DENSE_WORK_PER_ENTRY: u64 = 50;
    pub const MAX_POLISHING_STEPS: usize = 12;
    /// Polishing has converged once its relative steps add up to less than this.
    pub const POLISHED_STEP: f64 = 1e-9;
}

/// `prove/point/krawczyk.rs`
pub(crate) mod point_krawczyk {
    pub const MAX_ENTRIES: usize = 400_000;
    pub const MAX_STEPS: usize = 10;
    pub const MAX_INFLATIONS: usize = 4;
    /// Newton's method has converged once no step is relatively longer.
    pub const CONVERGED: f64 = 1e-11;
}

/// `prove/point/linear.rs`
pub(crate) mod point_linear {
    /// A product that would have more terms stays one atom.
    pub const MAX_PRODUCT_TERMS: usize = 200;
    pub const MAX_PASSES: usize = 30;
    pub const MAX_WORK: u64 = 300_000_000;
    /// A pivot may be this much smaller than the best, if it leaves less to substitute.
    pub const PIVOT_SHARE: f64 = 0.1;
}

/// `prove/point/mod.rs`
pub(crate) mod point {
    /// What turns out to be violated is made tight for another try, so many times.
    pub const MAX_TRIES: usize = 4;
    /// Spare variables are held in so many rounds.
    pub const MAX_HOLDS: usize = 30;
}

/// `prove/square.rs`
pub(crate) mod square {
    /// Below this size dense elimination is cheap, and always at least as good for small boxes.
    pub const MIN_BANDED_SIZE: usize = 16;
    /// The most entries in a matrix from which a square part is picked.
    pub const MAX_PICKED_ENTRIES: usize = 250_000;
}

/// `prove/symptoms.rs`
pub(crate) mod symptoms {
    pub const SAMPLES: usize = 6;
    /// A value is noise when it is within this many times its own rounding error of zero.
    pub const NOISE_FACTOR: f64 = 64.0;
    /// Terms cancel when the enclosure over a box is this many times wider than any value in it, and
    /// each value has this relative error.
    pub const CANCELLATION_FACTOR: f64 = 1e4;
    pub const CANCELLED_ERROR: f64 = 1e-10;
    /// A Jacobian is steady if its determinant changes by less than this factor.
    pub const STEADY_RATIO: f64 = 1.5;
    pub const LARGEST_DETERMINANT: usize = 50;
}
