//! The report for spreadsheets: a row for each box, two columns for each quantity.

use std::io::{self, Write};

use super::Report;
use super::verdict::Verdict;
use crate::ir::Goal;

impl Report<'_> {
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let has_objective = matches!(self.model.goal, Goal::Optimize(..));
        write!(out, "kind")?;
        for label in self.labels().chain(has_objective.then_some("objective")) {
            write!(out, ",{},{}", field(format!("{label}_lo")), field(format!("{label}_hi")))?;
        }
        writeln!(out, ",reason")?;
        for found in &self.outcome.boxes {
            write!(out, "{}", Verdict::of(found.kind).name)?;
            let values =
                found.bounds.iter().copied().map(Some).chain(found.display.iter().copied());
            for value in values.chain(has_objective.then_some(self.outcome.objective)) {
                match value {
                    // `{:?}` gives the shortest decimal that reads back as the same double.
                    Some(value) => write!(out, ",{:?},{:?}", value.lo + 0.0, value.hi + 0.0)?,
                    None => write!(out, ",,")?,
                }
            }
            let reason = found.reason.map(|reason| field(reason.to_string()));
            writeln!(out, ",{}", reason.unwrap_or_default())?;
        }
        Ok(())
    }
}

/// Quotes text where CSV needs it, and keeps a spreadsheet from running it as a formula.
fn field(mut text: String) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        text.insert(0, '\'');
    }
    if text.contains([',', ';', '"', '\n', '\r']) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}
