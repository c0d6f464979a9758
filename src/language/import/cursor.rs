//! A reader's place in the tokens, and the limits that keep its stack and memory bounded.

use std::collections::VecDeque;
use std::fmt::Display;

use super::fragment::Fragment;
use super::tokens::{Kind, Lexer, Token};
use super::{Format, Result};
use crate::language::source::{Code, Diagnostic, FileId, Need, Patience, Span};

const MAX_NESTING: usize = 600;
const MAX_NAME_LENGTH: usize = 255;
/// How much text a translation may repeat, beyond a few times the size of the file.
const COPY_ALLOWANCE: usize = 16 << 20;
const TOKENS_BETWEEN_LOOKS: usize = 4096;

pub(super) struct Cursor<'a> {
    text: &'a str,
    /// Ends with the only token of kind `End`, which `position` never passes.
    tokens: Vec<Token<'a>>,
    position: usize,
    comments: VecDeque<Token<'a>>,
    depth: usize,
    bytes_left_to_copy: usize,
    patience: Patience,
}

pub(super) fn fault<T>(code: Code, span: Span, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Diagnostic::new(code, span, message)))
}

/// The error for a construct that the peer accepts and qmod has no way to state.
pub(super) fn unsupported<T>(span: Span, construct: impl Display, help: &str) -> Result<T> {
    let message = format!("qmod cannot express {construct}");
    let diagnostic = Diagnostic::new(Code::UnsupportedConstruct, span, message);
    Err(Box::new(diagnostic.with_help(help)))
}

/// Part of a translation is of no use, so all of the work is essential.
pub(super) fn heed(patience: &Patience, span: Span) -> Result<()> {
    if patience.is_spent(Need::Essential) { Err(Box::new(patience.give_up(span))) } else { Ok(()) }
}

impl<'a> Cursor<'a> {
    pub fn new(format: Format, text: &'a str, file: FileId, patience: &Patience) -> Result<Self> {
        let (mut tokens, mut comments) = (Vec::new(), VecDeque::new());
        for (count, token) in Lexer::new(format, text, file).enumerate() {
            if count.is_multiple_of(TOKENS_BETWEEN_LOOKS) {
                heed(patience, token.span)?;
            }
            match token.kind {
                Kind::Comment => comments.push_back(token),
                Kind::UnclosedComment => {
                    let opening = Span { end: token.span.start + 2, ..token.span };
                    return fault(Code::Unclosed, opening, "this comment is never closed");
                }
                Kind::Name if token.text.len() > MAX_NAME_LENGTH => {
                    let message = format!("a name is limited to {MAX_NAME_LENGTH} characters");
                    return fault(Code::LimitExceeded, token.span, message);
                }
                _ => tokens.push(token),
            }
        }
        let span = tokens.last().map_or(Span::new(file, 0..0), |last| last.span);
        tokens.push(Token { kind: Kind::End, text: "", span });
        let bytes_left_to_copy = COPY_ALLOWANCE + 4 * text.len();
        Ok(Self {
            text,
            tokens,
            position: 0,
            comments,
            depth: 0,
            bytes_left_to_copy,
            patience: patience.clone(),
        })
    }

    /// The tokens not read yet, the end included.
    pub fn rest(&self) -> &[Token<'a>] {
        &self.tokens[self.position..]
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    /// The text of the token `distance` after the next one.
    pub fn ahead(&self, distance: usize) -> &'a str {
        self.rest().get(distance).map_or("", |token| token.text)
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(!self.at_end());
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.expected(format!("`{text}`")) }
    }

    pub fn name(&mut self) -> Result<Token<'a>> {
        heed(&self.patience, self.peek().span)?;
        match self.peek().kind {
            Kind::Name => Ok(self.advance()),
            _ => self.expected("a name"),
        }
    }

    pub fn expected<T>(&self, wanted: impl Display) -> Result<T> {
        let token = self.peek();
        let message = match token.kind {
            Kind::End => format!("expected {wanted}, but the file ends"),
            Kind::Number => format!("expected {wanted}, found a number"),
            _ if token.text == "'" => format!("expected {wanted}, found `'`"),
            _ => format!("expected {wanted}, found `{}`", token.text.escape_debug()),
        };
        fault(Code::ForeignSyntax, token.span, message)
    }

    /// From `start` to the end of the last token read.
    pub fn since(&self, start: Span) -> Span {
        let last = self.tokens[self.position.saturating_sub(1)].span;
        Span { end: last.end.max(start.end), ..start }
    }

    /// Enters one level of nesting; `leave` ends it.
    pub fn enter(&mut self) -> Result<()> {
        heed(&self.patience, self.peek().span)?;
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("nesting is limited to {MAX_NESTING} levels");
            return fault(Code::LimitExceeded, self.peek().span, message);
        }
        Ok(())
    }

    pub fn leave(&mut self, levels: usize) {
        self.depth -= levels;
    }

    /// Repeats a fragment at `span`. This is the only way to copy one, so that a few lines that
    /// double each other cannot fill the memory.
    pub fn copy(&mut self, fragment: &Fragment, span: Span) -> Result<Fragment> {
        heed(&self.patience, span)?;
        let Some(left) = self.bytes_left_to_copy.checked_sub(fragment.text().len()) else {
            let message = "the translation of this file is past the limit on repeated text";
            return fault(Code::LimitExceeded, span, message);
        };
        self.bytes_left_to_copy = left;
        Ok(fragment.repeated_at(span))
    }

    /// Hands over the comments up to the last token read, and then the one that ends its line.
    pub fn take_comments(&mut self) -> (Vec<&'a str>, Option<&'a str>) {
        let read = self.tokens[self.position.saturating_sub(1)].span.end;
        let passed = self.comments.partition_point(|comment| comment.span.start < read);
        let above = self.comments.drain(..passed).map(|comment| comment.text).collect();
        let ends_the_line = self.comments.front().is_some_and(|comment| {
            let gap = &self.text[read as usize..comment.span.start as usize];
            gap.bytes().all(|byte| b" \t,;".contains(&byte)) && !comment.text.contains('\n')
        });
        let beside = if ends_the_line { self.comments.pop_front() } else { None };
        (above, beside.map(|comment| comment.text))
    }

    /// Hands over the comments that stand before the next token, or all that are left at the end.
    pub fn take_comments_ahead(&mut self) -> Vec<&'a str> {
        let next = if self.at_end() { u32::MAX } else { self.peek().span.start };
        let count = self.comments.partition_point(|comment| comment.span.start < next);
        self.comments.drain(..count).map(|comment| comment.text).collect()
    }
}
