//! The report for spreadsheets: a row for each box.

use std::io::{self, Write};

use super::Report;
use super::headings::{Headings, distinct};
use super::verdict::Verdict;

/// What stands for each quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Columns {
    Ends,
    Midpoints,
}

impl Columns {
    pub(super) fn write_headings(self, out: &mut dyn Write, headings: Headings) -> io::Result<()> {
        let ends: &[&str] = if self == Self::Ends { &["_lo", "_hi"] } else { &[""] };
        let with = |names: &[&str], ends: &[&str]| {
            let all =
                names.iter().flat_map(|name| ends.iter().map(move |end| format!("{name}{end}")));
            all.map(|heading| inert(&heading)).collect()
        };
        let [kind, reason, objective, quantities, inputs] = distinct([
            vec!["kind".into()],
            vec!["reason".into()],
            with(headings.has_objective.then_some(Headings::OBJECTIVE).as_slice(), ends),
            with(headings.quantities, ends),
            with(headings.inputs, &[""]),
        ]);
        let all = [inputs, kind, quantities, objective, reason].concat();
        writeln!(out, "{}", Vec::from_iter(all.iter().map(|heading| field(heading))).join(","))
    }
}

impl Report<'_> {
    pub fn write_csv(&self, out: &mut dyn Write, columns: Columns) -> io::Result<()> {
        let (quantities, has_objective) =
            (Vec::from_iter(self.labels()), self.model.is_optimizing());
        columns.write_headings(
            out,
            Headings { inputs: &[], quantities: &quantities, has_objective },
        )?;
        let positions = 0..quantities.len() + usize::from(has_objective);
        self.write_csv_rows(out, "", &Vec::from_iter(positions.map(Some)), columns)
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

/// Text that a spreadsheet will not run as a formula.
fn inert(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{guard}{text}")
}

/// Inert text, in quotes where CSV needs them.
pub(super) fn field(text: &str) -> String {
    let text = inert(text);
    if text.contains([',', ';', '"', '\n', '\r']) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}
