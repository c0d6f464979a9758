//! The binary form, and its rewriting as text.

use std::fmt::Write;

use super::scanner::{Scanner, TextScanner};
use super::{Header, Result, segments};
use crate::language::source::{FileId, Patience, Span};

/// `None` if the bytes are no binary `.nl` file. A double becomes the shortest decimal that
/// denotes it, which is what the text form would have held.
pub(crate) fn binary_as_text(bytes: &[u8]) -> Option<std::result::Result<String, String>> {
    bytes.starts_with(b"b").then_some(())?;
    let mut opening = TextScanner::new(bytes, FileId::default());
    let header = match Header::scan(&mut opening) {
        Ok(header) => header,
        // A text in another format may begin with a `b`, but has no zero byte.
        Err(fault) => {
            let is_nl = bytes.get(1).is_some_and(u8::is_ascii_digit) && bytes.contains(&0);
            return is_nl.then(|| Err(format!("{}, in its header", fault.message)));
        }
    };
    let position = bytes.len() - opening.rest().len();
    let text = format!("g{}", String::from_utf8_lossy(&bytes[1..position]));
    let is_big_endian = header.is_big_endian;
    let mut scanner = BinaryScanner { bytes, position, is_big_endian, text };
    Some(match segments::scan(&mut scanner, &header, &Patience::default()) {
        Ok(_) => Ok(scanner.text),
        Err(fault) => Err(format!("{}, at byte {}", fault.message, scanner.position)),
    })
}

/// Writes down all that it reads.
struct BinaryScanner<'a> {
    bytes: &'a [u8],
    position: usize,
    is_big_endian: bool,
    text: String,
}

impl<'a> BinaryScanner<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let Some(taken) = self.bytes[self.position..].get(..length) else {
            return self.fault("it ends too early");
        };
        self.position += length;
        Ok(taken)
    }

    fn little_endian<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Only messages ever show it, so what the text form could not hold becomes `_`.
    fn word(&mut self) -> Result<String> {
        let length = u32::from_le_bytes(self.little_endian()?);
        let is_plain = |byte: u8| byte.is_ascii_graphic() && byte != b'#';
        let letter = |&byte: &u8| if is_plain(byte) { char::from(byte) } else { '_' };
        Ok(self.take(length as usize)?.iter().map(letter).collect())
    }

    fn echo(&mut self, piece: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{piece} ");
    }
}

impl Scanner for BinaryScanner<'_> {
    fn letter(&mut self) -> Option<u8> {
        let letter = self.take(1).ok()?[0];
        self.text.push(char::from(letter));
        self.text.extend(letter.is_ascii_digit().then_some(' '));
        Some(letter)
    }

    fn integer(&mut self) -> Result<i64> {
        let integer = i32::from_le_bytes(self.little_endian()?);
        self.echo(format_args!("{integer}"));
        Ok(integer.into())
    }

    fn short(&mut self) -> Result<i64> {
        let integer = i16::from_le_bytes(self.little_endian()?);
        self.echo(format_args!("{integer}"));
        Ok(integer.into())
    }

    fn real(&mut self) -> Result<Span> {
        let real = f64::from_le_bytes(self.little_endian()?);
        self.echo(format_args!("{real:?}"));
        Ok(self.span())
    }

    fn name(&mut self) -> Result<Span> {
        let name = self.word()?;
        self.echo(format_args!("{name}"));
        Ok(self.span())
    }

    fn string(&mut self) -> Result<()> {
        let string = self.word()?;
        self.echo(format_args!("{}:{string}", string.len()));
        Ok(())
    }

    fn end_line(&mut self) -> Result<()> {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        Ok(())
    }

    /// There is no text to point into yet.
    fn span(&self) -> Span {
        Span::default()
    }
}
