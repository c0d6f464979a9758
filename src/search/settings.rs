//! What a caller may choose about a search.

use std::num::NonZeroUsize;
use std::time::Duration;

/// How to search. Start from [`Settings::default`] and set the fields that matter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// A box is at most this times `max(1, least magnitude)` wide. By default 1e-8, and coarser
    /// when there are fewer equations than variables; [`Outcome`](super::Outcome) says which.
    pub precision: Option<f64>,
    /// The objective's enclosure is at most this times `max(1, least magnitude)` wide.
    /// By default 1e-6.
    pub gap: Option<f64>,
    /// Enclose every global optimiser, not just one.
    pub all_optima: bool,
    /// Stop at the first proved solution.
    pub first: bool,
    /// Stop after this long.
    pub time_limit: Option<Duration>,
    /// Stop after finding this many boxes. By default 250,000, and fewer for large models.
    pub max_boxes: Option<usize>,
    /// By default, one for each core.
    pub threads: Option<NonZeroUsize>,
    /// How boxes are narrowed between splits.
    pub filter: Filter,
    /// How Quad factorises a product into pairs.
    pub quadrify: Quadrify,
    /// The simplex behind Quad.
    pub lp: LpBackend,
}

/// How boxes are narrowed between splits. All but `Auto` are the solvers of Lebbah et al. (2005).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Whatever prunes this model most for its cost.
    #[default]
    Auto,
    /// Hull (2B) consistency.
    Hull,
    /// Box consistency.
    Box,
    /// Box consistency, then a linear program in which nonlinear terms are only bounded.
    BoxSimplex,
    /// Box consistency, then Quad.
    BoxQuad,
    /// Quad alone.
    Quad,
}

/// How Quad factorises a product into pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quadrify {
    /// In the middle, for balanced degrees.
    #[default]
    Mid,
    /// One factor at a time ("recursive arithmetic intervals").
    Rai,
}

/// The simplex behind Quad. Each only suggests multipliers, which are then checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LpBackend {
    /// A dense simplex for small programs, and a sparse one for large.
    #[default]
    Builtin,
    /// The `microlp` crate: much slower, and independent.
    Minilp,
    /// The sparse simplex, whatever the size.
    Sparse,
}
