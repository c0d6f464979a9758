//! Where a table could mean two things and one is far likelier, that one is taken, with a warning.

use std::ops::Range;

use super::body::Body;
use super::cells::{Kind, heads_remarks};
use super::grid::Row;
use super::numbers::DecimalMark;
use super::pace::Pace;
use super::separator::Separator;
use super::{Outcome, quoted};

#[derive(Debug)]
pub(crate) struct Assumption {
    pub message: String,
    /// How to confirm it, or to say otherwise.
    pub help: String,
}

impl Body<'_> {
    /// An unquoted `1,200` goes unnoticed by the count of cells if the last column has room for it.
    pub(super) fn cut_thousands(&self, pace: &mut Pace) -> Outcome<Option<Assumption>> {
        let is_open = self.grid.separator == Separator::COMMA && self.told.separator.is_none();
        let Some(headings) = self.layout.headings.as_ref().filter(|_| is_open) else {
            return Ok(None);
        };
        let (last, position) = (headings.count().saturating_sub(1), self.layout.position);
        let is_for_remarks = heads_remarks(headings.row.cell(last));
        // Further left, `2,800` is too often a count beside a measurement.
        let lefts = if is_for_remarks { 0 } else { position }..position + 1;
        let (mut suspect, mut last_has_numbers) = (None, false);
        let (mut fewest_cells, mut fewest_digits) = (usize::MAX, None::<usize>);
        self.for_each_row(pace, |row| {
            if row.kind(last) == Kind::Number {
                let number = cut_number(&row, lefts.clone());
                last_has_numbers |= number.is_none();
                suspect = suspect.or(number.map(|number| (row, number)));
            } else {
                let digits = row.cell(position).bytes().take_while(u8::is_ascii_digit).count();
                fewest_digits = Some(fewest_digits.map_or(digits, |fewest| fewest.min(digits)));
                fewest_cells = fewest_cells.min(row.length());
            }
            Ok(())
        })?;
        let stands_out = |row: &Row| {
            is_for_remarks
                || fewest_cells < row.length()
                || (fewest_digits >= Some(3) && row.cell(position).len() < 3)
        };
        let suspect = suspect.filter(|(row, _)| !last_has_numbers && stands_out(row));
        Ok(suspect.map(|(row, number)| Assumption {
            message: format!("in row {}, {} is taken as two cells", row.number, quoted(number)),
            help: "if it is one number, remove its comma; if not, add `separator = \",\"` to \
                   `column(…)`"
                .into(),
        }))
    }
}

/// Two cells that could be one number, of which the left is among `lefts`.
fn cut_number<'a>(row: &Row<'a>, lefts: Range<usize>) -> Option<&'a str> {
    let lefts = lefts.filter(|left| left + 1 < row.width()).rev();
    let mut pairs = lefts.map(|left| &row.line[row.place(left).start..row.place(left + 1).end]);
    pairs.find(|pair| DecimalMark::Point.reads(pair))
}
