//! Cuts a file into statements, so that an error in one leaves the others readable.

use std::iter::Peekable;

use super::lexer::{Lexeme, Lexer};
use super::reader::MAX_STATEMENT_TOKENS;
use super::token::Token;

/// What ended a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Semicolon,
    /// A heading, `solve system all` and `subject to` need no `;`.
    Itself,
    /// The next heading came before a `;`.
    Heading,
    EndOfText,
}

pub(super) struct Statements<'text> {
    text: &'text str,
    lexer: Peekable<Lexer<'text>>,
}

impl<'text> Statements<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { text, lexer: Lexer::new(text).peekable() }
    }

    /// Fills `statement` with the next statement's tokens, without comments and `;`.
    /// A heading is a statement of its own.
    pub fn read(&mut self, statement: &mut Vec<Lexeme>) -> Option<Ending> {
        statement.clear();
        let mut open_arrays = 0_usize;
        while let Some(&lexeme) = self.lexer.peek()
            && statement.len() <= MAX_STATEMENT_TOKENS
        {
            let previous = statement.last().map(|last| last.token);
            match (previous, lexeme.token) {
                (_, Token::Comment) | (None, Token::Semicolon) => {}
                (Some(Token::System), next) if next != Token::All => return Some(Ending::Itself),
                (Some(_), Token::Heading(_)) => return Some(Ending::Heading),
                (Some(_), Token::Semicolon) if open_arrays == 0 || !self.separates_rows(lexeme) => {
                    self.lexer.next();
                    return Some(Ending::Semicolon);
                }
                (_, Token::Heading(_) | Token::All | Token::To) => {
                    statement.extend(self.lexer.next());
                    return Some(Ending::Itself);
                }
                (_, token) => {
                    open_arrays += usize::from(token == Token::OpenSquare);
                    open_arrays =
                        open_arrays.saturating_sub(usize::from(token == Token::CloseSquare));
                    statement.push(lexeme);
                }
            }
            self.lexer.next();
        }
        statement.last().map(|last| match last.token {
            Token::System => Ending::Itself,
            _ => Ending::EndOfText,
        })
    }

    /// The `;` of `[1 2; 3 4]` is a slip, but ends no statement.
    fn separates_rows(&self, semicolon: Lexeme) -> bool {
        const REACH: usize = 4096;
        let mut ahead = self.text[semicolon.end as usize..].bytes().take(REACH);
        ahead.find(|byte| b"[]=<>:".contains(byte)) == Some(b']')
    }
}
