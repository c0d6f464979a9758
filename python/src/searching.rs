//! Compiling and searching on a thread of their own, while the caller's thread hears Ctrl-C.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use qmod::{CompileError, Compiled, Compiler, Interrupt, ModelBuilder, Progress, Search, Settings};

use crate::building::Builder;
use crate::faults::{model_error, without_panic};
use crate::solved::Solved;

/// How long the caller's thread waits between looks at Python's signals.
const LOOK: Duration = Duration::from_millis(50);
/// How long the search runs between reports of its progress.
const STEP: Duration = Duration::from_millis(200);
/// As much as the program's main thread has.
const STACK_BYTES: usize = 8 << 20;

enum Source {
    Text(String),
    File(PathBuf),
    Built(ModelBuilder),
}

/// A model that is not compiled yet.
#[pyclass(frozen, module = "qmod._native")]
pub struct Job {
    source: Source,
    compiler: Compiler,
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn of_text(
        text: String,
        inputs: Vec<(String, String)>,
        domain: Option<(String, String)>,
    ) -> Self {
        Self::new(Source::Text(text), &inputs, domain)
    }

    #[staticmethod]
    fn of_file(
        path: PathBuf,
        inputs: Vec<(String, String)>,
        domain: Option<(String, String)>,
    ) -> Self {
        Self::new(Source::File(path), &inputs, domain)
    }

    #[staticmethod]
    fn of_builder(builder: &Builder) -> Self {
        Self::new(Source::Built(builder.0.clone()), &[], None)
    }
}

impl Job {
    fn new(source: Source, inputs: &[(String, String)], domain: Option<(String, String)>) -> Self {
        let compiler = domain.map_or_else(Compiler::new, |(lo, hi)| Compiler::new().domain(lo, hi));
        let compiler =
            inputs.iter().fold(compiler, |compiler, (name, value)| compiler.input(name, value));
        Self { source, compiler }
    }

    fn compile(&self, interrupt: &Interrupt) -> Result<Compiled, CompileError> {
        let compiler = self.compiler.clone().interrupt(interrupt);
        match &self.source {
            Source::Text(text) => compiler.compile(text),
            Source::File(path) => compiler.compile_file(path),
            Source::Built(builder) => compiler.compile_built(builder),
        }
    }
}

enum Event {
    /// The search has begun, and this stops it.
    Started(Interrupt),
    Progress(Progress),
}

/// Calls `watch` with the progress now and then. If that or a signal raises an exception, the
/// search is stopped, and the exception is returned beside what has been found.
#[pyfunction]
pub fn search(
    py: Python,
    job: &Job,
    settings: Vec<(String, String)>,
    watch: &Bound<PyAny>,
) -> PyResult<(Solved, Option<PyErr>)> {
    apply(&settings, &mut Settings::default())?;
    let (compiling, (sender, receiver)) = (Interrupt::new(), mpsc::channel());
    thread::scope(|scope| {
        let work = || without_panic(|| work(job, &settings, &compiling, sender))?;
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        let exception = listen(py, receiver, compiling.clone(), watch);
        match (worker.join().expect("its panics have been caught"), exception) {
            (Ok(solved), exception) => Ok((solved, exception)),
            (Err(fault), exception) => Err(exception.unwrap_or(fault)),
        }
    })
}

fn apply(chosen: &[(String, String)], settings: &mut Settings) -> PyResult<()> {
    let outcome = chosen.iter().try_for_each(|(name, value)| settings.set(name, value));
    outcome.map_err(|error| match error.to_string() {
        // As for any keyword that a function does not take.
        message if message.starts_with("unknown setting") => PyTypeError::new_err(message),
        message => PyValueError::new_err(message),
    })
}

fn work(
    job: &Job,
    chosen: &[(String, String)],
    interrupt: &Interrupt,
    events: Sender<Event>,
) -> PyResult<Solved> {
    let mut compiled = job.compile(interrupt).map_err(|error| model_error(&error))?;
    apply(chosen, &mut compiled.settings)?;
    let mut search = Search::new(&compiled.model, &compiled.settings);
    // The listener stays until `events` is dropped, so sending cannot fail.
    let _ = events.send(Event::Started(search.interrupt()));
    while search.step(STEP).is_none() {
        let _ = events.send(Event::Progress(search.progress()));
    }
    let outcome = search.finish();
    Ok(Solved { compiled, outcome })
}

/// Waits for the worker to end, and returns the first exception that arose meanwhile.
fn listen(
    py: Python,
    events: Receiver<Event>,
    mut interrupt: Interrupt,
    watch: &Bound<PyAny>,
) -> Option<PyErr> {
    // What is used without the interpreter must be fit to share between threads.
    let events = Mutex::new(events);
    let next = || events.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(LOOK);
    let mut exception = None;
    loop {
        match py.detach(next) {
            Ok(Event::Started(of_search)) => interrupt = of_search,
            Ok(Event::Progress(progress)) if exception.is_none() => {
                let Progress { splits, proved, found, pending, fraction_done, .. } = progress;
                let objective = progress.objective.map(|bounds| (bounds.lo(), bounds.hi()));
                exception =
                    watch.call1((splits, proved, found, pending, fraction_done, objective)).err();
            }
            Ok(Event::Progress(_)) | Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => return exception,
        }
        exception = exception.or(py.check_signals().err());
        if exception.is_some() {
            interrupt.raise();
        }
    }
}
