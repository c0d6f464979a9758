//! The report for people: a sentence, then the boxes.

use std::io::{self, Write};

use anstyle::Style;

use super::decimal::{counted, digits_to_show, enclosure};
use super::table::{Cell, aligned, width};
use super::verdict::Verdict;
use super::{Report, TextStyle};
use crate::search::{Kind, Reason, ResultBox};

const LINE_WIDTH: usize = 100;
/// Where a report that need not be whole is cut short.
const MOST_BOXES: usize = 50;
const MOST_QUANTITIES: usize = 60;
const MOST_INTERVALS: usize = 600;
/// A few boxes stand for a region, or for what is still to be searched.
const MOST_BOXES_OF_A_CROWD: usize = 5;

/// A box as it is printed.
struct Row<'a> {
    number: usize,
    found: &'a ResultBox,
    values: Vec<String>,
}

impl Report<'_> {
    pub fn write_text(&self, out: &mut dyn Write, style: TextStyle) -> io::Result<()> {
        let bold = style.paint(Style::new().bold());
        writeln!(out, "{bold}{}{bold:#}", self.headline())?;
        let labels: Vec<&str> = self.labels().collect();
        // Displayed expressions come last and were asked for, so the cut spares them.
        let variables = self.model.variables.len();
        let is_shown =
            |&index: &usize| style.is_whole || !(MOST_QUANTITIES..variables).contains(&index);
        let columns: Vec<usize> = (0..labels.len()).filter(is_shown).collect();
        let rows = self.rows(&columns, style.is_whole);
        let shown_labels: Vec<&str> = columns.iter().map(|&column| labels[column]).collect();
        if !rows.is_empty() {
            write_boxes(out, &shown_labels, &rows, style)?;
        }

        let mut notes = self.reasons();
        let hidden = [
            (self.outcome.boxes.len() - rows.len(), "more box", "more boxes"),
            (
                if rows.is_empty() { 0 } else { labels.len() - columns.len() },
                "more variable",
                "more variables",
            ),
        ];
        for (count, one, many) in hidden.into_iter().filter(|&(count, ..)| count > 0) {
            let hidden = counted(count, one, many);
            notes.push(format!(
                "{hidden} not shown; -o FILE, --format csv or --format json gives all."
            ));
        }
        if self.settings.precision.is_none() && self.outcome.precision > 1e-8 && !rows.is_empty() {
            let precision = self.outcome.precision;
            notes.push(format!("The precision was {precision}; --precision sets another."));
        }
        notes.extend(self.advice().map(String::from));
        if !notes.is_empty() {
            writeln!(out, "\n{}", notes.join("\n"))?;
        }
        Ok(())
    }

    fn rows(&self, columns: &[usize], is_whole: bool) -> Vec<Row<'_>> {
        let boxes = &self.outcome.boxes;
        let shown =
            if is_whole { (0..boxes.len()).collect() } else { selection(boxes, columns.len()) };
        let finest = self.model.variables.iter().filter_map(|variable| variable.precision);
        let precision = finest.fold(self.outcome.precision, f64::min);
        let digits = digits_to_show(precision.min(0.01 * least_difference(boxes, &shown)));
        let row = |index: usize| {
            let found = &boxes[index];
            let value = |&column: &usize| match Self::quantity(found, column) {
                Some(interval) => enclosure(interval, digits),
                None => "undefined".into(),
            };
            Row { number: index + 1, found, values: columns.iter().map(value).collect() }
        };
        shown.into_iter().map(row).collect()
    }

    /// One line for each reason, with the boxes that it concerns.
    fn reasons(&self) -> Vec<String> {
        let mut groups: Vec<(Reason, Vec<usize>)> = Vec::new();
        for (index, found) in self.outcome.boxes.iter().enumerate() {
            let Some(reason) = found.reason else { continue };
            match groups.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, numbers)) => numbers.push(index + 1),
                None => groups.push((reason, vec![index + 1])),
            }
        }
        let line = |(reason, numbers): (Reason, Vec<usize>)| {
            if numbers.len() > MOST_BOXES_OF_A_CROWD {
                return format!("{}: {reason}.", counted(numbers.len(), "box", "boxes"));
            }
            let numbers: Vec<String> = numbers.iter().map(|number| format!("#{number}")).collect();
            format!("{}: {reason}.", numbers.join(", "))
        };
        groups.into_iter().map(line).collect()
    }
}

/// The boxes that a short report shows: the strongest verdicts first, and in their own order.
fn selection(boxes: &[ResultBox], columns: usize) -> Vec<usize> {
    let most = (MOST_INTERVALS / columns.max(1)).clamp(1, MOST_BOXES);
    let mut shown = Vec::new();
    for Verdict { kind, .. } in Verdict::ALL {
        let of_kind: Vec<usize> =
            (0..boxes.len()).filter(|&index| boxes[index].kind == kind).collect();
        let is_crowd = kind == Kind::Pending || (kind != Kind::Unique && of_kind.len() > most);
        shown.extend(of_kind.iter().take(if is_crowd { MOST_BOXES_OF_A_CROWD } else { most }));
    }
    shown.truncate(most);
    shown.sort_unstable();
    shown
}

/// How little two of the shown boxes differ, relative to their size. Boxes are sorted, so those
/// that look alike stand near each other.
fn least_difference(boxes: &[ResultBox], shown: &[usize]) -> f64 {
    let difference = |a: &ResultBox, b: &ResultBox| {
        let ends = a.bounds.iter().zip(&b.bounds).flat_map(|(a, b)| {
            let size = a.magnitude().max(b.magnitude());
            // Noise around zero differs hugely in relative terms, and tells nothing apart.
            let is_noise = a.overlaps(*b) && size < 1e-9;
            [a.lo - b.lo, a.hi - b.hi].map(|step| if is_noise { 0.0 } else { step.abs() / size })
        });
        ends.fold(0.0, f64::max)
    };
    let pairs = shown.iter().enumerate().flat_map(|(position, &a)| {
        shown[position + 1..].iter().take(MOST_BOXES).map(move |&b| (a, b))
    });
    pairs
        .map(|(a, b)| difference(&boxes[a], &boxes[b]))
        .filter(|&step| step > 0.0)
        .fold(1.0, f64::min)
}

/// A line for each box if they fit, and otherwise a paragraph.
fn write_boxes(
    out: &mut dyn Write,
    labels: &[&str],
    rows: &[Row],
    style: TextStyle,
) -> io::Result<()> {
    let verdict = |row: &Row| {
        let verdict = Verdict::of(row.found.kind);
        Cell::styled(verdict.name, style.paint(verdict.style))
    };
    let widest = |column: usize| {
        rows.iter().map(|row| width(&row.values[column])).fold(width(labels[column]), usize::max)
    };
    let values_width: usize = (0..labels.len()).map(|column| widest(column) + 2).sum();
    if values_width + "99  unique".len() <= LINE_WIDTH {
        let heading = ["#", "kind"].iter().chain(labels).map(Cell::new).collect();
        let lines = rows.iter().map(|row| {
            let start = [Cell::new(row.number), verdict(row)];
            start.into_iter().chain(row.values.iter().map(Cell::new)).collect()
        });
        let table: Vec<_> = std::iter::once(heading).chain(lines).collect();
        return writeln!(out, "\n{}", aligned(&table).join("\n"));
    }
    let entry_widths = (0..labels.len()).map(|column| width(labels[column]) + widest(column) + 4);
    let per_line = (LINE_WIDTH / entry_widths.max().unwrap_or(1)).max(1);
    let mut table = Vec::new();
    for row in rows {
        for (labels, values) in labels.chunks(per_line).zip(row.values.chunks(per_line)) {
            let entries = labels.iter().zip(values);
            table.push(
                entries.flat_map(|(label, value)| [Cell::new(label), Cell::new(value)]).collect(),
            );
        }
    }
    for (row, lines) in rows.iter().zip(aligned(&table).chunks(table.len() / rows.len())) {
        writeln!(out, "\n#{} {}\n  {}", row.number, verdict(row), lines.join("\n  "))?;
    }
    Ok(())
}
