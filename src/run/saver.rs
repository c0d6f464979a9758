//! Saving a running search often enough to lose little, and seldom enough to cost little.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use qmod_model::answer::Status;
use qmod_solver::State;

use super::backup::vacate_old_name;
use super::{Failure, say};
use crate::checkpoint::{Checkpoint, is_checkpoint};

const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub(super) struct Saver<'a> {
    path: &'a Path,
    checkpoint: Checkpoint,
    start: Instant,
    next_save: Instant,
}

impl<'a> Saver<'a> {
    /// Saves at once, which shows whether saving works before there is anything to lose.
    pub fn start(path: &'a Path, checkpoint: Checkpoint) -> Result<Self, Failure> {
        checkpoint.write(path).map_err(|error| Failure::file("write", path, error))?;
        let start = Instant::now();
        Ok(Self { path, checkpoint, start, next_save: start + SHORTEST_PAUSE })
    }

    /// A full disk does not end the search: it may clear, and the results can still be reported.
    pub fn save_if_due(&mut self, state: impl FnOnce() -> State) {
        let began = Instant::now();
        if began < self.next_save {
            return;
        }
        if let Err(failure) = self.save(state(), None) {
            failure.report();
        }
        let pause = (self.start.elapsed() / 10).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        self.next_save = Instant::now() + pause.max(began.elapsed() * 20);
    }

    pub fn save(&mut self, state: State, status: Option<Status>) -> Result<(), Failure> {
        (self.checkpoint.state, self.checkpoint.status) = (state, status);
        self.checkpoint.write(self.path).map_err(|error| Failure::file("write", self.path, error))
    }
}

/// Clears the way for a search that does not continue the file at `path`. Forgetting `--resume`
/// must not destroy days of work, so an unfinished search is moved aside.
pub(super) fn make_room(path: &Path) -> Result<(), Failure> {
    let is_vacant = fs::metadata(path).ok().is_none_or(|found| found.is_file() && found.len() == 0);
    if is_vacant {
        return Ok(());
    }
    if !is_checkpoint(path) {
        return Err(Failure::file("save the search in", path, "it exists and is not a checkpoint"));
    }
    if Checkpoint::read(path).is_ok_and(|old| old.state.pending.is_empty()) {
        return Ok(());
    }
    move_aside(path, "unfinished")
}

pub(super) fn move_aside(path: &Path, which: &str) -> Result<(), Failure> {
    let aside = vacate_old_name(path)?;
    fs::rename(path, &aside).map_err(|error| Failure::file("move", path, error))?;
    say(format_args!(
        "note: the {which} search in `{}` is now `{}`",
        path.display(),
        aside.display()
    ));
    Ok(())
}
