//! Source files, spans and diagnostics.

mod span;

pub(crate) use span::{FileId, Span};
