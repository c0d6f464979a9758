//! Noticing that a file has been made, changed or removed.

use std::path::PathBuf;
use std::time::SystemTime;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub path: PathBuf,
    /// The length and the time of the last change; `None` if there was no such file.
    state: Option<(u64, Option<SystemTime>)>,
}

impl Stamp {
    pub fn of(path: PathBuf) -> Self {
        let state = path.metadata().ok().map(|found| (found.len(), found.modified().ok()));
        Self { path, state }
    }

    pub fn is_outdated(&self) -> bool {
        *self != Self::of(self.path.clone())
    }
}
