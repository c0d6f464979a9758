//! Where a report goes, and in what form.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::console::{print, say, stdout_style};
use super::options::Format;
use super::{Failure, OutputOptions};
use crate::ir::{Goal, Model};
use crate::report::{Axes, Columns, Plot, Report, SweepReport, TextStyle, labels, write_stats};
use crate::search::{Stats, Status};
use crate::source::replace_file_with;

/// What can be written in each format: one search, or a sweep.
pub(crate) trait Results {
    fn headline(&self) -> String;
    fn status(&self) -> Status;
    fn stats(&self) -> Option<&Stats>;
    fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        style: TextStyle,
        columns: Columns,
    ) -> io::Result<()>;
    fn plot(&self, axes: &Axes) -> Plot;
}

impl Results for Report<'_> {
    fn headline(&self) -> String {
        self.headline()
    }

    fn status(&self) -> Status {
        self.outcome.status
    }

    fn stats(&self) -> Option<&Stats> {
        Some(&self.outcome.stats)
    }

    fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        style: TextStyle,
        columns: Columns,
    ) -> io::Result<()> {
        match format {
            Format::Text => self.write_text(out, style),
            Format::Json => self.write_json(out),
            Format::Csv => self.write_csv(out, columns),
        }
    }

    fn plot(&self, axes: &Axes) -> Plot {
        Plot::new(self, axes)
    }
}

impl Results for SweepReport<'_> {
    fn headline(&self) -> String {
        self.headline()
    }

    fn status(&self) -> Status {
        self.status()
    }

    fn stats(&self) -> Option<&Stats> {
        None
    }

    fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        style: TextStyle,
        columns: Columns,
    ) -> io::Result<()> {
        match format {
            Format::Text => self.write_text(out, style),
            Format::Json => self.write_json(out),
            Format::Csv => self.write_csv(out, columns),
        }
    }

    fn plot(&self, axes: &Axes) -> Plot {
        self.plot(axes)
    }
}

/// Checked before the search, so that a slip in a name costs no results.
pub(crate) struct Output {
    format: Format,
    columns: Columns,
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
        Self::with_labels(options, || labels(model).collect(), in_use)
    }

    /// By default a plot shows the first quantity against the first input, and an optimum instead
    /// if there is one.
    pub fn for_sweep(
        options: &OutputOptions,
        inputs: &[&str],
        model: &Model,
        in_use: &[&Path],
    ) -> Result<Self, Failure> {
        let objective = matches!(model.goal, Goal::Optimize(..)).then_some("objective");
        let (first, others) = inputs.split_at(1);
        let quantities = objective.into_iter().chain(labels(model));
        Self::with_labels(
            options,
            || first.iter().copied().chain(quantities).chain(others.iter().copied()).collect(),
            in_use,
        )
    }

    fn with_labels<'a>(
        options: &OutputOptions,
        labels: impl FnOnce() -> Vec<&'a str>,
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
                let mut axes =
                    Axes::among(&labels(), options.axes.as_deref()).map_err(Failure::Usage)?;
                axes.are_logarithmic = options.logarithmic_axes();
                Some((path.clone(), axes))
            }
            None => None,
        };
        let has_midpoints = options.midpoints == Some(true);
        let format = options.format.unwrap_or(match file.as_deref().map(extension).as_deref() {
            Some("json") => Format::Json,
            Some("csv") => Format::Csv,
            _ if has_midpoints => Format::Csv,
            _ => Format::Text,
        });
        if has_midpoints && format != Format::Csv {
            return Err(Failure::Usage("--midpoints is for CSV alone".into()));
        }
        let columns = if has_midpoints { Columns::Midpoints } else { Columns::Ends };
        Ok(Self { format, columns, file, plot, has_stats: options.stats == Some(true) })
    }

    pub fn write(&self, results: &dyn Results) -> Result<(), Failure> {
        let whole = TextStyle { has_colour: false, is_whole: true };
        let stats = results.stats().filter(|_| self.has_stats);
        let write = |out: &mut dyn Write, style| {
            results.write(out, self.format, style, self.columns)?;
            stats
                .filter(|_| self.format == Format::Text)
                .map_or(Ok(()), |stats| write_stats(out, stats))
        };
        let written = match &self.file {
            None => print(|out| write(out, stdout_style())),
            // Results that could not be saved are still worth having.
            Some(path) => write_file(path, |out| write(out, whole))
                .inspect_err(|_| drop(print(|out| write(out, whole)))),
        };
        // CSV has no place for the status, and a table that is not the whole answer must say so.
        if self.format == Format::Csv && results.status() != Status::Complete {
            say(results.headline());
        }
        if let Some(stats) = stats.filter(|_| self.format != Format::Text) {
            let _ = write_stats(&mut io::stderr(), stats);
        }
        let drawn = self.plot.as_ref().map_or(Ok(()), |(path, axes)| {
            write_file(path, |out| results.plot(axes).write_svg(out, &results.headline()))
        });
        written.and(drawn)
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
