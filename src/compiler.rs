//! The library's way from text to a [`Model`].

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::check;
use crate::ir::Model;
use crate::report::diagnostics::{MessageFormat, render};
use crate::run::Problem;
use crate::search::Settings;
use crate::source::{Diagnostic, Sources, read_file};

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
}

/// Why a model did not compile. It displays as a line for each diagnostic.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct CompileError(String);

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

    /// Compiles text. Any `use "FILE"` in it is read from the current folder.
    pub fn compile(&self, text: &str) -> Result<Compiled, CompileError> {
        let text = crate::source::decode(text.as_bytes());
        let text = text.map_err(|error| CompileError(format!("cannot read the model: {error}")))?;
        self.compile_source("<model>", None, &text)
    }

    /// Compiles a file, in qmod or in the format of IBEX, RealPaver or PHCpack.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Compiled, CompileError> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = read_file(path)
            .map_err(|error| CompileError(format!("cannot read `{name}`: {error}")))?;
        self.compile_source(&name, Some(path.to_owned()), &text)
    }

    fn compile_source(
        &self,
        name: &str,
        path: Option<PathBuf>,
        text: &str,
    ) -> Result<Compiled, CompileError> {
        let mut sources = Sources::default();
        let file = sources.add(name, path, text);
        let options = check::Options { inputs: self.inputs.clone(), ..check::Options::default() };
        let compiled = Problem::compile(&mut sources, file, options);
        let lines =
            |diagnostics: &[Diagnostic]| render(&sources, diagnostics, MessageFormat::Short, false);
        let (Problem { model, settings, .. }, warnings) =
            compiled.map_err(|errors| CompileError(lines(&errors).trim_end().into()))?;
        Ok(Compiled {
            model,
            settings,
            warnings: lines(&warnings).lines().map(String::from).collect(),
        })
    }
}
