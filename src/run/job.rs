//! A search that shows its progress, can be interrupted, and is saved as it goes.

use std::path::Path;
use std::time::Duration;

use qmod_model::answer::{Outcome, Status, is_cut_short};
use qmod_model::limits::Limits;
use qmod_solver::{DebugSolution, Search, Settings, State, Trace};

use super::files::is_same_file;
use super::interrupt::Guard;
use super::point::read_point;
use super::progress::ProgressLine;
use super::saved::{Saved, stopped_before_resuming};
use super::saver::{Saver, make_room, move_aside};
use super::{Failure, Output, Results, RunOptions, SearchOptions, check_writable, say};
use crate::checkpoint::{Aim, Checkpoint, READING_RULES, Share, is_same_model, part_name};
use crate::language::load::Problem;
use crate::report::Report;

/// How long the search runs between looks at the progress line and the checkpoint.
const SLICE: Duration = Duration::from_millis(200);

pub(crate) struct Job {
    pub problem: Problem,
    pub settings: Settings,
    /// Where to go on from; `None` starts afresh.
    start: Option<State>,
    lineage: Vec<Share>,
}

impl Job {
    pub fn new(problem: Problem, options: &SearchOptions) -> Self {
        let settings = options.over(problem.settings.clone());
        Self { problem, settings, start: None, lineage: Vec::new() }
    }

    /// Continues the search saved at `path`, which must be a search of the `given` model, if any.
    pub fn resume(
        path: &Path,
        given: Option<Problem>,
        options: &SearchOptions,
        limits: &Limits,
    ) -> Result<Self, Failure> {
        if given.as_ref().is_some_and(|given| given.stop.is_some()) {
            return Err(stopped_before_resuming(path));
        }
        let Saved { checkpoint, problem: saved, is_restarted } = Saved::read(path, limits)?;
        let problem = match given {
            Some(given) if !is_same_model(&given.model, &saved.model) => {
                let cause = format!(
                    "it is a search of another model, or with other inputs: {}",
                    checkpoint.recipe.summary()
                );
                return Err(Failure::file("resume", path, cause));
            }
            given => given.unwrap_or(saved),
        };
        let settings = options.over(checkpoint.aim.applied_to(problem.settings.clone()));
        if Aim::of(&settings) != checkpoint.aim {
            return Err(Failure::Usage(format!(
                "--precision, --gap and --all-optima were fixed when the search in `{}` began; \
                 leave them out to resume it",
                path.display()
            )));
        }
        let start = (!is_restarted).then_some(checkpoint.state);
        Ok(Self { problem, settings, start, lineage: checkpoint.lineage })
    }

    pub fn search(&self, limits: &Limits) -> Search<'_> {
        let state = self.start.clone().unwrap_or_else(|| State::start(&self.problem.model));
        Search::resume(&self.problem.model, &self.settings, state, limits)
    }

    pub fn checkpoint(&self, state: State) -> Checkpoint {
        let (recipe, lineage) = (self.problem.recipe.clone(), self.lineage.clone());
        let (reading_rules, aim) = (READING_RULES, Aim::of(&self.settings));
        Checkpoint { recipe, reading_rules, aim, lineage, status: None, state }
    }

    /// Searches, and reports as `options` say. The time limit counts from the guard's making.
    pub fn run(&self, options: &RunOptions, interrupt: Guard) -> Result<Outcome, Failure> {
        let model = &self.problem.model;
        let limits = &interrupt.limits(self.settings.time_limit);
        if let Some(stop) = self.problem.stop {
            let output = self.prepare_files(&RunOptions { checkpoint: None, ..options.clone() })?;
            let outcome = self.search(limits).finish_as(stop.into());
            say("note: the model was still being compiled, so nothing was searched or saved");
            return output.write(Results::Search(&self.report(&outcome))).map(|()| outcome);
        }
        let trace = (options.trace == Some(true)).then(|| Trace::new(model, |line| say(line)));
        let point = options.debug_solution.as_deref().map(|path| read_point(path, model));
        let debug = point.transpose()?.map(|point| DebugSolution::new(model, point));
        let output = self.prepare_files(options)?;
        let mut search = self.search(limits);
        if let Some(trace) = &trace {
            search.add_observer(trace);
        }
        if let Some(debug) = &debug {
            search.add_observer(debug);
        }
        let start_saving = |path| Saver::start(path, self.checkpoint(search.state()));
        let mut saver = options.checkpoint.as_deref().map(start_saving).transpose()?;
        let status = advance_to_end(&mut search, saver.as_mut());
        let saved = saver.map_or(Ok(()), |mut saver| saver.save(search.state(), Some(status)));
        let outcome = search.finish();
        drop(interrupt);

        output.write(Results::Search(&self.report(&outcome)))?;
        if let Some(debug) = &debug {
            say(format_args!("debug solution: {}", debug.conclusion(&outcome.boxes)));
        }
        saved?;
        if let Some(path) = options.checkpoint.as_deref().filter(|_| is_cut_short(status)) {
            say(format_args!("note: to continue, add --resume {}", path.display()));
        }
        Ok(outcome)
    }

    /// Searches, and neither saves nor reports.
    pub fn solve(&self) -> Outcome {
        let interrupt = Guard::new();
        self.solve_within(&interrupt.limits(self.settings.time_limit))
    }

    pub fn solve_within(&self, limits: &Limits) -> Outcome {
        let mut search = self.search(limits);
        if let Some(stop) = self.problem.stop {
            return search.finish_as(stop.into());
        }
        advance_to_end(&mut search, None);
        search.finish()
    }

    pub fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        let part = part_name(&self.lineage);
        Report { model: &self.problem.model, settings: &self.settings, outcome, part }
    }

    fn prepare_files(&self, options: &RunOptions) -> Result<Output, Failure> {
        let mut in_use: Vec<&Path> = self.problem.files.iter().map(AsRef::as_ref).collect();
        let (checkpoint, resumed) = (options.checkpoint.as_deref(), options.resume.as_deref());
        if let Some(path) = checkpoint {
            check_writable(path, &in_use)?;
        }
        in_use
            .extend(checkpoint.into_iter().chain(resumed).chain(options.debug_solution.as_deref()));
        let output = Output::prepare(&options.output, &self.problem.model, &in_use)?;
        match checkpoint {
            Some(path) if resumed.is_some_and(|resumed| is_same_file(path, resumed)) => {
                if self.start.is_none() {
                    move_aside(path, "earlier")?;
                }
            }
            Some(path) => make_room(path)?,
            None if self.lineage.is_empty() => {}
            None => say("note: `qmod merge` needs this part's result saved with --checkpoint FILE"),
        }
        Ok(output)
    }
}

fn advance_to_end(search: &mut Search, mut saver: Option<&mut Saver>) -> Status {
    let mut line = ProgressLine::new();
    loop {
        if let Some(status) = search.step(SLICE) {
            return status;
        }
        line.update(&search.progress());
        if let Some(saver) = &mut saver {
            saver.save_if_due(|| search.state());
        }
    }
}
