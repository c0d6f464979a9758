//! The searches of a sweep as one report: each box, behind the values that it belongs to.

use std::io::{self, Write};

use anstyle::Style;
use rustc_hash::FxHashSet;
use serde_json::{Map, Value, json};

use super::csv::{Columns, field};
use super::decimal::{counted, listed};
use super::far::FarRegion;
use super::layout::{Entry, write_entries};
use super::table::Cell;
use super::{Axes, Plot, Report, TextStyle};
use crate::ir::Goal;
use crate::search::{Kind, Status, is_cut_short};

/// So many searches that fell short get a line of their own.
const MOST_REMARKS: usize = 10;

/// One value of a swept input.
#[derive(Clone, Debug)]
pub(crate) struct SweptValue {
    /// As `-D` would give it.
    pub text: String,
    /// The nearest double, unless it is an array or text.
    pub number: Option<f64>,
}

impl SweptValue {
    pub fn shown(&self) -> String {
        let Some(number) = self.number else { return self.text.clone() };
        let (whole, rounded) =
            (format!("{number:?}"), format!("{number:.7e}").parse().unwrap_or(number));
        let text = if whole.len() <= 12 { whole } else { format!("≈{rounded:?}") };
        text.trim_end_matches(".0").into()
    }
}

pub(crate) struct Run<'a> {
    pub values: &'a [SweptValue],
    /// An error says why the model does not compile with these values.
    pub report: Result<Report<'a>, &'a str>,
}

pub(crate) struct SweepReport<'a> {
    pub names: Vec<&'a str>,
    pub runs: Vec<Run<'a>>,
}

impl<'a> SweepReport<'a> {
    fn reports(&self) -> impl Iterator<Item = (&'a [SweptValue], &Report<'a>)> {
        self.runs.iter().filter_map(|run| Some((run.values, run.report.as_ref().ok()?)))
    }

    /// That of a search that was stopped, or else of one that fell short in another way.
    pub fn status(&self) -> Status {
        let statuses = self.reports().map(|(_, report)| report.outcome.status);
        let gravity = |status: &Status| (is_cut_short(*status), *status != Status::Complete);
        statuses.max_by_key(gravity).unwrap_or(Status::Complete)
    }

    /// The quantities of all the models, which an input may have changed, in order of appearance.
    pub fn labels(&self) -> Vec<&str> {
        let mut seen = FxHashSet::default();
        let labels = self.reports().flat_map(|(_, report)| report.labels());
        let mut labels: Vec<&str> = labels.filter(|&label| seen.insert(label)).collect();
        let optimises =
            self.reports().any(|(_, report)| matches!(report.model.goal, Goal::Optimize(..)));
        labels.extend(optimises.then_some("objective"));
        labels
    }

    pub fn headline(&self) -> String {
        let quoted: Vec<String> = self.names.iter().map(|name| format!("`{name}`")).collect();
        let values =
            format!("{} of {}", counted(self.runs.len(), "value", "values"), listed(&quoted));
        let boxes = || self.reports().flat_map(|(_, report)| &report.outcome.boxes);
        let unique = boxes().filter(|found| found.kind == Kind::Unique).count();
        match self.remarks().len() {
            0 if unique == boxes().count()
                && self.reports().all(|(_, report)| report.outcome.objective.is_none()) =>
            {
                format!(
                    "{values}: {} in all, each proved unique; there are no others.",
                    counted(unique, "solution", "solutions")
                )
            }
            0 => format!("{values}: each search is complete."),
            short => format!("{values}: the answer for {short} of them is not complete."),
        }
    }

    /// What the rows of a search do not tell.
    fn remarks(&self) -> Vec<String> {
        let remark = |run: &Run| {
            let sentence = match &run.report {
                Err(error) => (*error).to_owned(),
                Ok(report)
                    if report.outcome.status == Status::Complete
                        && FarRegion::of(report).count() == 0 =>
                {
                    return None;
                }
                Ok(report) => report.headline(),
            };
            let values = self
                .names
                .iter()
                .zip(run.values)
                .map(|(name, value)| format!("{name} = {}", value.shown()));
            Some(format!("{}: {sentence}", Vec::from_iter(values).join(", ")))
        };
        self.runs.iter().filter_map(remark).collect()
    }

    pub fn write_text(&self, out: &mut dyn Write, style: TextStyle) -> io::Result<()> {
        let bold = style.paint(Style::new().bold());
        writeln!(out, "{bold}{}{bold:#}", self.headline())?;
        let (labels, mut entries, mut count) = (self.labels(), Vec::new(), 0);
        for run in &self.runs {
            let mut own = run
                .report
                .as_ref()
                .map_or(Vec::new(), |report| report.entries_under(&labels, style));
            if own.is_empty() {
                let title = Cell::new(if run.report.is_ok() { "none" } else { "error" });
                own.push(Entry {
                    number: Some(0),
                    title,
                    values: vec![String::new(); labels.len()],
                });
            }
            for mut entry in own {
                count += usize::from(entry.number.is_some());
                entry.number = entry.number.and(Some(count));
                entry.values.splice(..0, run.values.iter().map(SweptValue::shown));
                entries.push(entry);
            }
        }
        write_entries(out, &[self.names.clone(), labels].concat(), entries)?;
        let mut remarks = self.remarks();
        if remarks.len() > MOST_REMARKS && !style.is_whole {
            let others = remarks.split_off(MOST_REMARKS).len();
            remarks
                .push(format!("{others} more are like these; -o FILE or --format json gives all."));
        }
        if remarks.is_empty() { Ok(()) } else { writeln!(out, "\n{}", remarks.join("\n")) }
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let [status, names] = [json!(self.status()), json!(self.names)];
        write!(
            out,
            "{{\n\"format\": {},\n\"status\": {status},\n\"sweep\": {names},\n\"runs\": [",
            super::json::FORMAT
        )?;
        for (position, run) in self.runs.iter().enumerate() {
            let value = |value: &SweptValue| {
                value
                    .number
                    .filter(|number| number.is_finite())
                    .map_or(json!(value.text), Value::from)
            };
            let inputs =
                self.names.iter().map(|&name| name.to_owned()).zip(run.values.iter().map(value));
            let separator = if position == 0 { "" } else { "," };
            writeln!(
                out,
                "{separator}\n{{\n  \"inputs\": {},",
                Value::from(Map::from_iter(inputs))
            )?;
            match &run.report {
                Ok(report) => report.write_json_fields(out)?,
                Err(error) => {
                    writeln!(out, "  \"status\": \"error\",\n  \"error\": {}", json!(error))?
                }
            }
            write!(out, "}}")?;
        }
        writeln!(out, "\n]\n}}")
    }

    pub fn write_csv(&self, out: &mut dyn Write, columns: Columns) -> io::Result<()> {
        let labels = self.labels();
        self.names.iter().try_for_each(|name| write!(out, "{},", field(name)))?;
        columns.write_headings(out, &labels)?;
        for (values, report) in self.reports() {
            let cell = |value: &SweptValue| match value.number {
                Some(number) => format!("{number:?},"),
                None => format!("{},", field(&value.text)),
            };
            report.write_csv_rows(
                out,
                &String::from_iter(values.iter().map(cell)),
                &report.positions_of(&labels),
                columns,
            )?;
        }
        Ok(())
    }

    /// A value that is no number is drawn at its place among the runs.
    pub fn plot(&self, axes: &Axes) -> Plot {
        Plot::of_all(
            axes,
            self.reports().zip(1..).map(|((values, report), place)| {
                let numbers = values.iter().map(|value| value.number.unwrap_or(place.into()));
                (report, self.names.iter().copied().zip(numbers).collect())
            }),
        )
    }
}
