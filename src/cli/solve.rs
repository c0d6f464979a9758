//! `qmod solve`.

use std::path::Path;

use qmod_model::answer::Status;
use qmod_model::limits::Limits;
use qmod_solver::Settings;

use super::arguments::Solve;
use crate::checkpoint::is_checkpoint;
use crate::language::check;
use crate::language::load::Problem;
use crate::run::interrupt::Guard;
use crate::run::{Failure, Job, ModelOptions, SearchOptions};

pub(super) fn solve(Solve { file, sweep, run }: &Solve) -> Result<Status, Failure> {
    for (flag, is_given) in
        [("--axes", run.output.axes.is_some()), ("--log", run.output.log.is_some())]
    {
        if is_given && run.output.plot.is_none() {
            return Err(Failure::Usage(format!("{flag} needs --plot FILE")));
        }
    }
    if let (Some(file), [_, ..]) = (file, &sweep[..]) {
        return super::sweep::solve(file, sweep, run);
    }
    let interrupt = Guard::new();
    let job = job(
        file.as_deref(),
        run.resume.as_deref(),
        &run.model,
        &run.search,
        &interrupt.limits(run.search.over(Settings::default()).time_limit),
    )?;
    Ok(job.run(run, interrupt)?.status)
}

/// A new search of the model in `file`, or the one saved in `resumed`.
pub(super) fn job(
    file: Option<&Path>,
    resumed: Option<&Path>,
    model: &ModelOptions,
    search: &SearchOptions,
    limits: &Limits,
) -> Result<Job, Failure> {
    let problem = file.map(|file| {
        if is_checkpoint(file) {
            let file = file.display();
            return Err(Failure::Usage(format!(
                "`{file}` is a checkpoint; continue it with --resume {file}"
            )));
        }
        Problem::load(
            file,
            check::Options { limits: limits.clone(), ..model.for_compiler() },
            model,
        )
    });
    match (problem.transpose()?, resumed) {
        (Some(problem), None) => Ok(Job::new(problem, search)),
        (None, Some(_)) if !model.inputs.is_empty() || model.domain.is_some() => {
            Err(Failure::Usage(
                "a checkpoint carries its inputs, so -D and --domain cannot apply".into(),
            ))
        }
        (problem, Some(resumed)) => Job::resume(resumed, problem, search, limits),
        (None, None) => Err(Failure::Usage("name a model to solve".into())),
    }
}
