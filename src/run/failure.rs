//! Why a command could not do its job.

use std::fmt::Display;
use std::path::Path;

use anstyle::AnsiColor;

use super::console::{say, stderr_style};

#[derive(Debug)]
pub(crate) enum Failure {
    /// The flags are at fault.
    Usage(String),
    /// A model or a file is at fault.
    Input(String),
    /// A time limit or an interrupt came before there was anything to report.
    Stopped(String),
    /// Diagnostics have said all there is to say.
    Diagnosed { blames_flags: bool },
}

impl Failure {
    /// `cannot read `model.qmod`: permission denied`.
    pub fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self::Input(format!("cannot {verb} `{}`: {cause}", path.display()))
    }

    pub fn blames_flags(&self) -> bool {
        matches!(self, Self::Usage(_) | Self::Diagnosed { blames_flags: true })
    }

    pub fn report(&self) {
        if let Self::Usage(message) | Self::Input(message) | Self::Stopped(message) = self {
            let red = stderr_style().paint(AnsiColor::Red.on_default().bold());
            say(format_args!("{red}error:{red:#} {message}"));
        }
    }
}
