//! `qmod solve --sweep`: a search for each value of some inputs, on all cores.

mod values;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::Instant;

pub(super) use values::Sweep;

use crate::check;
use crate::interval::Interval;
use crate::ir::Model;
use crate::limits::{Limits, Stop};
use crate::load::Problem;
use crate::report::diagnostics::{MessageFormat, render};
use crate::report::{Report, Run, SweepReport, SweptValue};
use crate::run::interrupt::Guard;
use crate::run::{Failure, Output, ProgressLine, Results, RunOptions, read_source};
use crate::search::{Outcome, Pending, Search, Settings, State, Status};
use crate::source::{Diagnostic, FileId, Patience, Sources};
use values::MOST_VALUES;

const STACK_BYTES: usize = 8 << 20;

/// A problem with its warnings, or the errors.
type Compilation = Result<(Problem, Vec<Diagnostic>), Vec<Diagnostic>>;

/// What every search of the sweep starts from.
struct Plan<'a> {
    sweeps: &'a [Sweep],
    run: &'a RunOptions,
    sources: Sources,
    file: FileId,
    compiler: check::Options,
    /// The flag's time limit holds for the whole sweep, and a pragma's for each search.
    limits: Limits,
}

struct Solved {
    model: Arc<Model>,
    settings: Settings,
    outcome: Outcome,
}

pub(super) fn solve(path: &Path, sweeps: &[Sweep], run: &RunOptions) -> Result<Status, Failure> {
    let interrupt = Guard::new();
    let limits = interrupt.limits(run.search.over(Settings::default()).time_limit);
    let points = grid(sweeps, run)?;
    let mut sources = Sources::default();
    let file = read_source(&mut sources, path, &run.model)?;
    let compiler = check::Options { limits: limits.clone(), ..run.model.for_compiler() };
    let mut plan = Plan { sweeps, run, sources, file, compiler, limits };
    let sample = plan.try_out(&points)?;

    let names: Vec<&str> = sweeps.iter().map(|sweep| sweep.name.as_str()).collect();
    let in_use: Vec<&Path> = sample.files.iter().map(AsRef::as_ref).collect();
    let output = Output::for_sweep(&run.output, &names, &sample.model, &in_use)?;
    let results = plan.solve_all(&points, sample)?;
    drop(interrupt);

    let runs = points.iter().zip(&results).map(|(values, result)| {
        let report = result.as_ref().map_err(String::as_str);
        let report = report.map(|Solved { model, settings, outcome }| Report {
            model,
            settings,
            outcome,
            part: None,
        });
        Run { values, report }
    });
    let report = SweepReport { names, runs: runs.collect() };
    output.write(Results::Sweep(&report))?;
    match results.iter().find_map(|result| result.as_ref().err()) {
        Some(error) => {
            Err(Failure::Input(format!("the model does not compile for some values: {error}")))
        }
        None => Ok(report.status()),
    }
}

/// Every combination of the values. The last sweep's change fastest.
fn grid(sweeps: &[Sweep], run: &RunOptions) -> Result<Vec<Vec<SweptValue>>, Failure> {
    let mut points = vec![Vec::new()];
    for (position, Sweep { name, values }) in sweeps.iter().enumerate() {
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
        let extended = |point: Vec<SweptValue>| {
            values.iter().map(move |value| [&point[..], std::slice::from_ref(value)].concat())
        };
        points = points.into_iter().flat_map(extended).collect();
    }
    Ok(points)
}

impl Plan<'_> {
    /// Compiles one model for the user: to ask for inputs, and to show errors and warnings once.
    /// A first value such as zero is often the only one that fails.
    fn try_out(&mut self, points: &[Vec<SweptValue>]) -> Result<Problem, Failure> {
        let (mut sources, mut compiled) = self.compile(&points[0]);
        if compiled.is_err()
            && let (others, other @ Ok(_)) = self.compile(&points[points.len() / 2])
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
        Ok(problem)
    }

    fn compile(&self, point: &[SweptValue]) -> (Sources, Compilation) {
        let (mut sources, mut compiler) = (self.sources.clone(), self.compiler.clone());
        let given = self.sweeps.iter().zip(point);
        compiler
            .inputs
            .extend(given.map(|(sweep, value)| (sweep.name.clone(), value.text.clone())));
        let patience = Patience::new(self.limits.clone());
        let compiled = Problem::compile_within(&mut sources, self.file, compiler, &patience);
        (sources, compiled)
    }

    fn solve_all(
        &self,
        points: &[Vec<SweptValue>],
        sample: Problem,
    ) -> Result<Vec<Result<Solved, String>>, Failure> {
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
                        if let Some(result) = self.solve_one(&points[index], threads) {
                            results[index].get_or_init(|| result);
                        }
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
        let (model, stop) =
            (Arc::new(sample.model), self.limits.reached().unwrap_or(Stop::Interrupted));
        let results = results.into_iter().map(OnceLock::into_inner);
        Ok(results.map(|result| result.unwrap_or_else(|| Ok(unsearched(&model, stop)))).collect())
    }

    /// `None` if the limits came while it was being compiled.
    fn solve_one(
        &self,
        point: &[SweptValue],
        threads: NonZeroUsize,
    ) -> Option<Result<Solved, String>> {
        let Problem { model, settings, .. } = match self.compile(point) {
            _ if self.limits.is_reached() => return None,
            (_, Ok((problem, _))) => problem,
            (sources, Err(errors)) => {
                return Some(Err(render(&sources, &errors[..1], MessageFormat::Short, false)
                    .trim_end()
                    .into()));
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
        Some(Ok(Solved { model: Arc::new(model), settings, outcome }))
    }
}

/// Its own domain is not known, so everything is pending.
fn unsearched(model: &Arc<Model>, stop: Stop) -> Solved {
    let bounds = vec![Interval::ENTIRE; model.variables.len()];
    let state = State {
        pending: vec![Pending { bounds, lower_bound: f64::NEG_INFINITY }],
        ..State::default()
    };
    let (settings, limits) = (Settings::default(), Limits::within(Default::default()));
    let mut outcome = Search::resume(model, &settings, state, &limits).finish_as(stop.into());
    for found in &mut outcome.boxes {
        found.display.fill(Some(Interval::ENTIRE));
    }
    Solved { model: model.clone(), settings, outcome }
}
