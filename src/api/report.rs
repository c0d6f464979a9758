//! An outcome in the forms that the command line prints.

use std::{fmt, io};

use super::ArgumentError;
use crate::ir::Model;
use crate::report::{self, Axes, Columns, Plot, TextStyle};
use crate::search::{Outcome, ResultBox, Settings};

/// An [`Outcome`] as text, JSON, CSV or a plot. It displays as the command line prints it, with
/// curves and regions summed up and long lists cut short.
///
/// ```
/// let model = qmod::compile("Variable: x in [-2..2]; Body: solve system all x^2 = 2;")?;
/// let settings = qmod::Settings::default();
/// let outcome = qmod::solve(&model, &settings);
/// let report = qmod::Report::new(&model, &settings, &outcome)?;
///
/// assert_eq!(report.headline(), "2 solutions, each proved unique; there are no others.");
/// assert!(report.to_string().contains("2  unique  [1.4142135, 1.4142136]"));
/// assert!(report.json().contains(r#""status": "complete""#));
/// assert!(report.csv().starts_with("kind,x_lo,x_hi,reason\n"));
/// assert!(report.svg(None)?.contains("<svg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    model: &'a Model,
    settings: &'a Settings,
    outcome: &'a Outcome,
}

impl<'a> Report<'a> {
    /// The outcome must come from a search of this model with these settings. One whose boxes do
    /// not fit the model is refused.
    pub fn new(
        model: &'a Model,
        settings: &'a Settings,
        outcome: &'a Outcome,
    ) -> Result<Self, ArgumentError> {
        let fits = |found: &ResultBox| {
            found.bounds.len() == model.variables.len()
                && found.display.len() == model.displays.len()
        };
        if !outcome.boxes.iter().all(fits) {
            return Err(ArgumentError("the outcome's boxes are not those of this model".into()));
        }
        Ok(Self { model, settings, outcome })
    }

    /// The sentence that opens the text, and says what is proved.
    pub fn headline(&self) -> String {
        self.whole().headline()
    }

    /// The text with every box and variable, as `-o FILE` writes it.
    pub fn text(&self) -> String {
        let style = TextStyle { has_colour: false, is_whole: true };
        written(|out| self.whole().write_text(out, style))
    }

    /// As `--format json`.
    pub fn json(&self) -> String {
        written(|out| self.whole().write_json(out))
    }

    /// As `--format csv`. It does not say whether the search was complete.
    pub fn csv(&self) -> String {
        written(|out| self.whole().write_csv(out, Columns::Ends))
    }

    /// As `--plot`. The `axes` are `"X,Y"` or `"X"`, which name variables or displayed
    /// expressions; by default, the first two.
    pub fn svg(&self, axes: Option<&str>) -> Result<String, ArgumentError> {
        let plot =
            Plot::new(&self.whole(), &Axes::choose(self.model, axes).map_err(ArgumentError)?);
        Ok(written(|out| plot.write_svg(out, &self.headline())))
    }

    /// The report of a search that was not split into parts.
    fn whole(&self) -> report::Report<'a> {
        let Self { model, settings, outcome } = *self;
        report::Report { model, settings, outcome, part: None }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&written(|out| self.whole().write_text(out, TextStyle::default())))
    }
}

fn written(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("a report is text")
}
