//! Bounds the objective by dynamic programming, once the search has worked for a share of its price.

use qmod_interval::{Infeasible, Interval, Pruned};

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::Slot;
use crate::relax::dynamic_programming::DynamicProgram;

/// What costs less than this is done at once, and what costs more after one part in so many.
const CHEAP_WORK: u64 = 30_000_000;
const SHARE: u64 = 8;

pub(crate) static DYNAMIC_PROGRAMMING: Stage = Stage { name: "dynamic programming", build };

struct Bound<'a> {
    dynamic_program: &'a DynamicProgram,
    objective: Slot,
    has_proposed: bool,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    Some(Box::new(Bound {
        dynamic_program: parts.dynamic_program?,
        objective: parts.system.tape.objective?,
        has_proposed: false,
    }))
}

impl Contractor for Bound<'_> {
    fn contract(&mut self, Workspace { domains, proposal, .. }: &mut Workspace) -> Pruned {
        let is_due =
            self.dynamic_program.expected_work() < CHEAP_WORK + SHARE * domains.meter.work();
        let Some(optimum) =
            is_due.then(|| self.dynamic_program.optimum(&mut domains.meter)).flatten()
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
