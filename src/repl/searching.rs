//! The commands that hand the workspace to the solver, or to a file.

use std::path::Path;

use qmod_model::answer::{Status, is_cut_short};
use qmod_solver::describe_relaxation;

use super::commands::{first_word, path, reply_with_statements};
use super::session::Session;
use super::statement::model_file;
use super::{conflict, reply};
use crate::checkpoint::is_same_model;
use crate::language::check;
use crate::language::load::{Problem, Recipe};
use crate::language::source::Sources;
use crate::report::{Axes, Plot};
use crate::run::interrupt::{Guard, until_ctrl_c};
use crate::run::{Failure, Job, check_plot_file, print, stdout_style, write_keeping_old};

impl Session {
    fn job(&self) -> Result<Job, Failure> {
        let options = &self.choices.options;
        if self.workspace.bounds.is_empty() {
            return Err(Failure::Input(
                "there are no variables yet; declare some with `var`".into(),
            ));
        }
        let problem = match options.checkpoint {
            Some(_) => self.as_file(Path::new("repl.qmod"))?,
            None => Problem {
                model: self.workspace.model().clone(),
                settings: self.workspace.settings.clone(),
                recipe: Recipe::default(),
                text: Default::default(),
                files: self.sources.files().iter().filter_map(|file| file.path.clone()).collect(),
                columns: Vec::new(),
                stop: None,
            },
        };
        match &options.resume {
            Some(path) => Job::resume(path, Some(problem), &options.search, &until_ctrl_c()),
            None => Ok(Job::new(problem, &options.search)),
        }
    }

    /// The workspace written out as the file `path` and compiled again, to be sure that it is the
    /// same. A file has its constraints last, where a later definition might change their meaning.
    fn as_file(&self, path: &Path) -> Result<Problem, Failure> {
        let statements = self.workspace.statements.iter().cloned().chain(self.choices.as_pragmas());
        let text =
            model_file(&statements.collect::<Vec<_>>(), path.parent().unwrap_or(Path::new("")));
        let mut sources = Sources::default();
        let file = sources.add(path.display().to_string(), Some(path.into()), &text);
        let cause = match Problem::compile(&mut sources, file, check::Options::default()) {
            Ok((problem, _)) if is_same_model(&problem.model, self.workspace.model()) => {
                return Ok(problem);
            }
            Ok(_) => "a name was redefined after its use, or a module has changed".into(),
            Err(errors) => errors[0].message.clone(),
        };
        Err(Failure::Input(format!("this session cannot be written as a model file: {cause}")))
    }
}

pub(super) fn solve(session: &mut Session, _: &str) -> Result<(), Failure> {
    let job = session.job()?;
    let outcome = job.run(&session.choices.options, Guard::new())?;
    session.solved = (outcome.status != Status::Interrupted).then_some((job, outcome));
    Ok(())
}

pub(super) fn plot(session: &mut Session, arguments: &str) -> Result<(), Failure> {
    let (first, rest) = first_word(arguments);
    let (second, third) = first_word(rest);
    let is_file = |word: &str| word.contains('.') && !word.ends_with([')', ']']);
    let (names, file) = match (is_file(first), is_file(second)) {
        (true, _) => (String::new(), arguments),
        (_, true) => (first.into(), rest),
        _ => (format!("{},{second}", first.trim_end_matches(',')).trim_matches(',').into(), third),
    };
    let names = Some(names.as_str()).filter(|names| !names.is_empty());
    let names = names.or(session.choices.options.output.axes.as_deref());
    let mut axes = Axes::choose(session.workspace.model(), names).map_err(Failure::Input)?;
    axes.are_logarithmic = session.choices.options.output.logarithmic_axes();
    let file = (!file.is_empty()).then(|| path(file));
    file.as_deref().map_or(Ok(()), check_plot_file)?;

    let (job, outcome) = match session.solved.take() {
        Some(solved) => solved,
        None => {
            let job = session.job()?;
            let outcome = job.solve();
            (job, outcome)
        }
    };
    let report = job.report(&outcome);
    let plot = Plot::new(&report, &axes);
    if is_cut_short(outcome.status) || outcome.boxes.is_empty() {
        reply(report.headline())?;
    }
    let drawn = match file {
        None => print(|out| plot.write_characters(out, stdout_style())),
        Some(file) => save_plot(&plot, &report.headline(), &file),
    };
    session.solved = (outcome.status != Status::Interrupted).then_some((job, outcome));
    drawn
}

fn save_plot(plot: &Plot, title: &str, file: &Path) -> Result<(), Failure> {
    let mut svg = Vec::new();
    plot.write_svg(&mut svg, title).map_err(|error| Failure::file("write", file, error))?;
    write_keeping_old(file, &svg)?;
    reply(format_args!("wrote {}", file.display()))
}

pub(super) fn why(session: &mut Session, _: &str) -> Result<(), Failure> {
    let workspace = session.refused.as_ref().unwrap_or(&session.workspace);
    let Some(conflict) = conflict::by_search(workspace) else {
        return reply("no conflict is known");
    };
    reply(match conflict.is_minimal {
        true => "Within the domains these constraints conflict, and each is needed for that:",
        false => "Within the domains these constraints conflict; fewer could not be proved to:",
    })?;
    reply_with_statements(&conflict.culprits)
}

pub(super) fn relax(session: &mut Session, _: &str) -> Result<(), Failure> {
    if session.workspace.is_infeasible {
        return reply("there is no solution; :why says why");
    }
    let job = session.job()?;
    reply(
        describe_relaxation(
            &job.problem.model,
            &job.settings,
            &session.workspace.bounds,
            &until_ctrl_c(),
        )
        .trim_end(),
    )
}

pub(super) fn save(session: &mut Session, file: &str) -> Result<(), Failure> {
    let file = path(file);
    let text = session.as_file(&file)?.recipe.text;
    write_keeping_old(&file, text.as_bytes())?;
    reply(format_args!("saved {}", file.display()))
}
