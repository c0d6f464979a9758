//! Where a report goes, and in what form.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use qmod_model::Model;
use qmod_model::answer::Status;

use super::console::{print, say, stdout_style};
use super::files::{check_writable, write_file};
use super::options::Format;
use super::{Failure, OutputOptions};
use crate::report::{Axes, Columns, Plot, Report, SweepReport, TextStyle, labels, write_stats};

#[derive(Clone, Copy)]
pub(crate) enum Results<'a> {
    Search(&'a Report<'a>),
    Sweep(&'a SweepReport<'a>),
}

impl Results<'_> {
    fn headline(self) -> String {
        match self {
            Self::Search(report) => report.headline(),
            Self::Sweep(report) => report.headline(),
        }
    }

    fn plot(self, axes: &Axes) -> Plot {
        match self {
            Self::Search(report) => Plot::new(report, axes),
            Self::Sweep(report) => report.plot(axes),
        }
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
        let objective = model.is_optimizing().then_some("objective");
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

    pub fn write(&self, results: Results) -> Result<(), Failure> {
        let whole = TextStyle { has_colour: false, is_whole: true };
        let (status, stats) = match results {
            Results::Search(Report { outcome, .. }) => {
                (outcome.status, self.has_stats.then_some(&outcome.stats))
            }
            Results::Sweep(report) => (report.status(), None),
        };
        let write = |out: &mut dyn Write, style| {
            match (results, self.format) {
                (Results::Search(report), Format::Text) => report.write_text(out, style),
                (Results::Search(report), Format::Json) => report.write_json(out),
                (Results::Search(report), Format::Csv) => report.write_csv(out, self.columns),
                (Results::Sweep(report), Format::Text) => report.write_text(out, style),
                (Results::Sweep(report), Format::Json) => report.write_json(out),
                (Results::Sweep(report), Format::Csv) => report.write_csv(out, self.columns),
            }?;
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
        if self.format == Format::Csv && status != Status::Complete {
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
