//! Takes a search's state between the model's terms and the solver's, which has other units and
//! lacks the eliminated variables. A change of units is exact, but for bounds that overflow or
//! underflow: their box grows, and gives up the claims that it might no longer keep.

use std::time::Duration;

use qmod_interval::{Interval, boxes};
use qmod_model::Evaluation;
use qmod_model::answer::{Kind, Reason};
use qmod_model::limits::Limits;

use crate::presolve::WayBack;
use crate::search::{Finding, Plan, State};
use crate::terms::Scaling;
use crate::tuning::postsolve::way_back::*;

impl State {
    pub(crate) fn for_solver(mut self, plan: &Plan) -> Self {
        let WayBack { scaling, eliminated } = plan.system.problem.way_back();
        if !eliminated.is_empty() {
            for bounds in self.boxes() {
                for eliminated in eliminated {
                    bounds[eliminated.variable] = Interval::ZERO;
                }
            }
        }
        self.scaled(&scaling.inverse())
    }

    pub(crate) fn for_model(self, plan: &Plan) -> Self {
        let (system, WayBack { eliminated, .. }) = (&plan.system, plan.system.problem.way_back());
        let mut state = self.scaled(system.scaling());
        if eliminated.is_empty() {
            return state;
        }
        let roots = eliminated.iter().map(|eliminated| eliminated.value).collect();
        let mut evaluation = Evaluation::new(&system.model().graph, roots);
        let found = usize::from(state.incumbent.is_some()) + state.findings.len();
        let (brief, lenient) =
            (Limits::within(TIME_FOR_PENDING), plan.limits.with_grace(Duration::from_millis(500)));
        for (index, bounds) in state.boxes().enumerate() {
            let values = evaluation.over(bounds, if index < found { &lenient } else { &brief });
            for (index, eliminated) in eliminated.iter().enumerate() {
                let value = values.as_ref().map(|values| values[index].enclosure());
                let inside = value.ok().and_then(|x| x.intersect(eliminated.domain).non_empty());
                bounds[eliminated.variable] = inside.unwrap_or(eliminated.domain);
            }
        }
        state
    }

    /// The incumbent's, the findings' and the pending ones.
    fn boxes(&mut self) -> impl Iterator<Item = &mut Vec<Interval>> {
        let found = self.findings.iter_mut().map(|finding| &mut finding.bounds);
        let pending = self.pending.iter_mut().map(|node| &mut node.bounds);
        self.incumbent.iter_mut().map(|best| &mut best.bounds).chain(found).chain(pending)
    }

    pub(crate) fn scaled(mut self, scaling: &Scaling) -> Self {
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
