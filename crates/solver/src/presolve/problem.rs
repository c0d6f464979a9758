//! The model while it is rewritten, and once it is final.
//!
//! A [`Draft`] can be replaced but holds no facts. A [`Problem`] holds facts but cannot be changed.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::OnceLock;

use qmod_model::Model;
use qmod_model::limits::{Limits, Stop};

use super::way_back::Eliminated;
use super::{Strictness, WayBack};
use crate::terms::{Normalized, Scaling};

/// A new form of the model, with what it takes to get back. A new model has all the old one's variables
/// and nodes, since the values of eliminated variables are worked out in the last graph.
pub(super) enum Rewritten {
    SameVariables(Model),
    /// In the new model these variables are fixed at zero.
    Without(Model, Vec<Eliminated>),
    /// In place of any units so far, and measured in the model's own.
    InUnits(Scaling),
}

pub(super) struct Draft<'m> {
    model: Cow<'m, Model>,
    way_back: WayBack,
    normalized: OnceCell<Normalized>,
}

impl<'m> Draft<'m> {
    pub fn new(model: &'m Model) -> Self {
        let way_back = WayBack::none(model.variables.len());
        Self { model: Cow::Borrowed(model), way_back, normalized: OnceCell::new() }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn normalized(&self, limits: &Limits) -> Result<&Normalized, Stop> {
        match self.normalized.get() {
            Some(normalized) => Ok(normalized),
            None => Normalized::new(&self.model, &self.way_back.scaling, limits)
                .map(|normalized| self.normalized.get_or_init(|| normalized)),
        }
    }

    pub fn replaced_by(self, rewritten: Rewritten) -> Self {
        let Self { mut model, mut way_back, .. } = self;
        match rewritten {
            Rewritten::SameVariables(new) => model = Cow::Owned(new),
            Rewritten::Without(new, eliminated) => {
                model = Cow::Owned(new);
                way_back.eliminated.extend(eliminated);
            }
            Rewritten::InUnits(scaling) => way_back.scaling = scaling,
        }
        Self { model, way_back, normalized: OnceCell::new() }
    }

    pub fn finish(self, limits: &Limits) -> Result<(Problem<'m>, Normalized), Stop> {
        let Self { model, way_back, normalized } = self;
        let normalized = normalized
            .into_inner()
            .map_or_else(|| Normalized::new(&model, &way_back.scaling, limits), Ok)?;
        let (implied, strictness) = Default::default();
        Ok((Problem { model, way_back, implied, strictness }, normalized))
    }
}

/// The model that the solver solves, and what is known of its constraints however they are spelt.
pub(crate) struct Problem<'m> {
    model: Cow<'m, Model>,
    way_back: WayBack,
    implied: OnceLock<Vec<bool>>,
    strictness: OnceLock<Strictness>,
}

impl Problem<'_> {
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn way_back(&self) -> &WayBack {
        &self.way_back
    }

    /// Whether a constraint is known to hold wherever it is defined and the other equations hold.
    pub fn is_implied(&self, constraint: usize) -> bool {
        self.implied.get().is_some_and(|implied| implied[constraint])
    }

    /// Only the first list counts: two could make equations rest on each other.
    pub(super) fn mark_implied(&self, implied: Vec<bool>) {
        self.implied.get_or_init(|| implied);
    }

    /// It is worked out when first asked for.
    pub fn strictness(&self, limits: &Limits) -> &Strictness {
        self.strictness.get_or_init(|| Strictness::of(&self.model, limits))
    }
}
