//! Shaving with constructive disjunction (3BCID, Trombettoni and Chabert).
//!
//! A variable's domain is cut into slices, and each is propagated alone. The box becomes the hull
//! of what survives, so other variables narrow too. A variable that gains nothing rests a while.

use super::Contractor;
use crate::eval::{Domains, Infeasible, Pruned, Slot};
use crate::interval::Interval;

/// One call does no more work than this; the next goes on where it stopped.
const MAX_WORK: u64 = 20_000_000;
/// A model with more variables than this is large.
const LARGE: usize = 40;
/// Shares of a domain's width: what makes a turn useful, and what ends a variable's rest.
const USEFUL_GAIN: f64 = 0.1;
const WAKING_GAIN: f64 = 0.3;
/// A slice's propagation may cost this many passes over the tape.
const TRIAL_PASSES: u64 = 10;

#[derive(Clone, Default)]
struct Record {
    /// Turns to sit out, and how many it sat out the last time.
    rest: usize,
    last_rest: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Shaving {
    records: Vec<Record>,
    /// The last variable that moved much of a large box alone, as the first of a chain does.
    champion: Option<Slot>,
    /// The variable at which the next call starts.
    next: Slot,
    /// The variables that every surviving slice narrowed, with the hull of their domains.
    common: Vec<(Slot, Interval)>,
    has_survivor: bool,
}

/// The share of the width that is gone.
fn narrowing(old: Interval, new: Interval) -> f64 {
    let gone = 1.0 - new.width() / old.width();
    if gone.is_nan() { 0.0 } else { gone }
}

impl Shaving {
    /// Whether the slice survives; if so it joins the hull.
    fn try_slice(&mut self, domains: &mut Domains, variable: Slot, slice: Interval) -> bool {
        domains.checkpoint();
        let budget = TRIAL_PASSES * domains.pass_cost();
        let survives =
            domains.narrow(variable, slice).and_then(|()| domains.propagate_within(budget)).is_ok();
        if survives && std::mem::replace(&mut self.has_survivor, true) {
            self.common.iter_mut().for_each(|(slot, hull)| *hull = hull.hull(domains.value(*slot)));
        } else if survives {
            self.common.clear();
            self.common.extend(domains.changed_variables().map(|slot| (slot, domains.value(slot))));
        }
        domains.rollback();
        survives
    }

    /// Returns the sum of the shares by which the variables narrowed.
    fn shave(&mut self, domains: &mut Domains, variable: Slot) -> Result<f64, Infeasible> {
        let domain = domains.value(variable);
        if !(domain.width() > 1e-12 * domain.magnitude() && domain.width().is_finite()) {
            return Ok(0.0);
        }
        // Finer slices cost more, and pay where a small gain can start an avalanche.
        let count = if self.records.len() > LARGE { 10 } else { 6 };
        // The cuts never decrease and include both bounds, so the slices cover the domain.
        let cut = |index: usize| match index {
            _ if index == count => domain.hi,
            _ => (domain.lo + domain.width() * (index as f64 / count as f64)).min(domain.hi),
        };
        self.has_survivor = false;
        let mut survives =
            |from, to| self.try_slice(domains, variable, Interval::new(cut(from), cut(to)));
        let first = (0..count).find(|&index| survives(index, index + 1)).ok_or(Infeasible)?;
        if let Some(last) = (first + 1..count).rfind(|&index| survives(index, index + 1))
            && last > first + 1
        {
            survives(first + 1, last);
        }
        let mut gained = 0.0;
        for &(slot, hull) in &self.common {
            let share = narrowing(domains.value(slot), hull);
            if share > WAKING_GAIN {
                self.records[slot].rest = 0;
            }
            gained += share;
            domains.learn(slot, hull)?;
        }
        domains.propagate()?;
        Ok(gained)
    }

    /// Shaves a variable, and returns whether that was of use.
    fn take_turn(
        &mut self,
        domains: &mut Domains,
        variable: Slot,
        limit: u64,
    ) -> Result<bool, Infeasible> {
        let count = self.records.len();
        // Taken first, so that the variable does not rest if this empties the box.
        let last_rest = std::mem::take(&mut self.records[variable].last_rest);
        let mut gained = self.shave(domains, variable)?;
        let is_useful = gained > USEFUL_GAIN;
        while gained > 2.0 + 0.02 * count as f64 && domains.meter.work() < limit {
            if count > LARGE && self.champion.is_none_or(|_| gained > 0.3 * count as f64) {
                self.champion = Some(variable);
            }
            gained = self.shave(domains, variable)?;
        }
        let rest = if is_useful { 0 } else { (2 * last_rest + 1).min(count / 3) };
        self.records[variable] = Record { rest, last_rest: rest };
        Ok(is_useful)
    }
}

impl Contractor for Shaving {
    fn contract(&mut self, domains: &mut Domains) -> Pruned {
        domains.propagate()?;
        let count = domains.bounds().len();
        self.records.resize(count, Record::default());
        let limit = domains.meter.work() + MAX_WORK;
        if let Some(champion) = self.champion {
            self.take_turn(domains, champion, limit)?;
        }
        loop {
            let (mut shaved, mut has_gained) = (0, false);
            for _ in 0..count {
                if domains.meter.work() > limit {
                    return Ok(());
                }
                self.next = (self.next + 1) % count;
                match self.records[self.next].rest.checked_sub(1) {
                    Some(rest) => self.records[self.next].rest = rest,
                    None => {
                        has_gained |= self.take_turn(domains, self.next, limit)?;
                        shaved += 1;
                    }
                }
            }
            domains.meter.add(count as u64);
            // When a few variables do all the gaining, another turn is nearly free.
            if !has_gained || 8 * shaved > count {
                return Ok(());
            }
        }
    }
}
