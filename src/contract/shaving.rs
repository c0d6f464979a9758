//! Shaving with constructive disjunction (3BCID, Trombettoni and Chabert).
//!
//! A variable's domain is cut into slices, and each is propagated alone. The box becomes the hull
//! of what survives, so other variables narrow too.

use super::Contractor;
use crate::eval::{Domains, Infeasible, Pruned, Slot};
use crate::interval::Interval;

#[derive(Clone, Default)]
pub(crate) struct Shaving {
    /// The variable at which the next call starts.
    next: Slot,
    /// The variables that every surviving slice narrowed, with the hull of their domains.
    common: Vec<(Slot, Interval)>,
    has_survivor: bool,
}

impl Shaving {
    /// Whether the slice survives; if so it joins the hull.
    fn try_slice(&mut self, domains: &mut Domains, variable: Slot, slice: Interval) -> bool {
        domains.checkpoint();
        let budget = (knob!(SBUDGET, 10.0) as u64 * domains.pass_cost()).min(knob!(SMAX, 50_000.0) as u64);
        let survives = domains.narrow(variable, slice).and_then(|()| domains.propagate_within(budget)).is_ok();
        if survives && self.has_survivor {
            self.common.iter_mut().for_each(|(slot, hull)| *hull = hull.hull(domains.value(*slot)));
        } else if survives {
            self.common.extend(domains.changed_variables().map(|slot| (slot, domains.value(slot))));
            self.common.sort_unstable_by_key(|entry| entry.0);
            self.common.dedup_by_key(|entry| entry.0);
        }
        self.has_survivor |= survives;
        domains.rollback();
        survives
    }

    fn shave(&mut self, domains: &mut Domains, variable: Slot) -> Pruned {
        let domain = domains.value(variable);
        if !(domain.width() > 1e-12 * domain.magnitude() && domain.width().is_finite()) {
            return Ok(());
        }
        let count = knob!(SLICES, 4.0) as usize;
        // The cuts never decrease and include both bounds, so the slices cover the domain.
        let cut = |index: usize| match index {
            _ if index == count => domain.hi,
            _ => (domain.lo + domain.width() * (index as f64 / count as f64)).min(domain.hi),
        };
        self.common.clear();
        self.has_survivor = false;
        let mut survives = |from, to| self.try_slice(domains, variable, Interval::new(cut(from), cut(to)));
        let first = (0..count).find(|&index| survives(index, index + 1)).ok_or(Infeasible)?;
        if let Some(last) = (first + 1..count).rfind(|&index| survives(index, index + 1))
            && last > first + 1
        {
            survives(first + 1, last);
        }
        for &(slot, hull) in &self.common {
            domains.learn(slot, hull)?;
        }
        domains.propagate()
    }
}

impl Contractor for Shaving {
    fn contract(&mut self, domains: &mut Domains) -> Pruned {
        domains.propagate()?;
        let count = domains.bounds().len();
        for _ in 0..count {
            self.next = (self.next + 1) % count;
            self.shave(domains, self.next)?;
        }
        Ok(())
    }
}
