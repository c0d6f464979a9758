//! `qmod solve --sweep`: a search for each value of some inputs, on all cores.

#[cfg(test)]
mod tests;
mod text_inputs;
mod values;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::Instant;

pub(super) use values::Sweep;

use qmod_model::Model;
use qmod_model::answer::Status;
use qmod_model::limits::{Limits, Stop};
use qmod_solver::{Search, Settings, State};

use crate::checkpoint::is_same_model;
use crate::language::check;
use crate::language::load::Problem;
use crate::language::source::render::{MessageFormat, render};
use crate::language::source::{Diagnostic, FileId, Patience, Sources};
use crate::report::{Answer, Run, Searched, SweepReport, SweptValue, ranges};
use crate::run::interrupt::Guard;
use crate::run::{Failure, Output, ProgressLine, Results, RunOptions, read_source};
use text_inputs::text_inputs;
use values::MOST_VALUES;

const STACK_BYTES: usize = 8 << 20;

/// A problem with its warnings, or the errors.
type Compilation = Result<(Problem, Vec<Diagnostic>), Vec<Diagnostic>>;

/// What every search of the sweep starts from.
struct Plan<'a> {
    names: Vec<&'a str>,
    run: &'a RunOptions,
    sources: Sources,
    file: FileId,
    compiler: check::Options,
    /// The flag's time limit holds for the whole sweep, and a pragma's for each search.
    limits: Limits,
}

/// One value for each sweep.
type Point<'a> = Vec<&'a SweptValue>;

pub(super) fn solve(path: &Path, sweeps: &[Sweep], run: &RunOptions) -> Result<Status, Failure> {
    let interrupt = Guard::new();
    let limits = interrupt.limits(run.search.over(Settings::default()).time_limit);
    let points = grid(sweeps, run)?;
    let mut sources = Sources::default();
    let file = read_source(&mut sources, path, &run.model)?;
    let compiler = check::Options { limits: limits.clone(), ..run.model.for_compiler() };
    let names: Vec<&str> = sweeps.iter().map(|sweep| sweep.name.as_str()).collect();
    let mut plan = Plan { names: names.clone(), run, sources, file, compiler, limits };
    let (sample, text_inputs) = plan.try_out(&points)?;
    let mut sweeps = sweeps.to_vec();
    for sweep in sweeps.iter_mut().filter(|sweep| text_inputs.contains(&sweep.name)) {
        sweep.make_text().map_err(Failure::Usage)?;
    }
    let points = grid(&sweeps, run)?;

    let in_use: Vec<&Path> = sample.files.iter().map(AsRef::as_ref).collect();
    let output = Output::for_sweep(&run.output, &names, &sample.model, &in_use)?;
    let outline = Arc::new(sample.model.outline());
    let answers = plan.solve_all(&points, &outline, sample)?;
    let stop = plan.limits.reached().unwrap_or(Stop::Interrupted);
    drop(interrupt);

    let runs = points.into_iter().zip(answers).map(|(values, answer)| Run { values, answer });
    let report =
        SweepReport { names, runs: runs.collect(), unsearched: Searched::nothing(outline, stop) };
    output.write(Results::Sweep(&report))?;
    for run in &report.runs {
        if let Answer::Faulty(error) = &run.answer {
            let message = format!("the model does not compile for some values: {error}");
            return Err(Failure::Input(message));
        }
    }
    Ok(report.status())
}

/// Every combination of the values. The last sweep's change fastest.
fn grid<'a>(sweeps: &'a [Sweep], run: &RunOptions) -> Result<Vec<Point<'a>>, Failure> {
    let mut points = vec![Vec::new()];
    for (position, Sweep { name, values, .. }) in sweeps.iter().enumerate() {
        let mut others = sweeps[..position]
            .iter()
            .map(|sweep| &sweep.name)
            .chain(run.model.inputs.iter().map(|input| &input.0));
        if others.any(|other| other == name) {
            return Err(Failure::Usage(format!("`{name}` is swept, and so cannot be given again")));
        }
        if points.len().saturating_mul(values.len()) > MOST_VALUES {
            return Err(Failure::Usage(format!("a sweep is limited to {MOST_VALUES} searches")));
        }
        let extended =
            |point: Point<'a>| values.iter().map(move |value| [&point[..], &[value]].concat());
        points = points.into_iter().flat_map(extended).collect();
    }
    Ok(points)
}

impl Plan<'_> {
    /// Compiles one model for the user: to ask for inputs, and to show errors and warnings once.
    /// A first value such as zero is often the only one that fails. Also names the text inputs.
    fn try_out(&mut self, points: &[Point]) -> Result<(Problem, Vec<String>), Failure> {
        let patience = &Patience::new(self.limits.clone());
        let (mut sources, mut compiled) = self.compile(&points[0], patience);
        if compiled.is_err()
            && let (others, other @ Ok(_)) = self.compile(&points[points.len() / 2], patience)
        {
            (sources, compiled) = (others, other);
        }
        let (problem, warnings) = compiled.map_err(|errors| match self.limits.reached() {
            Some(_) => Failure::Stopped("stopped while compiling".into()),
            None => self.run.model.fail(&sources, &errors),
        })?;
        self.run.model.show(&sources, &warnings);
        // The answers and the files stay as they are now.
        let recipe = problem.recipe.clone();
        self.compiler.inputs = recipe.inputs.into_iter().collect();
        self.compiler.files =
            recipe.modules.into_iter().map(|(path, text)| (path.into(), text)).collect();
        self.compiler.prompt = None;
        Ok((problem, text_inputs(&sources, patience)))
    }

    fn compile(&self, point: &Point, patience: &Patience) -> (Sources, Compilation) {
        let (mut sources, mut compiler) = (self.sources.clone(), self.compiler.clone());
        let given = self.names.iter().zip(point);
        compiler.inputs.extend(given.map(|(&name, value)| (name.into(), value.text.clone())));
        let compiled = Problem::compile_within(&mut sources, self.file, compiler, patience);
        (sources, compiled)
    }

    fn solve_all(
        &self,
        points: &[Point],
        outline: &Arc<Model>,
        sample: Problem,
    ) -> Result<Vec<Answer>, Failure> {
        let cores =
            self.run.search.over(sample.settings).threads.or(thread::available_parallelism().ok());
        let cores = cores.map_or(1, NonZeroUsize::get);
        let threads = NonZeroUsize::new(cores / points.len()).unwrap_or(NonZeroUsize::MIN);
        let results: Vec<OnceLock<_>> = points.iter().map(|_| OnceLock::new()).collect();
        let (next, (finished, news)) = (AtomicUsize::new(0), mpsc::channel());
        thread::scope(|scope| {
            for finished in vec![finished; cores.min(points.len())] {
                let (next, results) = (&next, &results);
                let work = move || {
                    while let index = next.fetch_add(1, Ordering::Relaxed)
                        && index < points.len()
                        && !self.limits.is_reached()
                    {
                        results[index]
                            .get_or_init(|| self.solve_one(&points[index], outline, threads));
                        let _ = finished.send(());
                    }
                };
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
            }
            let mut line = ProgressLine::new();
            news.iter().zip(1..).for_each(|((), done)| {
                line.show(|| format!("{done} of {} searches", points.len()))
            });
            Ok(())
        })
        .map_err(|error: std::io::Error| {
            Failure::Input(format!("cannot start a thread: {error}"))
        })?;
        Ok(results.into_iter().map(|one| one.into_inner().unwrap_or(Answer::Unsearched)).collect())
    }

    /// The answer shares the `usual` outline, unless the values have changed it.
    fn solve_one(&self, point: &Point, usual: &Arc<Model>, threads: NonZeroUsize) -> Answer {
        let patience = Patience::without_grace(self.limits.clone());
        let Problem { model, settings, .. } = match self.compile(point, &patience) {
            _ if self.limits.is_reached() => return Answer::Unsearched,
            (_, Ok((problem, _))) => problem,
            (sources, Err(errors)) => {
                let error = render(&sources, &errors[..1], MessageFormat::Short, false);
                return Answer::Faulty(error.trim_end().into());
            }
        };
        let limits = match self.run.search.over(Settings::default()).time_limit {
            Some(_) => self.limits.clone(),
            None => {
                Limits::new(Instant::now(), settings.time_limit, self.limits.interrupt().clone())
            }
        };
        let settings = Settings { threads: Some(threads), ..self.run.search.over(settings) };
        let outcome = Search::resume(&model, &settings, State::start(&model), &limits).run();
        let ranges =
            self.run.output.plot.as_ref().map_or(Vec::new(), |_| ranges(&model, &self.limits));
        let outline = model.outline();
        let is_usual =
            is_same_model(&outline, usual) && outline.display_labels().eq(usual.display_labels());
        let outline = if is_usual { usual.clone() } else { Arc::new(outline) };
        Answer::Searched(Box::new(Searched { outline, settings, outcome, ranges }))
    }
}
