//! Rounds the objective's bounds inward, where it takes only evenly spaced values.

use qmod_interval::Pruned;

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::Slot;
use crate::presolve::Lattice;

pub(crate) static LATTICE: Stage = Stage { name: "lattice", build };

struct Rounding {
    objective: Slot,
    lattice: Lattice,
}

fn build<'a>(&Parts { system, .. }: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    Some(Box::new(Rounding { objective: system.tape.objective?, lattice: system.lattice? }))
}

impl Contractor for Rounding {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        domains.narrow(self.objective, self.lattice.within(domains.value(self.objective)))
    }
}
