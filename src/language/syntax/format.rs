//! The formatter.
//!
//! It rewrites only the space between tokens (and the spelling of headings), so it cannot change
//! a model's meaning or lose a comment. Each statement gets a line of its own; within one, the
//! author's line breaks stay.

use super::lexer::{Lexeme, Lexer};
use super::reader::{Context, skim};
use super::token::Token;
use crate::language::source::{Diagnostic, FileId, Sources};

/// Fails with the syntax errors, if there are any.
pub(crate) fn format(sources: &Sources, file: FileId) -> Result<String, Vec<Diagnostic>> {
    let source = &*sources.file(file).text;
    let errors = skim(file, source, Context::File).errors;
    if !errors.is_empty() {
        return Err(errors);
    }
    let lexemes: Vec<Lexeme> = Lexer::new(source).collect();
    let mut formatter = Formatter { source, ..Formatter::default() };
    for position in 0..lexemes.len() {
        formatter.write(&lexemes[position..]);
    }
    let final_break = if formatter.output.is_empty() { "" } else { "\n" };
    Ok(formatter.output + final_break)
}

#[derive(Default)]
struct Formatter<'a> {
    source: &'a str,
    output: String,
    /// The last token written, comments included.
    last: Option<Lexeme>,
    /// The last token that was not a comment.
    last_code: Option<Token>,

    /// That token was a sign, not a sum or a difference.
    is_after_sign: bool,
    is_in_section: bool,
    /// The first token of the statement in progress.
    statement: Option<Token>,
    /// For each open bracket: the indent of its line, and whether it holds the indices of a `Sum`.
    brackets: Vec<(usize, bool)>,
    is_after_indices: bool,
    indent: usize,
    /// The comments up to the next token belong to a heading.
    comments_lead_heading: Option<bool>,
}

impl Formatter<'_> {
    /// Writes the first of `rest`.
    fn write(&mut self, rest: &[Lexeme]) {
        let lexeme = rest[0];
        if lexeme.token == Token::Semicolon && self.statement.is_none() {
            return self.last = self.last.map(|last| Lexeme { end: lexeme.end, ..last });
        }
        if matches!(lexeme.token, Token::Comment) && self.comments_lead_heading.is_none() {
            let next =
                rest.iter().find(|next| !matches!(next.token, Token::Comment | Token::Semicolon));
            self.comments_lead_heading =
                Some(next.is_none_or(|next| matches!(next.token, Token::Heading(_))));
        }
        self.separate(lexeme);
        match lexeme.token {
            Token::Heading(section) => self.output += &format!("{}:", section.heading()),
            _ => self.output += lexeme.text(self.source).trim_end(),
        }
        self.last = Some(lexeme);
        if lexeme.token == Token::Comment {
            return;
        }
        self.note(lexeme.token);
        let next = rest[1..].iter().map(|next| next.token).find(|&next| next != Token::Comment);
        match (lexeme.token, next) {
            (Token::System, Some(Token::All | Token::Semicolon)) => {}
            (Token::System, _) => self.statement = None,
            // The last statement gets the `;` that it may lack.
            (_, None) => self.output.extend(self.statement.take().map(|_| ';')),
            _ => {}
        }
    }

    fn separate(&mut self, lexeme: Lexeme) {
        let Some(last) = self.last else { return };
        let breaks = self.source[last.end as usize..lexeme.start as usize].matches('\n').count();
        let is_after_line_comment =
            last.token == Token::Comment && !last.text(self.source).starts_with("/*");
        let is_after_heading = matches!(last.token, Token::Heading(_));
        let begins_line = match lexeme.token {
            _ if is_after_line_comment => true,
            Token::Semicolon | Token::System | Token::All | Token::To => false,
            Token::Solve | Token::Minimize | Token::Maximize if is_after_heading => false,
            Token::Comment => breaks > 0,
            _ => breaks > 0 || self.statement.is_none(),
        };
        if !begins_line {
            let is_spaced =
                last.token == Token::Comment || self.is_spaced(last.token, lexeme.token);
            return self.output.extend(is_spaced.then_some(' '));
        }
        self.output += if breaks > 1 && !is_after_heading { "\n\n" } else { "\n" };
        self.indent = self.indent_for(lexeme);
        self.output += &"  ".repeat(self.indent);
    }

    fn indent_for(&self, lexeme: Lexeme) -> usize {
        const DEEPEST: usize = 20;
        let base = usize::from(self.is_in_section);
        let was_indented = self.source[..lexeme.start as usize].ends_with([' ', '\t']);
        match (lexeme.token, self.brackets.last()) {
            (token, Some(&(opened_at, _))) => {
                (opened_at + usize::from(!token.is_closer())).min(DEEPEST)
            }
            (Token::Heading(_), _) => 0,
            (Token::Subject, _) => base,
            _ if self.statement.is_some() => base + 1,
            (Token::Use, _) => 0,
            (Token::Comment, _) if self.comments_lead_heading == Some(true) && !was_indented => 0,
            _ => base,
        }
    }

    fn is_spaced(&self, left: Token, right: Token) -> bool {
        use Token::*;
        match (left, right) {
            (_, Comment) => true,
            // Without the space, these would run together into other tokens.
            (Superscript, Superscript) => true,
            (Number, DotDot) => self.output.ends_with('.'),
            (DotDot, Number) => self.source[self.last.map_or(0, |last| last.end as usize)..]
                .trim_start()
                .starts_with('.'),
            (_, Comma | Semicolon | Superscript) => false,
            (_, Colon) => self.statement != Some(Constraint) && self.statement != Some(OpenSquare),
            (Star | Slash | Caret | DotDot, _) | (_, Star | Slash | Caret | DotDot) => false,
            _ if left.is_opener() || right.is_closer() || self.is_after_sign => false,
            _ if self.is_after_indices => true,
            (Name | Sum | Prod, OpenRound) => false,
            (Array, OpenSquare) => false,
            (_, OpenSquare) => !left.ends_operand(),
            _ => true,
        }
    }

    fn note(&mut self, token: Token) {
        let follows_operand = self.statement.is_some()
            && self.last_code.is_some_and(Token::ends_operand)
            && !self.is_after_indices;
        self.is_after_sign = matches!(token, Token::Plus | Token::Minus) && !follows_operand;
        self.is_after_indices =
            token.is_closer() && self.brackets.pop().is_some_and(|bracket| bracket.1);
        if token.is_opener() {
            let holds_indices = matches!(self.last_code, Some(Token::Sum | Token::Prod));
            self.brackets.push((self.indent, holds_indices));
        }
        self.is_in_section |= matches!(token, Token::Heading(_));
        self.statement = match token {
            Token::Semicolon | Token::Heading(_) | Token::All | Token::To => None,
            _ => self.statement.or(Some(token)),
        };
        self.last_code = Some(token);
        self.comments_lead_heading = None;
    }
}
