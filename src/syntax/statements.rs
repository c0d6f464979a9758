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
    lexer: Peekable<Lexer<'text>>,
}

impl<'text> Statements<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { lexer: Lexer::new(text).peekable() }
    }

    /// Fills `statement` with the next statement's tokens, without comments and `;`.
    /// A heading is a statement of its own.
    pub fn read(&mut self, statement: &mut Vec<Lexeme>) -> Option<Ending> {
        statement.clear();
        while let Some(&lexeme) = self.lexer.peek()
            && statement.len() <= MAX_STATEMENT_TOKENS
        {
            let previous = statement.last().map(|last| last.token);
            match (previous, lexeme.token) {
                (_, Token::Comment) | (None, Token::Semicolon) => {}
                (Some(Token::System), next) if next != Token::All => return Some(Ending::Itself),
                (Some(_), Token::Heading(_)) => return Some(Ending::Heading),
                (Some(_), Token::Semicolon) => {
                    self.lexer.next();
                    return Some(Ending::Semicolon);
                }
                (_, Token::Heading(_) | Token::All | Token::To) => {
                    statement.extend(self.lexer.next());
                    return Some(Ending::Itself);
                }
                _ => statement.push(lexeme),
            }
            self.lexer.next();
        }
        statement.last().map(|last| match last.token {
            Token::System => Ending::Itself,
            _ => Ending::EndOfText,
        })
    }
}
