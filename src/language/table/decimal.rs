//! Telling the decimal mark, where `1,234` or `1.234` could be two numbers.

use super::body::Body;
use super::cells::Kind;
use super::numbers::DecimalMark::{self, Comma, Point};
use super::pace::Pace;
use super::separator::Separator;
use super::{Assumption, Outcome, quoted};

/// The marks with which alone some cell is a number.
#[derive(Default)]
struct Shown {
    point: bool,
    comma: bool,
}

impl Shown {
    fn add(&mut self, cell: &str) {
        match DecimalMark::shown_by(cell) {
            Some(Point) => self.point = true,
            Some(Comma) => self.comma = true,
            None => {}
        }
    }
}

/// The column's own cells decide, then the other columns, and last the custom of the separator.
pub(super) fn mark_of(
    body: &Body,
    position: usize,
    separator: Separator,
    assumptions: &mut Vec<Assumption>,
    pace: &mut Pace,
) -> Outcome<Option<DecimalMark>> {
    let (mut own, mut has_point, mut with_comma, mut has_hundreds) =
        (Shown::default(), false, None, false);
    body.for_each_row(pace, |row| {
        let cell = row.cell(position);
        own.add(cell);
        has_point |= cell.contains('.');
        with_comma = with_comma.or(cell.contains(',').then_some(row));
        has_hundreds |= cell.len() == 3 && cell.bytes().all(|byte| byte.is_ascii_digit());
        Ok(())
    })?;
    let has_comma = with_comma.is_some();
    if own.point || own.comma || !(has_point || has_comma) {
        return Ok((own.point != own.comma).then_some(if own.point { Point } else { Comma }));
    }
    let mut others = Shown::default();
    body.for_each_row(pace, |row| {
        let numbers = row.cells().zip(row.kinds()).filter(|(_, kind)| *kind == Kind::Number);
        numbers.filter(|(cell, _)| !may_be_date(cell)).for_each(|(cell, _)| others.add(cell));
        Ok(())
    })?;
    Ok(match (others.point, others.comma, separator) {
        // Against the custom of the separator, another column cannot make thousands of decimals.
        (true, false, Separator::SEMICOLON) if has_comma => None,
        (false, true, Separator::COMMA) if has_point => None,
        (true, false, _) => Some(Point),
        (false, true, _) => Some(Comma),
        (false, false, Separator::COMMA) => {
            assumptions.extend(with_comma.map(|row| Assumption {
                message: format!(
                    "in row {}, the comma in {} is taken to set off thousands",
                    row.number,
                    quoted(row.cell(position))
                ),
                help:
                    "add `decimal = \".\"` to `column(…)` if it does, or `decimal = \",\"`".into(),
            }));
            Some(Point)
        }
        (true, true, Separator::COMMA) if !has_comma => Some(Point),
        (true, true, _) | (_, _, Separator::SEMICOLON) => None,
        // `987` beside `1.234` is how thousands look.
        _ => (!has_comma && !has_hundreds).then_some(Point),
    })
}

/// `05.01` is a day and a month where decimals have commas.
fn may_be_date(cell: &str) -> bool {
    let is_up_to = |digits: &str, most| {
        digits.len() == 2 && digits.parse().is_ok_and(|n: u8| (1..=most).contains(&n))
    };
    cell.split_once('.').is_some_and(|(day, month)| is_up_to(day, 31) && is_up_to(month, 12))
}
