//! An outcome in the forms that the command line prints.

use std::{fmt, io};

use super::{ArgumentError, Model, Outcome, ResultBox, Settings};
use crate::report::{self, Axes, Columns, Plot, TextStyle};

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
            found.bounds.len() == model.variable_names().len()
                && found.display.len() == model.display_labels().len()
        };
        if !outcome.boxes.iter().all(fits) {
            return Err(ArgumentError("the outcome's boxes are not those of this model".into()));
        }
        Ok(Self { model, settings, outcome })
    }

    /// The sentence that opens the text, and says what is proved.
    pub fn headline(&self) -> String {
        self.with_whole(|report| report.headline())
    }

    /// The text with every box and variable, as `-o FILE` writes it.
    pub fn text(&self) -> String {
        let style = TextStyle { has_colour: false, is_whole: true };
        self.with_whole(|report| written(|out| report.write_text(out, style)))
    }

    /// As `--format json`.
    pub fn json(&self) -> String {
        self.with_whole(|report| written(|out| report.write_json(out)))
    }

    /// As `--format csv`. It does not say whether the search was complete.
    pub fn csv(&self) -> String {
        self.with_whole(|report| written(|out| report.write_csv(out, Columns::Ends)))
    }

    /// As `--plot`. The `axes` are `"X,Y"` or `"X"`, which name variables or displayed
    /// expressions; by default, the first two.
    pub fn svg(&self, axes: Option<&str>) -> Result<String, ArgumentError> {
        let axes = Axes::choose(&self.model.0, axes).map_err(ArgumentError)?;
        Ok(self.with_whole(|report| {
            written(|out| Plot::new(report, &axes).write_svg(out, &report.headline()))
        }))
    }

    fn with_whole<T>(&self, read: impl FnOnce(&report::Report) -> T) -> T {
        let (settings, outcome) = (&self.settings.to_inner(), &self.outcome.to_inner());
        read(&report::Report { model: &self.model.0, settings, outcome, part: None })
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(
            &self.with_whole(|report| written(|out| report.write_text(out, TextStyle::default()))),
        )
    }
}

fn written(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("a report is text")
}
