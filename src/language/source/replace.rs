//! Writing over a file whose old contents matter.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Replaces the file at once: a crash or a full disk leaves either the old one or the new.
pub(crate) fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    let Some(path) = ordinary_file(path) else {
        return fs::write(path, contents);
    };
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    let mut draft = Draft::beside(&path, old.as_ref())?;
    draft.file.write_all(contents)?;
    draft.file.sync_all()?;
    fs::rename(&draft.path, &path)
}

/// Streams to anything that can be written. If that fails, an ordinary file is left as it was.
pub(crate) fn replace_file_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let Some(path) = ordinary_file(path) else {
        return stream(&File::create(path)?, write);
    };
    let old = fs::metadata(&path).ok();
    if let Some(old) = &old {
        // Renaming would not ask whether the file itself may be written.
        OpenOptions::new().append(true).open(&path)?;
        if has_other_names(old) {
            return write_in_place(&path, write);
        }
    }
    let Ok(draft) = Draft::beside(&path, old.as_ref()) else {
        return write_in_place(&path, write);
    };
    stream(&draft.file, write)?;
    if old.is_some() {
        draft.file.sync_all()?;
    }
    // A file that is mounted, or another's in a shared folder, can be written but not replaced.
    fs::rename(&draft.path, &path).or_else(|_| {
        write_in_place(&path, |out| io::copy(&mut File::open(&draft.path)?, out).map(drop))
    })
}

/// Where the links from `path` lead, unless to a device, a pipe or an open file's descriptor.
/// Renaming over a link would replace the link, not the file behind it.
pub(crate) fn ordinary_file(path: &Path) -> Option<PathBuf> {
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return None;
    }
    let mut path = Path::new(".").join(path);
    for _ in 0..MOST_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Some(path),
        }
    }
    None
}

/// A file that is to take another's place, and is removed if it does not.
struct Draft {
    path: PathBuf,
    file: File,
}

impl Draft {
    fn beside(path: &Path, old: Option<&Metadata>) -> io::Result<Self> {
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".{}.tmp", std::process::id()));
        let draft = Self { file: File::create(&name)?, path: name.into() };
        if let Some(old) = old {
            draft.file.set_permissions(old.permissions())?;
        }
        Ok(draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

fn stream(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write(&mut out)?;
    out.flush()
}

/// The file is cut only at the end, so that putting its old contents back needs no new room.
fn write_in_place(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::read(path);
    let mut file = OpenOptions::new().write(true).create(true).truncate(false).open(path)?;
    let written = stream(&file, write);
    if let (Err(_), Ok(old)) = (&written, old) {
        file.rewind()?;
        file.set_len(old.len() as u64)?;
        file.write_all(&old)?;
    }
    let end = file.stream_position()?;
    written.and(file.set_len(end))
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failing(out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&[b'x'; 100_000])?;
        Err(ErrorKind::StorageFull.into())
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let (old, new) = (folder.path().join("old"), folder.path().join("new"));
        fs::write(&old, "results").unwrap();
        for outcome in [
            replace_file_with(&old, failing),
            write_in_place(&old, failing),
            replace_file_with(&new, failing),
        ] {
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::StorageFull);
        }
        assert_eq!(fs::read_to_string(&old).unwrap(), "results");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn links_stay_links() {
        let folder = tempfile::tempdir().unwrap();
        let [file, soft, hard] = ["file", "soft", "hard"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink("file", &soft).unwrap();
        for (path, text) in [(&soft, "through a dangling link"), (&soft, "again"), (&hard, "too")] {
            if path == &hard {
                fs::hard_link(&file, &hard).unwrap();
            }
            replace_file_with(path, |out| out.write_all(text.as_bytes())).unwrap();
            assert_eq!(fs::read_to_string(&file).unwrap(), text);
            assert!(soft.is_symlink());
        }
    }
}
