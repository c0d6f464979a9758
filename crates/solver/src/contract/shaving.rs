//! Shaving with constructive disjunction (3BCID, Trombettoni and Chabert, 2007).
//!
//! A variable's domain is cut into slices, and each is propagated alone. The box becomes the hull
//! of what survives, so other variables narrow too. A variable that gains nothing rests a while.

use qmod_interval::{Infeasible, Interval, Pruned};

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::{Domains, Slot};
use crate::tuning::contract::shaving::*;

pub(crate) static SHAVING: Stage =
    Stage { name: "shaving", build: |_| Some(Box::new(Shaving::default())) };

/// Only the sum that the constraints share, which is no variable and so is never split.
pub(crate) static SUM_SHAVING: Stage = Stage { name: "shaving", build: build_for_sum };

fn build_for_sum<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let records = vec![Record::default(); parts.system.tape.variable_count];
    let shaving = Shaving { records, ..Shaving::default() };
    Some(Box::new(SumShaving { sum: parts.system.shared_sum?, shaving }))
}

struct SumShaving {
    sum: Slot,
    shaving: Shaving,
}

impl Contractor for SumShaving {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        domains.propagate()?;
        for _ in 0..MAX_TURNS {
            let before = domains.value(self.sum);
            self.shaving.shave(domains, self.sum)?;
            if narrowing(before, domains.value(self.sum)) < REPEATING_GAIN {
                break;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
struct Record {
    /// Turns to sit out, and how many it sat out the last time.
    rest: usize,
    last_rest: usize,
}

#[derive(Clone, Default)]
struct Shaving {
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
        let budget = TRIAL_PASSES * domains.pass_work();
        let survives =
            domains.narrow(variable, slice).and_then(|()| domains.propagate_within(budget)).is_ok();
        if survives && std::mem::replace(&mut self.has_survivor, true) {
            for (slot, hull) in &mut self.common {
                *hull = hull.hull(domains.value(*slot));
            }
        } else if survives {
            self.common.clear();
            let term = (variable >= self.records.len()).then_some(variable);
            let changed = domains.changed_variables().chain(term);
            self.common.extend(changed.map(|slot| (slot, domains.value(slot))));
        }
        domains.rollback();
        survives
    }

    /// Returns the sum of the shares by which the variables narrowed.
    fn shave(&mut self, domains: &mut Domains, variable: Slot) -> Result<f64, Infeasible> {
        let domain = domains.value(variable);
        if !(domain.width() > LEAST_WIDTH * domain.magnitude() && domain.width().is_finite()) {
            return Ok(0.0);
        }
        let count = if self.records.len() > LARGE { SLICES_WHEN_LARGE } else { SLICES };
        self.has_survivor = false;
        let mut survives =
            |from, to| self.try_slice(domains, variable, domain.slices(from, to, count));
        let first = (0..count).find(|&index| survives(index, index + 1)).ok_or(Infeasible)?;
        if let Some(last) = (first + 1..count).rfind(|&index| survives(index, index + 1))
            && last > first + 1
        {
            survives(first + 1, last);
        }
        let mut gained = 0.0;
        for &(slot, hull) in &self.common {
            let share = narrowing(domains.value(slot), hull);
            if let Some(record) = self.records.get_mut(slot).filter(|_| share > WAKING_GAIN) {
                record.rest = 0;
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
        while gained > AVALANCHE_GAIN + AVALANCHE_GAIN_EACH * count as f64
            && domains.meter.work() < limit
        {
            if count > LARGE && self.champion.is_none_or(|_| gained > CHAMPION_GAIN * count as f64)
            {
                self.champion = Some(variable);
            }
            gained = self.shave(domains, variable)?;
        }
        let rest = if is_useful { 0 } else { (2 * last_rest + 1).min(count / VARIABLES_PER_REST) };
        self.records[variable] = Record { rest, last_rest: rest };
        Ok(is_useful)
    }
}

impl Contractor for Shaving {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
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
            if !has_gained || FEW_SHAVED * shaved > count {
                return Ok(());
            }
        }
    }
}
