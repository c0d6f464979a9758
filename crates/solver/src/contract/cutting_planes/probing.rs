//! Probing (Savelsbergh, 1994): each binary variable is given either value, and that is propagated.
//! What follows from both narrows the box. A bound that depends on the value gives a cut.

use std::sync::Arc;

use qmod_interval::{Infeasible, Interval};

use super::CuttingPlanes;
use crate::contract::warm_start::NamedCut;
use crate::eval::{Domains, Slot};
use crate::relax::Row;
use crate::tuning::contract::probing::*;

impl CuttingPlanes<'_> {
    /// Those that are fractional go first.
    pub(super) fn probe(
        &mut self,
        domains: &mut Domains,
    ) -> Result<Vec<Arc<NamedCut>>, Infeasible> {
        let mut columns = self.integers.clone();
        columns.sort_by_key(|&column| !self.is_fractional(column));
        let (end, mut cuts) = (domains.meter.work() + MAX_PASSES * domains.pass_work(), Vec::new());
        domains.propagate()?;
        for column in columns {
            let (slot, domain) = (self.slot(column), domains.value(self.slot(column)));
            if domain.width() != 1.0 || domains.meter.work() > end || domains.meter.is_stopped() {
                continue;
            }
            let (low, high) =
                match [domain.lo, domain.hi].map(|value| self.assume(slot, value, domains)) {
                    [Some(low), Some(high)] => (low, high),
                    [low, _] => {
                        domains.narrow(
                            slot,
                            Interval::point(if low.is_some() { domain.lo } else { domain.hi }),
                        )?;
                        domains.propagate()?;
                        continue;
                    }
                };
            for (other, (&low, &high)) in
                low.iter().zip(&high).enumerate().filter(|entry| entry.0 != column)
            {
                domains.learn(self.slot(other), low.hull(high))?;
                if cuts.len() < CUTS_PER_COLUMN * self.cutting.columns.len()
                    && other != self.objective.column
                {
                    let rows = implications((column, domain.lo), other, low, high);
                    let found: Vec<_> =
                        rows.filter_map(|row| self.cutting.columns.cut(&row, domains)).collect();
                    cuts.extend(found.into_iter().map(|cut| self.name(cut)));
                }
            }
            domains.propagate()?;
        }
        Ok(cuts)
    }

    /// The atoms' domains where a variable has a value; `None` if it cannot.
    fn assume(&self, slot: Slot, value: f64, domains: &mut Domains) -> Option<Vec<Interval>> {
        let (atoms, budget) = (&self.quad.relaxation.atoms, TRIAL_PASSES * domains.pass_work());
        domains.checkpoint();
        let outcome = domains
            .narrow(slot, Interval::point(value))
            .and_then(|()| domains.propagate_within(budget));
        let values = outcome.ok().map(|()| atoms.iter().map(|&slot| domains.value(slot)).collect());
        domains.rollback();
        domains.meter.add(4 * atoms.len() as u64);
        values
    }
}

/// For a column that is in `low` where the binary is at `first`, and in `high` where it is one more.
fn implications(
    (binary, first): (usize, f64),
    column: usize,
    low: Interval,
    high: Interval,
) -> impl Iterator<Item = Row> {
    let least = LEAST_DIFFERENCE * low.hull(high).width();
    let sides =
        [(low.lo, high.lo, Interval::NON_NEGATIVE), (low.hi, high.hi, Interval::NON_POSITIVE)];
    sides.into_iter().filter(move |(from, to, _)| (to - from).abs() > least).map(
        move |(from, to, side)| {
            let slope = Interval::point(to) - Interval::point(from);
            let range = Interval::point(from) - slope.scaled(first) + side;
            Row { entries: vec![(column, Interval::ONE), (binary, -slope)], range }
        },
    )
}
