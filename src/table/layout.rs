//! Cutting a text into rows and cells, and telling the header from the numbers.

use std::cmp::Reverse;

use csv::{ReaderBuilder, StringRecord, Trim};
use rustc_hash::FxHashMap;

use super::TableError;
use super::numbers::is_numeric;

/// The separator is chosen by so many rows.
const SAMPLE_ROWS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Separator {
    Sign(u8),
    /// Runs of spaces and tabs.
    Blanks,
    /// There is one column.
    None,
}

/// A tie goes to the earlier.
const SEPARATORS: [Separator; 6] = [
    Separator::None,
    Separator::Sign(b'\t'),
    Separator::Sign(b';'),
    Separator::Sign(b'|'),
    Separator::Sign(b','),
    Separator::Blanks,
];

#[derive(Debug)]
pub(super) struct Row {
    /// Its line in the file, from 1.
    pub number: usize,
    cells: StringRecord,
}

impl Row {
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().take(self.width())
    }

    pub fn cell(&self, position: usize) -> &str {
        self.cells.get(position).unwrap_or_default()
    }

    /// Without the empty cells at its end.
    fn width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    fn has_number(&self) -> bool {
        self.cells.iter().any(is_numeric)
    }

    /// A spreadsheet's errors begin with `#` too.
    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#') && !is_placeholder(self.cell(0))
    }

    fn is_data(&self) -> bool {
        !self.is_comment()
            && (self.has_number()
                || self.cells().all(|cell| is_placeholder(cell) || cell.is_empty()))
    }
}

/// What programs write where a number is missing.
fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf", "####"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(' '))
}

#[derive(Debug)]
pub(super) struct Layout {
    /// None is empty.
    rows: Vec<Row>,
    /// How many of them stand above the numbers: any title, and the header.
    head: usize,
    /// The header holds numbers too, and so might be a faulty row of data.
    pub is_header_doubtful: bool,
    /// The columns, counting those that have no heading.
    pub width: usize,
    separator: Separator,
}

impl Layout {
    pub fn of(text: &str) -> Result<Self, TableError> {
        // Spreadsheets may declare the separator in a first line.
        if let Some([sign @ ..0x80, b'\n']) =
            text.strip_prefix("sep=").and_then(|rest| rest.as_bytes().get(..2))
        {
            return Ok(Self::new(text, Separator::Sign(*sign), 1..usize::MAX));
        }
        let samples = SEPARATORS.map(|separator| Self::new(text, separator, 0..SAMPLE_ROWS));
        let best =
            samples.iter().min_by_key(|sample| Reverse(sample.merit())).unwrap_or(&samples[0]);
        let whole = &samples[0];
        if best.separator != Separator::None
            && whole.is_one_column_of_numbers()
            && whole.head <= best.head
        {
            return Self::settle(text, whole, best);
        }
        Ok(Self::new(text, best.separator, 0..usize::MAX))
    }

    /// `1,5` is one number or two, and so is `1 500`. Only the header can tell.
    fn settle(text: &str, whole: &Self, split: &Self) -> Result<Self, TableError> {
        let separator = match split.headers().next() {
            Some(header) if header.width() == 1 => Separator::None,
            Some(header) if header.width() == split.width => split.separator,
            _ => {
                let row = whole.body().iter().find(|row| row.cell(0).contains([',', ' ']));
                let row = row.unwrap_or(&whole.body()[0]);
                let message = format!(
                    "in row {}, `{}` could be one number or several",
                    row.number,
                    row.cell(0)
                );
                return Err(TableError::new(message).with_help("add a row of headings above"));
            }
        };
        Ok(Self::new(text, separator, 0..usize::MAX))
    }

    fn new(text: &str, separator: Separator, wanted: std::ops::Range<usize>) -> Self {
        let all = rows(text, separator).filter(|row| row.width() > 0);
        let mut rows: Vec<Row> = all.take(wanted.end).skip(wanted.start).collect();
        // A comment above the numbers may be the header.
        let mut has_begun = false;
        rows.retain(|row| {
            has_begun |= row.is_data();
            !has_begun || !row.is_comment()
        });
        let data = || rows.iter().filter(|row| !row.is_comment() && row.has_number());
        let mut widths = FxHashMap::default();
        for row in data() {
            *widths.entry(row.width()).or_insert(0_usize) += 1;
        }
        let usual = widths.into_iter().max_by_key(|&(width, count)| (count, width));
        let usual = usual.map_or(1, |(width, _)| width);
        let head = head_of(&rows, usual);
        let lacks_header = rows[..head].last().is_none_or(|row| row.width() < usual);
        let is_header_doubtful =
            lacks_header && matches!(&rows[head..], [first, second, ..] if heads(first, second));
        let head = head + usize::from(is_header_doubtful);
        let header = rows[..head].last().map_or(0, Row::width);
        Self { rows, head, is_header_doubtful, width: usual.max(header), separator }
    }

    pub fn body(&self) -> &[Row] {
        &self.rows[self.head..]
    }

    /// The rows that may be the header, the nearest to the numbers first. A row of units may stand
    /// between.
    pub fn headers(&self) -> impl Iterator<Item = &Row> {
        const MOST_ROWS: usize = 2;
        self.rows[..self.head].iter().rev().take(MOST_ROWS)
    }

    pub fn implies_decimal_point(&self) -> bool {
        self.separator == Separator::Sign(b',')
    }

    /// A stray separator would shift the numbers into other columns, and so would a gap among blanks.
    pub fn check_width(&self, row: &Row) -> Result<(), TableError> {
        let header = self.headers().map(Row::width).max();
        let widest = match header {
            Some(header) if self.implies_decimal_point() => {
                header.max(self.rows[self.head - 1].cells.len())
            }
            _ => self.width,
        };
        let usual = self.body()[0].width();
        let (found, expected, help) = match self.separator {
            Separator::Blanks if row.width() != usual => {
                (row.width(), usual, "fill in the gap, or separate the cells with commas")
            }
            _ if row.width() > widest => (
                row.width(),
                widest,
                "give each column a heading; with decimal commas, separate the cells with `;`",
            ),
            _ => return Ok(()),
        };
        let message =
            format!("row {} has {found} cells, where the table has {expected}", row.number);
        Err(TableError::new(message).with_help(help))
    }

    fn is_one_column_of_numbers(&self) -> bool {
        !self.body().is_empty() && self.body().iter().all(Row::has_number)
    }

    /// The right separator gives most rows a number. Of several that do, the one that is least
    /// likely to be part of a cell is right: commas also stand in numbers, and blanks in dates.
    fn merit(&self) -> (bool, u8) {
        let most = |test: fn(&Row) -> bool| {
            2 * self.body().iter().filter(|row| test(row)).count() > self.body().len()
        };
        let rank = match self.separator {
            Separator::None => 1,
            _ if !most(|row| row.cells.len() > 1) => 0,
            Separator::Blanks => 2,
            Separator::Sign(b',') => 3,
            Separator::Sign(_) => 4,
        };
        (most(Row::has_number), rank)
    }
}

/// How many rows stand above the numbers. These begin below the last row of headings that comes
/// before two full rows of them; rows of a title may hold numbers too.
fn head_of(rows: &[Row], width: usize) -> usize {
    let is_full = |row: &Row| row.is_data() && row.width() >= width;
    let steady = rows.windows(2).position(|pair| pair.iter().all(is_full));
    let Some(steady) = steady.or_else(|| rows.iter().rposition(Row::is_data)) else {
        return rows.len().min(1);
    };
    let is_heading = |row: &Row| !row.is_data() && row.width() >= width.min(2);
    match rows[..steady].iter().rposition(is_heading) {
        Some(header) => header + 1,
        None => rows.iter().position(Row::is_data).unwrap_or(0),
    }
}

/// Whether a word stands above a number, as in the header `time,2020,2021`.
fn heads(upper: &Row, lower: &Row) -> bool {
    let is_word = |cell: &str| cell.starts_with(char::is_alphabetic) && !is_placeholder(cell);
    upper.cells().zip(lower.cells()).any(|(above, below)| is_word(above) && is_numeric(below))
}

fn rows(text: &str, separator: Separator) -> Box<dyn Iterator<Item = Row> + '_> {
    let sign = match separator {
        Separator::Sign(sign) => sign,
        // No text holds this byte.
        Separator::None => 0,
        Separator::Blanks => {
            return Box::new(text.lines().zip(1..).map(|(line, number)| {
                let is_header = line.starts_with('#') && number == 1;
                let words = line.trim_start_matches(|letter| is_header && letter == '#');
                let words = words.split([' ', '\t']).filter(|word| !word.is_empty());
                Row { number, cells: words.map(|word| word.trim_matches('"')).collect() }
            }));
        }
    };
    let mut builder = ReaderBuilder::new();
    let reader = builder.delimiter(sign).has_headers(false).flexible(true).trim(Trim::All);
    // Text in memory, with rows of any length, gives no error.
    Box::new(reader.from_reader(text.as_bytes()).into_records().flatten().map(move |cells| {
        // A record's position lies before the empty lines that were skipped.
        let (line, byte) = cells.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let skipped = text.as_bytes()[byte as usize..].iter().take_while(|&&byte| byte == b'\n');
        Row { number: line as usize + skipped.count(), cells }
    }))
}
