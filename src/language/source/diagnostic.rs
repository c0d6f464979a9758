//! The one type that every error and warning about a model takes.

use super::{Code, Span};

/// A remark attached to a piece of source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub code: Code,
    /// What is wrong, complete enough to stand alone on one line.
    pub message: String,
    /// Where it is wrong. The label's message may be empty.
    pub primary: Label,
    /// Other places that explain it.
    pub related: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            primary: Label { span, message: String::new() },
            related: Vec::new(),
            help: None,
            notes: Vec::new(),
        }
    }

    /// The others are warnings.
    pub fn is_error(&self) -> bool {
        self.code.as_str().starts_with('E')
    }

    /// Sets the words that stand under the faulty text.
    pub fn with_label(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        self.related.push(Label { span, message });
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

/// The message of an exceeded limit: `what`, then the limit with its `unit`.
pub(crate) fn past_limit(what: &str, limit: usize, unit: &str) -> String {
    format!("{what} the limit of {} {unit}", with_separators(limit))
}

fn with_separators(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", with_separators(number / 1000), number % 1000),
    }
}
