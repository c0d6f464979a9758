//! Text in aligned columns.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

pub(super) struct Cell {
    text: String,
    style: Style,
}

impl Cell {
    pub fn new(text: impl Display) -> Self {
        Self::styled(text, Style::new())
    }

    pub fn styled(text: impl Display, style: Style) -> Self {
        Self {
            text: text.to_string(),
            style,
        }
    }
}

impl Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { text, style } = self;
        write!(formatter, "{style}{text}{style:#}")
    }
}

/// The columns that `text` takes in a terminal.
pub(super) fn width(text: &str) -> usize {
    text.width()
}

pub(super) fn write_table(out: &mut dyn Write, indent: &str, rows: &[Vec<Cell>]) -> io::Result<()> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (widest, cell) in widths.iter_mut().zip(row) {
            *widest = width(&cell.text).max(*widest);
        }
    }
    for row in rows {
        let mut padding = indent.to_owned();
        for (cell, widest) in row.iter().zip(&widths) {
            write!(out, "{padding}{cell}")?;
            padding = " ".repeat(widest - width(&cell.text) + 2);
        }
        writeln!(out)?;
    }
    Ok(())
}
