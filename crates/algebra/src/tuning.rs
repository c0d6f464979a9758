//! The constants that may be tuned: no proof rests on their values, as long as counts stay above zero
//! and margins stay positive and finite. Every other constant of this crate carries a proof, or
//! fixes a layout that its code relies on.

/// `bounds.rs`
pub(crate) mod bounds {
    /// Steps of the power method.
    pub const MAX_ITERATIONS: usize = 60;
    /// The method stops when so many steps in a row leave more than this share of the bound.
    pub const MAX_STALLS: usize = 3;
    pub const STALLED: f64 = 0.9;
    /// Keeps the weights positive and finite.
    pub const MAX_WEIGHT: f64 = 1e200;
}

/// `groebner/basis.rs`
pub(crate) mod groebner_basis {
    /// Limits on memory.
    pub const MAX_STORED_BYTES: usize = 48 << 20;
    pub const MAX_CACHED_RESIDUES: usize = 1 << 19;
}

/// `groebner/elimination.rs`
pub(crate) mod groebner_elimination {
    /// The work of reading an entry of an [`Accumulator`].
    pub const TAKE_WORK: usize = 5;
}

/// `groebner/matrix.rs`
pub(crate) mod groebner_matrix {
    /// Limits on memory.
    pub const MAX_COLUMNS: usize = 100_000;
    pub const MAX_ENTRIES: usize = 5_000_000;
    /// The work of finding an entry's column.
    pub const ENTRY_WORK: usize = 15;
}

/// `groebner/mod.rs`
pub(crate) mod groebner {
    /// A limit on memory: the most entries of a step's dense echelon form and its copies.
    pub const MAX_DENSE_ENTRIES: usize = 1 << 20;
}

/// `groebner/pairs.rs`
pub(crate) mod groebner_pairs {
    /// A limit on memory.
    pub const MAX_PAIRS: usize = 100_000;
}

/// `lib.rs`
pub(crate) mod entry {
    /// Models with more expression nodes are declined.
    pub const MAX_NODES: usize = 50_000;
}

/// `meter.rs`
pub(crate) mod meter {
    /// Callers count steps of about one vector operation, which take so many nanoseconds.
    pub const WORK_PER_STEP: u64 = 2;
}

/// `modular/chinese.rs`
pub(crate) mod modular_chinese {
    /// Limits on memory: the table of a [`Combiner`] grows as the square of the fields.
    pub const MAX_FIELDS: usize = 200;
    pub const MAX_RESIDUES: usize = 1 << 20;
    /// So many integers share one pass over the table.
    pub const BATCH: usize = 8;
}

/// `modular/dense.rs`
pub(crate) mod modular_dense {
    /// A product pauses after so many coefficients.
    pub const POWERS_AT_ONCE: usize = 512;
}

/// `modular/lift.rs`
pub(crate) mod modular_lift {
    /// Room for factors of the denominator that the combination happened to cancel.
    pub const HIDDEN_BITS: usize = 32;
}

/// `modular/reconstruct.rs`
pub(crate) mod modular_reconstruct {
    /// A fraction is believed when it has so many bits fewer than the modulus.
    pub const SPARE_BITS: usize = 40;
}

/// `multiplication.rs`
pub(crate) mod multiplication {
    /// The most standard monomials, and so the most complex solutions.
    pub const MAX_DIMENSION: usize = 1500;
}

/// `parametric.rs`
pub(crate) mod parametric {
    /// No step starts after so much work: bases with parameters can grow without end.
    pub const MAX_WORK: u64 = 100_000_000;
}

/// `point.rs`
pub(crate) mod point {
    /// The first precision tried, in bits.
    pub const FIRST_PRECISION: usize = 120;
}

/// `polynomial.rs`
pub(crate) mod polynomial {
    /// Limits on an expanded expression.
    pub const MAX_TERMS: usize = 10_000;
    pub const MAX_COEFFICIENT_BITS: usize = 20_000;
    /// The work of adding a term to an expansion, apart from its arithmetic.
    pub const TERM_WORK: usize = 120;
}

/// `radical.rs`
pub(crate) mod radical {
    /// A limit on memory: the most bits of a normal form.
    pub const MAX_BITS: usize = 1 << 26;
}

/// `representation.rs`
pub(crate) mod representation {
    /// How many linear forms are tried.
    pub const MAX_FORMS: usize = 12;
}

/// `solver.rs`
pub(crate) mod solver {
    /// Bounds come first when the number of solutions times the equations' degree reaches this. Below
    /// it, the solutions are found sooner than a search could use the bounds.
    pub const SLOW_SIZE: usize = 400;
    /// The most standard monomials for bounding one unknown, when there are too many in all.
    pub const MAX_PARTIAL_DIMENSION: usize = 200;
}

/// `substitution.rs`
pub(crate) mod substitution {
    /// Limits on the degree of a result, and on the residues in the products kept.
    pub const MAX_DEGREE: usize = 10_000;
    pub const MAX_KEPT: usize = 1 << 19;
}

/// `system.rs`
pub(crate) mod system {
    /// The greatest denominator of a fractional exponent.
    pub const MAX_ROOT_DEGREE: u32 = 12;
    /// A limit on memory: the most terms of the expansions that are kept at once.
    pub const MAX_KEPT_TERMS: usize = 20_000;
}

/// `univariate/root.rs`
pub(crate) mod univariate_root {
    /// The most bits to which a root is narrowed.
    pub const MAX_PRECISION: usize = 1 << 17;
}

/// `univariate/shift.rs`
pub(crate) mod univariate_shift {
    /// A limit on memory: the most bits of a shifted polynomial.
    pub const MAX_BITS: usize = 1 << 26;
}
