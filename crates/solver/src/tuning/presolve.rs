//! For the folder `presolve/`.

/// `presolve/convex_quadratic.rs`
pub(crate) mod convex_quadratic {
    pub const MAX_SIZE: usize = 150;
    /// With a unit diagonal, a pivot below this is zero, and a form that misses by more is not convex.
    pub const NEGLIGIBLE: f64 = 1e-11;
    pub const BISECTIONS: usize = 12;
    /// The share of the least eigenvalue that stays on the diagonal. There it bounds each atom by itself,
    /// and an integer's square has better cuts than tangents.
    pub const DIAGONAL_SHARE: f64 = 0.5;
    pub const DIAGONAL_SHARE_OF_INTEGERS: f64 = 0.999;
}

/// `presolve/definitions.rs`
pub(crate) mod definitions {
    /// Definitions that rest on one another more deeply are the steps of a recurrence.
    pub const MAX_DEPTH: usize = 8;
    /// A domain that reaches this far both ways says nothing that a relaxation would miss.
    pub const LOOSE_BOUND: f64 = 1e6;
    /// A longer sum is better left a variable: every row that uses it would take all its parts.
    pub const MAX_PARTS: usize = 24;
}

/// `presolve/difference_form.rs`
pub(crate) mod difference_form {
    /// Balances with more neighbours than this are dense rows, not stencils.
    pub const MAX_NEIGHBOURS: usize = 8;
}

/// `presolve/elimination.rs`
pub(crate) mod elimination {
    /// A variable that is taken out may leave another in just one constraint.
    pub const MAX_ROUNDS: usize = 4;
}

/// `presolve/equilibrate.rs`
pub(crate) mod equilibrate {
    /// A larger model keeps its own units.
    pub const MAX_TERMS: usize = 100_000;
    /// A size within this many doublings of 1 counts as 1: the model's own units are then good enough.
    pub const TOLERATED_DOUBLINGS: f64 = 8.0;
    /// Beside a part of a sum, what the argument of a function weighs for being of size 1, and its value.
    pub const ARGUMENT_WEIGHT: f64 = 0.5;
    pub const EXPONENTIAL_WEIGHT: f64 = 0.05;
    /// A domain within this many doublings gives the size away. Other bounds are often mere guesses.
    pub const TIGHT_DOUBLINGS: f64 = 7.0;
    pub const TIGHT_DOMAIN_WEIGHT: f64 = 4.0;
    pub const BOUND_WEIGHT: f64 = 0.01;
    /// A wish that is missed by this many doublings loses half its weight in the next round.
    pub const OUTLIER_DOUBLINGS: f64 = 4.0;
    pub const ROUNDS: usize = 4;
    /// A size that leaves its domain by this many doublings is tied to the bound that it passed.
    pub const TRESPASS_DOUBLINGS: f64 = 2.0;
    /// Conjugate gradients stop at this mean square step, or after reading this many entries.
    pub const CONVERGED: f64 = 1e-6;
    pub const MAX_ENTRIES_READ: usize = 3_000_000;
    /// A product of more unknown sizes gets a size of its own, which keeps the rows short.
    pub const LONGEST_PRODUCT: usize = 8;
}

/// `presolve/expand.rs`
pub(crate) mod expand {
    /// The most terms that one product may expand to, for a relaxation and for recentring.
    pub const MAX_PRODUCT_TERMS: usize = 64;
    pub const MAX_SHIFTED_TERMS: usize = 1000;
    /// The most terms that a sum may take over from the sums inside it.
    pub const MAX_NESTED_TERMS: usize = 1000;
    /// The total number of terms after which nothing more is expanded.
    pub const BUDGET: usize = 200_000;
    /// The same for work, which long coefficients run up first.
    pub const MAX_WORK: u64 = 300_000_000;
}

/// `presolve/nested_forms.rs`
pub(crate) mod nested_forms {
    /// A domain that reaches beyond this counts as unbounded.
    pub const FAR_OUT: f64 = 1e30;
}

/// `presolve/presolved.rs`
pub(crate) mod presolved {
    /// Past this many terms nothing is deduced: it would not pay for itself.
    pub const MAX_TERMS_TO_EXPAND: usize = 20_000;
}

/// `presolve/pythagorean.rs`
pub(crate) mod pythagorean {
    /// Rewriting stops when a polynomial has grown by this factor.
    pub const MAX_GROWTH: usize = 4;
}

/// `presolve/reduce.rs`
pub(crate) mod reduce {
    pub const MAX_EQUATIONS: usize = 200;
    pub const MAX_MULTIPLES: usize = 150;
    /// Operations on monomials and matrix entries, over the whole model.
    pub const BUDGET: usize = 1_000_000;
}

/// `presolve/shapes.rs`
pub(crate) mod shapes {
    /// A signomial nested more deeply has the rest for one of its bases.
    pub const MAX_DEPTH: usize = 8;
}

/// `presolve/shared_sum.rs`
pub(crate) mod shared_sum {
    pub const LEAST_PARTS: usize = 7;
    pub const LEAST_USERS: usize = 4;
    /// A constraint with a shared sum of more parts is only kept in the form that names the sum.
    pub const MAX_PARTS_WRITTEN_OUT: usize = 32;
    /// The work of flattening all the constraints.
    pub const BUDGET: u64 = 50_000_000;
}
