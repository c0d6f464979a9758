//! Excludes a box whose roots all make a strict inequality an equality, which the other contractors
//! must keep, as they work with closed sets. `prove/deflation.rs` has the method.

use qmod_interval::{Infeasible, Pruned};
use qmod_model::Relation;

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::Slot;
use crate::prove::breaks_a_strict_inequality;

pub(crate) static DEFLATION: Stage = Stage { name: "deflation", build };

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let constraints = parts.system.tape.constraints.iter();
    let strict: Vec<_> = constraints.filter(|c| c.1 == Relation::Less).map(|c| c.0).collect();
    (!strict.is_empty()).then(|| Box::new(Deflation { strict }) as _)
}

struct Deflation {
    /// The slots that must be negative.
    strict: Vec<Slot>,
}

impl Contractor for Deflation {
    fn contract(&mut self, workspace: &mut Workspace) -> Pruned {
        let Workspace { domains, prover, .. } = workspace;
        domains.meter.add(self.strict.len() as u64);
        let is_excluded = self.strict.iter().any(|&slot| domains.value(slot).lo >= 0.0)
            || breaks_a_strict_inequality(prover, domains.bounds());
        if is_excluded { Err(Infeasible) } else { Ok(()) }
    }
}
