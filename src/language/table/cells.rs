//! What a cell holds, going by its text alone.

use super::numbers::is_numeric;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Empty,
    /// What programs write where a number is missing.
    Missing,
    Number,
    /// It begins as a number does and is none: a date, a time, `3%` or `<0.5`.
    Figure,
    Word,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        match cell {
            "" => Self::Empty,
            _ if is_numeric(cell) => Self::Number,
            _ if is_placeholder(cell) => Self::Missing,
            _ if is_figure(cell) => Self::Figure,
            _ => Self::Word,
        }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Figure)
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

fn is_placeholder(cell: &str) -> bool {
    const WORDS: &str = "n/a #n/a #nv <na> n.a. n.d. nan nat null none missing inf infinity ∞ ? . \
        ... bdl overflow overload";
    // `Na` is sodium, and `nA` a current.
    ["NA", "na", "ND"].contains(&cell)
        || is_among(cell.trim_start_matches(['-', '+']), WORDS)
        || (cell.len() > 3 && cell.bytes().all(|byte| byte == b'#'))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(' '))
        || ["<LOD", "<LOQ"].contains(&cell)
}

fn is_figure(cell: &str) -> bool {
    let size = cell.trim_start_matches(|sign| "<>~≈≤≥=+-−(.'$€£ ".contains(sign));
    let is_reciprocal = size.strip_prefix("1/").is_some_and(is_unit);
    size.starts_with(|first: char| first.is_ascii_digit())
        && !(is_reciprocal || size.starts_with("10^") || cell == "(1)")
}

/// Whether it stands in brackets, or is made of the usual units, as `mg/L` and `m s^-2` are.
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "m g s A K mol cd Hz N Pa J W C V F Ω Ohm ohm S Wb T H L l M eV Da bar rad \
        deg degC degF ° °C °F % ‰ min h hr d yr sec dB ppm ppb rpm psi atm Torr cal Wh Ah Å in ft \
        lb AU USD EUR $ € £ a.u.";
    const SPELT_OUT: &str =
        "count counts seconds minutes hours days years volt volts amps degrees percent";
    let is_known =
        |word: &str| UNITS.split(' ').any(|unit| unit == word) || is_among(word, SPELT_OUT);
    let is_prefixed = |word: &str| {
        word.strip_prefix(|prefix| "fpnuµμmcdhkMGT".contains(prefix)).is_some_and(is_known)
    };
    let words = cell.split(|sign: char| sign.is_numeric() || "/*·^-⁻() ".contains(sign));
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    (cell.starts_with(['(', '[']) && cell.ends_with([')', ']']))
        || (words.peek().is_some() && words.all(|word| is_known(word) || is_prefixed(word)))
}

/// Whether it labels a row that sums up others.
pub(super) fn is_summary(cell: &str) -> bool {
    const WORDS: &str = "total totals subtotal sum all overall count mean average avg median summe \
        gesamt mittelwert somme moyenne totale totaal suma";
    let label = cell.trim_end_matches([':', '.']);
    is_among(label, WORDS) || label.eq_ignore_ascii_case("grand total")
}

/// Whether it heads a column that may well have been left empty.
pub(super) fn heads_remarks(heading: &str) -> bool {
    is_among(heading.trim_end_matches(['s', 'S']), "note comment remark flag")
}
