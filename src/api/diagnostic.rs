//! Errors and warnings as data.

use crate::language::source::render::Renderer;
use crate::language::source::{self, Label, Sources};

/// An error or a warning about a model.
///
/// ```
/// let text = "Variable: speed;\nBody: solve system all sped = 1;";
/// let error = qmod::compile(text).unwrap_err();
/// let first = &error.diagnostics()[0];
///
/// assert_eq!((first.severity, first.code), (qmod::Severity::Error, "E201"));
/// assert_eq!(first.message, "unknown name `sped`");
/// assert_eq!(first.help.as_deref(), Some("did you mean `speed`?"));
/// assert_eq!((first.place.line, first.place.column, first.place.end_column), (2, 24, 28));
/// assert!(first.rendered.contains("2 │ Body: solve system all sped = 1;"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it kept the model from compiling.
    pub severity: Severity,
    /// Such as `E201`. A code keeps its meaning for ever; the wording of a message may change.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// Further remarks.
    pub notes: Vec<String>,
    /// Where it is wrong. A fault that lies in no text is at line 1, column 1.
    pub place: Place,
    /// Other places that explain it.
    pub related: Vec<Place>,
    /// All of this, drawn under its source lines as the command line does, without colour.
    pub rendered: String,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The model cannot be solved.
    Error,
    /// The model can be solved, but may not say what was meant.
    Warning,
}

/// A range of text that a [`Diagnostic`] points to. Lines and columns count from 1, and columns
/// count characters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path, or `<model>` for text that has none.
    pub file: String,
    /// The line of the first character.
    pub line: usize,
    /// The column of the first character.
    pub column: usize,
    /// The line of the end, which is just past the last character.
    pub end_line: usize,
    /// The column of the end.
    pub end_column: usize,
    /// The words that stand under the text, if any.
    pub label: Option<String>,
}

impl Diagnostic {
    pub(super) fn all(sources: &Sources, diagnostics: &[source::Diagnostic]) -> Vec<Self> {
        if diagnostics.is_empty() {
            return Vec::new();
        }
        let renderer = Renderer::new(sources);
        let place = |Label { span, message }: &Label| {
            let [(line, column), (end_line, end_column)] = renderer.ends(*span);
            let file = sources.file(span.file).name.clone();
            let label = (!message.is_empty()).then(|| message.clone());
            Place { file, line, column, end_line, end_column, label }
        };
        let convert = |(diagnostic, rendered): (&source::Diagnostic, String)| Self {
            severity: if diagnostic.is_error() { Severity::Error } else { Severity::Warning },
            code: diagnostic.code.as_str(),
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            notes: diagnostic.notes.clone(),
            place: place(&diagnostic.primary),
            related: diagnostic.related.iter().map(place).collect(),
            rendered,
        };
        diagnostics.iter().zip(renderer.human(diagnostics, false)).map(convert).collect()
    }
}
