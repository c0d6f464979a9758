//! Text to tokens: the automaton of [`Token`], and the words that depend on their neighbours.

use logos::Logos;

use super::token::Token;
use super::words::{Section, reserved_token};
use crate::language::source::{FileId, Span};

/// A token and the bytes it covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub start: u32,
    pub end: u32,
}

impl Lexeme {
    pub fn text(self, source: &str) -> &str {
        &source[self.start as usize..self.end as usize]
    }

    pub fn span(self, file: FileId) -> Span {
        let Self { start, end, .. } = self;
        Span { file, start, end }
    }
}

/// Yields every token, comments and invalid text included, so it never fails.
#[derive(Clone)]
pub(crate) struct Lexer<'text> {
    automaton: logos::Lexer<'text, Token>,
    /// The last token that was not a comment.
    previous: Token,
}

impl<'text> Lexer<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { automaton: Token::lexer(text), previous: Token::Semicolon }
    }

    /// Takes the rest of a word whose beginning has been read, and says what it is.
    fn word(&mut self) -> Token {
        let rest = self.automaton.remainder();
        if rest.as_bytes().first().is_some_and(|byte| !byte.is_ascii()) || !self.is_ascii() {
            let end = rest.find(|letter| !continues_name(letter));
            self.automaton.bump(end.unwrap_or(rest.len()));
        }
        let word = self.automaton.slice();
        if let Some(section) = self.heading(word) {
            return Token::Heading(section);
        }
        match (self.previous, word) {
            (Token::Solve, "system") => Token::System,
            (Token::System, "all") if self.is_all_a_keyword() => Token::All,
            (Token::Subject, "to") => Token::To,
            (previous, "start") if previous.ends_operand() => Token::Start,
            (Token::Semicolon, "var") if self.is_declaration_next() => Token::Var,
            (Token::Semicolon, "let") if self.is_declaration_next() => Token::Let,
            (Token::Semicolon | Token::Heading(Section::Input), "text")
                if self.is_declaration_next() && self.next_word() != "start" =>
            {
                Token::TextType
            }
            (_, "sum" | "Sum" | "prod" | "Prod") if self.is_argument_next() => Token::Name,
            _ => reserved_token(word).unwrap_or(Token::Name),
        }
    }

    fn is_ascii(&self) -> bool {
        self.automaton.slice().as_bytes()[0].is_ascii()
    }

    fn rest_of_line(&self) -> &'text str {
        self.automaton.remainder().trim_start_matches(is_blank)
    }

    /// `var x` declares `x`, but `var in [0..1]` declares `var`.
    fn is_declaration_next(&self) -> bool {
        let word = self.next_word();
        word.starts_with(starts_name) && !["in", "mod", "div", "and", "or"].contains(&word)
    }

    fn next_word(&self) -> &'text str {
        self.rest_of_line().split(|letter| !continues_name(letter)).next().unwrap_or_default()
    }

    /// `sum(v)` is a call, and `sum(i in s)` opens a loop. So does the slip `sum(i = 1..n)`.
    fn is_argument_next(&self) -> bool {
        let Some(inside) = past_comments(self.automaton.remainder()).strip_prefix('(') else {
            return false;
        };
        let after_name = past_comments(past_comments(inside).trim_start_matches(continues_name));
        let binds =
            after_name.strip_prefix("in").is_some_and(|rest| !rest.starts_with(continues_name));
        !binds && !after_name.starts_with('=')
    }

    /// Takes the colon of a heading. `constraint body:` and `input : array[…]` declare names.
    fn heading(&mut self, word: &str) -> Option<Section> {
        let after_colon = self.rest_of_line().strip_prefix(':')?;
        let section = Section::from_word(word)?;
        let declares_array = after_colon
            .trim_start()
            .strip_prefix("array")
            .is_some_and(|rest| !rest.starts_with(continues_name));
        if declares_array || matches!(self.previous, Token::Constraint | Token::Int | Token::Real) {
            return None;
        }
        self.automaton.bump(self.automaton.remainder().len() - after_colon.len());
        Some(section)
    }

    /// On a line after `solve system`, `all` may also begin a constraint on a variable of that name.
    fn is_all_a_keyword(&self) -> bool {
        let before = &self.automaton.source()[..self.automaton.span().start];
        if !before.trim_end_matches(is_blank).ends_with('\n') {
            return true;
        }
        let line = self.rest_of_line().lines().next().unwrap_or("");
        matches!(
            Token::lexer(line).next(),
            None | Some(Ok(Token::Comment | Token::Semicolon | Token::Name | Token::Number))
        )
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        let token = match self.automaton.next()? {
            Ok(Token::Name) => self.word(),
            Ok(token) => token,
            Err(()) if self.automaton.slice().starts_with(starts_name) => self.word(),
            Err(()) => Token::Invalid,
        };
        if token != Token::Comment {
            self.previous = token;
        }
        let bytes = self.automaton.span();
        Some(Lexeme { token, start: bytes.start as u32, end: bytes.end as u32 })
    }
}

/// The text from its first token on.
fn past_comments(text: &str) -> &str {
    let first = Token::lexer(text).spanned().find(|(token, _)| *token != Ok(Token::Comment));
    &text[first.map_or(text.len(), |(_, bytes)| bytes.start)..]
}

fn is_blank(letter: char) -> bool {
    matches!(letter, ' ' | '\t' | '\u{A0}' | '\u{202F}')
}

pub(crate) fn starts_name(letter: char) -> bool {
    letter == '_' || unicode_ident::is_xid_start(letter)
}

/// Unicode lets a middle dot continue a name; here it is a product. Subscript digits do continue one.
pub(crate) fn continues_name(letter: char) -> bool {
    (letter != '·' && unicode_ident::is_xid_continue(letter)) || ('₀'..='₉').contains(&letter)
}
