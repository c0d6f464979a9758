//! Tables of numbers, read as people save them. `docs/reference/data.md` has the rules.
//!
//! Every row and every heading is accounted for, or it is an error that names the row. A `Grid` is
//! the text in cells, a `Shape` says what its columns hold, a `Layout` where the header and the
//! data are, and `Body` gives each row its role.

mod account;
mod assumptions;
mod body;
mod cells;
mod decimal;
mod doubts;
mod first_rules;
mod grid;
mod headings;
mod layout;
mod numbers;
mod pace;
mod separator;
mod shape;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use account::Account;
pub(crate) use assumptions::Assumption;
use body::Body;
pub(crate) use first_rules::reads_as_under_first_rules;
use grid::Grid;
use layout::Layout;
pub(crate) use numbers::DecimalMark;
pub(crate) use pace::Pace;
pub(crate) use separator::Separator;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Column<'a> {
    Named(&'a str),
    /// From 1.
    Numbered(i64),
}

impl fmt::Display for Column<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => write!(formatter, "`{}`", name.escape_debug()),
            Self::Numbered(number) => write!(formatter, "{number}"),
        }
    }
}

/// What the model says of a table. Rows go by the file's lines, from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Told {
    /// 0 if there is none.
    pub header: Option<usize>,
    pub rows: Option<Range<usize>>,
    pub decimal: Option<DecimalMark>,
    pub separator: Option<Separator>,
}

impl Told {
    fn lines(&self) -> Range<usize> {
        self.rows.clone().unwrap_or(1..usize::MAX)
    }
}

/// Why a column was not read.
#[derive(Debug)]
pub(crate) enum Unread {
    Faulty { message: String, help: Option<String> },
    Stopped,
}

type Outcome<T> = Result<T, Unread>;

impl Unread {
    fn new(message: impl Into<String>) -> Self {
        Self::Faulty { message: message.into(), help: None }
    }

    fn with_help(mut self, advice: impl Into<String>) -> Self {
        if let Self::Faulty { help, .. } = &mut self {
            *help = Some(advice.into());
        }
        self
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    pub told: Told,
    grid: Grid,
    /// The first line, but for one that declares the separator.
    top: usize,
}

pub(crate) struct Reading {
    /// A line for each, with a plain decimal such as `-1234.5e-6`.
    pub numbers: String,
    pub account: Account,
    pub assumptions: Vec<Assumption>,
}

impl Table {
    pub fn parse(text: &Arc<str>, told: Told, pace: &mut Pace) -> Outcome<Self> {
        let grid = Grid::whole(text, Separator::of(text, &told, pace)?, pace)?;
        Ok(Self { told, grid, top: 1 + usize::from(Separator::declared_in(text).is_some()) })
    }

    pub fn column(&self, column: Column, pace: &mut Pace) -> Outcome<Reading> {
        let mut assumptions = Vec::new();
        let layout = Layout::of(&self.grid, self.top, &self.told, column, &mut assumptions)?;
        let (position, separator) = (layout.position, self.grid.separator);
        let body = Body::new(&self.grid, &layout, &self.told);
        let ledger = body.check(&mut assumptions, pace)?;
        assumptions.extend(body.cut_thousands(pace)?);
        let mark = match self.told.decimal {
            None => decimal::mark_of(&body, position, separator, &mut assumptions, pace)?,
            told => told,
        };
        let mut numbers = String::new();
        body.for_each_row(pace, |row| {
            numbers += &numbers::plain(row.cell(position), mark).map_err(|mut error| {
                if let Unread::Faulty { message, help } = &mut error {
                    *message = format!("in row {}, column {column} {message}", row.number);
                    *help = body.way_around(&row).or(help.take());
                }
                error
            })?;
            numbers.push('\n');
            Ok(())
        })?;
        let account = Account { separator, mark, column: position + 1, ledger };
        Ok(Reading { numbers, account, assumptions })
    }
}

fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = cell.chars().take(LONGEST).collect();
    format!("`{}{}`", shown.escape_debug(), if shown.len() < cell.len() { "…" } else { "" })
}
