//! The files that a model names: modules and tables.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::modules::without_dots;
use crate::source::{FileId, ReadError, Sources, Stamp, read_file};
use crate::table::Table;

#[derive(Clone, Debug, Default)]
pub(super) struct Outside {
    /// Each file that was looked for, found or not.
    pub wanted: Vec<Stamp>,
    pub tables: Vec<DataFile>,
}

#[derive(Clone, Debug)]
pub(super) struct DataFile {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub table: Arc<Table>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Unreadable {
    #[error("there is no such file")]
    Missing,
    /// Reading a pipe or a device might never end.
    #[error("it is not a file")]
    NotAFile,
    #[error(transparent)]
    Other(#[from] ReadError),
}

/// A path is relative to the file in which it is written.
pub(super) fn beside(sources: &Sources, file: FileId, written: &str) -> PathBuf {
    let folder = sources.file(file).path.as_deref().and_then(Path::parent);
    folder.unwrap_or(Path::new("")).join(written)
}

impl Outside {
    /// The `given` texts are taken instead of reading those paths.
    pub fn read(&mut self, path: &Path, given: &[(PathBuf, String)]) -> Result<String, Unreadable> {
        let wanted = without_dots(path);
        self.wanted.push(Stamp::of(wanted.clone()));
        if let Some((_, text)) = given.iter().find(|given| without_dots(&given.0) == wanted) {
            return Ok(text.clone());
        }
        match path.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Unreadable::Missing),
            Ok(found) if !found.is_file() => Err(Unreadable::NotAFile),
            _ => Ok(read_file(path)?),
        }
    }
}
