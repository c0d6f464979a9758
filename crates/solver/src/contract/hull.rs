//! Hull consistency (HC4; Lebbah et al., 5.2). `eval/domains.rs` does the work, and the pipeline
//! calls for it after every stage, so this stage only gives the first propagation its name.

use qmod_interval::Pruned;

use super::{Contractor, Stage, Workspace};

pub(crate) static HULL: Stage = Stage { name: "hull", build: |_| Some(Box::new(Hull)) };

struct Hull;

impl Contractor for Hull {
    fn contract(&mut self, _: &mut Workspace) -> Pruned {
        Ok(())
    }
}
