//! Standard output and standard error, either of which may be closed.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::{AutoStream, ColorChoice};

use super::Failure;
use crate::report::TextStyle;

static HAS_READER_LEFT: AtomicBool = AtomicBool::new(false);

/// Writes results. A reader that has left, as `head` does, is no fault.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            HAS_READER_LEFT.store(true, Ordering::Relaxed);
            Ok(())
        }
        Err(error) => Err(Failure::Input(format!("cannot write to standard output: {error}"))),
    }
}

pub(crate) fn has_reader_left() -> bool {
    HAS_READER_LEFT.load(Ordering::Relaxed)
}

/// Writes a line to standard error. If that fails there is nobody left to tell.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(crate) fn stdout_style() -> TextStyle {
    style(AutoStream::auto(io::stdout()).current_choice())
}

pub(super) fn stderr_style() -> TextStyle {
    style(AutoStream::auto(io::stderr()).current_choice())
}

/// `AutoStream` follows the terminal and `NO_COLOR`, and turns escape codes on in Windows.
fn style(choice: ColorChoice) -> TextStyle {
    TextStyle { has_colour: choice == ColorChoice::AlwaysAnsi, is_whole: false }
}
