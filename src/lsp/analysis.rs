//! A document's text, and what checking it found.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams, Uri,
};
use qmod_model::limits::{Interrupt, Limits};

use super::places::{Lines, path_of, uri_of};
use crate::language::check::{Builder, Options, without_dots};
use crate::language::source::{Code, Diagnostic, FileId, Sources, Span, decode};

/// The document is the first of its sources.
pub(super) const FILE: FileId = FileId(0);

/// One version of a document. A clone is cheap.
#[derive(Clone)]
pub(super) struct Text {
    pub uri: Uri,
    pub path: Option<PathBuf>,
    version: Option<i32>,
    /// An error says why it is no text.
    content: Result<Arc<str>, String>,
    pub has_crlf: bool,
}

impl Text {
    pub fn new(uri: Uri, version: Option<i32>, text: &str) -> Self {
        let content = decode(text.as_bytes()).map(Arc::from).map_err(|error| error.to_string());
        let path = path_of(&uri).map(|path| without_dots(&path));
        Self { uri, path, version, content, has_crlf: text.contains("\r\n") }
    }

    pub fn content(&self) -> &str {
        self.content.as_deref().unwrap_or("")
    }
}

/// What a piece of work knows beyond its own document.
pub(super) struct Surroundings {
    /// These texts count instead of those on disk.
    pub open: Vec<Text>,
    pub folders: Vec<PathBuf>,
    pub interrupt: Interrupt,
}

impl Surroundings {
    pub fn open_at(&self, path: &Path) -> Option<&Text> {
        self.open.iter().find(|text| text.path.as_deref() == Some(path))
    }
}

pub(super) struct Analysis {
    pub text: Text,
    pub sources: Sources,
    pub builder: Builder,
    pub lines: Lines,
    pub diagnostics: PublishDiagnosticsParams,
    /// Errors have kept some names from being tied to their declarations.
    pub has_unread_statements: bool,
}

impl Analysis {
    pub fn unchecked(text: Text) -> Self {
        let name = text
            .path
            .as_ref()
            .map_or_else(|| text.uri.to_string(), |path| path.display().to_string());
        let mut sources = Sources::default();
        sources.add(name, text.path.clone(), text.content());
        let lines = Lines::new(&sources.file(FILE).text);
        let diagnostics = PublishDiagnosticsParams::new(text.uri.clone(), Vec::new(), text.version);
        Self {
            text,
            sources,
            builder: Builder::default(),
            lines,
            diagnostics,
            has_unread_statements: false,
        }
    }

    pub fn of(text: Text, surroundings: &Surroundings) -> Self {
        let mut this = Self::unchecked(text);
        let open = surroundings.open.iter();
        let files =
            open.filter_map(|text| Some((text.path.clone()?, text.content().into()))).collect();
        let limits = Limits::new(Instant::now(), None, surroundings.interrupt.clone());
        this.builder = Builder::new(Options { files, limits, ..Options::default() });
        let mut found = this.builder.draft(&mut this.sources, FILE);
        if let Err(error) = &this.text.content {
            let message = format!("cannot read this file: {error}");
            found.push(Diagnostic::new(Code::UnreadableFile, Span::default(), message));
        }
        this.has_unread_statements = found.iter().any(|fault| {
            fault.code.as_str().starts_with("E1")
                || matches!(fault.code, Code::DeclaredTwice | Code::LimitExceeded)
        });
        this.diagnostics.diagnostics =
            found.iter().map(|diagnostic| this.convert(diagnostic)).collect();
        this
    }

    pub fn text(&self) -> &str {
        self.text.content()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        if span.file == FILE {
            return Some(Location::new(self.text.uri.clone(), self.lines.range(span)));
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
