//! Writing over a file whose old contents matter.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// Replaces the file at once: a crash or a full disk leaves either the old one or the new.
pub(crate) fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Renaming over a link would replace the link, not the file behind it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, contents);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut draft = path.clone().into_os_string();
    draft.push(format!(".{}.tmp", std::process::id()));
    let write = || {
        let mut file = File::create(&draft)?;
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        file.write_all(contents)?;
        file.sync_all()?;
        fs::rename(&draft, &path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft)))
}
