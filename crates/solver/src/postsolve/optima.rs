//! The boxes that are reported for `minimize` and `maximize`.

use qmod_interval::boxes;
use qmod_model::answer::{Kind, Status};
use qmod_model::limits::Limits;

use super::{MAX_EXAMINED, clusters};
use crate::primal::{Heuristics, Start};
use crate::prove::{FeasiblePoint, Prover};
use crate::search::{Config, Finding, Incumbent};

pub(super) fn proved(best: &Incumbent) -> Finding {
    Finding::new(Kind::Exists, best.bounds.clone(), None)
}

pub(super) fn optima(
    config: &Config,
    findings: Vec<Finding>,
    incumbent: Option<&Incumbent>,
    status: Status,
    limits: &Limits,
) -> Vec<Finding> {
    let mut clusters = clusters::merge(config, findings, status, limits);
    let Some(best) = incumbent else { return clusters };
    if config.gap.keeps_all_optima {
        if !find_witnesses(config, &mut clusters, best, limits) {
            clusters.push(proved(best));
        }
        return clusters;
    }
    if status == Status::Complete {
        clusters.clear();
    }
    clusters.push(proved(best));
    clusters
}

/// Proves a point within the gap in each cluster that it can. Returns whether `best` is among them.
fn find_witnesses(
    config: &Config,
    clusters: &mut [Finding],
    best: &Incumbent,
    limits: &Limits,
) -> bool {
    let mut prover = Prover::new(&config.system, limits);
    let mut heuristics = Heuristics::new(config.heuristics, &config.system, config.gap.size);
    let mut is_best_reported = false;
    for cluster in clusters.iter_mut().take(MAX_EXAMINED).take_while(|_| !limits.is_reached()) {
        let reach = clusters::with_reach(config, &cluster.bounds, 0.0);
        let witness = if boxes::overlap(&reach, &best.bounds) {
            is_best_reported = true;
            Some(FeasiblePoint { bounds: best.bounds.clone(), objective: best.objective.hi })
        } else {
            let start = Start::new(&cluster.bounds, boxes::midpoint(&cluster.bounds));
            heuristics.find(&Start { fit: config.fit.as_ref(), ..start }, &mut prover)
        };
        let is_good = |found: &FeasiblePoint| {
            config.gap.below(found.objective) <= best.objective.hi
                && boxes::overlap(&reach, &found.bounds)
        };
        if let Some(witness) = witness.filter(is_good) {
            boxes::hull_into(&mut cluster.bounds, &witness.bounds);
            (cluster.kind, cluster.reason) = (Kind::Exists, None);
        }
    }
    is_best_reported
}
