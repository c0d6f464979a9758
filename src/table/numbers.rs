//! Numbers with a decimal point or a decimal comma, and with their thousands apart.

use super::{TableError, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark of the cells that can be read with one mark only, unless they disagree.
    pub fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut marks = cells.filter(|cell| cell.contains(['.', ','])).filter_map(|cell| {
            match [Self::Point, Self::Comma].map(|mark| mark.read(cell).is_some()) {
                [true, false] => Some(Self::Point),
                [false, true] => Some(Self::Comma),
                _ => None,
            }
        });
        let first = marks.next()?;
        marks.all(|mark| mark == first).then_some(first)
    }

    /// The cell as a plain decimal, if it is a number with this mark.
    fn read(self, cell: &str) -> Option<String> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (is_negative, size) = signed(cell);
        let (mantissa, exponent) = size.split_once(['e', 'E', 'd', 'D']).unwrap_or((size, ""));
        let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
        let (is_small, power) = signed(exponent);
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let groups = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']);
        let first = groups.clone().next()?;
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.clone().skip(1).all(|group| group.len() == 3);
        let is_number = groups.clone().chain([fraction, power]).all(is_digits)
            && (first == whole || is_grouped)
            && whole.len() + fraction.len() > 0
            && power.is_empty() == (mantissa == size);
        is_number.then(|| {
            let sign = |is_negative| if is_negative { "-" } else { "" };
            let mut plain = String::with_capacity(cell.len() + 2);
            plain.extend([sign(is_negative)].into_iter().chain(groups).chain([".", fraction]));
            if !power.is_empty() {
                plain.extend(["e", sign(is_small), power]);
            }
            plain
        })
    }
}

fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(size) => (true, size),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(super) fn is_numeric(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.read(cell).is_some())
}

/// An error's message goes on from the column's name.
pub(super) fn plain(cell: &str, mark: Option<DecimalMark>) -> Result<String, TableError> {
    let fault = |what: &str| TableError::new(format!("holds {}, which {what}", quoted(cell)));
    let readings = match mark {
        Some(mark) => [mark.read(cell), None],
        None => [DecimalMark::Point.read(cell), DecimalMark::Comma.read(cell)],
    };
    match readings {
        [Some(point), Some(comma)] if point != comma => {
            let [point, comma] = [&point, &comma].map(|number| number.trim_end_matches('.'));
            let help = "save the table with commas between cells, or one number with more decimals";
            Err(fault(&format!("could be {point} or {comma}")).with_help(help))
        }
        [Some(number), _] | [_, Some(number)] => Ok(number),
        _ if cell.is_empty() => {
            Err(TableError::new("is empty").with_help("fill it in, or remove the row"))
        }
        _ if is_numeric(cell) => Err(fault("has another decimal mark than the other numbers")),
        _ => Err(fault("is not a number")),
    }
}
