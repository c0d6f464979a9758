//! Reliability branching (Achterberg, Koch and Martin, 2005): a fractional integer is chosen by its
//! pseudocosts, and by trying both parts while those rest on too little.

use super::pseudocosts::Branched;
use super::{CuttingPlanes, Legacy, tune};
use crate::contract::Advice;
use crate::contract::quad::Quad;
use crate::eval::Domains;
use crate::interval::Interval;
use crate::lp::Request;

struct Candidate {
    column: usize,
    score: f64,
    /// Proved, for the lower part and the upper.
    lower_bounds: [f64; 2],
}

impl CuttingPlanes<'_> {
    pub(super) fn choose_integer(
        &mut self,
        domains: &Domains,
        legacy: &mut Legacy,
    ) -> Option<Advice> {
        let cost = self.cost()?;
        let cutoff = domains.value(self.slot(self.objective.column)).hi;
        let least = tune("least", 1e-6) * (cutoff - cost).min(cost.abs().max(1.0));
        let score = |[down, up]: [f64; 2]| down.max(least) * up.max(least);
        let is_open = |&column: &usize| {
            let Interval { lo, hi } = domains.value(self.slot(column));
            lo < self.values[column] && self.values[column] < hi
        };
        let estimate = |column: usize| Candidate {
            column,
            score: score(
                self.pseudocosts
                    .expected_gains(column, self.values[column])
                    .map(|gain| gain + tune("blame", 0.0) * self.gaps[self.slot(column)]),
            ),
            lower_bounds: [f64::NEG_INFINITY; 2],
        };
        let mut candidates: Vec<_> = self.fractional().filter(is_open).map(estimate).collect();
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let (mut best, mut patience) = (None::<Candidate>, tune("look", 8.0) as usize);
        let is_only = candidates.len() == 1;
        for mut candidate in candidates {
            let column = candidate.column;
            if !is_only
                && self.pseudocosts.experience(column) < tune("rel", 2.0)
                && !domains.meter.limits().is_reached()
            {
                let branched = Branched { column, value: self.values[column], cost };
                candidate.lower_bounds = self.try_parts(branched, domains);
                for (side, bound) in candidate.lower_bounds.into_iter().enumerate() {
                    self.pseudocosts.learn(branched, side, bound.min(cutoff));
                }
                candidate.score = score(candidate.lower_bounds.map(|bound| {
                    (bound - cost).max(0.0) + tune("blame", 0.0) * self.gaps[self.slot(column)]
                }));
            }
            if best.as_ref().is_none_or(|best| candidate.score > best.score) {
                (best, patience) = (Some(candidate), tune("look", 8.0) as usize);
            }
            patience -= 1;
            if patience == 0 || best.as_ref().is_some_and(|best| best.score == f64::INFINITY) {
                break;
            }
        }
        let Candidate { column, lower_bounds, score } = best?;
        let most = self.gaps.iter().fold(0.0, |most: f64, gap| most.max(*gap));
        if tune("kappa", 0.0) * most > score.sqrt() {
            return None;
        }
        let value = self.values[column];
        legacy.branched = Some(Branched { column, value, cost });
        let prefers_upper = value - value.floor() > tune("up", 0.4);
        Some(Advice { variable: self.slot(column), point: value, lower_bounds, prefers_upper })
    }

    fn try_parts(
        &mut self,
        Branched { column, value, .. }: Branched,
        domains: &Domains,
    ) -> [f64; 2] {
        let Quad { frame, program, solver, .. } = &mut self.quad;
        let (objective, limits) = (self.objective, domains.meter.limits());
        let request = Request { objective, cut_tolerance: tune("sbtol", 1e-3), limits };
        let parts = [
            Interval::new(f64::NEG_INFINITY, value.floor()),
            Interval::new(value.ceil(), f64::INFINITY),
        ];
        parts.map(|part| {
            let part = frame.from_model(column, part);
            match part.and_then(|part| {
                solver.probe(program, request, (column, part), tune("piv", 30.0) as usize)
            }) {
                Some(f64::INFINITY) => f64::INFINITY,
                bound => {
                    let t = Interval::point(bound.unwrap_or(-1.0).clamp(-1.0, 1.0));
                    frame.to_model(objective.column, t).map_or(f64::NEG_INFINITY, |bound| bound.lo)
                }
            }
        })
    }
}
