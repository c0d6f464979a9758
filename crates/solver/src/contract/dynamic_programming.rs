//! Bounds the objective by dynamic programming, once the search has worked for a share of its price.

use qmod_interval::{Infeasible, Interval, Pruned};

use super::{Contractor, Discovery, Parts, Stage, Workspace};
use crate::eval::Slot;
use crate::relax::dynamic_programming::DynamicProgram;
use crate::tuning::contract::dynamic_programming::*;

pub(crate) static DYNAMIC_PROGRAMMING: Stage = Stage { name: "dynamic programming", build };

struct Bound<'a> {
    dynamic_program: &'a DynamicProgram,
    objective: Slot,
    has_proposed: bool,
    candidate: Option<Vec<f64>>,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    Some(Box::new(Bound {
        dynamic_program: parts.relaxations.dynamic_program.as_ref()?,
        objective: parts.system.tape.objective?,
        has_proposed: false,
        candidate: None,
    }))
}

impl Contractor for Bound<'_> {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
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
            self.candidate = Some(optimum.point.clone());
            return Ok(());
        }
        domains.narrow(self.objective, Interval::new(optimum.lower_bound, f64::INFINITY))
    }

    fn discovery(&mut self) -> Option<Discovery> {
        self.candidate.take().map(Discovery::Candidate)
    }
}
