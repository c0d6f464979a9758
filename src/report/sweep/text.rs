//! A sweep's report for people: a sentence, one table, then what fell short.

use std::io::{self, Write};

use anstyle::Style;
use qmod_model::answer::{Kind, Status};

use super::{Answer, Run, SweepReport};
use crate::report::TextStyle;
use crate::report::decimal::{counted, grouped, listed};
use crate::report::far::FarRegion;
use crate::report::layout::{Entry, write_entries};
use crate::report::table::Cell;

/// So many searches that fell short get a line of their own.
const MOST_REMARKS: usize = 10;

impl SweepReport<'_> {
    pub fn headline(&self) -> String {
        let quoted: Vec<String> = self.names.iter().map(|name| format!("`{name}`")).collect();
        let values =
            format!("{} of {}", counted(self.runs.len(), "value", "values"), listed(&quoted));
        let outcomes = || self.searches().map(|searched| &searched.outcome);
        let boxes = || outcomes().flat_map(|outcome| &outcome.boxes);
        let unique = boxes().filter(|found| found.kind == Kind::Unique).count();
        let unsearched = self.unsearched_count();
        match self.remarks().len() + unsearched {
            0 if unique == boxes().count() && outcomes().all(|one| one.objective.is_none()) => {
                format!(
                    "{values}: {} in all, each proved unique; there are no others.",
                    counted(unique, "solution", "solutions")
                )
            }
            0 => format!("{values}: each search is complete."),
            short if unsearched == 0 => {
                format!("{values}: the answer for {short} of them is not complete.")
            }
            short => format!(
                "{values}: the answer for {} of them is not complete; {} not searched at all.",
                grouped(short as u64),
                counted(unsearched, "was", "were")
            ),
        }
    }

    /// `a = 1, n = 2`.
    fn name_of(&self, run: &Run) -> String {
        let pairs = self.names.iter().zip(&run.values);
        Vec::from_iter(pairs.map(|(name, value)| format!("{name} = {}", value.shown()))).join(", ")
    }

    /// What the rows of a search do not tell.
    fn remarks(&self) -> Vec<String> {
        let remark = |run: &Run| {
            let sentence = match &run.answer {
                Answer::Searched(searched) => {
                    let report = searched.report();
                    let is_whole = searched.outcome.status == Status::Complete
                        && FarRegion::of(&report).count() == 0;
                    (!is_whole).then(|| report.headline())?
                }
                Answer::Faulty(error) => error.clone(),
                Answer::Unsearched => return None,
            };
            Some(format!("{}: {sentence}", self.name_of(run)))
        };
        self.runs.iter().filter_map(remark).collect()
    }

    /// A line for each stretch of runs that were not searched. They are begun in order, so there are few.
    fn unsearched_stretches(&self) -> impl Iterator<Item = String> {
        let cause = match self.unsearched.outcome.status {
            Status::TimeLimit => "the time limit",
            _ => "the interrupt",
        };
        let is_unsearched = |run: &Run| matches!(run.answer, Answer::Unsearched);
        let stretches = self.runs.chunk_by(move |a, b| is_unsearched(a) == is_unsearched(b));
        stretches.filter(move |runs| is_unsearched(&runs[0])).map(move |runs| match runs {
            [first, .., last] => format!(
                "From {} to {}: {} values were not searched before {cause}.",
                self.name_of(first),
                self.name_of(last),
                grouped(runs.len() as u64)
            ),
            _ => format!("{}: Not searched before {cause}.", self.name_of(&runs[0])),
        })
    }

    pub fn write_text(&self, out: &mut dyn Write, style: TextStyle) -> io::Result<()> {
        let bold = style.paint(Style::new().bold());
        writeln!(out, "{bold}{}{bold:#}", self.headline())?;
        self.write_table(out, style)?;
        let mut remarks = self.remarks();
        if remarks.len() > MOST_REMARKS && !style.is_whole {
            let others = remarks.split_off(MOST_REMARKS).len();
            remarks
                .push(format!("{others} more are like these; -o FILE or --format json gives all."));
        }
        remarks.extend(self.unsearched_stretches());
        if remarks.is_empty() { Ok(()) } else { writeln!(out, "\n{}", remarks.join("\n")) }
    }

    fn write_table(&self, out: &mut dyn Write, style: TextStyle) -> io::Result<()> {
        let (labels, mut entries, mut count) = (self.labels(), Vec::new(), 0);
        let headings = self.headings(&labels);
        let blank = |title| Entry {
            number: Some(0),
            title: Cell::new(title),
            values: vec![String::new(); labels.len() + usize::from(headings.has_objective)],
        };
        for run in &self.runs {
            let own = match &run.answer {
                Answer::Searched(searched) => searched.report().entries_under(headings, style),
                Answer::Faulty(_) => vec![blank("error")],
                Answer::Unsearched => continue,
            };
            for mut entry in if own.is_empty() { vec![blank("none")] } else { own } {
                count += usize::from(entry.number.is_some());
                entry.number = entry.number.and(Some(count));
                entry.values.splice(..0, run.values.iter().map(|value| value.shown()));
                entries.push(entry);
            }
        }
        write_entries(out, headings, entries)
    }
}
