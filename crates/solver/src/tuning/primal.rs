//! For the folder `primal/`.

/// `primal/descent.rs`
pub(crate) mod descent {
    /// Up to so many unknowns and constraints, dense quadratic programs are the faster.
    pub const SMALL: usize = 40;
}

/// `primal/interior/mod.rs`
pub(crate) mod interior {
    pub const MAX_ITERATIONS: usize = 150;
    pub const MAX_HALVINGS: usize = 8;
    /// It gives up after so many steps in a row that were very short, or that the filter refused.
    pub const MAX_STALLS: usize = 8;
    pub const SHORT_STEP: f64 = 1e-3;
    /// The barriers' first and last weights, and how far inside its bounds the first iterate is.
    pub const FIRST_BARRIER: f64 = 1e-2;
    pub const LEAST_BARRIER: f64 = 1e-12;
    pub const PUSH: f64 = 1e-2;
    /// These keep the Newton system quasi-definite. The dual one is a share of the barriers' weight.
    pub const REGULARISATION: f64 = 1e-9;
    pub const DUAL_REGULARISATION: f64 = 1e-4;
    pub const LEAST_DUAL_REGULARISATION: f64 = 1e-10;
}

/// `primal/interior/problem.rs`
pub(crate) mod interior_problem {
    pub const MAX_ENTRIES: usize = 2_000_000;
    pub const MAX_FACTORISATION_WORK: u64 = 50_000_000;
}

/// `primal/levenberg_marquardt.rs`
pub(crate) mod levenberg_marquardt {
    pub const MAX_STEPS: usize = 3000;
    /// From here on it gives up, if at the rate of its last steps it would not soon be of use.
    pub const LEAST_STEPS: usize = 12;
    pub const PATIENCE: f64 = 200.0;
    pub const MAX_POLISHING_STEPS: usize = 60;
    /// It has converged once a step gains less than this share of the sum.
    pub const CONVERGED: f64 = 1e-11;
}

/// `primal/multistart.rs`
pub(crate) mod multistart {
    /// A side of greater relative width is drawn from by magnitude: within so many decades of the
    /// variable's own size, or now and then within more.
    pub const WIDE: f64 = 100.0;
    pub const DECADES: [f64; 3] = [1.0, 2.0, 4.0];
    /// People's unknowns are mostly positive, even where they do not say so.
    pub const SHARE_OF_POSITIVE_POINTS: f64 = 0.5;
}

/// `primal/proof.rs`
pub(crate) mod proof {
    use crate::prove::Attempt;

    /// A coordinate this close to a bound, relatively, is first tried exactly on it.
    pub const SNAP_DISTANCE: f64 = 1e-10;
    /// What a proof by Newton's method is charged besides its evaluations, in passes over the tape.
    pub const PROOF_PASSES: u64 = 20;
    /// With more equations it is dearer than exact elimination.
    pub const FEW_EQUATIONS: usize = 12;
    /// A point that misses a constraint by more, relatively, is not worth exact arithmetic.
    pub const NEARLY_FEASIBLE: f64 = 1e-4;
    pub const ATTEMPTS: [Attempt; 4] = [
        Attempt { nearness: 1e-7, margin: 0.0, guesses_fractions: false },
        Attempt { nearness: 1e-13, margin: 1e-11, guesses_fractions: false },
        Attempt { nearness: 1e-7, margin: 0.0, guesses_fractions: true },
        Attempt { nearness: 1e-5, margin: 0.0, guesses_fractions: false },
    ];
}

/// `primal/schedule.rs`
pub(crate) mod schedule {
    pub const MAX_ASSIGNMENTS: usize = 100_000;
    /// After failures, heuristics get down to one part in this many of the work.
    pub const MOST_PATIENCE: u64 = 32;
    pub const MOST_PATIENCE_WITHOUT_INCUMBENT: u64 = 2;
}

/// `primal/simplest_point.rs`
pub(crate) mod simplest_point {
    /// A box of greater relative width has no point that stands out.
    pub const NARROW: f64 = 1e-4;
    /// What exact arithmetic costs, in passes over the tape.
    pub const PASSES: u64 = 50;
}

/// `primal/sqp.rs`
pub(crate) mod sqp {
    pub const MAX_ITERATIONS: usize = 100;
    pub const MAX_HALVINGS: usize = 12;
    /// The quadratic programs are dense in unknowns plus constraints.
    pub const MAX_SIZE: usize = 600;
}

/// `primal/subproblem.rs`
pub(crate) mod subproblem {
    /// A domain of less relative width is taken for a point.
    pub const FIXED_WIDTH: f64 = 1e-10;
    /// The share of its terms' size by which an inequality may fail, and yet be left to the proof.
    pub const ROUNDING: f64 = 1e-11;
}
