//! Writing files without losing what they held.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use super::Failure;
use crate::language::source::replace_file_with;

/// A failure leaves the old file whole.
pub(crate) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    replace_file_with(path, write).map_err(|error| Failure::file("write", path, error))
}

pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolved(a) == resolved(b)
}

/// Changes nothing on disk.
pub(crate) fn check_writable(path: &Path, in_use: &[&Path]) -> Result<(), Failure> {
    let probe = match fs::metadata(path) {
        // Opening a named pipe would be seen by its reader.
        Ok(found) if !found.is_file() && !found.is_dir() => return Ok(()),
        _ if in_use.iter().any(|other| is_same_file(path, other)) => {
            let path = path.display();
            return Err(Failure::Usage(format!(
                "will not overwrite `{path}`, which this command also uses"
            )));
        }
        Ok(_) => OpenOptions::new().append(true).open(path).map(drop),
        Err(_) if path.is_symlink() => Ok(()),
        Err(_) => File::create_new(path).and_then(|_| fs::remove_file(path)),
    };
    probe.map_err(|error| Failure::file("write", path, error))
}
