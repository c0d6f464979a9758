//! Accounts for every row: it is data, or is passed over for a reason, or is an error.

use super::account::{Ledger, Role};
use super::cells::Kind;
use super::grid::{Grid, Row};
use super::layout::Layout;
use super::pace::Pace;
use super::separator::Separator;
use super::{Assumption, Outcome, Told, Unread};

/// Notes and totals are looked for among so many of the last rows.
const MOST_FOOT_ROWS: usize = 100;

pub(super) struct Body<'a> {
    pub grid: &'a Grid,
    pub layout: &'a Layout<'a>,
    pub told: &'a Told,
    /// The line below the data.
    pub end: usize,
}

impl<'a> Body<'a> {
    pub fn new(grid: &'a Grid, layout: &'a Layout<'a>, told: &'a Told) -> Self {
        let mut body = Self { grid, layout, told, end: layout.body.end };
        if told.rows.is_none() {
            body.end = body.start_of_notes().unwrap_or(body.end);
        }
        body
    }

    /// Words at the end, where data would begin with a value. They are set apart by an empty row, or
    /// by being a single cell.
    fn start_of_notes(&self) -> Option<usize> {
        let shape = &self.layout.data.shape;
        let is_note = |row: &Row| shape.has_odd_label(row) && !shape.holds_data(row);
        let mut first_note: Option<Row> = None;
        for row in self.foot().filter(|_| shape.width() > 1) {
            if !is_note(&row) {
                let is_apart = |note: &Row| note.number > row.next_line || note.length() == 1;
                return first_note.filter(is_apart).map(|note| note.number);
            }
            first_note = Some(row);
        }
        None
    }

    /// The last rows, from the bottom up.
    pub fn foot(&self) -> impl Iterator<Item = Row<'a>> {
        let rows = self.grid.rows(self.layout.body.start..self.end).rev().take(MOST_FOOT_ROWS);
        rows.filter(|row| self.role(row) == Role::Data)
    }

    pub fn role(&self, row: &Row) -> Role {
        let Layout { headings, body, data, .. } = self.layout;
        let header = headings.as_ref().map(|headings| headings.row.number);
        // In a single column, dashes stand for a missing number.
        let may_be_rule = data.shape.width() > 1 || row.number < body.start;
        match row.number {
            number if Some(number) == header => Role::Header,
            number if !self.told.lines().contains(&number) && self.told.rows.is_some() => {
                Role::Unwanted
            }
            _ if data.shape.is_comment(row) => Role::Comment,
            _ if may_be_rule && row.is_rule() => Role::Rule,
            number if number >= self.end => Role::Note,
            number if number >= body.start => Role::Data,
            number if header.is_some_and(|header| header < number) => Role::Units,
            _ => Role::Title,
        }
    }

    pub fn for_each_row(
        &self,
        pace: &mut Pace,
        mut visit: impl FnMut(Row<'a>) -> Outcome<()>,
    ) -> Outcome<()> {
        self.grid.rows(self.layout.body.start..self.end).try_for_each(|row| {
            pace.spend(row.line.len() + 1)?;
            if self.role(&row) == Role::Data { visit(row) } else { Ok(()) }
        })
    }

    pub fn check(&self, assumptions: &mut Vec<Assumption>, pace: &mut Pace) -> Outcome<Ledger> {
        let (mut ledger, is_told) = (Ledger::default(), self.told.rows.is_some());
        let mut top = Vec::new();
        for row in self.grid.rows(0..usize::MAX) {
            pace.spend(row.line.len() + 1)?;
            let role = self.role(&row);
            ledger.enter(row.number..row.next_line, role);
            match role {
                Role::Data => {
                    self.check_width(&row)?;
                    if !is_told {
                        self.check_label(&row, top.first())?;
                    }
                    top.extend((top.len() < 2).then_some(row));
                }
                Role::Comment if !is_told => self.check_comment(&row)?,
                _ => {}
            }
        }
        match &top[..] {
            [] => return Err(Unread::new("it has no rows of numbers")),
            [first, second] if !is_told => {
                assumptions.extend(self.check_top(first, second)?);
                self.check_bottom(first, pace)?;
            }
            _ => {}
        }
        Ok(ledger)
    }

    /// A stray separator would shift the numbers into other columns, and so would a gap among blanks.
    fn check_width(&self, row: &Row) -> Outcome<()> {
        let Layout { headings, data, .. } = self.layout;
        let headings = headings.as_ref().filter(|headings| headings.count() >= data.width);
        let (width, length) = match headings {
            Some(headings) if data.separator != Separator::Blanks => {
                (headings.count(), headings.row.length())
            }
            _ => (data.width, data.length),
        };
        let help = if data.separator == Separator::Blanks {
            let end = data.shape.numbers_end();
            let only_remarks_differ = || {
                (0..end).all(|position| row.kind(position) == data.shape.column(position))
                    && row.kinds().skip(end).all(|kind| kind != Kind::Number)
            };
            if row.width() == width || only_remarks_differ() {
                return Ok(());
            }
            "fill in any gap, or separate the cells with commas"
        } else if row.width() <= width || row.length() <= length {
            return Ok(());
        } else {
            "give each column a heading; with decimal commas, separate the cells with `;`"
        };
        let message =
            format!("row {} has {} cells, where the table has {width}", row.number, row.width());
        Err(Unread::new(message).with_help(self.way_around(row).unwrap_or(help.into())))
    }

    /// What to tell `column`, if a row that cannot be read is more like words than like data.
    pub fn way_around(&self, row: &Row) -> Option<String> {
        let Layout { body, data, .. } = self.layout;
        if data.shape.holds_data(row) && !data.shape.has_odd_label(row) {
            return None;
        }
        let (number, next) = (row.number, row.next_line);
        let is_above = data.rows.first().is_some_and(|first| number <= first.number);
        let (rows, effect) = match is_above {
            true => (format!("{next}..inf"), "begin below"),
            false => (format!("{}..{}", body.start, number - 1), "stop above"),
        };
        Some(format!(
            "add `rows = [{rows}]` to `column(…)` to {effect} it, or `header = {number}` if it is the header"
        ))
    }
}
