//! For the folder `goal/`.

/// `goal/diagnosis.rs`
pub(crate) mod diagnosis {
    use qmod_interval::Inflation;

    /// Beyond this, squares overflow.
    pub const FAR_OUT: f64 = 1e150;
    /// A pole or a jump this near to a box is blamed for it.
    pub const NEIGHBOURHOOD: Inflation =
        Inflation { of_width: 0.0, of_magnitude: 1e-14, absolute: f64::MIN_POSITIVE };
    /// A value below this has lost its digits to underflow.
    pub const UNDERFLOWING: f64 = 1e-300;
}

/// `goal/mod.rs`
pub(crate) mod general {
    use std::time::Duration;

    /// A small model is prepared even with no time at all, so that saved findings can be merged.
    pub const GRACE: Duration = Duration::from_millis(250);
    /// Only so many clusters are examined for a solution when a search is over.
    pub const MAX_EXAMINED: usize = 1000;
}

/// `goal/optimum/agenda.rs`
pub(crate) mod optimum_agenda {
    /// A dive goes on while its bound is within this share of the gap.
    pub const DIVING_SHARE: f64 = 0.2;
    /// Without an incumbent it also backtracks, for this share of the work so far.
    pub const BACKTRACKING_SHARE: u64 = 16;
}

/// `goal/optimum/conclusion.rs`
pub(crate) mod optimum_conclusion {
    /// A cluster within so many times the precision is taken for one optimiser.
    pub const PRECISIONS_OF_A_POINT: f64 = 100.0;
}

/// `goal/optimum/gap.rs`
pub(crate) mod optimum_gap {
    /// By default the gap is relative down to an optimum of this share of the objective's own size.
    pub const DEFAULT_FLOOR: f64 = 1e-3;
    /// What is left of a good fit is far below its terms' size, and matters down to their rounding.
    pub const FIT_FLOOR: f64 = 1e-16;
    /// What a narrower gap than the promised one may take besides.
    pub const LITTLE_WORK: u64 = 300_000;
    pub const MUCH_WORK: u64 = 3_000_000_000;
}

/// `goal/optimum/judge.rs`
pub(crate) mod optimum_judge {
    /// A better incumbent is a tighter constraint, and worth pruning a node again, so many times.
    pub const MAX_BOUNDING_ROUNDS: usize = 3;
}

/// `goal/optimum/methods.rs`
pub(crate) mod optimum_methods {
    /// With integers, a round must gain this much to earn another: splitting one gains more.
    pub const INTEGER_GAIN: f64 = 12.0;
}

/// `goal/optimum/unbounded.rs`
pub(crate) mod optimum_unbounded {
    /// A feasible point that is below minus this, and still falling fast, ends the search.
    pub const ENORMOUS_VALUE: f64 = 1e100;
    pub const ENORMOUS_COORDINATE: f64 = 1e30;
    /// Each step of an approach is a hundred times shorter than the last, or longer on the way out.
    pub const APPROACH: [f64; 3] = [1e-2, 1e-4, 1e-6];
    /// Each step must lower the objective by this many times as much as the one before.
    pub const ACCELERATION: f64 = 1.5;
    /// A pole is approached from this many sides.
    pub const SIDES: usize = 8;
}

/// `goal/published.rs`
pub(crate) mod published {
    /// They go on to a fixed point.
    pub const LEAST_GAIN: f64 = 0.05;
}

/// `goal/solutions/agenda.rs`
pub(crate) mod solutions_agenda {
    /// The work of a batch: long enough to hide the lock, and short enough to share well.
    pub const BATCH_WORK: u64 = 200_000;
    /// Undecided far boxes are gathered whenever there are this many more.
    pub const GATHERED_AT: usize = 1000;
}

/// `goal/solutions/algebra.rs`
pub(crate) mod solutions_algebra {
    use qmod_interval::Inflation;

    /// A time slice is at least and at most this much work.
    pub const SHORTEST_SLICE: u64 = 200_000;
    pub const LONGEST_SLICE: u64 = 10_000_000;
    /// A solution that the algebra is unsure of is left to the search, with room for Newton's method.
    pub const ROOM: Inflation = Inflation { of_width: 0.0, of_magnitude: 1e-12, absolute: 1e-100 };
    /// A part of a search with more boxes than this takes all the solutions, and not just its own.
    pub const MOST_BOXES_OF_A_PART: usize = 10_000;
}

/// `goal/solutions/coarsening.rs`
pub(crate) mod solutions_coarsening {
    use qmod_model::answer::DEFAULT_PRECISION;

    /// The width that is given up doubles after so many undecided boxes, and more slowly once it is
    /// coarse. It starts from the default precision.
    pub const BOXES_PER_DOUBLING: f64 = 32.0;
    pub const BOXES_PER_COARSE_DOUBLING: f64 = 512.0;
    pub const FINEST: f64 = DEFAULT_PRECISION;
    pub const COARSE: f64 = 1.0 / 128.0;
    pub const COARSEST: f64 = 0.25;
    /// Boxes within so many widths of one another are of one cluster.
    pub const REACH: f64 = 64.0;
    /// The coarsening has begun at this many times the finest width.
    pub const COARSENED: f64 = 4.0;
}

/// `goal/solutions/conclusion.rs`
pub(crate) mod solutions_conclusion {
    /// With more pairs of a root and an undecided box, none is checked for the one covering the other.
    pub const MAX_PAIRS: usize = 10_000_000;
    /// A cluster within so many times the precision is taken for one point.
    pub const PRECISIONS_OF_A_POINT: f64 = 4.0;
}

/// `goal/solutions/far.rs`
pub(crate) mod solutions_far {
    /// Where each shell ends, in decades of a variable's own size.
    pub const HORIZONS: [f64; 7] = [4.0, 8.0, 12.0, 24.0, 48.0, 100.0, 200.0];
    /// Roots may repeat along an angle without end, so each decade of it counts as this many.
    pub const ANGLE_DECADE: f64 = 4.0;
    /// A box that passes its horizon by less than this factor is left whole.
    pub const OVERHANG: f64 = 16.0;
    /// The far shells together may take so many times the near work, and so much besides: more if no
    /// solution is known.
    pub const FAR_SHARE: u64 = 2;
    pub const FAR_WORK: u64 = 100_000_000;
    pub const FAR_WORK_WITHOUT_SOLUTION: u64 = 500_000_000;
    /// So few undecided boxes in the far shells are more likely multiple roots than debris.
    pub const FEW: usize = 8;
    /// More roots than this beyond what was given up are a mere sample of endless ones.
    pub const MOST_STRAY_ROOTS: usize = 100;
}

/// `goal/solutions/leaf.rs`
pub(crate) mod solutions_leaf {
    /// Margins for a last try at a proof.
    pub const ROOMS: [f64; 2] = [1e-13, 1e-9];
    /// Sample points say nothing about the small end of a side of greater relative width, unless it is
    /// so far out that all overflows.
    pub const ONE_SCALE_WIDTH: f64 = 4.0;
    pub const OVERFLOWING: f64 = 1e100;
    /// Only a box narrower than this is taken for noise on the word of Newton's method.
    pub const NOISY_WIDTH: f64 = 1e-3;
    /// The tests for noise cost evaluations, so from this depth on they run on one level in so many.
    /// Going by level, not by count, leaves no path on which noise is split without end.
    pub const DEEP: u32 = 7;
    pub const LEVELS_PER_NOISE_TEST: u32 = 4;
}

/// `goal/solutions/mod.rs`
pub(crate) mod solutions {
    /// `auto` does without Quad when one call would take more work than this.
    pub const MAX_RELAXATION_WORK: u64 = 500_000_000;
}

/// `goal/solutions/pipelines.rs`
pub(crate) mod solutions_pipelines {
    /// The gain that earns the Bernstein form another round.
    pub const BERNSTEIN_GAIN: f64 = 1.5;
    /// The plain pipeline's trial takes a fifth of one relaxation's work.
    pub const PLAIN_TRIAL_SHARE: u64 = 5;
    /// The most passes over the tape for its trial, for shaving's before tearing has had one, and for that.
    pub const PLAIN_TRIAL_PASSES: u64 = 300;
    pub const SHAVING_TRIAL_PASSES: u64 = 600;
    pub const TEARING_TRIAL_PASSES: u64 = 6000;
    /// The Bernstein form leads if it is so many times cheaper than the relaxation, which gains most from
    /// a linear equation.
    pub const ADVANTAGE: u64 = 2;
    pub const ADVANTAGE_WITH_LINEAR_ROW: u64 = 7;
    /// With a linear equation it races only if it is so many times cheaper: its wins do not last otherwise.
    pub const HANDICAP_WITH_LINEAR_ROW: u64 = 3;
    /// From here on the relaxation does not even race.
    pub const DECISIVE_ADVANTAGE: u64 = 25;
    /// A smaller system gains nothing from being torn.
    pub const LEAST_TORN_UNKNOWNS: usize = 12;
}

/// `goal/solutions/recentring.rs`
pub(crate) mod solutions_recentring {
    /// A recentred search may take this many passes over the tape, this much work, and find so many.
    pub const MOST_PASSES: u64 = 50_000;
    pub const MOST_WORK: u64 = 200_000_000;
    pub const MOST_FINDINGS: usize = 64;
    /// The least that the exact rewriting is charged.
    pub const REWRITING_PASSES: u64 = 2_000;
    /// A wide box may need recentring again in its parts.
    pub const MAX_NESTING: u8 = 2;
    /// It stops once the searches that left something undecided outnumber the others by this many.
    pub const MAX_FAILURES: u32 = 40;
    pub const LARGEST_CENTRE: f64 = 1e100;
}

/// `goal/solutions/witness.rs`
pub(crate) mod solutions_witness {
    /// So many boxes are tried, evenly spread, for no more than this much work.
    pub const MOST_STARTS: usize = 200;
    pub const MOST_WORK: u64 = 200_000_000;
    /// The heuristics keep inside inequalities by a margin that goes with the gap: these, in turn.
    pub const GAPS: [f64; 2] = [1e-6, 0.0];
}
