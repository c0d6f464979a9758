//! The library's errors.

use std::fmt;

use super::Diagnostic;
use crate::language::source::render::{MessageFormat, render};
use crate::language::source::{self, Code, Sources, Span};

/// Why a model did not compile. It displays as a line for each diagnostic.
#[derive(Clone, thiserror::Error)]
#[error("{lines}")]
pub struct CompileError {
    lines: String,
    diagnostics: Vec<Diagnostic>,
}

impl CompileError {
    /// At least one error, and then any warnings.
    ///
    /// ```
    /// let error = qmod::Compiler::new().compile_file("no such file.qmod").unwrap_err();
    /// assert_eq!(error.diagnostics()[0].code, "E001");
    /// ```
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn new(sources: &Sources, diagnostics: &[source::Diagnostic]) -> Self {
        Self {
            lines: render(sources, diagnostics, MessageFormat::Short, false).trim_end().into(),
            diagnostics: Diagnostic::all(sources, diagnostics),
        }
    }

    /// A fault that comes before there is any text to point into.
    pub(super) fn without_text(code: Code, file: &str, message: String) -> Self {
        let mut sources = Sources::default();
        let span = Span::new(sources.add(file, None, ""), 0..0);
        let mut diagnostics =
            Diagnostic::all(&sources, &[source::Diagnostic::new(code, span, &message)]);
        // There is nothing to draw under the first line.
        for Diagnostic { rendered, .. } in &mut diagnostics {
            rendered.truncate(rendered.find('\n').map_or(rendered.len(), |end| end + 1));
        }
        Self { lines: message, diagnostics }
    }
}

/// Brief, since `unwrap` and a failing `main` show it to people.
impl fmt::Debug for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("CompileError").field(&self.lines).finish()
    }
}

/// Why a function refused an argument. It displays as one line.
///
/// ```
/// let error: qmod::ArgumentError = qmod::Settings::default().set("gapp", 0.1).unwrap_err();
/// assert_eq!(error.to_string(), "unknown setting `gapp`; did you mean `gap`?");
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ArgumentError(pub(super) String);
