//! The files that a model names: modules and tables.

use std::fmt;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::modules::without_dots;
use crate::language::source::{Diagnostic, FileId, ReadError, Sources, Stamp, read_file_until};
use crate::language::table::{Account, Table};

#[derive(Clone, Debug, Default)]
pub(super) struct Outside {
    /// Each file that was looked for, found or not.
    pub wanted: Vec<Stamp>,
    pub tables: Vec<DataFile>,
    pub columns: Vec<ColumnRead>,
    /// What was assumed of the tables.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) struct DataFile {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// The text, as it was cut under different options.
    pub tables: Vec<Arc<Table>>,
}

/// What one call of `column` took from its table.
#[derive(Clone, Debug)]
pub(crate) struct ColumnRead {
    pub(super) path: PathBuf,
    pub(super) column: String,
    pub(super) account: Account,
}

impl fmt::Display for ColumnRead {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.display().to_string().replace(char::is_control, " ");
        write!(formatter, "{path}, column {}\n{}", self.column, self.account)
    }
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
    pub fn read(
        &mut self,
        path: &Path,
        given: &[(PathBuf, String)],
        must_stop: &mut dyn FnMut() -> bool,
    ) -> Result<String, Unreadable> {
        let wanted = without_dots(path);
        self.wanted.push(Stamp::of(wanted.clone()));
        if let Some((_, text)) = given.iter().find(|given| without_dots(&given.0) == wanted) {
            return Ok(text.clone());
        }
        match path.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Unreadable::Missing),
            Ok(found) if !found.is_file() => Err(Unreadable::NotAFile),
            _ => Ok(read_file_until(path, must_stop)?),
        }
    }
}
