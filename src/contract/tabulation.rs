//! Bounds the objective by dynamic programming, once the search has worked for a share of its price.

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::{Infeasible, Pruned, Slot};
use crate::interval::Interval;
use crate::tabulate::Tabulation;

/// What costs less than this is done at once, and what costs more after one part in so many.
const CHEAP_WORK: u64 = 30_000_000;
const SHARE: u64 = 8;

pub(crate) static TABULATION: Stage = Stage { name: "tabulation", build };

struct Bound<'a> {
    tabulation: &'a Tabulation,
    objective: Slot,
    has_proposed: bool,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    Some(Box::new(Bound {
        tabulation: parts.tabulation?,
        objective: parts.system.tape.objective?,
        has_proposed: false,
    }))
}

impl Contractor for Bound<'_> {
    fn contract(&mut self, Workspace { domains, proposal, .. }: &mut Workspace) -> Pruned {
        let is_due = self.tabulation.expected_work() < CHEAP_WORK + SHARE * domains.meter.work();
        let Some(optimum) = is_due.then(|| self.tabulation.optimum(&mut domains.meter)).flatten()
        else {
            return Ok(());
        };
        if optimum.lower_bound == f64::INFINITY {
            return Err(Infeasible);
        }
        if !std::mem::replace(&mut self.has_proposed, true) {
            *proposal = Some(optimum.point.clone());
        }
        domains.narrow(self.objective, Interval::new(optimum.lower_bound, f64::INFINITY))
    }
}
