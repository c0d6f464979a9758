//! Numbers with a decimal point or a decimal comma, and with their thousands apart.

use super::{Outcome, Unread, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub fn written(text: &str) -> Option<Self> {
        match text {
            "." => Some(Self::Point),
            "," => Some(Self::Comma),
            _ => None,
        }
    }

    /// The one mark with which a cell is a number.
    pub(super) fn shown_by(cell: &str) -> Option<Self> {
        match cell
            .contains(['.', ','])
            .then(|| [Self::Point, Self::Comma].map(|mark| mark.reads(cell)))?
        {
            [true, false] => Some(Self::Point),
            [false, true] => Some(Self::Comma),
            _ => None,
        }
    }

    pub(super) fn reads(self, cell: &str) -> bool {
        self.parts(cell).is_some()
    }

    /// `None` unless the cell is a number with this mark.
    fn parts(self, cell: &str) -> Option<Parts<'_>> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (is_negative, size) = signed(cell);
        let (first, mut rest) = digits(size);
        let may_be_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0');
        while may_be_grouped
            && let Some(after) =
                rest.strip_prefix([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'])
        {
            rest = Some(digits(after)).filter(|(group, _)| group.len() == 3)?.1;
        }
        let whole = &size[..size.len() - rest.len()];
        let (fraction, rest) = rest.strip_prefix(mark).map_or(("", rest), digits);
        let exponent = match rest.strip_prefix(['e', 'E', 'd', 'D']).map(signed) {
            Some((is_negative, power)) if matches!(digits(power), (_, "")) && !power.is_empty() => {
                Some((is_negative, power))
            }
            _ => rest.is_empty().then_some(None)?,
        };
        (whole.len() + fraction.len() > 0).then_some(Parts {
            is_negative,
            whole,
            fraction,
            exponent,
        })
    }

    /// The cell as a plain decimal.
    fn read(self, cell: &str) -> Option<String> {
        let Parts { is_negative, whole, fraction, exponent } = self.parts(cell)?;
        let sign = |is_negative| if is_negative { "-" } else { "" };
        let mut plain = String::with_capacity(cell.len() + 2);
        plain += sign(is_negative);
        plain.extend(whole.chars().filter(char::is_ascii_digit));
        plain.push('.');
        plain += fraction;
        plain.extend(
            exponent.into_iter().flat_map(|(is_negative, power)| ["e", sign(is_negative), power]),
        );
        Some(plain)
    }
}

struct Parts<'a> {
    is_negative: bool,
    /// With what stands between its thousands.
    whole: &'a str,
    fraction: &'a str,
    /// Whether it is negative, and its digits.
    exponent: Option<(bool, &'a str)>,
}

/// The digits that a text begins with, and the rest.
fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(size) => (true, size),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(super) fn is_numeric(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.reads(cell))
}

/// An error's message goes on from the column's name.
pub(super) fn plain(cell: &str, mark: Option<DecimalMark>) -> Outcome<String> {
    let fault = |what: &str| Unread::new(format!("holds {}, which {what}", quoted(cell)));
    let readings = match mark {
        Some(mark) => [mark.read(cell), None],
        None => [DecimalMark::Point.read(cell), DecimalMark::Comma.read(cell)],
    };
    match readings {
        [Some(point), Some(comma)] if point != comma => {
            let [point, comma] = [&point, &comma].map(|number| number.trim_end_matches('.'));
            let help = "add `decimal = \".\"` or `decimal = \",\"` to `column(…)`";
            Err(fault(&format!("could be {point} or {comma}")).with_help(help))
        }
        [Some(number), _] | [_, Some(number)] => Ok(number),
        _ if cell.is_empty() => {
            Err(Unread::new("is empty").with_help("fill it in, or remove the row"))
        }
        _ if is_numeric(cell) => Err(fault("has another decimal mark than the table")),
        _ => Err(fault("is not a number")),
    }
}
