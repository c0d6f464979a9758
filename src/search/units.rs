//! Takes a search's state from one set of units to another. That is exact, but for bounds that
//! overflow or underflow: their box grows, and gives up the claims that it might no longer keep.

use super::outcome::{Kind, Reason};
use super::state::{Finding, State};
use crate::interval::boxes;
use crate::presolve::Scaling;

impl State {
    pub fn scaled(mut self, scaling: &Scaling) -> Self {
        if scaling.is_identity() {
            return self;
        }
        for node in &mut self.pending {
            node.bounds = scaling.apply_outward(&node.bounds);
            node.lower_bound = scaling.objective.apply_down(node.lower_bound);
        }
        for finding in &mut self.findings {
            scale(finding, scaling);
        }
        if let Some(best) = &mut self.incumbent {
            best.bounds = scaling.apply_outward(&best.bounds);
            best.objective = scaling.objective.apply_outward(best.objective);
        }
        self
    }
}

fn scale(finding: &mut Finding, scaling: &Scaling) {
    let grown = scaling.apply_outward(&finding.bounds);
    let uniqueness_box = finding.uniqueness_box.as_ref().map(|outer| scaling.apply_inward(outer));
    finding.uniqueness_box = uniqueness_box.filter(|outer| boxes::is_inside(&grown, outer));
    if finding.uniqueness_box.is_none() && grown != scaling.apply_inward(&finding.bounds) {
        (finding.kind, finding.reason) = match finding.kind {
            Kind::Unique => (Kind::Exists, Some(Reason::Overflow)),
            Kind::Inner => (Kind::Exists, None),
            Kind::Boundary => (Kind::Unknown, finding.reason),
            kind => (kind, finding.reason),
        };
    }
    finding.bounds = grown;
    finding.lower_bound = scaling.objective.apply_down(finding.lower_bound);
}
