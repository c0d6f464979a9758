//! One lexer for the three formats, which differ only in their comments and names.

use super::Format;
use crate::language::source::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// Minibex's `#3fb999999999999a`: the bits of a double.
    Bits,
    /// An operator, a bracket, or any character that fits nowhere else.
    Symbol,
    Comment,
    UnclosedComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

const PAIRS: &[&str] = &["<=", ">=", "==", "->", "**", ".."];

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    format: Format,
    text: &'a str,
    file: FileId,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(format: Format, text: &'a str, file: FileId) -> Self {
        Self { format, text, file, offset: 0 }
    }

    /// The kind and length of the token that starts `rest` with the character `first`.
    fn measure(&self, first: char, rest: &str) -> (Kind, usize) {
        let line = || run(rest, |c| c != '\n');
        let second_is = |test: fn(&char) -> bool| rest.chars().nth(1).is_some_and(|c| test(&c));
        match (self.format, first) {
            (Format::RealPaver, '#') => (Kind::Comment, line()),
            (Format::Minibex, '/') if rest.starts_with("//") => (Kind::Comment, line()),
            (Format::Minibex, '/') if rest.starts_with("/*") => match rest[2..].find("*/") {
                Some(inside) => (Kind::Comment, inside + 4),
                None => (Kind::UnclosedComment, rest.len()),
            },
            (Format::Minibex, '#') if second_is(char::is_ascii_hexdigit) => {
                (Kind::Bits, 1 + run(&rest[1..], |c| c.is_ascii_hexdigit()))
            }
            (_, '0'..='9') => (Kind::Number, number_length(rest)),
            (_, '.') if second_is(char::is_ascii_digit) => (Kind::Number, number_length(rest)),
            (Format::Phcpack, 'a'..='z' | 'A'..='Z' | '_') => {
                (Kind::Name, run(rest, |c| is_in_name(c) || "[],.'".contains(c)))
            }
            (_, 'a'..='z' | 'A'..='Z' | '_') => (Kind::Name, run(rest, is_in_name)),
            _ if PAIRS.iter().any(|pair| rest.starts_with(pair)) => (Kind::Symbol, 2),
            _ => (Kind::Symbol, first.len_utf8()),
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = self.text[self.offset..].trim_start();
        let (kind, length) = self.measure(rest.chars().next()?, rest);
        let start = self.text.len() - rest.len();
        self.offset = start + length;
        let span = Span::new(self.file, start..self.offset);
        let text = match (self.format, &rest[..length]) {
            (Format::RealPaver, "−") => "-",
            (_, text) => text,
        };
        Some(Token { kind, text, span })
    }
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The length of the longest prefix whose characters all pass the test.
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(test).len()
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| run(text, |c| c.is_ascii_digit());
    let mut length = digits(text);
    if text[length..].starts_with('.') && !text[length..].starts_with("..") {
        length += 1 + digits(&text[length + 1..]);
    }
    if let Some(signed) = text[length..].strip_prefix(['e', 'E']) {
        let exponent = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if digits(exponent) > 0 {
            length = text.len() - exponent.len() + digits(exponent);
        }
    }
    length
}
