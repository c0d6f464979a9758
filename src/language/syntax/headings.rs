//! Headings that are missing or misspelt. Guessing the intended one saves an error on every
//! statement of its section.

use super::lexer::Lexeme;
use super::token::Token;
use super::words::{SECTION_HEADINGS, Section};
use crate::language::source::{Code, Diagnostic, FileId, closest_name};

/// What other tools call the sections.
const SYNONYMS: [(&[&str], Section, &str); 6] = [
    (
        &["Constraints", "Equations", "Model", "System"],
        Section::Body,
        "constraints go under `Body: solve system all`",
    ),
    (
        &["Objective", "Goal"],
        Section::Body,
        "an objective goes under `Body:`, after `minimize` or `maximize`",
    ),
    (&["Unknowns", "Vars"], Section::Variable, "write `Variable:`"),
    (
        &["Parameters", "Params", "Data"],
        Section::Constant,
        "write `Constant:`, or `Input:` for what `-D` may set",
    ),
    (&["Outputs", "Results"], Section::Display, "write `Display:`"),
    (&["Options", "Settings"], Section::Pragma, "write `Pragma:`"),
];

pub(super) struct IntendedHeading {
    pub section: Section,
    /// How many of the statement's tokens stand for the heading.
    pub length: usize,
    pub error: Diagnostic,
}

/// `tokens` are a statement that does not parse in the section `current`.
pub(super) fn intended_heading(
    source: &str,
    file: FileId,
    tokens: &[Lexeme],
    current: Option<Section>,
) -> Option<IntendedHeading> {
    let (word, next) = (tokens[0].text(source), tokens.get(1)?.token);
    let intended = |section, length, message: String, help: String| {
        let error = Diagnostic::new(Code::UnexpectedToken, tokens[0].span(file), message);
        Some(IntendedHeading { section, length, error: error.with_help(help) })
    };
    let begins_statement = next == Token::Name || (next.is_keyword() && next.can_begin_statement());
    match tokens[0].token {
        Token::Solve | Token::Minimize | Token::Maximize
            if current != Some(Section::Body)
                && (next == Token::System || next.can_begin_statement()) =>
        {
            intended(
                Section::Body,
                0,
                format!("`{word}` belongs in the `Body`"),
                "write `Body:` before it".into(),
            )
        }
        Token::Name if begins_statement => {
            let message = format!("expected `:` after the heading `{word}`");
            intended(Section::from_word(word)?, 1, message, format!("write `{word}:`"))
        }
        Token::Name
            if next == Token::Colon
                && tokens.get(2).is_none_or(|third| third.token != Token::Array) =>
        {
            let message = format!("`{word}` is not the heading of a section");
            let is_meant = |other: &str| {
                other.eq_ignore_ascii_case(word) || closest_name(word, [other]).is_some()
            };
            let synonyms = SYNONYMS.iter().find(|(words, ..)| words.iter().copied().any(is_meant));
            if let Some(&(_, section, help)) = synonyms {
                return intended(section, 2, message, help.into());
            }
            let heading =
                closest_name(word.trim_end_matches('s'), SECTION_HEADINGS.iter().copied())?;
            intended(
                Section::from_word(heading)?,
                2,
                message,
                format!("did you mean `{heading}:`?"),
            )
        }
        _ => None,
    }
}
