//! What a caller may choose about a search.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::presolve::Scope;
use crate::relax::Lifting;
use crate::tuning::entry::settings::*;

/// How to search. `qmod::Settings` has the same fields, and says what each means.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub precision: Option<f64>,
    pub gap: Option<f64>,
    pub all_optima: bool,
    pub first: bool,
    pub time_limit: Option<Duration>,
    pub max_boxes: Option<usize>,
    pub threads: Option<NonZeroUsize>,
    pub filter: Filter,
    pub quadrify: Quadrify,
    pub lp: LpBackend,
}

impl Settings {
    pub(crate) fn scope(&self) -> Scope {
        if self.filter == Filter::Auto { Scope::Full } else { Scope::AsPublished }
    }

    /// `None` for a filter that needs no linear relaxation.
    pub(crate) fn lifting(&self) -> Option<Lifting> {
        match (self.filter, self.quadrify) {
            (Filter::Auto, _) => Some(Lifting::Rich),
            (Filter::Hull | Filter::Box, _) => None,
            (Filter::BoxSimplex, _) => Some(Lifting::NamesOnly),
            (Filter::BoxQuad | Filter::Quad, Quadrify::Mid) => Some(Lifting::Middle),
            (Filter::BoxQuad | Filter::Quad, Quadrify::Rai) => Some(Lifting::LastFactor),
        }
    }

    /// `None` if the solver is to choose. The same goes for the gap.
    pub(crate) fn chosen_precision(&self) -> Option<f64> {
        self.precision.filter(|precision| *precision >= 0.0)
    }

    pub(crate) fn chosen_gap(&self) -> Option<f64> {
        self.gap.filter(|gap| *gap >= 0.0)
    }

    pub(crate) fn gap_size(&self) -> f64 {
        self.chosen_gap().unwrap_or(DEFAULT_GAP).min(LARGEST_GAP)
    }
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
