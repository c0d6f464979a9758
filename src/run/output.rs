//! Where a report goes, and in what form.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::console::{print, say, stdout_style};
use super::options::Format;
use super::{Failure, OutputOptions};
use crate::ir::Model;
use crate::report::{Axes, Plot, Report, TextStyle, write_stats};
use crate::search::Status;
use crate::source::replace_file_with;

/// Checked before the search, so that a slip in a name costs no results.
pub(crate) struct Output {
    format: Format,
    file: Option<PathBuf>,
    plot: Option<(PathBuf, Axes)>,
    has_stats: bool,
}

impl Output {
    /// Refuses to write over any of the files `in_use`.
    pub fn prepare(
        options: &OutputOptions,
        model: &Model,
        in_use: &[&Path],
    ) -> Result<Self, Failure> {
        let file = options.output.clone().filter(|path| path != Path::new("-"));
        let mut in_use = in_use.to_vec();
        for path in file.iter().chain(&options.plot) {
            check_writable(path, &in_use)?;
            in_use.push(path);
        }
        let plot = match &options.plot {
            Some(path) => {
                check_plot_file(path)?;
                let axes = Axes::choose(model, options.axes.as_deref()).map_err(Failure::Usage)?;
                Some((path.clone(), axes))
            }
            None => None,
        };
        let format = options.format.unwrap_or(match file.as_deref().map(extension).as_deref() {
            Some("json") => Format::Json,
            Some("csv") => Format::Csv,
            _ => Format::Text,
        });
        Ok(Self { format, file, plot, has_stats: options.stats == Some(true) })
    }

    pub fn write(&self, report: &Report) -> Result<(), Failure> {
        let whole = TextStyle { has_colour: false, is_whole: true };
        let written = match &self.file {
            None => print(|out| self.write_report(out, report, stdout_style())),
            // Results that could not be saved are still worth having.
            Some(path) => write_file(path, |out| self.write_report(out, report, whole))
                .inspect_err(|_| drop(print(|out| self.write_report(out, report, whole)))),
        };
        // CSV has no place for the status, and a table that is not the whole answer must say so.
        if self.format == Format::Csv && report.outcome.status != Status::Complete {
            say(report.headline());
        }
        if self.has_stats && self.format != Format::Text {
            let _ = write_stats(&mut io::stderr(), &report.outcome.stats);
        }
        let drawn = self.plot.as_ref().map_or(Ok(()), |(path, axes)| {
            write_file(path, |out| Plot::new(report, *axes).write_svg(out, &report.headline()))
        });
        written.and(drawn)
    }

    fn write_report(
        &self,
        out: &mut dyn Write,
        report: &Report,
        style: TextStyle,
    ) -> io::Result<()> {
        match self.format {
            Format::Json => report.write_json(out),
            Format::Csv => report.write_csv(out),
            Format::Text if self.has_stats => {
                report.write_text(out, style)?;
                write_stats(out, &report.outcome.stats)
            }
            Format::Text => report.write_text(out, style),
        }
    }
}

/// A name that promises anything but SVG is more likely a slip than a wish.
pub(crate) fn check_plot_file(path: &Path) -> Result<(), Failure> {
    if !["svg", ""].contains(&extension(path).as_str()) {
        return Err(Failure::Usage(format!(
            "plots are SVG: `{}` should end in .svg",
            path.display()
        )));
    }
    check_writable(path, &[])
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A failure leaves the old file whole.
pub(super) fn write_file(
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
