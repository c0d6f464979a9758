//! Reliability branching (Achterberg, Koch and Martin, 2005): a fractional integer is chosen by its
//! pseudocosts, and by trying both parts while those rest on too little.

use qmod_interval::Interval;
use qmod_linear::lp::Request;

use super::CuttingPlanes;
use crate::contract::Advice;
use crate::contract::quad::Quad;
use crate::contract::warm_start::{Branched, WarmStart};
use crate::eval::Domains;
use crate::tuning::contract::strong_branching::*;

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
        warm_start: &mut WarmStart,
    ) -> Option<Advice> {
        let (cost, cutoff) = (self.cost()?, self.cutoff(domains));
        let least = LEAST_GAIN * (cutoff - cost).min(cost.abs().max(1.0));
        let score = |[down, up]: [f64; 2]| down.max(least) * up.max(least);
        let is_open = |&column: &usize| {
            let Interval { lo, hi } = domains.value(self.slot(column));
            lo < self.values[column] && self.values[column] < hi
        };
        let estimate = |column: usize| Candidate {
            column,
            score: score(self.pseudocosts.expected_gains(column, self.values[column])),
            lower_bounds: [f64::NEG_INFINITY; 2],
        };
        let mut candidates: Vec<_> = self.fractional().filter(is_open).map(estimate).collect();
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let (mut best, mut patience, has_choice) =
            (None::<Candidate>, LOOKAHEAD, candidates.len() > 1);
        for mut candidate in candidates {
            let column = candidate.column;
            if has_choice
                && self.pseudocosts.experience(column) < RELIABLE
                && !domains.meter.limits().is_reached()
            {
                let branched = Branched { column, value: self.values[column], cost };
                candidate.lower_bounds = self.try_parts(branched, domains);
                for (side, bound) in candidate.lower_bounds.into_iter().enumerate() {
                    self.pseudocosts.learn(branched, side, bound.min(cutoff));
                }
                candidate.score = score(candidate.lower_bounds.map(|bound| bound - cost));
            }
            let is_decisive = candidate.score == f64::INFINITY;
            if best.as_ref().is_none_or(|best| candidate.score > best.score) {
                (best, patience) = (Some(candidate), LOOKAHEAD);
            }
            patience -= 1;
            if patience == 0 || is_decisive {
                break;
            }
        }
        let Candidate { column, lower_bounds, .. } = best?;
        let value = self.values[column];
        warm_start.branched = Some(Branched { column, value, cost });
        let prefers_upper = value - value.floor() > ROUNDS_UP_FROM;
        Some(Advice { variable: self.slot(column), point: value, lower_bounds, prefers_upper })
    }

    fn try_parts(
        &mut self,
        Branched { column, value, .. }: Branched,
        domains: &Domains,
    ) -> [f64; 2] {
        let Quad { frame, program, solver, .. } = &mut self.quad;
        let request = Request {
            objective: self.objective,
            cut_tolerance: CUT_TOLERANCE,
            limits: domains.meter.limits(),
        };
        let parts = [
            Interval::new(f64::NEG_INFINITY, value.floor()),
            Interval::new(value.ceil(), f64::INFINITY),
        ];
        parts.map(|part| {
            let part = frame.to_frame(column, part);
            match part
                .and_then(|part| solver.probe(program, request, (column, part), PIVOTS_PER_TRY))
            {
                Some(f64::INFINITY) => f64::INFINITY,
                bound => {
                    let t = Interval::point(bound.unwrap_or(-1.0).clamp(-1.0, 1.0));
                    frame
                        .to_model(request.objective.column, t)
                        .map_or(f64::NEG_INFINITY, |bound| bound.lo)
                }
            }
        })
    }
}
