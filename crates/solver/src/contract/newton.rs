//! Interval Newton as a contractor. `prove/newton.rs` has the method.

use qmod_interval::{Infeasible, Interval, Pruned};

use super::{Contractor, Discovery, Parts, Stage, Workspace};
use crate::prove::{Isolation, Root};

pub(crate) static NEWTON: Stage = Stage { name: "newton", build };

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let has_square = !parts.system.is_underdetermined() && !parts.system.unknowns.is_empty();
    has_square.then(|| Box::new(Newton::default()) as _)
}

#[derive(Default)]
struct Newton {
    bounds: Vec<Interval>,
    root: Option<Root>,
}

impl Contractor for Newton {
    fn contract(&mut self, workspace: &mut Workspace) -> Pruned {
        workspace.domains.bounds().clone_into(&mut self.bounds);
        match workspace.prover.isolate(&mut self.bounds) {
            Isolation::NoRoot => return Err(Infeasible),
            Isolation::Root(root) => self.root = Some(root),
            Isolation::Undecided => {
                for (slot, &bound) in self.bounds.iter().enumerate() {
                    workspace.domains.learn(slot, bound)?;
                }
            }
        }
        Ok(())
    }

    fn discovery(&mut self) -> Option<Discovery> {
        self.root.take().map(Discovery::Root)
    }
}
