//! The enclosure and the boxes that are reported for `minimize` and `maximize`.

use qmod_interval::boxes;
use qmod_model::answer::{Kind, Status};
use qmod_model::limits::Limits;

use super::Optimum;
use super::unbounded::looks_unbounded;
use crate::goal::MAX_EXAMINED;
use crate::postsolve::Clustering;
use crate::primal::{Heuristics, Start};
use crate::prove::{FeasiblePoint, Prover};
use crate::search::{Conclusion, Finding, Goal, Incumbent, Plan, State};
use crate::tuning::goal::optimum_conclusion::*;

impl Optimum {
    /// Drops the boxes that the incumbent rules out, encloses the optimum, and says what that means.
    pub(super) fn enclose(
        &self,
        plan: Option<&Plan>,
        state: &mut State,
        status: Status,
    ) -> Conclusion {
        let cutoff = self
            .gap
            .cutoff(state.incumbent.as_ref().map_or(f64::INFINITY, |best| best.objective.hi));
        state.findings.retain(|finding| finding.lower_bound <= cutoff);
        state.pending.retain(|node| node.lower_bound <= cutoff);
        let (lower_bound, best) = (state.lower_bound(), state.incumbent.as_ref());
        let objective = self.optimum(lower_bound, best);
        if status != Status::Complete || objective.is_none_or(|optimum| self.gap.is_met_by(optimum))
        {
            return Conclusion { status, objective };
        }
        // Beside a pole the objective has no bound either, though doubles cannot follow it far.
        let is_unbounded = lower_bound == f64::NEG_INFINITY
            && plan.zip(best).is_some_and(|(plan, best)| looks_unbounded(plan, best));
        Conclusion {
            status: if is_unbounded { Status::Unbounded } else { Status::Undecided },
            objective,
        }
    }

    pub(super) fn report_optimisers(
        &self,
        plan: Option<&Plan>,
        state: &mut State,
        status: Status,
        limits: &Limits,
    ) {
        let State { findings, incumbent, .. } = state;
        if let Some(plan) = plan {
            let clustering = Clustering {
                plan,
                expects_smears: false,
                precisions_of_a_point: PRECISIONS_OF_A_POINT,
                joins_poles: false,
            };
            *findings = clustering.merge(std::mem::take(findings), status, limits);
            match incumbent {
                Some(best) if self.gap.keeps_all_optima => {
                    let is_best_reported = self.find_witnesses(&clustering, findings, best, limits);
                    if is_best_reported {
                        return;
                    }
                }
                Some(_) if status == Status::Complete => findings.clear(),
                _ => {}
            }
        }
        findings.extend(
            incumbent.iter().map(|best| Finding::new(Kind::Exists, best.bounds.clone(), None)),
        );
    }

    /// Proves a point within the gap in each cluster that it can. Returns whether `best` is among them.
    fn find_witnesses(
        &self,
        clustering: &Clustering,
        clusters: &mut [Finding],
        best: &Incumbent,
        limits: &Limits,
    ) -> bool {
        let Plan { system, relaxations, .. } = clustering.plan;
        let mut prover = Prover::new(system, limits);
        let mut heuristics = Heuristics::new(self.heuristics, system, self.gap.size);
        let mut is_best_reported = false;
        for cluster in clusters.iter_mut().take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
            let reach = clustering.with_reach(&cluster.bounds, 0.0);
            let witness = if boxes::overlap(&reach, &best.bounds) {
                is_best_reported = true;
                Some(FeasiblePoint { bounds: best.bounds.clone(), objective: best.objective.hi })
            } else {
                let start = Start::new(&cluster.bounds, boxes::midpoint(&cluster.bounds));
                heuristics.find(&Start { fit: relaxations.fit.as_ref(), ..start }, &mut prover)
            };
            let is_good = |found: &FeasiblePoint| {
                self.gap.below(found.objective) <= best.objective.hi
                    && boxes::overlap(&reach, &found.bounds)
            };
            if let Some(witness) = witness.filter(is_good) {
                boxes::hull_into(&mut cluster.bounds, &witness.bounds);
                (cluster.kind, cluster.reason) = (Kind::Exists, None);
            }
        }
        is_best_reported
    }
}
