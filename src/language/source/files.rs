//! The texts that spans point into.

use std::path::PathBuf;
use std::sync::Arc;

use super::{FileId, Span};

#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    /// What messages call the file.
    pub name: String,
    /// Where it is on disk, if it is.
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, path: Option<PathBuf>, text: &str) -> FileId {
        self.files.push(SourceFile { name: name.into(), path, text: text.into() });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The text under a span.
    pub fn snippet(&self, span: Span) -> &str {
        &self.file(span.file).text[span.bytes()]
    }
}
