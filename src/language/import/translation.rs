//! A finished translation, and the way from its text back to the original.

use std::cmp::Reverse;

use super::fragment::{Fragment, Mark};
use crate::language::source::{Diagnostic, FileId, Span};

#[derive(Debug)]
pub(crate) struct Translation {
    /// The model in qmod.
    pub text: String,
    /// Warnings of the reader, located in the original.
    pub warnings: Vec<Diagnostic>,
    /// What results call the variables, if not what the text does.
    pub variable_names: Vec<String>,
    /// Sorted by start, each before those nested in it.
    marks: Vec<Mark>,
    /// Where to point for text that stands for nothing in particular.
    fallback: Span,
}

impl Translation {
    pub(super) fn new(
        model: Fragment,
        warnings: Vec<Diagnostic>,
        variable_names: Vec<String>,
    ) -> Self {
        let fallback = model.span;
        let (text, mut marks) = model.into_parts();
        // Marks are made from the inside out, and the sort keeps the order of those that coincide.
        marks.reverse();
        marks.sort_by_key(|mark| (mark.start, Reverse(mark.end)));
        Self { text, warnings, variable_names, marks, fallback }
    }

    /// The place in the original that a span of `text` stands for.
    pub fn locate(&self, span: Span) -> Span {
        let started = self.marks.partition_point(|mark| mark.start <= span.start as usize);
        let innermost = self.marks[..started].iter().rfind(|mark| span.end as usize <= mark.end);
        innermost.map_or(self.fallback, |mark| mark.origin)
    }

    /// Moves a diagnostic about `text`, compiled as the file `generated`, to the original.
    pub fn relocate(&self, generated: FileId, mut diagnostic: Diagnostic) -> Diagnostic {
        let labels = diagnostic.related.iter_mut().chain([&mut diagnostic.primary]);
        for label in labels.filter(|label| label.span.file == generated) {
            label.span = self.locate(label.span);
        }
        diagnostic
    }
}
