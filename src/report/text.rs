//! The report for people: a sentence, the boxes, then notes.

use std::io::{self, Write};

use anstyle::Style;
use qmod_interval::Interval;
use qmod_model::answer::{Kind, ResultBox};
use qmod_model::limits::Limits;

use super::decimal::{around_zero, digits_to_show, grouped, readable, rounded_within};
use super::far::FarRegion;
use super::headings::Headings;
use super::headline::optimum_text;
use super::layout::{Entry, write_entries};
use super::notes::Shown;
use super::rows::{self, Row};
use super::table::Cell;
use super::verdict::Verdict;
use super::{Report, TextStyle};

/// Where a report that need not be whole is cut short.
const MOST_ROWS: usize = 50;
const MOST_QUANTITIES: usize = 60;
const MOST_INTERVALS: usize = 600;

impl Report<'_> {
    pub fn write_text(&self, out: &mut dyn Write, style: TextStyle) -> io::Result<()> {
        let bold = style.paint(Style::new().bold());
        writeln!(out, "{bold}{}{bold:#}", self.headline())?;
        let far = FarRegion::of(self);
        let shown = if style.is_whole { self.everything() } else { self.summary(&far) };
        let labels: Vec<&str> = self.labels().collect();
        let labels: Vec<&str> = shown.columns.iter().map(|&column| labels[column]).collect();
        let headings = Headings { inputs: &[], quantities: &labels, has_objective: false };
        write_entries(out, headings, self.entries(&shown, style))?;
        let notes = self.notes(&shown, &far);
        if !notes.is_empty() {
            writeln!(out, "\n{}", notes.join("\n"))?;
        }
        Ok(())
    }

    /// The rows for a table that has these columns, of which the model may lack some.
    pub(super) fn entries_under(&self, headings: Headings, style: TextStyle) -> Vec<Entry> {
        let shown =
            if style.is_whole { self.everything() } else { self.summary(&FarRegion::of(self)) };
        let shown = Shown { columns: (0..self.labels().count()).collect(), ..shown };
        let (mut entries, positions) =
            (self.entries(&shown, style), self.positions_under(headings));
        for Entry { values, .. } in &mut entries {
            values.push(self.outcome.objective.map(optimum_text).unwrap_or_default());
            *values = positions
                .iter()
                .map(|at| at.map(|at| values[at].clone()).unwrap_or_default())
                .collect();
        }
        entries
    }

    fn everything(&self) -> Shown<'_> {
        let boxes = Vec::from_iter(&self.outcome.boxes);
        let columns = (0..self.labels().count()).collect();
        Shown { rows: rows::one_for_each(&boxes), boxes, columns }
    }

    fn summary(&self, far: &FarRegion) -> Shown<'_> {
        // Displayed expressions come last and were asked for, so the cut spares them.
        let cut = MOST_QUANTITIES..self.model.variables.len();
        let columns: Vec<_> =
            (0..self.labels().count()).filter(|column| !cut.contains(column)).collect();
        let boxes: Vec<_> = self.outcome.boxes.iter().filter(|found| !far.holds(found)).collect();
        let rows = rows::summed_up(&boxes, &Limits::within(rows::TIME_FOR_PIECES));
        let most = (MOST_INTERVALS / columns.len().max(1)).clamp(1, MOST_ROWS);
        Shown { rows: rows::cut_short(rows, most), boxes, columns }
    }

    fn entries(&self, Shown { rows, columns, .. }: &Shown, style: TextStyle) -> Vec<Entry> {
        let digits = self.digits(rows);
        let mut entries = Vec::new();
        for (row, number) in rows.iter().zip(1..) {
            let is_pinpoint = row.only_box().is_some_and(|found| self.is_pinpoint(found));
            let values = columns.iter().map(|&column| value(row.hull(column), is_pinpoint, digits));
            let title = Cell::styled(title(row), style.paint(Verdict::of(row.kind).style));
            entries.push(Entry { number: Some(number), title, values: values.collect() });
            if row.only_box().is_none()
                && let Some(witness) = row.witness()
            {
                let values = columns.iter().map(|&column| self.solution(witness, column, digits));
                let title = Cell::new("a solution");
                entries.push(Entry { number: None, title, values: values.collect() });
            }
        }
        entries
    }

    /// Enough for the precision, and to tell the rows apart.
    fn digits(&self, rows: &[Row]) -> usize {
        let finest = self.model.variables.iter().filter_map(|variable| variable.precision);
        let precision = finest.fold(self.outcome.precision, f64::min);
        let boxes: Vec<_> = rows.iter().filter_map(Row::only_box).collect();
        digits_to_show(precision.min(0.01 * least_difference(&boxes)))
    }

    /// One quantity of a solution in a proved box. Any point of an inner box will do.
    fn solution(&self, witness: &ResultBox, column: usize, digits: usize) -> String {
        if witness.kind == Kind::Inner
            && let Some(variable) = self.model.variables.get(column)
        {
            let side = witness.bounds[column];
            let centre = if side.lo < 0.0 && side.hi > 0.0 { 0.0 } else { side.midpoint() };
            let centre = if variable.is_integer { centre.floor() } else { centre };
            return rounded_within(centre, side)
                .unwrap_or_else(|| readable(Interval::point(centre), digits));
        }
        value(Self::quantity(witness, column), false, digits)
    }
}

/// `unique`, or `120 inner, 31 unknown`.
fn title(row: &Row) -> String {
    if row.only_box().is_some() {
        return Verdict::of(row.kind).name.into();
    }
    let counts =
        row.census().map(|(verdict, count)| format!("{} {}", grouped(count as u64), verdict.name));
    Vec::from_iter(counts).join(", ")
}

fn value(side: Option<Interval>, is_pinpoint: bool, digits: usize) -> String {
    match side {
        None => "undefined".into(),
        Some(side)
            if is_pinpoint && side.contains(0.0) && !side.is_point() && side.is_bounded() =>
        {
            around_zero(side)
        }
        Some(side) => readable(side, digits),
    }
}

/// How little two of the boxes differ, relative to their size. Those of a kind are sorted, so the
/// ones that look alike stand near each other.
fn least_difference(boxes: &[&ResultBox]) -> f64 {
    let difference = |a: &ResultBox, b: &ResultBox| {
        let ends = a.bounds.iter().zip(&b.bounds).flat_map(|(a, b)| {
            let size = a.magnitude().max(b.magnitude());
            // Noise around zero differs hugely in relative terms, and tells nothing apart.
            let is_noise = a.contains(0.0) && b.contains(0.0);
            [a.lo - b.lo, a.hi - b.hi].map(|step| if is_noise { 0.0 } else { step.abs() / size })
        });
        ends.fold(0.0, f64::max)
    };
    let pairs = boxes.iter().enumerate().flat_map(|(position, a)| {
        boxes[position + 1..].iter().take(MOST_ROWS).map(move |b| (a, b))
    });
    pairs.map(|(a, b)| difference(a, b)).filter(|&step| step > 0.0).fold(1.0, f64::min)
}
