//! Telling the formats apart.

use std::fmt;
use std::path::Path;

use super::NlHeader;
use super::tokens::{Kind, Lexer};
use crate::language::source::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Minibex,
    RealPaver,
    Phcpack,
    Nl,
}

impl Format {
    /// The peer's format that a file is in, or `None` for qmod. A known extension decides;
    /// otherwise the text does.
    pub fn detect(file_name: &str, text: &str) -> Option<Self> {
        let extension = Path::new(file_name).extension().unwrap_or_default();
        match extension.to_ascii_lowercase().to_str() {
            Some("qmod") => None,
            Some("bch" | "mbx") => Some(Self::Minibex),
            Some("rp") => Some(Self::RealPaver),
            Some("nl") => Some(Self::Nl),
            _ if NlHeader::of(text.as_bytes()).is_some() => Some(Self::Nl),
            _ if starts_with_a_count(text) => Some(Self::Phcpack),
            _ if looks_like(Self::Minibex, text, &["end", "minimize"]) => Some(Self::Minibex),
            _ if looks_like(Self::RealPaver, text, &["constraints", "objectives"]) => {
                Some(Self::RealPaver)
            }
            _ => None,
        }
    }
}

fn starts_with_a_count(text: &str) -> bool {
    let first_word = text.split_whitespace().next();
    first_word.is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether the text opens with a heading that lacks qmod's colon, has one of the `telltales`,
/// and has no range of qmod's and no comment of another format's.
fn looks_like(format: Format, text: &str, telltales: &[&str]) -> bool {
    const HEADINGS: &[&str] = &["constants", "variables", "function", "functions", "aliases"];
    let is_one_of = |words: &[&str], text: &str| words.iter().any(|w| w.eq_ignore_ascii_case(text));
    let mut words = Lexer::new(format, text, FileId::default())
        .filter(|token| token.kind != Kind::Comment)
        .map(|token| token.text);
    words.next().is_some_and(|word| is_one_of(HEADINGS, word))
        && words.next().is_some_and(|word| word != ":")
        && words.clone().any(|word| is_one_of(telltales, word))
        && words.all(|word| !matches!(word, ".." | "#"))
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Minibex => "Minibex",
            Self::RealPaver => "RealPaver",
            Self::Phcpack => "PHCpack",
            Self::Nl => "an .nl file",
        })
    }
}
