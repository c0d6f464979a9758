//! Telling what separates the cells.

use std::cmp::Reverse;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::cells::Kind;
use super::grid::{Grid, Row};
use super::numbers::{DecimalMark, is_numeric};
use super::pace::Pace;
use super::shape::Shape;
use super::{Outcome, Told, Unread, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Sign(u8),
    /// Runs of spaces and tabs.
    Blanks,
    /// There is one column.
    None,
}

impl Separator {
    pub const COMMA: Self = Self::Sign(b',');
    pub const SEMICOLON: Self = Self::Sign(b';');
    /// From the least likely to be part of a cell: commas also stand in numbers, and blanks in dates.
    const USUAL: [Self; 5] =
        [Self::Sign(b'\t'), Self::SEMICOLON, Self::Sign(b'|'), Self::COMMA, Self::Blanks];

    /// As a model or a file writes it.
    pub fn written(text: &str) -> Option<Self> {
        match text.as_bytes() {
            b"" => Some(Self::None),
            b" " => Some(Self::Blanks),
            b"\t" | b"\\t" | b"tab" => Some(Self::Sign(b'\t')),
            &[sign] if sign.is_ascii_punctuation() && sign != b'"' => Some(Self::Sign(sign)),
            _ => None,
        }
    }

    pub(super) fn is(self, byte: u8) -> bool {
        match self {
            Self::Sign(sign) => byte == sign,
            Self::Blanks => matches!(byte, b' ' | b'\t'),
            Self::None => false,
        }
    }

    /// Spreadsheets may declare the separator in a first line.
    pub(super) fn declared_in(text: &str) -> Option<Self> {
        let rest = text.strip_prefix('"').unwrap_or(text).strip_prefix("sep=")?;
        let (sign, rest) = rest.split_at_checked(1)?;
        Self::written(sign).filter(|_| rest.starts_with('\n') || rest.starts_with("\"\n"))
    }

    pub(super) fn of(text: &Arc<str>, told: &Told, pace: &mut Pace) -> Outcome<Self> {
        if let Some(separator) = told.separator.or_else(|| Self::declared_in(text)) {
            return Ok(separator);
        }
        // The row above those that are wanted may be their header.
        let (first, end) = (told.header.unwrap_or(told.lines().start - 1), told.lines().end);
        match Self::shown_by(text, first..end, told, pace) {
            // Or else the header further up may settle a doubt.
            Err(Unread::Faulty { .. }) if told.header.is_none() && first > 1 => {
                Self::shown_by(text, 1..end, told, pace)
            }
            outcome => outcome,
        }
    }

    fn shown_by(
        text: &Arc<str>,
        lines: Range<usize>,
        told: &Told,
        pace: &mut Pace,
    ) -> Outcome<Self> {
        let (mut grids, mut fault) = (Vec::new(), None);
        for separator in Self::USUAL {
            match Grid::sample_of(text, separator, lines.start, pace) {
                Ok(grid) => grids.push(grid),
                Err(Unread::Stopped) => return Err(Unread::Stopped),
                Err(other) => fault = fault.or(Some(other)),
            }
        }
        let mut trials: Vec<_> =
            grids.iter().filter_map(|grid| Trial::of(grid, lines.clone())).collect();
        trials.retain(Trial::has_columns);
        let best = trials.iter().min_by_key(|trial| Reverse(trial.merit()));
        let whole = Grid::sample_of(text, Self::None, lines.start, pace)?;
        match (best, Trial::of(&whole, lines), fault) {
            (best, _, Some(fault)) if best.is_none_or(|best| best.merit() < 2) => Err(fault),
            (Some(best), Some(whole), _) if whole.reads_the_numbers_of(best) => {
                settle(&whole, best, told)
            }
            (Some(best), ..) if trials.iter().any(|other| other.rivals(best)) => {
                let row = best.body[0];
                let message = format!(
                    "in row {}, {} could be cut at commas or at blanks",
                    row.number,
                    quoted(row.line)
                );
                Err(Unread::new(message)
                    .with_help("add `separator = \",\"` or `separator = \" \"` to `column(…)`"))
            }
            (best, ..) => Ok(best.map_or(Self::None, |best| best.separator)),
        }
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Sign(b'\t') => formatter.write_str("tabs"),
            Self::Sign(sign) => write!(formatter, "`{}`", char::from(sign)),
            Self::Blanks => formatter.write_str("blanks"),
            Self::None => formatter.write_str("none"),
        }
    }
}

/// The sample, as one separator cuts it.
struct Trial<'a> {
    separator: Separator,
    /// The rows above the data, the nearest first.
    head: Vec<Row<'a>>,
    body: Vec<Row<'a>>,
    shape: Shape,
}

impl<'a> Trial<'a> {
    fn of(grid: &'a Grid, lines: Range<usize>) -> Option<Self> {
        let mut head = grid.sample(lines);
        head.retain(|row| !row.is_rule());
        let shape = Shape::of(&head)?;
        let mut body = head.split_off(shape.first_fitting(&head));
        body.retain(|row| !shape.is_comment(row));
        head.reverse();
        (!body.is_empty()).then_some(Self { separator: grid.separator, head, body, shape })
    }

    fn has_columns(&self) -> bool {
        let is_cut = |row: &&Row| row.length() > 1 && row.kinds().any(Kind::is_value);
        // `Gain,2` above a single number is a title, as it is above several.
        let is_titled_number = self.head.is_empty()
            && self.shape.has_labels()
            && matches!(&self.body[..], [_, last] if last.length() == 1 && last.has(Kind::Number));
        self.body[0].has(Kind::Number)
            && !is_titled_number
            && 2 * self.body.iter().filter(is_cut).count() >= self.body.len()
    }

    /// The right separator cuts the header as it cuts the data, and leaves no numbers stuck together.
    fn merit(&self) -> u8 {
        u8::from(self.cuts_header()) + u8::from(!self.leaves_numbers_joined())
    }

    fn cuts_header(&self) -> bool {
        let width = self.shape.width();
        // Blanks would cut any title, and the tabs as well.
        let agrees = |row: &Row| match self.separator {
            Separator::Blanks => {
                row.width() == width && !self.body.iter().any(|row| row.line.contains('\t'))
            }
            _ => row.length() >= (width - 1).max(2),
        };
        self.head.iter().take(3).any(agrees)
    }

    fn leaves_numbers_joined(&self) -> bool {
        let is_joined = |row: &Row, position: usize| {
            let cell = row.cell(position);
            let mut pieces =
                cell.split([' ', '\t', ';', '|', ',']).filter(|piece| !piece.is_empty());
            match row.kind(position) {
                _ if cell.ends_with(',') => true,
                Kind::Number => self.separator == Separator::COMMA && cell.contains(' '),
                Kind::Figure => pieces.all(is_numeric),
                _ => false,
            }
        };
        let uncut = self.body.iter().filter(|row| !row.has(Kind::Number));
        let mut rows = uncut.chain(&self.body[..1]);
        rows.any(|row| (0..row.width()).any(|position| is_joined(row, position)))
    }

    /// Whether blanks find a decimal comma where commas, with no header to go by, find two cells.
    fn rivals(&self, best: &Self) -> bool {
        let has_decimal_comma =
            |cell: &str| is_numeric(cell) && cell.trim_matches(',').contains(',');
        (self.separator, best.separator) == (Separator::Blanks, Separator::COMMA)
            && !best.cuts_header()
            && self.body.iter().flat_map(|row| row.cells()).any(has_decimal_comma)
    }

    fn reads_the_numbers_of(&self, split: &Self) -> bool {
        let is_one_number = |row: &Row| {
            matches!(row.kind(0), Kind::Number | Kind::Missing)
                && !row.line.trim_end_matches(' ').ends_with([',', '\t'])
        };
        self.body[0].number <= split.body[0].number && self.body.iter().all(is_one_number)
    }
}

/// `1,5` is one number or two, and so is `1 500`. Only the header or the decimal mark can tell.
fn settle(whole: &Trial, split: &Trial, told: &Told) -> Outcome<Separator> {
    let has_points = || whole.body.iter().all(|row| DecimalMark::Point.reads(row.cell(0)));
    let width = split.shape.width();
    // NumPy writes a header as it is given, whatever separates the numbers.
    let lists_names = |row: &Row| {
        split.body.iter().all(|row| row.length() > 1)
            && row.begins_with_hash()
            && row.line.trim_start_matches('#').split_whitespace().count() == width
    };
    let header = whole
        .head
        .first()
        .and_then(|above| split.head.iter().find(|row| row.number == above.number));
    match (told.decimal, header) {
        (Some(DecimalMark::Comma), _) if split.separator == Separator::COMMA => Ok(Separator::None),
        (Some(DecimalMark::Point), _) if !has_points() => Ok(split.separator),
        (_, Some(header)) if header.width() == width || lists_names(header) => Ok(split.separator),
        (_, Some(header)) if header.width() == 1 => Ok(Separator::None),
        _ if split.body.iter().any(|row| row.length() == 1) => Ok(Separator::None),
        _ => Err(one_or_several(&split.body[0], split.separator)),
    }
}

pub(super) fn one_or_several(row: &Row, separator: Separator) -> Unread {
    let sign = if separator == Separator::COMMA { ',' } else { ' ' };
    let line = quoted(row.line.trim());
    Unread::new(format!("in row {}, {line} could be one number or several", row.number)).with_help(
        format!(
            "add `separator = \"{sign}\"` to `column(…)` for several, or `separator = \"\"` for one"
        ),
    )
}
