//! The searches of a sweep as one report: each box, behind the values that it belongs to.

mod answer;
mod text;
mod value;

use std::io::{self, Write};

use qmod_model::answer::{Status, is_cut_short};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value, json};

use super::csv::Columns;
use super::headings::Headings;
use super::plot::Series;
use super::{Axes, Plot, Report, labels};
pub(crate) use answer::{Answer, Searched};
pub(crate) use value::SweptValue;

pub(crate) struct Run<'a> {
    pub values: Vec<&'a SweptValue>,
    pub answer: Answer,
}

pub(crate) struct SweepReport<'a> {
    pub names: Vec<&'a str>,
    pub runs: Vec<Run<'a>>,
    /// What programs and plots get for each run that was not searched. It is written out only once,
    /// since those may be very many.
    pub unsearched: Searched,
}

impl SweepReport<'_> {
    fn searches(&self) -> impl Iterator<Item = &Searched> {
        self.runs.iter().filter_map(|run| match &run.answer {
            Answer::Searched(searched) => Some(&**searched),
            _ => None,
        })
    }

    fn unsearched_count(&self) -> usize {
        self.runs.iter().filter(|run| matches!(run.answer, Answer::Unsearched)).count()
    }

    /// With one for all the runs that were not searched.
    fn reports(&self) -> impl Iterator<Item = Report<'_>> {
        let unsearched = (self.unsearched_count() > 0).then_some(&self.unsearched);
        self.searches().chain(unsearched).map(Searched::report)
    }

    /// That of a search that was stopped, or else of one that fell short in another way.
    pub fn status(&self) -> Status {
        let statuses = self.reports().map(|report| report.outcome.status);
        let gravity = |status: &Status| (is_cut_short(*status), *status != Status::Complete);
        statuses.max_by_key(gravity).unwrap_or(Status::Complete)
    }

    /// The quantities of all the models, which an input may have changed, in order of appearance.
    fn labels(&self) -> Vec<&str> {
        let mut seen = FxHashSet::default();
        let labels = self.reports().flat_map(|report| labels(report.model));
        labels.filter(|&label| seen.insert(label)).collect()
    }

    fn headings<'h>(&'h self, quantities: &'h [&'h str]) -> Headings<'h> {
        let has_objective = self.reports().any(|report| report.model.is_optimizing());
        Headings { inputs: &self.names, quantities, has_objective }
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let [status, names] = [json!(self.status()), json!(self.names)];
        write!(
            out,
            "{{\n\"format\": {},\n\"status\": {status},\n\"sweep\": {names},\n\"runs\": [",
            super::json::FORMAT
        )?;
        let mut unsearched = b"  \"searched\": false,\n".to_vec();
        self.unsearched.report().write_json_fields(&mut unsearched)?;
        for (position, run) in self.runs.iter().enumerate() {
            let values = run.values.iter().map(|value| value.for_json());
            let inputs = self.names.iter().map(|&name| name.to_owned()).zip(values);
            let separator = if position == 0 { "" } else { "," };
            writeln!(
                out,
                "{separator}\n{{\n  \"inputs\": {},",
                Value::from(Map::from_iter(inputs))
            )?;
            match &run.answer {
                Answer::Searched(searched) => searched.report().write_json_fields(out)?,
                Answer::Faulty(error) => {
                    writeln!(out, "  \"status\": \"error\",\n  \"error\": {}", json!(error))?
                }
                Answer::Unsearched => out.write_all(&unsearched)?,
            }
            write!(out, "}}")?;
        }
        writeln!(out, "\n]\n}}")
    }

    pub fn write_csv(&self, out: &mut dyn Write, columns: Columns) -> io::Result<()> {
        let labels = self.labels();
        let headings = self.headings(&labels);
        columns.write_headings(out, headings)?;
        let write_rows = |out: &mut dyn Write, opening: &str, searched: &Searched| {
            let report = searched.report();
            report.write_csv_rows(out, opening, &report.positions_under(headings), columns)
        };
        let mut unsearched = Vec::new();
        write_rows(&mut unsearched, "", &self.unsearched)?;
        for Run { values, answer } in &self.runs {
            let opening: String = values.iter().map(|value| value.for_csv() + ",").collect();
            match answer {
                Answer::Searched(searched) => write_rows(out, &opening, searched)?,
                Answer::Faulty(_) => {}
                Answer::Unsearched => out.write_all(&[opening.as_bytes(), &unsearched].concat())?,
            }
        }
        Ok(())
    }

    /// An input whose values are not all numbers has them side by side on its axis, by name.
    pub fn plot(&self, axes: &Axes) -> Plot {
        let mut axes = axes.clone();
        let mut places = vec![FxHashMap::default(); self.names.len()];
        for (input, (name, places)) in self.names.iter().zip(&mut places).enumerate() {
            let values = || self.runs.iter().map(|run| run.values[input]);
            if values().any(|value| value.number.is_none()) {
                let mut categories = Vec::new();
                for value in values() {
                    places.entry(&value.text).or_insert_with(|| {
                        categories.push(value.shown());
                        categories.len() as f64
                    });
                }
                axes.set_categories(name, &categories);
            }
        }
        let series = self.runs.iter().filter_map(|Run { values, answer }| {
            let searched = match answer {
                Answer::Searched(searched) => searched,
                Answer::Faulty(_) => return None,
                Answer::Unsearched => &self.unsearched,
            };
            let numbers = (values.iter().zip(&places))
                .filter_map(|(value, places)| places.get(&value.text).copied().or(value.number));
            let inputs = self.names.iter().copied().zip(numbers).collect();
            Some(Series { report: searched.report(), ranges: &searched.ranges, inputs })
        });
        Plot::of_all(&axes, series)
    }
}
