//! The constants that may be tuned: no proof rests on their values, as long as counts stay above zero
//! and margins stay positive and finite. Every other constant of this crate carries a proof, or
//! fixes a layout that its code relies on.

/// `differentiate/mod.rs`
pub(crate) mod differentiate {
    pub const NODES_BETWEEN_LOOKS: usize = 64;
}

/// `groups.rs`
pub(crate) mod groups {
    /// A subtree with no more boxes than this is searched one by one.
    pub const LEAF_SIZE: usize = 8;
}

/// `limits.rs`
pub(crate) mod limits {
    /// An inner loop reads the clock once in so much work.
    pub const WORK_BETWEEN_LOOKS: u64 = 100_000;
}

/// `number.rs`
pub(crate) mod number {
    /// Past this many bits a rational gives way to its enclosure, which bounds the cost of folding.
    pub const MAX_BITS: usize = 8192;
    pub const LEAST_WORK: u64 = 100;
}

/// `symbolic/atoms.rs`
pub(crate) mod symbolic_atoms {
    /// A form with more terms, or a longer number, is sealed into one atom.
    pub const MAX_TERMS: usize = 200;
    pub const MAX_BITS: usize = 4096;
    /// The highest power of a sum that is multiplied out.
    pub const MAX_EXPANDED_POWER: i32 = 24;
    /// Whole numbers are split into primes up to this, and one cofactor.
    pub const LARGEST_TRIAL_DIVISOR: u32 = 200;
    /// How many denominators are cleared to see whether a form is zero.
    pub const MAX_DENOMINATORS: usize = 8;
}

/// `symbolic/basis.rs`
pub(crate) mod symbolic_basis {
    /// Past this many operations on terms it eliminates no more, and so finds fewer combinations.
    pub const MAX_WORK: usize = 200_000;
}

/// `symbolic/mod.rs`
pub(crate) mod symbolic {
    /// Operations on terms, over all the evaluations with one table of atoms.
    pub const MAX_WORK: usize = 500_000;
    /// How many nodes can be passed over for the work of one.
    pub const NODES_PER_WORK: usize = 64;
}
