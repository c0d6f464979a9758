//! Opening a checkpoint: its model is compiled again, and its progress is kept if it still holds.

use std::path::Path;

use qmod_model::limits::Limits;

use super::{Failure, say};
use crate::checkpoint::Checkpoint;
use crate::language::load::Problem;
use crate::language::source::Patience;

pub(crate) struct Saved {
    pub checkpoint: Checkpoint,
    /// The model that it carries.
    pub problem: Problem,
    /// The file's progress could not be trusted, and `checkpoint` has none of it.
    pub is_restarted: bool,
}

impl Saved {
    pub fn read(path: &Path, limits: &Limits) -> Result<Self, Failure> {
        let mut checkpoint =
            Checkpoint::read(path).map_err(|error| Failure::file("read", path, error))?;
        let patience = Patience::new(limits.clone());
        let problem = Problem::from_recipe(&checkpoint.recipe, &patience);
        let doubtful =
            problem.as_ref().ok().and_then(|read| checkpoint.doubtful_reading(read, &patience));
        if patience.stop().is_some() {
            return Err(stopped_before_resuming(path));
        }
        let problem = problem.map_err(|errors| does_not_compile(path, &checkpoint, &errors))?;
        if let Some(reading) = &doubtful {
            say(format_args!(
                "warning: `{}` was saved by a release that may have read {reading}, so its \
                 progress is not used, and the whole search begins again",
                path.display()
            ));
            checkpoint.restart(&problem.model);
        }
        if !checkpoint.has_dimension(problem.model.variables.len()) {
            let cause = "it is damaged: its boxes do not fit its model";
            return Err(Failure::file("read", path, cause));
        }
        Ok(Self { checkpoint, problem, is_restarted: doubtful.is_some() })
    }
}

fn does_not_compile(path: &Path, checkpoint: &Checkpoint, errors: &str) -> Failure {
    let mut cause = format!("the model in it does not compile:\n{errors}");
    if checkpoint.tables_under_other_rules().next().is_some() {
        cause += "\nnote: it was saved by a release that read tables by other rules, so its progress \
                  may rest on misread numbers\n\
                  help: mend the model or its table, and solve it without --resume; the file is \
                  unchanged, and its JSON holds both texts under `model`";
    }
    Failure::file("read", path, cause)
}

pub(super) fn stopped_before_resuming(path: &Path) -> Failure {
    Failure::Stopped(format!(
        "stopped while compiling; the search in `{}` is unchanged",
        path.display()
    ))
}
