//! An error on its way out of loops and calls, which add their context to it.

use super::value::abridged;
use crate::language::source::{Code, Diagnostic, Span};

pub(super) type Checked<T> = Result<T, Fault>;

pub(super) enum Fault {
    Error(Box<Report>),
    /// A consequence of an error that has been reported.
    AlreadyReported,
    /// The entry must be checked again on a large stack.
    NeedsLargeStack,
    /// Patience has run out for this statement.
    Stopped,
}

pub(super) struct Report {
    diagnostic: Diagnostic,
    /// `i = 3`, for the loops that the error has left, innermost first.
    indices: Vec<String>,
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Error(Box::new(Report { diagnostic, indices: Vec::new() }))
    }
}

impl Fault {
    #[cold]
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Diagnostic::new(code, span, message).into()
    }

    pub fn code(&self) -> Option<Code> {
        if let Self::Error(report) = self { Some(report.diagnostic.code) } else { None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.amend(|report| report.diagnostic.help = Some(help.into()))
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        if let Self::Error(report) = &mut self {
            report.diagnostic = report.diagnostic.clone().with_related(span, message);
        }
        self
    }

    pub fn inside_loop(self, index: &str, value: i64) -> Self {
        self.amend(|report| report.indices.push(format!("{index} = {value}")))
    }

    /// An error inside the standard library is the caller's, and is shown there.
    pub fn inside_call(self, call: Span, description: String, is_standard: bool) -> Self {
        const CALLS_SHOWN: usize = 4;
        let Self::Error(mut report) = self else {
            return self;
        };
        if is_standard {
            report.indices.clear();
            report.diagnostic.related.clear();
            report.diagnostic.primary.span = call;
            report.diagnostic.primary.message = format!("in this call of {description}");
            return Self::Error(report);
        }
        let diagnostic = &report.diagnostic;
        let is_shown = call == diagnostic.primary.span
            || diagnostic.related.iter().any(|label| label.span == call);
        if is_shown || diagnostic.related.len() >= CALLS_SHOWN {
            return Self::Error(report);
        }
        Self::Error(report).with_related(call, format!("in the call {description}"))
    }

    fn amend(mut self, change: impl FnOnce(&mut Report)) -> Self {
        if let Self::Error(report) = &mut self {
            change(report);
        }
        self
    }
}

impl Report {
    /// The indices join the message, and so survive in one-line formats.
    pub fn finish(mut self) -> Diagnostic {
        if !self.indices.is_empty() {
            self.indices.reverse();
            self.diagnostic.message +=
                &format!(" (where {})", abridged(&self.indices, String::clone));
        }
        self.diagnostic
    }
}
