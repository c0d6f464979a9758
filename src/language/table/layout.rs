//! Finding the header, the wanted column, and where the data begin.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cells::Kind;
use super::doubts::is_numbering;
use super::grid::{Grid, Row};
use super::headings::{Headings, SPELLINGS};
use super::numbers::is_numeric;
use super::separator::{Separator, one_or_several};
use super::shape::Shape;
use super::{Assumption, Column, Outcome, Told, Unread};

/// The header is looked for among so many rows above the data.
const MOST_HEAD_ROWS: usize = 32;

/// A sample of the rows that hold numbers.
pub(super) struct Data<'a> {
    pub separator: Separator,
    pub shape: Shape,
    pub rows: Vec<Row<'a>>,
    /// What most rows have, without and with the empty cells at their ends.
    pub width: usize,
    pub length: usize,
    pub longest: usize,
}

impl<'a> Data<'a> {
    fn of(sample: &[Row<'a>], separator: Separator) -> Outcome<Self> {
        let shape = Shape::of(sample).ok_or_else(|| Unread::new("it has no rows of numbers"))?;
        let mut rows = sample[shape.first_fitting(sample)..].to_vec();
        rows.retain(|row| row.kinds().any(Kind::is_value) && !shape.is_comment(row));
        let usual = |size: fn(&Row<'a>) -> usize| {
            let mut counts = FxHashMap::default();
            rows.iter().for_each(|row| *counts.entry(size(row)).or_insert(0_usize) += 1);
            counts
                .into_iter()
                .max_by_key(|&(size, count)| (count, size))
                .map_or(1, |(size, _)| size)
        };
        let (width, length) = (usual(Row::width), usual(Row::length));
        let longest = rows.iter().map(Row::length).max().unwrap_or(length);
        Ok(Self { separator, shape, rows, width, length, longest })
    }

    fn is_passed_over(&self, row: &Row) -> bool {
        self.shape.is_comment(row) || row.is_rule()
    }

    /// The rows above the first that is data beyond doubt, the nearest first.
    fn head(&self, grid: &'a Grid, top: usize) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        grid.rows(top..self.rows.first().map_or(0, |row| row.number)).rev()
    }
}

pub(super) struct Layout<'a> {
    pub headings: Option<Headings<'a>>,
    /// The lines that are to hold the data.
    pub body: Range<usize>,
    pub position: usize,
    pub data: Data<'a>,
}

impl<'a> Layout<'a> {
    /// `top` is the table's first line.
    pub fn of(
        grid: &'a Grid,
        top: usize,
        told: &Told,
        column: Column,
        assumptions: &mut Vec<Assumption>,
    ) -> Outcome<Self> {
        let lines = told.lines().start.max(top)..told.lines().end;
        let data_from =
            |line: usize| Data::of(&grid.sample(line.max(lines.start)..lines.end), grid.separator);
        let (header, start) = match (told.header, column) {
            (Some(0), _) => (None, lines.start),
            (Some(line), _) => {
                let header = grid.rows(line..line + 1).next();
                let header =
                    header.ok_or_else(|| Unread::new(format!("row {line} holds no headings")))?;
                (Some(header), header.next_line)
            }
            (None, Column::Named(name)) => {
                let nearby = header_with(name, grid, top, &data_from(top)?);
                let header = match nearby {
                    _ if told.rows.is_none() => nearby?,
                    Ok(header) if header.number < lines.start => header,
                    _ => header_with(
                        name,
                        grid,
                        top,
                        &Data::of(&grid.sample(top..lines.end), grid.separator)?,
                    )?,
                };
                (Some(header), header.next_line)
            }
            (None, Column::Numbered(_)) if told.rows.is_some() => (None, lines.start),
            (None, Column::Numbered(_)) => {
                let data = data_from(top)?;
                let (header, start) = header_and_start(grid, top, &data);
                match header_below_numbers(grid, start, &data).filter(|_| header.is_none()) {
                    Some(header) => {
                        let number = header.number;
                        assumptions.push(Assumption {
message: format!("the numbers in row {start} are taken as a title"),
help: format!("add `header = {number}` to `column(…)` if row {number} is the header"),
});
                        (Some(header), header.next_line)
                    }
                    None => (header, start),
                }
            }
        };
        let data = data_from(start)?;
        let headings = header.map(|row| Headings::of(row, &data));
        let position = match (column, &headings) {
            (Column::Named(name), Some(headings)) => headings.position(name, &data, assumptions)?,
            (Column::Named(name), None) => return Err(has_no_header(name)),
            (Column::Numbered(number), _) => numbered(number, headings.as_ref(), &data, told)?,
        };
        let start = match header {
            Some(header) if told.rows.is_none() => below_descriptions(header, grid, &data),
            _ => start.max(lines.start),
        };
        Ok(Self { headings, body: start..lines.end, position, data })
    }
}

/// The nearest row above the data that has the heading, a comment only if no other row does.
fn header_with<'a>(name: &str, grid: &'a Grid, top: usize, data: &Data<'a>) -> Outcome<Row<'a>> {
    let head = data.head(grid, top).take(MOST_HEAD_ROWS).filter(|row| !row.is_rule());
    let (comments, mut plain): (Vec<_>, Vec<_>) = head.partition(|row| data.shape.is_comment(row));
    // An empty row parts a title from the header, but not the header from its units.
    let is_title = |pair: &[Row]| {
        let (lower, upper) = (pair[0], pair[1]);
        upper.next_line < lower.number
            && !data.shape.holds_data(&lower)
            && !data.shape.shows_unit(&lower)
    };
    plain.truncate(plain.windows(2).position(is_title).map_or(plain.len(), |last| last + 1));
    let headings =
        |rows: &[Row<'a>]| Vec::from_iter(rows.iter().map(|&row| Headings::of(row, data)));
    let (plain, comments) = (headings(&plain), headings(&comments));
    let nearest = |rows: &[Headings<'a>], must_be_whole: bool| {
        SPELLINGS.into_iter().find_map(|spelling| {
            let is_whole =
                |row: &Headings| row.has_one_for_each_column(data) || row.count() == data.longest;
            let has_it =
                |row: &&Headings| row.has(name, spelling) && (!must_be_whole || is_whole(row));
            rows.iter().find(has_it).map(|headings| headings.row)
        })
    };
    let found = match nearest(&plain, false) {
        Some(row) if Headings::of(row, data).position(name, data, &mut Vec::new()).is_ok() => {
            Some(row)
        }
        misfit => nearest(&comments, true).or(misfit),
    };
    // What was taken for data may be lines above the table, or headings that are numbers.
    let first = data.rows.first().map_or(top, |row| row.number);
    let further_down = || {
        let is_candidate = |row: &Row| match row.number == first {
            true => row.kind(0) != Kind::Number || is_numbering(row),
            false => data.shape.has_word_for_value(row) && !data.shape.is_comment(row),
        };
        let has_it =
            |row: &Row| row.cells().any(|cell| SPELLINGS.iter().any(|same| same(cell, name)));
        grid.sample(first..usize::MAX).into_iter().filter(is_candidate).find(has_it)
    };
    found.or_else(further_down).or_else(|| nearest(&comments, false)).ok_or_else(|| {
        let header =
            header_and_start(grid, top, data).0.or(plain.first().map(|nearest| nearest.row));
        header.map_or_else(|| has_no_header(name), |row| Headings::of(row, data).lacks(name))
    })
}

/// With no name to go by, the data reach up to a row of words, and the header is the highest of
/// those that span the table.
fn header_and_start<'a>(grid: &'a Grid, top: usize, data: &Data<'a>) -> (Option<Row<'a>>, usize) {
    let shape = &data.shape;
    let mut start = data.rows.first().map_or(top, |row| row.number);
    let (mut head, mut comment) = (data.head(grid, top), None);
    let nearest = head.by_ref().find(|row| {
        if data.is_passed_over(row) {
            comment = comment.or(Some(*row).filter(|row| !row.is_rule()));
            return false;
        }
        let has_letters = |cell: &str| cell.contains(char::is_alphabetic);
        let is_title = match shape.has_odd_label(row) {
            true => row.width() > data.longest || comment.is_some(),
            false if row.has(Kind::Number) || row.has(Kind::Missing) || data.width == 1 => false,
            false => {
                row.kind(0) != shape.column(0) && (row.width() == 1 || row.cells().all(has_letters))
            }
        };
        let is_data = shape.holds_data(row) && !is_title;
        if is_data {
            (start, comment) = (row.number, None);
        }
        !is_data
    });
    let spans_table = |row: &Row<'a>| Headings::of(*row, data).has_one_for_each_column(data);
    let mut header = nearest;
    // Any title spans a single column.
    for row in head.take(MOST_HEAD_ROWS).filter(|_| data.width > 1) {
        let is_adjacent = header.is_some_and(|lower| lower.number == row.next_line);
        if !is_adjacent
            || row.width() != data.width
            || shape.holds_data(&row)
            || shape.is_comment(&row)
        {
            break;
        }
        header = Some(row);
    }
    let is_cut = |row: &Row<'a>| data.separator != Separator::Blanks && row.width() > 1;
    let header = header.filter(|row| spans_table(row) || (row.width() > 1 && comment.is_none()));
    let header = header.or(comment.filter(|row| spans_table(row) || is_cut(row)));
    let header = header.or_else(|| header_below_settings(grid, start, data));
    (header, header.map_or(start, |row| row.next_line))
}

/// Lines such as `Gain,2` look like labelled data, until an empty row and a row of words follow.
fn header_below_settings<'a>(grid: &'a Grid, start: usize, data: &Data<'a>) -> Option<Row<'a>> {
    let rows: Vec<_> = grid.rows(start..usize::MAX).take(MOST_HEAD_ROWS).collect();
    let gap = rows.windows(2).position(|pair| pair[0].next_line < pair[1].number)?;
    let row = rows[gap + 1];
    let is_words = row.width() == data.width && row.kinds().all(|kind| kind == Kind::Word);
    (data.shape.has_labels() && is_words && !data.shape.is_comment(&row)).then_some(row)
}

/// One line of numbers, such as the table's size, may stand above a row of words.
fn header_below_numbers<'a>(grid: &'a Grid, start: usize, data: &Data<'a>) -> Option<Row<'a>> {
    let mut rows = grid.rows(start..usize::MAX).filter(|row| !data.is_passed_over(row));
    let (above, row, below) = (rows.next()?, rows.next()?, rows.next()?);
    let holds_only = |row: Row, wanted| row.kinds().all(|kind| kind == wanted);
    let is_header = data.width > 1 && row.width() == data.width && holds_only(row, Kind::Word);
    (is_header && holds_only(above, Kind::Number) && data.shape.fits(&below)).then_some(row)
}

/// The first line below the header and its rows of units.
fn below_descriptions(header: Row, grid: &Grid, data: &Data) -> usize {
    // pandas prints the name of its index on a line of its own.
    let is_index_name = |row: &Row| {
        data.separator == Separator::Blanks
            && header.line.starts_with(' ')
            && row.number == header.next_line
            && row.line.trim_end().chars().count() <= header.place(0).start
    };
    let describes = |row: &Row| {
        data.is_passed_over(row) || data.shape.is_description(row) || is_index_name(row)
    };
    let rows = grid.sample(header.next_line..usize::MAX).into_iter().take_while(describes);
    let last = rows.filter(|row| !data.shape.is_comment(row)).last();
    last.unwrap_or(header).next_line
}

fn numbered(number: i64, headings: Option<&Headings>, data: &Data, told: &Told) -> Outcome<usize> {
    if let Some(headings) = headings.filter(|_| told.separator.is_none()) {
        headings.check_numbers_are_whole(data)?;
        // With no name to match, words that the separator does not cut may be any title.
        let is_uncut = headings.row.width() == 1 && data.width > 1;
        if is_uncut
            && let Some(first) = data.rows.first()
            && data.rows.iter().all(|row| is_numeric(row.line.trim()))
        {
            return Err(one_or_several(first, data.separator));
        }
    }
    // The left edge of a drawn table is no column.
    let is_framed = data.separator == Separator::Sign(b'|')
        && data.rows.iter().all(|row| row.line.trim_start().starts_with('|'));
    let margin = usize::from(is_framed);
    let width = data.longest - margin;
    match usize::try_from(number) {
        Ok(number @ 1..) if number <= width => Ok(margin + number - 1),
        _ => Err(Unread::new(format!("its columns are 1 to {width}, not {number}"))),
    }
}

fn has_no_header(name: &str) -> Unread {
    Unread::new(format!("it has no column `{name}`")).with_help(
        "it has no header: give the column by number, from 1, or add `header = 1` to `column(…)`",
    )
}
