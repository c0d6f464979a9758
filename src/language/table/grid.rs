//! A text, cut into rows and cells.

use std::ops::Range;
use std::sync::Arc;

use super::cells::Kind;
use super::numbers::is_numeric;
use super::pace::Pace;
use super::separator::Separator;
use super::{Outcome, Unread};

/// A row is cut whole between two looks at the limits.
const MAX_ROW_BYTES: usize = 2 << 20;

#[derive(Debug)]
pub(super) struct Grid {
    text: Arc<str>,
    pub separator: Separator,
    /// Without the empty ones.
    rows: Vec<Extent>,
    cells: Vec<Cell>,
}

/// Offsets fit in 32 bits because no file is longer than `MAX_FILE_BYTES`.
#[derive(Debug)]
struct Extent {
    lines: Range<u32>,
    bytes: Range<u32>,
    cells: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    start: u32,
    end: u32,
    kind: Kind,
}

fn widened(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The layout is settled by a sample of the rows, and then checked on all.
fn is_sample_full(rows: &[Extent]) -> bool {
    let bytes = || rows[rows.len() - 1].bytes.end - rows[0].bytes.start;
    rows.len() >= 5000 || (rows.len() >= 4 && bytes() >= 1 << 20)
}

impl Grid {
    pub fn whole(text: &Arc<str>, separator: Separator, pace: &mut Pace) -> Outcome<Self> {
        Self::cut(text, separator, 0, |_| false, pace)
    }

    pub fn sample_of(
        text: &Arc<str>,
        separator: Separator,
        first_line: usize,
        pace: &mut Pace,
    ) -> Outcome<Self> {
        Self::cut(text, separator, first_line, is_sample_full, pace)
    }

    fn cut(
        whole: &Arc<str>,
        separator: Separator,
        first_line: usize,
        is_enough: fn(&[Extent]) -> bool,
        pace: &mut Pace,
    ) -> Outcome<Self> {
        // DOS ends a file with Ctrl-Z.
        let text = whole.strip_suffix("\x1a\n").or(whole.strip_suffix('\x1a')).unwrap_or(whole);
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        let (mut start, mut line) = (0, 1);
        while start < text.len() && !is_enough(&rows) {
            let first_cell = cells.len();
            let reach = (start + MAX_ROW_BYTES).min(text.len());
            let reach = (reach..).find(|&end| text.is_char_boundary(end)).unwrap_or(reach);
            let mut cutter = Cutter { text: &text[..reach], separator, at: start, line, reach: 0 };
            cutter.row(&mut cells)?;
            if cutter.at == reach && reach < text.len() {
                let limit = MAX_ROW_BYTES >> 20;
                return Err(Unread::new(format!("row {line} is longer than {limit} MiB")));
            }
            let is_empty = cells[first_cell..].iter().all(|cell| cell.kind == Kind::Empty);
            if is_empty || line < first_line {
                cells.truncate(first_cell);
            } else {
                rows.push(Extent {
                    lines: line as u32..cutter.line as u32 + 1,
                    bytes: start as u32..cutter.at as u32,
                    cells: first_cell as u32..cells.len() as u32,
                });
            }
            pace.spend(cutter.reach.max(cutter.at) + 1 - start)?;
            (start, line) = (cutter.at + 1, cutter.line + 1);
        }
        Ok(Self { text: whole.clone(), separator, rows, cells })
    }

    fn position_of(&self, line: usize) -> usize {
        self.rows.partition_point(|row| (row.lines.start as usize) < line)
    }

    /// The rows that begin on these lines.
    pub fn rows(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        let first = self.position_of(lines.start);
        self.rows[first..self.position_of(lines.end).max(first)].iter().map(|extent| Row {
            number: extent.lines.start as usize,
            next_line: extent.lines.end as usize,
            line: &self.text[widened(&extent.bytes)],
            offset: extent.bytes.start as usize,
            cells: &self.cells[widened(&extent.cells)],
        })
    }

    /// The first few of [`Grid::rows`].
    pub fn sample(&self, lines: Range<usize>) -> Vec<Row<'_>> {
        let rest = &self.rows[self.position_of(lines.start)..];
        let size = (0..rest.len()).find(|&size| is_sample_full(&rest[..size]));
        self.rows(lines).take(size.unwrap_or(rest.len())).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row<'a> {
    /// Its line in the file, from 1.
    pub number: usize,
    /// A cell in quotes may take several lines.
    pub next_line: usize,
    pub line: &'a str,
    offset: usize,
    cells: &'a [Cell],
}

impl<'a> Row<'a> {
    /// With the empty cells at its end.
    pub fn length(&self) -> usize {
        self.cells.len()
    }

    /// Without them.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| cell.kind != Kind::Empty).map_or(0, |last| last + 1)
    }

    /// Where a cell stands in the row's line.
    pub fn place(&self, position: usize) -> Range<usize> {
        let place =
            |cell: &Cell| cell.start as usize - self.offset..cell.end as usize - self.offset;
        self.cells.get(position).map_or(0..0, place)
    }

    pub fn cell(&self, position: usize) -> &'a str {
        &self.line[self.place(position)]
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |position| self.cell(position))
    }

    pub fn kind(&self, position: usize) -> Kind {
        self.cells.get(position).map_or(Kind::Empty, |cell| cell.kind)
    }

    pub fn kinds(self) -> impl Iterator<Item = Kind> + 'a {
        self.cells[..self.width()].iter().map(|cell| cell.kind)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.cells.iter().any(|cell| cell.kind == kind)
    }

    /// A spreadsheet's errors begin with `#` too.
    pub fn begins_with_hash(&self) -> bool {
        self.cell(0).starts_with('#') && self.kind(0) != Kind::Missing
    }

    /// A line that is only drawn, such as `--- ----` or `|:--|--:|`. A few dashes may be gaps instead.
    pub fn is_rule(&self) -> bool {
        let strokes = ["---", "===", "___", "───", "|:-", "-:|", "|--"];
        self.line.chars().all(|sign| "-=_─+:| \t".contains(sign))
            && strokes.iter().any(|stroke| self.line.contains(stroke))
    }
}

/// Cuts one row. The `csv` crate would let a stray quote swallow rows, and knows no runs of blanks.
struct Cutter<'a> {
    text: &'a str,
    separator: Separator,
    at: usize,
    line: usize,
    /// How far a closing quote was looked for.
    reach: usize,
}

impl Cutter<'_> {
    /// Leaves `at` on the end of the row's last line.
    fn row(&mut self, cells: &mut Vec<Cell>) -> Outcome<()> {
        let (first, is_by_blanks) = (cells.len(), self.separator == Separator::Blanks);
        let is_comment = self.text[self.at..].starts_with('#');
        loop {
            self.at = self.past_padding(self.at);
            let rest = &self.text[self.at..];
            let follows_number =
                cells[first..].last().is_some_and(|cell| cell.kind == Kind::Number);
            if is_by_blanks && follows_number && !is_comment && is_remark(rest) {
                self.at += rest.find('\n').unwrap_or(rest.len());
            }
            if is_by_blanks && self.is_line_end(self.at) {
                return Ok(());
            }
            let cell = match self.closing_quote() {
                Some(closing) => self.quoted(closing, cells.len() == first)?,
                None => self.bare(),
            };
            cells.push(cell);
            if self.is_line_end(self.at) {
                return Ok(());
            }
            self.at += usize::from(!is_by_blanks);
        }
    }

    fn is_line_end(&self, at: usize) -> bool {
        matches!(self.text.as_bytes().get(at), None | Some(b'\n'))
    }

    fn is_cell_end(&self, at: usize) -> bool {
        self.is_line_end(at) || self.separator.is(self.text.as_bytes()[at])
    }

    fn past_padding(&self, at: usize) -> usize {
        let is_padding =
            |&byte: &u8| matches!(byte, b' ' | b'\t') && self.separator != Separator::Sign(byte);
        at + self.text.as_bytes()[at..].iter().take_while(|byte| is_padding(byte)).count()
    }

    fn bare(&mut self) -> Cell {
        let start = self.at;
        while !self.is_cell_end(self.at) {
            self.at += 1;
        }
        let text = &self.text[start..self.at];
        let remark = text.find('#').filter(|&at| is_remark(&text[at..]));
        let number = remark.map(|at| &text[..at]).filter(|before| is_numeric(before.trim()));
        self.cell(start..start + number.unwrap_or(text).len())
    }

    /// A quote that is not closed at the end of a cell is only a letter.
    fn closing_quote(&mut self) -> Option<usize> {
        self.text[self.at..].strip_prefix('"')?;
        let mut from = self.at + 1;
        loop {
            let quote = self.text[from..].find('"').map(|distance| from + distance);
            self.reach = quote.unwrap_or(self.text.len());
            let quote = quote?;
            if self.text[quote + 1..].starts_with('"') {
                from = quote + 2;
            } else if self.is_cell_end(quote + 1) || self.is_cell_end(self.past_padding(quote + 1))
            {
                return Some(quote);
            } else if self.text[..quote].ends_with('\\') {
                from = quote + 1;
            } else {
                return None;
            }
        }
    }

    fn quoted(&mut self, closing: usize, is_first: bool) -> Outcome<Cell> {
        let (inside, opened) = (self.at + 1..closing, self.line);
        for line in self.text[inside.clone()].split('\n').skip(1) {
            self.line += 1;
            let pieces =
                || line.split(|sign: char| sign.is_ascii() && self.separator.is(sign as u8));
            let values = pieces().filter(|piece| Kind::of(piece.trim()).is_value()).count();
            // Among blanks, a sentence with one number in it is no row.
            let least = if self.separator == Separator::Blanks { 2 } else { 1 };
            if values >= least && pieces().count() > 1 {
                let message = format!(
                    "a quote in row {opened} runs on over row {}, which looks like data",
                    self.line
                );
                return Err(Unread::new(message).with_help("remove the quote, or close it"));
            }
        }
        self.at = closing + 1;
        if self.separator != Separator::Blanks {
            self.at = self.past_padding(self.at);
        }
        let cell = self.cell(inside);
        // A row of just `""` is how a table of one column shows a gap.
        let is_gap = cell.kind == Kind::Empty && is_first && self.is_line_end(self.at);
        Ok(if is_gap { Cell { kind: Kind::Missing, ..cell } } else { cell })
    }

    fn cell(&self, bytes: Range<usize>) -> Cell {
        let padded = self.text[bytes.clone()].trim_start();
        let (start, text) = (bytes.end - padded.len(), padded.trim_end());
        Cell { start: start as u32, end: (start + text.len()) as u32, kind: Kind::of(text) }
    }
}

/// Whether a comment begins here, and not `#N/A` or the label `#7`.
fn is_remark(rest: &str) -> bool {
    rest.strip_prefix('#').is_some_and(|after| {
        let word = after.split([' ', '\t', '\n']).next().unwrap_or_default();
        word.chars().all(char::is_lowercase)
    })
}
