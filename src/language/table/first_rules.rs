//! Whether the first rules for tables, under which a checkpoint may have been made, gave the numbers
//! that today's give. Only for a plain table is it known what they gave.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::cells::Kind;
use super::headings::{SPELLINGS, without_unit};
use super::numbers::{DecimalMark, is_numeric, plain};
use super::{Column, Outcome, Pace, Separator, Table, Told, Unread};

/// `false` if that cannot be shown, or the limits cut the comparison short.
pub(crate) fn reads_as_under_first_rules(text: &str, pace: &mut Pace) -> bool {
    Table::parse(&Arc::from(text), Told::default(), pace).is_ok_and(|table| {
        PlainTable::of(text, table.grid.separator)
            .is_some_and(|plain| plain.agrees_with(&table, pace).unwrap_or(false))
    })
}

/// Rows without numbers above rows with numbers, which only one separator can cut.
struct PlainTable<'a> {
    separator: Separator,
    head: Vec<Vec<&'a str>>,
    body: Vec<Vec<&'a str>>,
}

impl<'a> PlainTable<'a> {
    fn of(text: &'a str, separator: Separator) -> Option<Self> {
        let (mut head, mut body, mut may_be_one_column) = (Vec::new(), Vec::new(), true);
        for (index, line) in text.split('\n').enumerate() {
            let is_header = index == 0 && separator == Separator::Blanks;
            let row = cut(if is_header { line.trim_start_matches('#') } else { line }, separator)?;
            let is_comment = row.first().is_none_or(|cell| cell.starts_with('#'));
            if !is_comment && row.iter().any(|cell| is_numeric(cell)) {
                may_be_one_column &= is_numeric(line.trim());
                body.push(row);
            } else if body.is_empty() {
                head.extend((!row.is_empty()).then_some(row));
            } else if !is_comment {
                return None;
            }
        }
        let width = body.iter().map(Vec::len).max()?;
        // Without a full header, `1,5` could be one number, and `age,2020` the headings.
        let is_word_above = |(upper, lower): (&&str, &&str)| {
            upper.starts_with(char::is_alphabetic) && is_numeric(lower)
        };
        let is_doubtful = (may_be_one_column && separator != Separator::None)
            || body.get(1).is_some_and(|second| body[0].iter().zip(second).any(is_word_above));
        let has_header = head.last().is_some_and(|header| header.len() == width);
        let is_cut = separator == Separator::None || body.iter().all(|row| row.len() > 1);
        (is_cut && (has_header || !is_doubtful)).then_some(Self { separator, head, body })
    }

    /// However a column is asked for. What either rules refuse, the model cannot have asked for.
    fn agrees_with(&self, table: &Table, pace: &mut Pace) -> Outcome<bool> {
        let mut agrees = |column: Column, position: usize| match table.column(column, pace) {
            Ok(today) => Ok(self.numbers(position).is_none_or(|first| first == today.numbers)),
            Err(Unread::Faulty { .. }) => Ok(true),
            Err(Unread::Stopped) => Err(Unread::Stopped),
        };
        for position in 0..self.body.iter().map(Vec::len).max().unwrap_or(0) {
            if !agrees(Column::Numbered(position as i64 + 1), position)? {
                return Ok(false);
            }
        }
        for name in self.head.iter().flatten().flat_map(|cell| names_in(cell)) {
            for position in self.positions_of(&name) {
                if !agrees(Column::Named(&name), position)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// A heading stood for the cells straight below it, in one of the two rows above the numbers.
    fn positions_of(&self, name: &str) -> Vec<usize> {
        let headings = || self.head.iter().rev().take(2).flat_map(|row| row.iter().enumerate());
        let mut matches = SPELLINGS.into_iter().map(|same| {
            Vec::from_iter(headings().filter(|(_, cell)| same(cell, name)).map(|(at, _)| at))
        });
        matches.find(|positions| !positions.is_empty()).unwrap_or_default()
    }

    fn numbers(&self, position: usize) -> Option<String> {
        let cells = || self.body.iter().map(|row| row.get(position).copied().unwrap_or_default());
        let mark = sole_mark(cells())
            .or_else(|| sole_mark(self.body.iter().flatten().copied()))
            .or((self.separator == Separator::COMMA).then_some(DecimalMark::Point));
        cells().map(|cell| Some(plain(cell, mark).ok()? + "\n")).collect()
    }
}

/// The names that may find a cell. With a `_`, a name matches only loosely, and today's rules also
/// look among the words of a title or a comment.
fn names_in(cell: &str) -> BTreeSet<String> {
    const MOST_WORDS: usize = 4;
    let words =
        Vec::from_iter(cell.split(|sign| " ,#%!".contains(sign)).filter(|word| !word.is_empty()));
    let phrases = (1..=MOST_WORDS).flat_map(|count| words.windows(count)).map(|run| run.join(" "));
    phrases.chain([cell.into(), format!("_{cell}"), format!("_{}", without_unit(cell))]).collect()
}

/// Without the empty cells at its end. `None` if another separator or a quote might have a say.
fn cut(line: &str, separator: Separator) -> Option<Vec<&str>> {
    let (own, rivals) = match separator {
        Separator::Sign(sign @ (b'\t' | b';' | b'|' | b',')) => (char::from(sign), "\r\t;|"),
        Separator::Blanks if !line.starts_with("sep=") => (' ', "\r\t;|,"),
        Separator::None if !is_numeric(line.trim()) => ('\n', "\r\t;|,"),
        Separator::None => ('\n', "\r\t;|, "),
        _ => return None,
    };
    let pieces = line.split(own).filter(|piece| own != ' ' || !piece.is_empty());
    let mut cells = Vec::from_iter(pieces.map(|cell| {
        cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim()
    }));
    while cells.pop_if(|cell| Kind::of(cell) == Kind::Empty).is_some() {}
    let has_rival = line.contains(|sign| sign != own && rivals.contains(sign));
    (!has_rival && !cells.iter().any(|cell| cell.contains('"'))).then_some(cells)
}

fn sole_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let mut marks = cells.filter_map(DecimalMark::shown_by);
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}
