//! Tables of numbers, read as people save them. `docs/reference/data.md` has the rules.
//!
//! Nothing is guessed where two readings would give different numbers.

mod layout;
mod numbers;
#[cfg(test)]
mod tests;

use crate::source::closest_name;
use layout::{Layout, Row};
use numbers::DecimalMark;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Column<'a> {
    Named(&'a str),
    /// From 1.
    Numbered(i64),
}

/// Why a column cannot be read.
#[derive(Debug)]
pub(crate) struct TableError {
    pub message: String,
    pub help: Option<String>,
}

impl TableError {
    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    layout: Layout,
}

impl Table {
    pub fn parse(text: &str) -> Result<Self, TableError> {
        let layout = Layout::of(text)?;
        if layout.body().is_empty() {
            return Err(TableError::new("it has no rows of numbers"));
        }
        Ok(Self { layout })
    }

    /// Each number as a plain decimal, such as `-1234.5e-6`.
    pub fn column(&self, column: Column) -> Result<Vec<String>, TableError> {
        let (position, rows) = (self.position(column)?, self.layout.body());
        let cells = || rows.iter().map(|row| row.cell(position));
        // Among commas, a dot is the only decimal mark that needs no quotes.
        let usual = self.layout.implies_decimal_point().then_some(DecimalMark::Point);
        let in_table = || DecimalMark::shown_by(rows.iter().flat_map(Row::cells));
        let mark = DecimalMark::shown_by(cells()).or_else(in_table).or(usual);
        let name = match column {
            Column::Named(name) => format!("`{name}`"),
            Column::Numbered(number) => number.to_string(),
        };
        let read = |row: &Row| {
            self.layout.check_width(row)?;
            numbers::plain(row.cell(position), mark).map_err(|error| TableError {
                message: format!("in row {}, column {name} {}", row.number, error.message),
                ..error
            })
        };
        rows.iter().map(read).collect()
    }

    fn position(&self, column: Column) -> Result<usize, TableError> {
        let name = match column {
            Column::Named(name) => name,
            Column::Numbered(_) if self.layout.is_header_doubtful => {
                let row = self.layout.body()[0].number;
                let message = format!("the row before row {row} could be headings or numbers");
                return Err(
                    TableError::new(message).with_help("give the column by its heading, in quotes")
                );
            }
            Column::Numbered(number) => {
                let width = self.layout.width;
                return match usize::try_from(number) {
                    Ok(number @ 1..) if number <= width => Ok(number - 1),
                    _ => {
                        Err(TableError::new(format!("its columns are 1 to {width}, not {number}")))
                    }
                };
            }
        };
        let wanted = folded(name);
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|heading| heading == name, &|heading| folded(heading) == wanted, &|heading| {
                folded(without_unit(heading)) == wanted
            }];
        for test in tests {
            for row in self.layout.headers() {
                let mut matches = row.cells().enumerate().filter(|(_, heading)| test(heading));
                match (matches.next(), matches.next()) {
                    (Some((position, _)), None) => return Ok(position),
                    (Some((first, _)), Some((second, _))) => {
                        let [row, first, second] = [row.number, first + 1, second + 1];
                        let message = format!(
                            "in row {row}, the columns {first} and {second} are both `{name}`"
                        );
                        return Err(TableError::new(message).with_help("give the column by number"));
                    }
                    (None, _) => {}
                }
            }
        }
        Err(self.no_such_column(name))
    }

    fn no_such_column(&self, name: &str) -> TableError {
        const MOST_LISTED: usize = 12;
        let error = TableError::new(format!("it has no column `{name}`"));
        let Some(header) = self.layout.headers().next() else {
            return error.with_help("it has no header: give the column by number, from 1");
        };
        error.with_help(match closest_name(name, header.cells().map(without_unit)) {
            Some(closest) => format!("did you mean \"{closest}\"?"),
            None => {
                let listed: Vec<_> = header.cells().take(MOST_LISTED).map(quoted).collect();
                format!("row {} has the headings {}", header.number, listed.join(", "))
            }
        })
    }
}

/// Without letter case, and with spaces, `_` and `-` left out.
fn folded(heading: &str) -> String {
    let is_significant = |letter: &char| !letter.is_whitespace() && !"_-#".contains(*letter);
    heading.chars().filter(is_significant).flat_map(char::to_lowercase).collect()
}

/// `time` for `time (s)` or `time [s]`.
fn without_unit(heading: &str) -> &str {
    let start = heading.find(['(', '[']).filter(|_| heading.ends_with([')', ']']));
    heading[..start.unwrap_or(heading.len())].trim_end()
}

fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = cell.chars().take(LONGEST).collect();
    format!("`{}{}`", shown.escape_debug(), if shown.len() < cell.len() { "…" } else { "" })
}
