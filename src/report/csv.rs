//! The report for spreadsheets: a row for each box.

use std::io::{self, Write};

use super::Report;
use super::verdict::Verdict;
use crate::ir::Goal;

/// What stands for each quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Columns {
    Ends,
    Midpoints,
}

impl Columns {
    pub(super) fn write_headings(self, out: &mut dyn Write, labels: &[&str]) -> io::Result<()> {
        write!(out, "kind")?;
        for label in labels {
            match self {
                Self::Ends => write!(
                    out,
                    ",{},{}",
                    field(&format!("{label}_lo")),
                    field(&format!("{label}_hi"))
                )?,
                Self::Midpoints => write!(out, ",{}", field(label))?,
            }
        }
        writeln!(out, ",reason")
    }
}

impl Report<'_> {
    pub fn write_csv(&self, out: &mut dyn Write, columns: Columns) -> io::Result<()> {
        let has_objective = matches!(self.model.goal, Goal::Optimize(..));
        let labels: Vec<&str> = self.labels().chain(has_objective.then_some("objective")).collect();
        columns.write_headings(out, &labels)?;
        self.write_csv_rows(out, "", &Vec::from_iter((0..labels.len()).map(Some)), columns)
    }

    /// Each row begins with `opening`, and has the quantities at these positions.
    pub(super) fn write_csv_rows(
        &self,
        out: &mut dyn Write,
        opening: &str,
        positions: &[Option<usize>],
        columns: Columns,
    ) -> io::Result<()> {
        for found in &self.outcome.boxes {
            write!(out, "{opening}{}", Verdict::of(found.kind).name)?;
            for position in positions {
                // `{:?}` gives the shortest decimal that reads back as the same double.
                match (position.and_then(|at| self.quantity_or_objective(found, at)), columns) {
                    (Some(value), Columns::Ends) => {
                        write!(out, ",{:?},{:?}", value.lo + 0.0, value.hi + 0.0)?
                    }
                    (Some(value), Columns::Midpoints) if value.is_bounded() => {
                        write!(out, ",{:?}", value.midpoint() + 0.0)?
                    }
                    (_, Columns::Ends) => write!(out, ",,")?,
                    (_, Columns::Midpoints) => write!(out, ",")?,
                }
            }
            let reason = found.reason.map(|reason| field(&reason.to_string()));
            writeln!(out, ",{}", reason.unwrap_or_default())?;
        }
        Ok(())
    }
}

/// Quotes text where CSV needs it, and keeps a spreadsheet from running it as a formula.
pub(super) fn field(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r']) {
        return format!("\"{guard}{}\"", text.replace('"', "\"\""));
    }
    format!("{guard}{text}")
}
