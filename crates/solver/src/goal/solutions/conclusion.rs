//! The boxes that are reported for a system: one for each root, and one for each undecided cluster.

use qmod_interval::boxes;
use qmod_model::answer::{Kind, Reason, Status};
use qmod_model::limits::Limits;

use super::{AllSolutions, distinct};
use crate::goal::MAX_EXAMINED;
use crate::postsolve::Clustering;
use crate::prove::{Prover, has_steady_jacobian};
use crate::search::{Finding, Plan};
use crate::tuning::goal::solutions_conclusion::*;

impl AllSolutions {
    pub(super) fn merge(
        &self,
        plan: Option<&Plan>,
        mut findings: Vec<Finding>,
        status: Status,
        limits: &Limits,
    ) -> Vec<Finding> {
        if status == Status::Complete {
            self.horizons.give_up_strays(&mut findings);
        }
        let mut prover = plan.map(|plan| Prover::new(&plan.system, limits));
        let (roots, mut rest): (Vec<_>, Vec<_>) =
            findings.into_iter().partition(|finding| finding.uniqueness_box.is_some());
        let mut roots = distinct::distinct(roots, prover.as_mut(), limits);
        let Some((plan, prover)) = plan.zip(prover) else { return [roots, rest].concat() };
        let examine = |undecided: &mut dyn Iterator<Item = &mut Finding>| {
            for finding in undecided.take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
                distinct::try_simplest_point(&prover, finding);
            }
        };
        self.horizons.gather(&mut rest);
        let is_far = |found: &mut Finding| {
            found.reason == Some(Reason::Unbounded) && self.horizons.is_undecided_and_far(found)
        };
        let far: Vec<_> = rest.extract_if(.., is_far).collect();
        let is_point = |found: &Finding, kind| found.kind == kind && boxes::is_point(&found.bounds);
        if plan.system.is_underdetermined() {
            examine(&mut rest.iter_mut().filter(|found| is_point(found, Kind::Unknown)));
            return [roots, rest, far].into_iter().flatten().collect();
        }

        let (mut undecided, decided): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|finding| finding.kind == Kind::Unknown);
        if undecided.len() * roots.len() <= MAX_PAIRS {
            undecided
                .retain(|finding| !roots.iter().any(|root| distinct::is_covered_by(finding, root)));
        }
        let clustering = Clustering {
            plan,
            expects_smears: true,
            precisions_of_a_point: PRECISIONS_OF_A_POINT,
            joins_poles: self.may_coarsen,
        };
        let mut clusters = clustering.merge(undecided, status, limits);
        examine(&mut clusters.iter_mut());
        for cluster in clusters.iter_mut().take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
            if cluster.reason == Some(Reason::MultipleRoot)
                && has_steady_jacobian(&plan.system, &cluster.bounds, limits)
            {
                cluster.reason = Some(Reason::Noise);
            }
        }
        for point in clusters.extract_if(.., |found| is_point(found, Kind::Exists)) {
            distinct::add_point(&mut roots, point.bounds, point.reason);
        }
        [roots, clusters, decided, far].into_iter().flatten().collect()
    }
}
