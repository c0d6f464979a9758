//! An open file, and what checking it found.

use std::path::PathBuf;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Position,
    PublishDiagnosticsParams, Uri,
};

use super::places::{Lines, path_of, uri_of};
use crate::check::{Builder, Options};
use crate::source::{Code, Diagnostic, FileId, ReadError, Sources, Span, decode};

/// The document is the first of its sources.
pub(super) const FILE: FileId = FileId(0);

pub(super) struct Document {
    uri: Uri,
    version: Option<i32>,
    text: Result<String, ReadError>,
    pub has_crlf: bool,
    pub is_stale: bool,
    pub sources: Sources,
    pub builder: Builder,
    pub lines: Lines,
}

impl Document {
    pub fn new(uri: Uri, version: Option<i32>, text: &str) -> Self {
        Self {
            uri,
            version,
            text: decode(text.as_bytes()),
            has_crlf: text.contains("\r\n"),
            is_stale: true,
            sources: Sources::default(),
            builder: Builder::default(),
            lines: Lines::default(),
        }
    }

    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or("")
    }

    /// The text that other documents should see in place of the one on disk.
    pub fn as_file(&self) -> Option<(PathBuf, String)> {
        Some((path_of(&self.uri)?, self.text().to_owned()))
    }

    pub fn may_use_files(&self) -> bool {
        self.text().contains("use")
    }

    pub fn check(&mut self, files: Vec<(PathBuf, String)>) -> PublishDiagnosticsParams {
        let path = path_of(&self.uri);
        let name =
            path.as_ref().map_or_else(|| self.uri.to_string(), |path| path.display().to_string());
        let mut sources = Sources::default();
        sources.add(name, path, self.text());
        self.builder = Builder::new(Options { files, ..Options::default() });
        let mut found = self.builder.draft(&mut sources, FILE);
        if let Err(error) = &self.text {
            let message = format!("cannot read this file: {error}");
            found.push(Diagnostic::new(Code::UnreadableFile, Span::default(), message));
        }
        self.lines = Lines::new(&sources.file(FILE).text);
        (self.sources, self.is_stale) = (sources, false);
        let diagnostics = found.iter().map(|diagnostic| self.convert(diagnostic)).collect();
        PublishDiagnosticsParams::new(self.uri.clone(), diagnostics, self.version)
    }

    pub fn offset(&self, position: Position) -> usize {
        self.lines.offset(position)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        if span.file == FILE {
            return Some(Location::new(self.uri.clone(), self.lines.range(span)));
        }
        let file = self.sources.file(span.file);
        Some(Location::new(uri_of(file)?, Lines::new(&file.text).range(span)))
    }

    fn convert(&self, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let mut related: Vec<_> =
            diagnostic.related.iter().map(|label| (label.span, &label.message)).collect();
        let mut message = diagnostic.message.clone();
        let mut span = diagnostic.primary.span;
        // A fault in a module is shown at the call, or else the `use`, that leads there.
        if span.file != FILE {
            message = format!("in {}: {message}", self.sources.file(span.file).name);
            related.insert(0, (span, &diagnostic.message));
            span =
                related.iter().map(|label| label.0).find(|span| span.file == FILE).unwrap_or(span);
        }
        while span.file != FILE {
            span = self.builder.use_of(span.file).unwrap_or_default();
        }
        for remark in diagnostic.help.iter().chain(&diagnostic.notes) {
            message += &format!("\n{remark}");
        }
        let related = related.into_iter().filter_map(|(span, message)| {
            Some(DiagnosticRelatedInformation {
                location: self.location(span)?,
                message: message.clone(),
            })
        });
        lsp_types::Diagnostic {
            range: self.lines.range(span),
            severity: Some(if diagnostic.is_error() {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_string())),
            source: Some("qmod".to_owned()),
            message,
            related_information: Some(related.collect()),
            ..lsp_types::Diagnostic::default()
        }
    }
}
