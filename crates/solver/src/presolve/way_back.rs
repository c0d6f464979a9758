//! What the rewrites leave behind, by which the solver's numbers are taken back to the model's.

use qmod_interval::Interval;
use qmod_model::NodeId;

use crate::terms::Scaling;

/// A variable that the solver takes to be zero, and the expression in the others that it really is.
#[derive(Clone, Debug)]
pub(crate) struct Eliminated {
    pub variable: usize,
    pub value: NodeId,
    pub domain: Interval,
}

#[derive(Clone)]
pub struct WayBack {
    /// Every box and objective value of the solver is in these units. They are undone first.
    pub(crate) scaling: Scaling,
    pub(crate) eliminated: Vec<Eliminated>,
}

impl WayBack {
    pub(super) fn none(variable_count: usize) -> Self {
        Self { scaling: Scaling::identity(variable_count), eliminated: Vec::new() }
    }

    /// Quickly: an eliminated variable shows as its domain.
    pub fn bounds(&self, bounds: &[Interval]) -> Vec<Interval> {
        let mut bounds = self.scaling.apply_outward(bounds);
        for eliminated in &self.eliminated {
            bounds[eliminated.variable] = eliminated.domain;
        }
        bounds
    }
}
