//! The protocol's ways to name a place: URIs, and lines with columns in UTF-16 units.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::language::source::{SourceFile, Span};

#[derive(Default)]
pub(super) struct Lines {
    text: Arc<str>,
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &Arc<str>) -> Self {
        let starts = codespan_reporting::files::line_starts(text).collect();
        Self { text: text.clone(), starts }
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.starts[line]..offset];
        let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Position::new(line as u32, column as u32)
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else {
            return self.text.len();
        };
        let mut column = 0;
        let before = self.text[start..].chars().take_while(|&letter| {
            column += letter.len_utf16();
            letter != '\n' && column <= position.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    uri.as_str().strip_prefix("file:")?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    // On Windows, `/C:/model.qmod` is `C:/model.qmod`.
    Some(PathBuf::from(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path)))
}

/// Where an editor can open a file. A standard module is written out for it.
pub(super) fn uri_of(file: &SourceFile) -> Option<Uri> {
    match &file.path {
        Some(path) => uri_of_path(&crate::language::check::without_dots(path)),
        None => uri_of_path(&cached_copy(file)?),
    }
}

pub(super) fn uri_of_path(path: &Path) -> Option<Uri> {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b':')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~');
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).parse().ok()
}

fn cached_copy(file: &SourceFile) -> Option<PathBuf> {
    let variable =
        |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".cache")))?;
    let folder = cache.join("qmod").join(concat!("stdlib-", env!("CARGO_PKG_VERSION")));
    let path = folder.join(Path::new(&file.name).file_name()?);
    if !std::fs::read(&path).is_ok_and(|present| present == file.text.as_bytes()) {
        std::fs::create_dir_all(&folder).ok()?;
        std::fs::write(&path, file.text.as_bytes()).ok()?;
    }
    Some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let lines = Lines::new(&"a\nθ𝑥 = 1".into());
        let equals = "a\nθ𝑥 ".len();
        assert_eq!(lines.position(equals), Position::new(1, 4));
        assert_eq!(lines.offset(Position::new(1, 4)), equals);
        assert_eq!(lines.offset(Position::new(0, 9)), 1);
        assert_eq!(lines.offset(Position::new(7, 0)), equals + 3);
    }

    #[test]
    #[cfg(unix)]
    fn a_path_survives_its_uri() {
        let path = PathBuf::from("/my models/100% #1/θ.qmod");
        let file = SourceFile { name: String::new(), path: Some(path.clone()), text: "".into() };
        assert_eq!(path_of(&uri_of(&file).unwrap()), Some(path));
    }
}
