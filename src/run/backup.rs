//! Keeping what a file held as `FILE.old`. No earlier `FILE.old` is lost on the way.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Failure, check_writable, say, write_file};
use crate::language::source::ordinary_file;

/// Writes a file whose name may be a slip, or whose old text may hold work done by hand.
pub(crate) fn write_keeping_old(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    check_writable(path, &[])?;
    let has_contents = fs::metadata(path).is_ok_and(|found| found.len() > 0);
    if has_contents && ordinary_file(path).is_some() && !holds(path, contents) {
        let old = vacate_old_name(path)?;
        // A copy, so that links to the file stay, and it is still there if the writing fails.
        if let Err(error) = fs::copy(path, &old) {
            let _ = fs::remove_file(&old);
            return Err(Failure::file(&format!("keep `{}` as", path.display()), &old, error));
        }
        say(format_args!("note: what was in `{}` is now in `{}`", path.display(), old.display()));
    }
    write_file(path, |out| out.write_all(contents))
}

/// The name `FILE.old`. What had it moves to the first of `FILE.old.1`, `FILE.old.2`, … that is free.
pub(super) fn vacate_old_name(path: &Path) -> Result<PathBuf, Failure> {
    let is_taken = |path: &Path| path.symlink_metadata().is_ok();
    let old = with_suffix(path, ".old");
    if is_taken(&old) {
        let mut number = 1;
        while is_taken(&with_suffix(&old, &format!(".{number}"))) {
            number += 1;
        }
        let older = with_suffix(&old, &format!(".{number}"));
        fs::rename(&old, &older).map_err(|error| Failure::file("move", &old, error))?;
        say(format_args!("note: the earlier `{}` is now `{}`", old.display(), older.display()));
    }
    Ok(old)
}

fn holds(path: &Path, contents: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|found| found.len() == contents.len() as u64)
        && fs::read(path).is_ok_and(|found| found == contents)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
