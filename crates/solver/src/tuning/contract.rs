//! For the folder `contract/`.

/// `contract/box_consistency.rs`
pub(crate) mod box_consistency {
    /// The search for a bound stops at a slice this thin, as a share of the domain.
    pub const THINNEST_SLICE: f64 = 0.02;
    /// One call does no more work than this; the next goes on where it stopped.
    pub const MAX_WORK: u64 = 100_000_000;
}

/// `contract/cutting_planes/integer_cuts.rs`
pub(crate) mod integer_cuts {
    pub const MAX_TABLEAU_ROWS: usize = 50;
    pub const MAX_CUTS: usize = 30;
    /// A cut may have so many entries, and this share of the columns besides.
    pub const FEW_ENTRIES: f64 = 20.0;
    pub const DENSITY: f64 = 0.1;
    pub const LEAST_EFFICACY: f64 = 1e-3;
    pub const LARGEST_COSINE: f64 = 0.8;
}

/// `contract/cutting_planes/mod.rs`
pub(crate) mod cutting_planes {
    /// A value this near to a whole number counts as one, and a cut with less slack as binding.
    pub const WHOLE: f64 = 1e-6;
    pub const BINDING: f64 = 1e-8;
    /// The objective's column reaches this share of its width below the last optimum. If it began at a
    /// bound from elsewhere, that would hide the relaxation's own optimum, and its multipliers.
    pub const FLOOR_MARGIN: f64 = 0.1;
}

/// `contract/cutting_planes/probing.rs`
pub(crate) mod probing {
    /// In passes over the tape: for one value, and for all of them.
    pub const TRIAL_PASSES: u64 = 4;
    pub const MAX_PASSES: u64 = 400;
    /// A bound must depend on the value by this share of the width.
    pub const LEAST_DIFFERENCE: f64 = 0.05;
    pub const CUTS_PER_COLUMN: usize = 10;
}

/// `contract/cutting_planes/rounds.rs`
pub(crate) mod rounds {
    pub const MAX_ROUNDS: usize = 10;
    pub const MAX_ROUNDS_AT_ROOT: usize = 30;
    pub const ROUNDS_OF_INTEGER_CUTS: u32 = 14;
    /// The least violations of a tangent, where the integers are whole and where they are not, and of a
    /// cut that is known already.
    pub const FINE_TOLERANCE: f64 = 1e-7;
    pub const COARSE_TOLERANCE: f64 = 1e-5;
    pub const POOL_TOLERANCE: f64 = 1e-4;
    /// A round pays if it closes this share of the gap. At the root less will do, and so will this share of
    /// what all rounds have gained.
    pub const GAP_SHARE: f64 = 0.1;
    pub const GAP_SHARE_AT_ROOT: f64 = 0.05;
    pub const GAIN_SHARE_AT_ROOT: f64 = 0.02;
    pub const LONGEST_PAUSE: u32 = 7;
}

/// `contract/cutting_planes/strong_branching.rs`
pub(crate) mod strong_branching {
    /// Pseudocosts are trusted after so many splits.
    pub const RELIABLE: f64 = 3.0;
    /// The choice is made once so many candidates in a row have been no better.
    pub const LOOKAHEAD: usize = 4;
    pub const PIVOTS_PER_TRY: usize = 30;
    pub const CUT_TOLERANCE: f64 = 1e-3;
    /// A part's gain counts for at least this share of the gap, so that the other's still matters.
    pub const LEAST_GAIN: f64 = 1e-6;
    /// Rounding up more often leads to feasible points.
    pub const ROUNDS_UP_FROM: f64 = 0.4;
}

/// `contract/dynamic_programming.rs`
pub(crate) mod dynamic_programming {
    /// What costs less than this is done at once, and what costs more after one part in so many.
    pub const CHEAP_WORK: u64 = 30_000_000;
    pub const SHARE: u64 = 8;
}

/// `contract/exact_integers.rs`
pub(crate) mod exact_integers {
    /// It is dear, so it waits for a box of this relative width, or one with no lower bound.
    pub const NARROW: f64 = 1e-9;
    pub const PASSES: u64 = 20;
}

/// `contract/least_squares.rs`
pub(crate) mod least_squares {
    /// A side whose ends are further apart than this factor is split by magnitude.
    pub const WIDE_RATIO: f64 = 3.0;
}

/// `contract/monotonicity.rs`
pub(crate) mod monotonicity {
    use qmod_interval::Inflation;

    /// The better point may lie just outside the box. Any margin is sound.
    pub const STEP: Inflation = Inflation { of_width: 1e-9, of_magnitude: 1e-14, absolute: 1e-100 };
}

/// `contract/pipeline.rs`
pub(crate) mod pipeline {
    /// The gain that usually earns a pipeline another round.
    pub const LEAST_GAIN: f64 = 3.0;
    /// Bounds the rounds on one box, however they gain.
    pub const MAX_ROUNDS: usize = 200;
    /// No variable counts for more halvings than this in one stage.
    pub const MOST_HALVINGS: f64 = 4.0;
    /// A call that gains less is not counted as having narrowed its box.
    pub const NOTICEABLE_GAIN: f64 = 0.1;
}

/// `contract/quad.rs`
pub(crate) mod quad {
    /// A bound that moves by less than this, of a width of 2, was not worth its program.
    pub const USEFUL_MOVE: f64 = 0.1;

    /// How hard Quad tries.
    #[derive(Clone, Copy)]
    pub struct Effort {
        /// Envelope rows that are violated by less are left out. The objective's own bound is worth
        /// nearly every one.
        pub cut_tolerance: f64,
        pub objective_tolerance: f64,
        /// A bound that a feasible point comes this close to is not worth a program.
        pub reach: f64,
        /// How many programs may be in vain; each useful one earns two more.
        pub patience: i32,
        pub patience_with_objective: i32,
        /// One sweep stops after this much work, so that propagation gets its turn.
        pub most_work: u64,
        /// For how many boxes in a row only the objective may be bounded.
        pub longest_pause: u32,
    }

    pub const THRIFTY: Effort = Effort {
        cut_tolerance: 0.12,
        objective_tolerance: 1e-3,
        reach: 0.15,
        patience: 8,
        patience_with_objective: 2,
        most_work: 100_000_000,
        longest_pause: 0,
    };
    pub const THRIFTY_FOR_ROOTS: Effort =
        Effort { cut_tolerance: 0.2, reach: 0.22, patience: 16, ..THRIFTY };
    /// The errors of many products add up, and a parent's cuts come almost free.
    pub const THRIFTY_WHEN_LARGE: Effort = Effort {
        cut_tolerance: 0.02,
        objective_tolerance: 1e-5,
        most_work: 10_000_000,
        longest_pause: 7,
        ..THRIFTY
    };
    pub const THOROUGH: Effort = Effort {
        cut_tolerance: 1e-5,
        objective_tolerance: 1e-5,
        reach: 1e-3,
        patience: i32::MAX,
        patience_with_objective: i32::MAX,
        most_work: 100_000_000,
        longest_pause: 0,
    };
}

/// `contract/recession.rs`
pub(crate) mod recession {
    /// An open side is closed this many times as far out as any row reaches, and may be reached halfway.
    pub const REACH: f64 = 1e5;
    /// Each attempt does without the columns that the one before could not bound.
    pub const MAX_ATTEMPTS: usize = 4;
    pub const LONGEST_PAUSE: u32 = 15;
}

/// `contract/removable_poles.rs`
pub(crate) mod removable_poles {
    /// A model is searched for no more quotients than this.
    pub const MAX_QUOTIENTS: usize = 200;
}

/// `contract/shaving.rs`
pub(crate) mod shaving {
    /// One call does no more work than this; the next goes on where it stopped.
    pub const MAX_WORK: u64 = 20_000_000;
    /// A model with more variables than this is large.
    pub const LARGE: usize = 40;
    /// Shares of a domain's width: what makes a turn useful, and what ends a variable's rest.
    pub const USEFUL_GAIN: f64 = 0.1;
    pub const WAKING_GAIN: f64 = 0.3;
    /// A slice's propagation may cost this many passes over the tape.
    pub const TRIAL_PASSES: u64 = 10;
    /// Finer slices cost more, and pay in a large model, where a small gain can start an avalanche.
    pub const SLICES: usize = 6;
    pub const SLICES_WHEN_LARGE: usize = 10;
    /// A domain of less relative width is not worth slicing.
    pub const LEAST_WIDTH: f64 = 1e-12;
    /// A variable is shaved again at once if the shares that it gained add up to this, and so much
    /// more for each variable of the model.
    pub const AVALANCHE_GAIN: f64 = 2.0;
    pub const AVALANCHE_GAIN_EACH: f64 = 0.02;
    /// The mean share by which a variable must narrow the whole box to replace the champion.
    pub const CHAMPION_GAIN: f64 = 0.3;
    /// A rest lasts at most one turn for so many variables.
    pub const VARIABLES_PER_REST: usize = 3;
    /// When no more than one variable in so many was shaved, another round is nearly free.
    pub const FEW_SHAVED: usize = 8;
    /// A shared sum is shaved again while it loses this share, at most so many times.
    pub const REPEATING_GAIN: f64 = 0.6;
    pub const MAX_TURNS: usize = 12;
}
