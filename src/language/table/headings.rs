//! Which column each heading stands for.

use std::ops::Range;

use super::cells::{Kind, heads_remarks, is_unit};
use super::grid::Row;
use super::layout::Data;
use super::numbers::{DecimalMark, is_numeric};
use super::separator::Separator;
use super::{Assumption, Outcome, Unread, quoted};
use crate::language::source::closest_name;

const COMMENT_MARKS: [char; 4] = ['#', '%', '!', '/'];

/// How a heading is compared with a name, from the strictest way.
pub(super) const SPELLINGS: [fn(&str, &str) -> bool; 3] = [
    |heading, name| heading == name,
    |heading, name| folded(heading).eq(folded(name)),
    |heading, name| folded(without_unit(heading)).eq(folded(name)),
];

pub(super) struct Headings<'a> {
    pub row: Row<'a>,
    names: Vec<&'a str>,
    /// The column of each name, where the way that they stand shows it.
    positions: Option<Vec<usize>>,
}

impl<'a> Headings<'a> {
    pub fn of(row: Row<'a>, data: &Data) -> Self {
        let is_by_blanks = data.separator == Separator::Blanks;
        if is_by_blanks && let Some((names, positions)) = by_right_edges(row, data) {
            return Self { row, names, positions: Some(positions) };
        }
        let line = row.line.trim_start().trim_start_matches(COMMENT_MARKS);
        let own = if is_by_blanks { words(row) } else { row.cells().collect() };
        let mut other_cuts = Vec::new();
        if !line.contains('"') && (is_by_blanks || (own.len() == 1 && data.width > 1)) {
            let listed = line.split_once(": ").map_or(line, |(_, list)| list);
            other_cuts.push(line.split("  ").flat_map(|part| part.split('\t')).collect());
            other_cuts.push(listed.split([',', ';']).collect());
            other_cuts.push(words_with_units(listed));
        }
        // Tabs may have been doubled to line the headings up.
        if data.separator == Separator::Sign(b'\t') && own.len() > data.longest {
            other_cuts.push(own.clone());
        }
        let tidy = |cut: Vec<&'a str>| {
            Vec::from_iter(cut.into_iter().map(str::trim).filter(|name| !name.is_empty()))
        };
        let other = other_cuts.into_iter().map(tidy).find(|cut| cut.len() == data.width);
        let names = other.filter(|_| own.len() != data.width).unwrap_or(own);
        let positions = is_by_blanks.then(|| with_times_joined(names.len(), data)).flatten();
        Self { row, names, positions }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn has(&self, name: &str, spelling: fn(&str, &str) -> bool) -> bool {
        self.names.iter().any(|heading| spelling(heading, name))
    }

    pub fn has_one_for_each_column(&self, data: &Data) -> bool {
        self.positions.is_some() || self.count() == data.width
    }

    /// The position of the column that has this heading.
    pub fn position(
        &self,
        name: &str,
        data: &Data,
        assumptions: &mut Vec<Assumption>,
    ) -> Outcome<usize> {
        let Some(spelling) = SPELLINGS.into_iter().find(|&spelling| self.has(name, spelling))
        else {
            return Err(self.lacks(name));
        };
        let mut places = (0..self.count()).filter(|&place| spelling(self.names[place], name));
        let position = self.column_of(places.next().unwrap_or(0), data, assumptions)?;
        let Some(second) = places.next() else { return Ok(position) };
        let [row, first, second] =
            [self.row.number, position + 1, self.column_of(second, data, assumptions)? + 1];
        let message = format!("in row {row}, the columns {first} and {second} are both `{name}`");
        Err(Unread::new(message).with_help("give the column by number"))
    }

    /// Every heading must have a column, and every column a heading, but for row names and remarks.
    fn column_of(
        &self,
        place: usize,
        data: &Data,
        assumptions: &mut Vec<Assumption>,
    ) -> Outcome<usize> {
        if let Some(positions) = &self.positions {
            return Ok(positions[place]);
        }
        let (count, is_by_blanks) = (self.count(), data.separator == Separator::Blanks);
        let mut from_the_left = |left_over: &str| {
            let (name, number) = (quoted(self.names[place]), place + 1);
            assumptions.push(Assumption {
                message: format!("{name} is taken to be column {number}, which leaves {left_over}"),
                help: "give the column by number".into(),
            });
            Ok(place)
        };
        if count >= data.width || (!is_by_blanks && self.row.length() >= data.length) {
            let columns = if is_by_blanks { data.width } else { data.longest };
            let is_whole = self.names.iter().skip(columns).all(|name| heads_remarks(name));
            return match is_whole {
                true => Ok(place),
                false if is_by_blanks || place >= columns || self.may_be_cut_wrongly() => {
                    Err(self.mismatch(data))
                }
                false => from_the_left("the last heading without cells"),
            };
        }
        let has_one_more = count + 1 == data.width;
        if has_one_more && self.shows_row_names(data) {
            return Ok(place + 1);
        }
        self.check_numbers_are_whole(data)?;
        let is_number = |position| data.shape.column(position) == Kind::Number;
        let has_remarks = data.shape.numbers_end() <= count;
        let is_filled = data.rows.iter().all(|row| row.width() == data.width);
        match (has_one_more && (is_filled || !has_remarks) && has_row_names(data), has_remarks) {
            (true, false) => Ok(place + 1),
            (false, true) => Ok(place),
            (true, true) if !is_number(place + 1) => Ok(place),
            (true, true) if !is_number(place) => Ok(place + 1),
            (false, false) if data.separator != Separator::COMMA && begins_with_quantity(data) => {
                from_the_left("the last column without a heading")
            }
            _ => Err(self.mismatch(data)),
        }
    }

    /// The separator may stand within a heading, as in `x, m,y` and `f(x,y)`, or be doubled.
    fn may_be_cut_wrongly(&self) -> bool {
        let line = self.row.line;
        (1..line.matches(',').count()).contains(&line.matches(", ").count())
            || self.names.iter().any(|name| {
                name.is_empty() || name.contains(['(', '[']) != name.contains([')', ']'])
            })
    }

    /// R puts them in quotes, as it does the headings, and pandas leaves a blank above them.
    fn shows_row_names(&self, data: &Data) -> bool {
        let begins = |sign| move |row: &Row| row.line.starts_with(sign);
        let has_margin = begins(' ')(&self.row) && !data.rows.iter().any(begins(' '));
        (has_margin && data.separator == Separator::Blanks)
            || data.rows.iter().chain([&self.row]).all(begins('"'))
    }

    /// The cells beyond the headings may come of cutting `3,02` or `1 200` in two.
    pub fn check_numbers_are_whole(&self, data: &Data) -> Outcome<()> {
        let has_point = |row: &Row| row.cells().any(|cell| cell.contains('.') && is_numeric(cell));
        let has_points = data.separator == Separator::COMMA && data.rows.iter().any(has_point);
        let is_one =
            |pair: &str| if has_points { DecimalMark::Point.reads(pair) } else { is_numeric(pair) };
        let may_be_cut = |row: &Row| {
            let mut pairs =
                (1..row.width()).map(|right| row.place(right - 1).start..row.place(right).end);
            row.width() <= self.count() || pairs.any(|pair| is_one(&row.line[pair]))
        };
        if self.positions.is_some()
            || self.count() >= data.width
            || !data.rows.iter().all(may_be_cut)
        {
            return Ok(());
        }
        Err(self.mismatch(data).with_help(
            "if numbers hold the separator, save the table with `;` between cells; \
             if not, give the column by number, and add `separator = \",\"` or `\" \"` to `column(…)`",
        ))
    }

    fn mismatch(&self, data: &Data) -> Unread {
        let example = data.rows.iter().find(|row| row.width() == data.width);
        let message = format!(
            "row {} has {} cells, but row {} has {} headings",
            example.map_or(self.row.next_line, |row| row.number),
            data.width,
            self.row.number,
            self.count(),
        );
        Unread::new(message).with_help(
            "give the column by number, or add the right row to `column(…)`, as in `header = 2`",
        )
    }

    pub fn lacks(&self, name: &str) -> Unread {
        const MOST_LISTED: usize = 12;
        let names = || self.names.iter().copied();
        let help = match closest_name(name, names().map(without_unit)) {
            Some(closest) => format!("did you mean \"{closest}\"?"),
            None => {
                let listed: Vec<_> = names().take(MOST_LISTED).map(quoted).collect();
                format!("row {} has the headings {}", self.row.number, listed.join(", "))
            }
        };
        Unread::new(format!("it has no column `{name}`")).with_help(help)
    }
}

/// R writes no heading above the rows' names, which are words or count from 1.
fn has_row_names(data: &Data) -> bool {
    let counts = || data.rows.iter().zip(1..).all(|(row, count)| row.cell(0).parse() == Ok(count));
    data.shape.column(0) == Kind::Word
        || data.rows.iter().all(|row| row.kind(0) == Kind::Empty)
        || (data.rows.len() > 1 && counts())
}

/// Whether the first column holds numbers unlike those of rows, which are whole, all differ, and
/// rise by 1 unless some rows were picked out.
fn begins_with_quantity(data: &Data) -> bool {
    let wholes: Option<Vec<i64>> = data.rows.iter().map(|row| row.cell(0).parse().ok()).collect();
    let are_unlike_rows = |mut wholes: Vec<i64>| {
        let steps = Vec::from_iter(wholes.windows(2).map(|pair| pair[0].abs_diff(pair[1])));
        let is_grid = steps.len() > 1 && steps.iter().all(|&step| step > 1 && step == steps[0]);
        wholes.sort_unstable();
        is_grid || !wholes.is_sorted_by(|a, b| a < b)
    };
    data.shape.column(0) == Kind::Number && wholes.is_none_or(are_unlike_rows)
}

/// R and pandas print each heading flush right with its column, and none above the rows' names.
fn by_right_edges<'a>(header: Row<'a>, data: &Data) -> Option<(Vec<&'a str>, Vec<usize>)> {
    let first = data.rows.first()?;
    let edges = right_edges(first);
    let others: Vec<_> = data.rows.iter().skip(1).take(8).map(right_edges).collect();
    let (mut names, mut positions, mut start) = (Vec::new(), Vec::new(), 0);
    for (word, edge) in right_edges(&header).into_iter().enumerate() {
        if let Ok(position) = edges.binary_search(&edge)
            && others.iter().all(|edges| edges.get(position) == Some(&edge))
        {
            names.push(&header.line[header.place(start).start..header.place(word).end]);
            positions.push(position);
            start = word + 1;
        }
    }
    let indent = header.place(0).start;
    let is_accounted = |position| {
        first.kind(position) != Kind::Number
            || edges[position] < indent
            || positions.binary_search(&position).is_ok()
    };
    let is_flush = start == header.width() && (0..edges.len()).all(is_accounted);
    let is_plain = !header.line.starts_with(COMMENT_MARKS) && !header.line.contains(['\t', '"']);
    // Where there is a word for each column, only a margin shows that they are to be paired otherwise.
    let is_needed = header.width() != data.width || edges[0] < indent;
    (is_flush && is_plain && is_needed).then_some((names, positions))
}

/// In characters.
fn right_edges(row: &Row) -> Vec<usize> {
    let (mut byte, mut edge) = (0, 0);
    let edges = (0..row.width()).map(|position| {
        let end = row.place(position).end;
        edge += row.line[std::mem::replace(&mut byte, end)..end].chars().count();
        edge
    });
    edges.collect()
}

/// Blanks cut `2024-01-05 10:00` in two, though it may have one heading.
fn with_times_joined(headings: usize, data: &Data) -> Option<Vec<usize>> {
    let row = data.rows.first()?;
    let is_time = |position: usize| {
        let cell = row.cell(position);
        let follows_figure = position > 0 && row.kind(position - 1) == Kind::Figure;
        follows_figure && (cell.contains(':') || ["AM", "PM"].contains(&cell))
    };
    let positions: Vec<_> = (0..data.width).filter(|&position| !is_time(position)).collect();
    (headings < data.width && positions.len() == headings).then_some(positions)
}

/// The headings of a row that blanks have cut, without a comment's mark.
fn words(row: Row<'_>) -> Vec<&str> {
    if row.line.contains('"') {
        return row.cells().filter(|cell| !cell.trim_matches(COMMENT_MARKS).is_empty()).collect();
    }
    words_with_units(row.line.trim_start().trim_start_matches(COMMENT_MARKS))
}

/// A unit belongs to the word before it, as in `t (s)`, `v [m per s]` and `t / s`.
fn words_with_units(line: &str) -> Vec<&str> {
    let mut places: Vec<Range<usize>> = Vec::new();
    let (mut is_in_brackets, mut previous) = (false, "");
    for word in line.split_whitespace() {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        let end = start + word.trim_end_matches(',').len();
        let begins_unit = word.starts_with(['(', '[', '/']) && !previous.ends_with([')', ']']);
        match places.last_mut() {
            Some(last) if is_in_brackets || begins_unit || previous == "/" => last.end = end,
            _ => places.push(start..end),
        }
        is_in_brackets =
            (is_in_brackets || word.contains(['(', '['])) && !word.contains([')', ']']);
        previous = word;
    }
    places.into_iter().map(|place| &line[place]).collect()
}

/// Without letter case, and with spaces, `_`, `-` and a comment's mark left out.
fn folded(heading: &str) -> impl Iterator<Item = char> {
    let is_significant = |letter: &char| !letter.is_whitespace() && !"_-#".contains(*letter);
    let heading = heading.strip_prefix("% ").unwrap_or(heading);
    heading.chars().filter(is_significant).flat_map(char::to_lowercase)
}

/// `time` for `time (s)`, `time [s]`, `time/s` or `time, s`.
pub(super) fn without_unit(heading: &str) -> &str {
    let bracket = heading.find(['(', '[']).filter(|_| heading.ends_with([')', ']']));
    let sign = heading.find(['/', ',']).filter(|&at| is_unit(heading[at + 1..].trim()));
    heading[..bracket.into_iter().chain(sign).min().unwrap_or(heading.len())].trim_end()
}
