//! The library's way from text to a [`Model`].

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Instant;

use qmod_model::limits::{Interrupt, Limits};

use super::{CompileError, Diagnostic, Model, ModelBuilder, Settings};
use crate::language::check;
use crate::language::load::{Problem, read_model_file};
use crate::language::source::render::{MessageFormat, render};
use crate::language::source::{Code, Sources, decode};

/// What messages call a model that has no file.
pub(super) const UNNAMED: &str = "<model>";

/// Compiles a model whose inputs all have defaults. [`Compiler`] also gives its pragmas and warnings.
///
/// ```
/// let error = qmod::compile("Variable: x; Body: solve system all y = 1;").unwrap_err();
/// assert!(error.to_string().contains("unknown name `y`"));
/// ```
pub fn compile(text: &str) -> Result<Model, CompileError> {
    Ok(Compiler::new().compile(text)?.model)
}

/// Compiles models with given inputs.
///
/// ```
/// let compiled = qmod::Compiler::new().input("k", "1/4").compile(
///     "Input: real k;
///      Variable: x in [0..1];
///      Body: solve system all x^2 = k;
///      Pragma: precision = 1e-12;",
/// )?;
/// let outcome = qmod::solve(&compiled.model, &compiled.settings);
/// assert!(outcome.boxes[0].bounds[0].contains(0.5));
/// assert_eq!(outcome.precision, 1e-12);
/// # Ok::<(), qmod::CompileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    inputs: Vec<(String, String)>,
    domain: Option<String>,
    modules: Vec<(PathBuf, String)>,
    interrupt: Interrupt,
}

/// A model, and what else its text gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// What to solve.
    pub model: Model,
    /// The default settings, as changed by the model's `Pragma` section.
    pub settings: Settings,
    /// One line each, for people to read.
    pub warnings: Vec<String>,
    /// The same warnings, as data.
    pub diagnostics: Vec<Diagnostic>,
    /// The qmod text that was compiled. For a peer's file, that is its translation.
    pub text: String,
}

impl Compiler {
    /// A compiler that has no inputs yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives an input its value, as `-D NAME=VALUE` does. The value's text is read exactly.
    #[must_use]
    pub fn input(mut self, name: &str, value: impl Display) -> Self {
        self.inputs.push((name.into(), value.to_string()));
        self
    }

    /// Gives a domain to every variable that has none, as `--domain LO..HI` does.
    ///
    /// ```
    /// let compiler = qmod::Compiler::new().domain(0, "2*pi");
    /// let compiled = compiler.compile("Variable: x; Body: solve system all cos(x) = 0;")?;
    /// assert_eq!(qmod::solve(&compiled.model, &compiled.settings).boxes.len(), 2);
    /// # Ok::<(), qmod::CompileError>(())
    /// ```
    #[must_use]
    pub fn domain(mut self, lo: impl Display, hi: impl Display) -> Self {
        self.domain = Some(format!("{lo}..{hi}"));
        self
    }

    /// Gives the text that `use` takes instead of reading the file at `path`. Other modules are
    /// still read from disk.
    ///
    /// ```
    /// let compiler = qmod::Compiler::new().module("cube.qmod", "Function: cube(a) = a^3;");
    /// let compiled = compiler
    ///     .compile(r#"use "cube.qmod"; Variable: x; Body: solve system all cube(x) = 8;"#)?;
    /// assert!(qmod::solve(&compiled.model, &compiled.settings).boxes[0].bounds[0].contains(2.0));
    /// # Ok::<(), qmod::CompileError>(())
    /// ```
    #[must_use]
    pub fn module(mut self, path: impl AsRef<Path>, text: &str) -> Self {
        // Of two texts for one path the checker takes the first, and the later should win.
        self.modules.insert(0, (path.as_ref().into(), text.into()));
        self
    }

    /// Lets any thread cut a long compilation short, which then ends in an error.
    #[must_use]
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Self {
        self.interrupt = interrupt.clone();
        self
    }

    /// As [`ModelBuilder::compile`], and heeding this compiler's interrupt.
    pub fn compile_built(&self, builder: &ModelBuilder) -> Result<Compiled, CompileError> {
        let mut compiled = self.compile(&builder.text()?)?;
        compiled.model.0.rename_variables(builder.variable_names());
        Ok(compiled)
    }

    /// Compiles text. Any `use "FILE"` in it is read from the current folder.
    pub fn compile(&self, text: &str) -> Result<Compiled, CompileError> {
        let text = decode(text.as_bytes()).map_err(|error| {
            let message = format!("cannot read the model: {error}");
            CompileError::without_text(Code::UnreadableFile, UNNAMED, message)
        })?;
        self.compile_source(UNNAMED, None, &text)
    }

    /// Compiles a file, in qmod or in the format of IBEX, RealPaver, PHCpack or AMPL.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Compiled, CompileError> {
        let path = path.as_ref();
        let text = read_model_file(path).map_err(|error| unreadable(path, error))?;
        self.compile_source(&path.display().to_string(), Some(path.to_owned()), &text)
    }

    fn compile_source(
        &self,
        name: &str,
        path: Option<PathBuf>,
        text: &str,
    ) -> Result<Compiled, CompileError> {
        let mut sources = Sources::default();
        let file = sources.add(name, path, text);
        let (Problem { model, settings, text, stop, .. }, warnings) =
            Problem::compile(&mut sources, file, self.options()?)
                .map_err(|errors| CompileError::new(&sources, &errors))?;
        if stop.is_some() {
            let message = "compiling was interrupted".into();
            return Err(CompileError::without_text(Code::LimitExceeded, name, message));
        }
        let lines = render(&sources, &warnings, MessageFormat::Short, false);
        Ok(Compiled {
            model: Model(model),
            settings: Settings::of(settings),
            warnings: lines.lines().map(String::from).collect(),
            diagnostics: Diagnostic::all(&sources, &warnings),
            text: text.to_string(),
        })
    }

    fn options(&self) -> Result<check::Options, CompileError> {
        let mut files = Vec::new();
        for (path, text) in &self.modules {
            let text = decode(text.as_bytes()).map_err(|error| unreadable(path, error))?;
            files.push((path.clone(), text));
        }
        let (inputs, domain) = (self.inputs.clone(), self.domain.clone());
        let limits = Limits::new(Instant::now(), None, self.interrupt.clone());
        Ok(check::Options { inputs, domain, files, limits, ..check::Options::default() })
    }
}

fn unreadable(path: &Path, cause: impl Display) -> CompileError {
    let name = path.display().to_string();
    CompileError::without_text(
        Code::UnreadableFile,
        &name,
        format!("cannot read `{name}`: {cause}"),
    )
}
