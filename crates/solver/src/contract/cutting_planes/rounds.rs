//! Rounds of cuts, which go on while they close enough of the gap.

use std::sync::Arc;

use qmod_interval::Pruned;

use super::CuttingPlanes;
use crate::contract::warm_start::{NamedCut, WarmStart};
use crate::eval::Domains;
use crate::tuning::contract::rounds::*;

impl CuttingPlanes<'_> {
    pub(super) fn cut_in_rounds(
        &mut self,
        domains: &mut Domains,
        warm_start: &mut WarmStart,
    ) -> Pruned {
        // Where the gap is due to what is not convex, tangents are in vain box after box.
        if self.integers.is_empty() && !warm_start.is_root && self.pause.is_on() {
            return Ok(());
        }
        let is_first = warm_start.is_root && warm_start.rounds == 0 && !self.is_whole();
        let mut implications = if is_first { self.probe(domains)? } else { Vec::new() };
        let (Some(first), cutoff) = (self.cost(), self.cutoff(domains)) else { return Ok(()) };
        let (mut found, mut stalls, mut has_paid) = (Vec::new(), 0, false);
        for _ in 0..if warm_start.is_root { MAX_ROUNDS_AT_ROOT } else { MAX_ROUNDS } {
            let (cost, rows, is_whole) =
                (self.cost().unwrap_or(first), self.quad.program.row_count(), self.is_whole());
            let values = std::mem::take(&mut self.values);
            self.add_tangents(
                &values,
                domains,
                Some(if is_whole { FINE_TOLERANCE } else { COARSE_TOLERANCE }),
            );
            self.values = values;
            found.extend(implications.extract_if(.., |named| self.is_violated(named)));
            for named in warm_start.pool.iter().chain(&found) {
                if self.is_violated(named) {
                    self.add(named.clone());
                }
            }
            if warm_start.is_root && !is_whole && warm_start.rounds < ROUNDS_OF_INTEGER_CUTS {
                warm_start.rounds += 1;
                found.extend(self.add_integer_cuts(domains));
            }
            if self.quad.program.row_count() == rows || domains.meter.limits().is_reached() {
                break;
            }
            self.solve(domains).inspect_err(|_| self.pause.record(true, LONGEST_PAUSE))?;
            let now = self.cost().unwrap_or(cost);
            let enough = match warm_start.is_root {
                true => {
                    (GAIN_SHARE_AT_ROOT * (now - first)).min(GAP_SHARE_AT_ROOT * (cutoff - cost))
                }
                false => GAP_SHARE * (cutoff - cost),
            };
            stalls = if now - cost > enough { 0 } else { stalls + 1 };
            has_paid |= stalls == 0;
            if stalls > u32::from(warm_start.is_root || is_whole) {
                break;
            }
        }
        self.pause.record(has_paid, LONGEST_PAUSE);
        if !found.is_empty() {
            warm_start.pool = warm_start.pool.iter().cloned().chain(found).collect();
        }
        Ok(())
    }

    fn is_violated(&mut self, named: &Arc<NamedCut>) -> bool {
        self.work += 5 + 2 * named.cut.len() as u64;
        named.cut.violation(&self.values, &self.quad.frame) > POOL_TOLERANCE
    }
}
