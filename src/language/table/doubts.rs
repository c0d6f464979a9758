//! Rows that have a number in the wanted column, and yet may be headings, units or totals.

use super::account::Role;
use super::body::Body;
use super::cells::{Kind, is_summary, is_unit};
use super::grid::Row;
use super::layout::Layout;
use super::pace::Pace;
use super::{Assumption, Outcome, Unread, quoted};

impl Body<'_> {
    /// `#7` is a label among labels, and no row that was set aside.
    pub fn check_comment(&self, row: &Row) -> Outcome<()> {
        let Layout { body, data, .. } = self.layout;
        let is_label = data.shape.has_labels()
            && row.number >= body.start
            && row.cell(0).strip_prefix('#').is_some_and(|rest| Kind::of(rest).is_value())
            && row.has(Kind::Number);
        if !is_label {
            return Ok(());
        }
        Err(Unread::new(format!("row {} could be a comment or data", row.number))
            .with_help("put a space after its `#` if it is a comment, and remove the `#` if not"))
    }

    pub fn check_label(&self, row: &Row, first: Option<&Row>) -> Outcome<()> {
        let key = self.layout.data.shape.key;
        let sums_up = |row: &Row| row.kind(key) == Kind::Word && is_summary(row.cell(key));
        // A table of statistics has such a label on every row.
        match first {
            Some(first) if sums_up(row) && !sums_up(first) => Err(may_be_total(row, first)),
            _ => Ok(()),
        }
    }

    /// Words and values are mixed among the labels, so that neither is odd.
    fn has_mixed_labels(&self) -> bool {
        let rows = self.grid.sample(self.layout.body.start..self.end);
        let data = rows.iter().filter(|row| self.role(row) == Role::Data);
        let odd: Vec<_> = data.map(|row| self.layout.data.shape.has_odd_label(row)).collect();
        odd.chunk_by(|a, b| a == b).count() > 3
    }

    pub fn check_top(&self, first: &Row, second: &Row) -> Outcome<Option<Assumption>> {
        let Layout { headings, data, position, .. } = self.layout;
        // `about 5` is a value that was badly typed, and no unit.
        let has_odd_label = data.shape.has_odd_label(first)
            && !first.cell(data.shape.key).contains(char::is_numeric)
            && !self.has_mixed_labels();
        let is_dimensionless =
            data.shape.has_word_for_value(first) && numbers(first).all(|cell| cell == "1");
        let (number, next) = (first.number, first.next_line);
        let (what, help) = match headings {
            // A cell that is no number is an error of its own.
            _ if first.kind(*position) != Kind::Number => return Ok(None),
            Some(_) if has_odd_label || is_dimensionless => {
                let [without, with] = [next, number].map(|line| format!("`rows = [{line}..inf]`"));
                let help =
                    format!("add {without} to `column(…)` to begin below it, or {with} to take it");
                if !is_dimensionless && !first.cells().any(is_unit) {
                    let message = format!("row {number}, {}, is taken as data", quoted(first.line));
                    return Ok(Some(Assumption { message, help }));
                }
                ("units", help)
            }
            None if self.told.header.is_none() && self.could_be_headings(first, second) => (
                "headings",
                format!("add `header = {number}` to `column(…)`, or `header = 0` if there is none"),
            ),
            _ => return Ok(None),
        };
        Err(Unread::new(format!("row {number} could be {what} or numbers")).with_help(help))
    }

    fn could_be_headings(&self, first: &Row, second: &Row) -> bool {
        let data = &self.layout.data;
        let has_corner =
            first.kind(data.shape.key) == Kind::Empty && second.kind(data.shape.key) != Kind::Empty;
        let wholes: Option<Vec<u32>> = numbers(first).map(|cell| cell.parse().ok()).collect();
        let lists_years = data.shape.has_labels()
            && wholes.is_some_and(|years| {
                years.len() > 1
                    && years.is_sorted_by(|a, b| a < b)
                    && years.iter().all(|year| (1800..=2200).contains(year))
            });
        // A curve may well begin at `0,1`, if it goes on to the right and writes no `1.0`.
        let could_be_curve = first.width() == 2
            && data.rows.iter().map(|row| rough(row.cell(0))).is_sorted_by(|a, b| a < b)
            && !data.rows.iter().flat_map(numbers).any(|cell| cell.ends_with(".0"));
        let stands_apart = data.shape.has_labels()
            && first.next_line < second.number
            && self.grid.rows(first.next_line..second.number).next().is_none()
            && data.rows.get(2).is_some_and(|third| third.number == second.next_line);
        data.shape.has_word_for_value(first)
            || stands_apart
            || has_corner
            || lists_years
            || (is_numbering(first) && second.line.contains('.') && !could_be_curve)
    }

    pub fn check_bottom(&self, first: &Row, pace: &mut Pace) -> Outcome<()> {
        let Layout { data, position, .. } = self.layout;
        let foot: Vec<Row> = self.foot().collect();
        let odd = foot.iter().take_while(|row| data.shape.has_odd_label(row)).last();
        if let Some(row) =
            odd.filter(|row| row.kind(*position) == Kind::Number && !self.has_mixed_labels())
        {
            return Err(may_be_total(row, first));
        }
        let ([last, before, ..], key) = (&foot[..], data.shape.key) else { return Ok(()) };
        let lacks_label = last.kind(key) == Kind::Empty && before.kind(key) != Kind::Empty;
        let speaks_of_total = last.cell(key).split(' ').any(is_summary);
        if (lacks_label || speaks_of_total)
            && last.kind(*position) == Kind::Number
            && self.may_sum_up(last, pace)?
        {
            return Err(may_be_total(last, first));
        }
        Ok(())
    }

    /// Whether its number is near the sum or the mean of the others, or that cannot be told.
    fn may_sum_up(&self, last: &Row, pace: &mut Pace) -> Outcome<bool> {
        let value = |row: &Row| rough(row.cell(self.layout.position));
        let (mut sum, mut count) = (0.0, 0.0);
        self.for_each_row(pace, |row| {
            if row.number != last.number {
                (sum, count) = (sum + value(&row), count + 1.0);
            }
            Ok(())
        })?;
        let is_far = |other: f64| (other - value(last)).abs() > 0.02 * other.abs();
        Ok(!(is_far(sum) && is_far(sum / count)))
    }
}

/// pandas numbers the columns that have no names.
pub(super) fn is_numbering(row: &Row) -> bool {
    let cells = row.cells().skip_while(|cell| cell.is_empty());
    row.width() > 1 && cells.enumerate().all(|(count, cell)| cell == count.to_string())
}

fn numbers<'a>(row: &Row<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    row.cells().zip(row.kinds()).filter(|(_, kind)| *kind == Kind::Number).map(|(cell, _)| cell)
}

/// Good enough for a doubt. NaN where thousands may stand apart.
fn rough(cell: &str) -> f64 {
    let may_be_grouped = cell.rsplit_once(',').is_some_and(|(_, digits)| digits.len() == 3);
    cell.replace(',', ".").parse().ok().filter(|_| !may_be_grouped).unwrap_or(f64::NAN)
}

fn may_be_total(row: &Row, first: &Row) -> Unread {
    let (start, number) = (first.number, row.number);
    let message = format!("row {number}, {}, could be a total or data", quoted(row.line));
    Unread::new(message).with_help(format!(
        "add `rows = [{start}..{}]` to `column(…)` to stop above it, or `rows = [{start}..inf]` to take it",
        number - 1
    ))
}
