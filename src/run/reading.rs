//! Reading a model for a user: standard input, questions, and messages on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use super::console::stderr_style;
use super::interrupt::while_waiting;
use super::{Failure, ModelOptions, say};
use crate::language::check::{self, Prompt};
use crate::language::load::{Problem, read_model, read_model_file};
use crate::language::source::render::{MessageFormat, render};
use crate::language::source::{Code, Diagnostic, FileId, Patience, Sources, Span};

/// The path that stands for standard input.
pub(crate) const STANDARD_INPUT: &str = "-";

/// Adds a file to `sources`. One that cannot be read is reported in the form that `options` ask for.
pub(crate) fn read_source(
    sources: &mut Sources,
    path: &Path,
    options: &ModelOptions,
) -> Result<FileId, Failure> {
    let (name, on_disk, text) = match path == Path::new(STANDARD_INPUT) {
        true => ("<stdin>".into(), None, while_waiting(|| read_model(io::stdin().lock()))),
        false => (
            path.display().to_string(),
            Some(path.to_owned()),
            while_waiting(|| read_model_file(path)),
        ),
    };
    match text.map_err(|error| Failure::file("read", Path::new(&name), error)) {
        Ok(text) => Ok(sources.add(name, on_disk, &text)),
        Err(Failure::Input(message)) if options.message_format() != MessageFormat::Human => {
            let span = Span::new(sources.add(name, None, ""), 0..0);
            Err(options.fail(sources, &[Diagnostic::new(Code::UnreadableFile, span, message)]))
        }
        Err(failure) => Err(failure),
    }
}

impl Problem {
    /// Compiles a file, and shows its errors and warnings.
    pub fn load(
        path: &Path,
        compiler: check::Options,
        options: &ModelOptions,
    ) -> Result<Self, Failure> {
        let mut sources = Sources::default();
        let file = read_source(&mut sources, path, options)?;
        let patience = Patience::new(compiler.limits.clone());
        let compiled = Self::compile_within(&mut sources, file, compiler, &patience);
        let (problem, warnings) = compiled.map_err(|errors| match patience.farewell() {
            Some(message) => Failure::Stopped(message.into()),
            None => options.fail(&sources, &errors),
        })?;
        options.show(&sources, &warnings);
        Ok(problem)
    }
}

impl ModelOptions {
    pub fn for_compiler(&self) -> check::Options {
        let has_user = io::stdin().is_terminal() && io::stderr().is_terminal();
        check::Options {
            inputs: self.inputs.clone(),
            domain: self.domain.clone(),
            prompt: has_user.then(|| Arc::new(ask) as Prompt),
            ..check::Options::default()
        }
    }

    fn message_format(&self) -> MessageFormat {
        self.message_format.unwrap_or(MessageFormat::Human)
    }

    pub fn show(&self, sources: &Sources, diagnostics: &[Diagnostic]) {
        if !diagnostics.is_empty() {
            let has_colour = stderr_style().has_colour;
            say(render(sources, diagnostics, self.message_format(), has_colour).trim_end());
        }
    }

    /// Shows diagnostics among which are errors.
    pub fn fail(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Failure {
        self.show(sources, diagnostics);
        let mut errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        Failure::Diagnosed { blames_flags: errors.all(|error| error.code == Code::InvalidInput) }
    }
}

fn ask(question: &str) -> Option<String> {
    write!(io::stderr(), "{question}: ").ok()?;
    while_waiting(|| io::stdin().lines().next())?.ok()
}
