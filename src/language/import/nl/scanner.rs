//! The smallest pieces of a file, and the text form of them.

use std::fmt::Display;

use super::Result;
use super::cursor::fault;
use crate::language::source::{Code, FileId, Span};

/// The text and the binary form have the same pieces in the same order.
pub(super) trait Scanner {
    /// The letter or digit that opens a line; `None` at the end of the file.
    fn letter(&mut self) -> Option<u8>;
    fn integer(&mut self) -> Result<i64>;
    /// An integer that the binary form keeps in two bytes.
    fn short(&mut self) -> Result<i64>;
    fn real(&mut self) -> Result<Span>;
    /// The name of a function or a suffix.
    fn name(&mut self) -> Result<Span>;
    /// An argument of an imported function.
    fn string(&mut self) -> Result<()>;
    fn end_line(&mut self) -> Result<()>;
    /// The piece that was read last.
    fn span(&self) -> Span;

    fn fault<T>(&self, message: impl Into<String>) -> Result<T> {
        fault(Code::ForeignSyntax, self.span(), message)
    }

    fn count(&mut self) -> Result<usize> {
        let integer = self.integer()?;
        match u32::try_from(integer) {
            Ok(count) => Ok(count as usize),
            Err(_) => self.fault(format!("expected a count, found {integer}")),
        }
    }

    /// The number of one of so many things.
    fn index(&mut self, count: usize, thing: &str) -> Result<usize> {
        match self.count()? {
            index if index < count => Ok(index),
            index => self.fault(format!("there is no {thing} {index}: the header counts {count}")),
        }
    }
}

pub(super) struct TextScanner<'a> {
    bytes: &'a [u8],
    position: usize,
    last: Span,
}

impl<'a> TextScanner<'a> {
    pub fn new(bytes: &'a [u8], file: FileId) -> Self {
        Self { bytes, position: 0, last: Span::new(file, 0..0) }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    /// Whether only a comment is left of the line.
    pub fn is_line_over(&mut self) -> bool {
        self.pass(|byte| matches!(byte, b' ' | b'\t' | b'\r'));
        matches!(self.rest().first(), None | Some(b'\n' | b'#'))
    }

    pub fn pass_line(&mut self) {
        self.pass(|byte| byte != b'\n');
        self.position += usize::from(!self.rest().is_empty());
    }

    /// The next word of the line, which is empty at its end.
    pub fn word(&mut self) -> &'a str {
        self.is_line_over();
        self.take(|byte| !byte.is_ascii_whitespace() && byte != b'#')
    }

    fn pass(&mut self, test: impl Fn(u8) -> bool) {
        self.position += self.rest().iter().take_while(|&&byte| test(byte)).count();
    }

    fn take(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.position;
        self.pass(test);
        self.last = Span::new(self.last.file, start..self.position);
        std::str::from_utf8(&self.bytes[start..self.position]).unwrap_or("?")
    }

    fn expected<T>(&self, wanted: impl Display, found: &str) -> Result<T> {
        self.fault(match found {
            "" if self.rest().is_empty() => format!("expected {wanted}, but the file ends"),
            "" => format!("expected {wanted}, but the line ends"),
            _ if found.len() > 40 => format!("expected {wanted}"),
            _ => format!("expected {wanted}, found `{}`", found.escape_debug()),
        })
    }
}

impl Scanner for TextScanner<'_> {
    fn letter(&mut self) -> Option<u8> {
        while self.is_line_over() && !self.rest().is_empty() {
            self.pass_line();
        }
        let (start, letter) = (self.position, *self.rest().first()?);
        self.position += 1;
        // A span must not end inside a character.
        self.pass(|byte| byte & 0xC0 == 0x80);
        self.last = Span::new(self.last.file, start..self.position);
        Some(letter)
    }

    fn integer(&mut self) -> Result<i64> {
        let word = self.word();
        word.parse().or_else(|_| self.expected("a whole number", word))
    }

    fn short(&mut self) -> Result<i64> {
        self.integer()
    }

    fn real(&mut self) -> Result<Span> {
        let word = self.word();
        match word.parse::<f64>() {
            Ok(number) if !number.is_nan() => Ok(self.last),
            _ => self.expected("a number", word),
        }
    }

    fn name(&mut self) -> Result<Span> {
        match self.word() {
            "" => self.expected("a name", ""),
            _ => Ok(self.last),
        }
    }

    fn string(&mut self) -> Result<()> {
        let length = self.take(|byte| byte.is_ascii_digit()).parse::<usize>().ok();
        let string = length.and_then(|length| self.rest().strip_prefix(b":")?.get(..length));
        match string.filter(|string| std::str::from_utf8(string).is_ok()) {
            Some(string) => self.position += 1 + string.len(),
            None => return self.fault("expected a length, a colon and that many characters"),
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<()> {
        if !self.is_line_over() {
            let word = self.take(|byte| byte != b'\n');
            return self.expected("the end of the line", word);
        }
        self.pass_line();
        Ok(())
    }

    fn span(&self) -> Span {
        self.last
    }
}
