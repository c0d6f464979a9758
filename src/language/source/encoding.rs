//! Reading text as people save it. Every file passes through here.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) const MAX_FILE_BYTES: usize = 64 << 20;
const PIECE_BYTES: usize = 1 << 16;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("it is encoded in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it is damaged UTF-16 text; save it as UTF-8")]
    DamagedUtf16,
    #[error("it is not text: it holds a NUL byte")]
    Binary,
    #[error("it is a damaged binary .nl file: {0}")]
    DamagedNl(String),
    #[error("reading it was stopped")]
    Stopped,
}

pub(crate) fn read_file(path: &Path) -> Result<String, ReadError> {
    read_file_until(path, &mut || false)
}

/// Asks whether it must stop after each piece of a long file.
pub(crate) fn read_file_until(
    path: &Path,
    must_stop: &mut dyn FnMut() -> bool,
) -> Result<String, ReadError> {
    read_text(File::open(path)?, must_stop)
}

fn read_text(
    mut reader: impl Read,
    must_stop: &mut dyn FnMut() -> bool,
) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    while bytes.len() <= MAX_FILE_BYTES
        && reader.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut bytes)? == PIECE_BYTES
    {
        if must_stop() {
            return Err(ReadError::Stopped);
        }
    }
    decode_until(&bytes, must_stop)
}

/// Reads to the end, or to the limit on a file's size.
pub(crate) fn read_bytes(reader: impl Read) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::with_capacity(1 << 16);
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES { Err(ReadError::TooLarge) } else { Ok(bytes) }
}

/// Decodes UTF-8, UTF-16 or Windows-1252, drops a byte-order mark, and ends each line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, ReadError> {
    decode_until(bytes, &mut || false)
}

fn decode_until(bytes: &[u8], must_stop: &mut dyn FnMut() -> bool) -> Result<String, ReadError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(ReadError::Utf32);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let (mut rest, mut text) = (&bytes[mark..], String::with_capacity(bytes.len()));
    let mut follows_return = false;
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(piece_length(rest, encoding));
        let piece = if encoding == UTF_8 {
            decode_single_bytes(piece)
        } else {
            let piece = encoding.decode_without_bom_handling_and_without_replacement(piece);
            piece.ok_or(ReadError::DamagedUtf16)?
        };
        if piece.contains('\0') {
            return Err(ReadError::Binary);
        }
        let fresh = piece.strip_prefix('\n').filter(|_| follows_return).unwrap_or(&piece);
        if fresh.contains('\r') {
            text += &fresh.replace("\r\n", "\n").replace('\r', "\n");
        } else {
            text += fresh;
        }
        follows_return = piece.ends_with('\r');
        if !rest.is_empty() && must_stop() {
            return Err(ReadError::Stopped);
        }
    }
    Ok(text)
}

/// A piece does not end inside a character, which takes four bytes at most.
fn piece_length(bytes: &[u8], encoding: &'static Encoding) -> usize {
    let Some(next) = bytes.get(PIECE_BYTES..PIECE_BYTES + 4) else { return bytes.len() };
    if encoding == UTF_8 {
        return PIECE_BYTES + next[..3].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count();
    }
    let is_low_surrogate = next[usize::from(encoding == UTF_16LE)] & 0xfc == 0xdc;
    PIECE_BYTES + if is_low_surrogate { 2 } else { 0 }
}

/// Models begin with ASCII, which UTF-16 pads with zero bytes.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// UTF-8 wherever it is valid and Windows-1252 elsewhere, since two editors may have saved one file.
fn decode_single_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "// café\nx² = 2\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_common_way_to_save_a_file_reads_the_same() {
        let marked = format!("\u{feff}{CLEAN}");
        for saved in [
            marked.clone().into_bytes(),
            CLEAN.replace('\n', "\r\n").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
            b"// caf\xe9\nx\xb2 = 2\n".to_vec(),
            b"// caf\xe9\nx\xc2\xb2 = 2\n".to_vec(),
        ] {
            assert_eq!(decode(&saved).unwrap(), CLEAN, "{saved:?}");
        }
    }

    #[test]
    fn a_long_text_is_read_in_pieces_that_cut_no_character_or_line_end() {
        for shift in 0..8 {
            let clean = "ab".to_owned() + &"x".repeat(shift) + &"𝜋é\n".repeat(PIECE_BYTES / 2);
            let saved = clean.replace('\n', "\r\n");
            for saved in
                [utf16(&saved, u16::to_le_bytes), utf16(&saved, u16::to_be_bytes), saved.into()]
            {
                let mut looks = 0;
                let mut count = || {
                    looks += 1;
                    false
                };
                assert!(read_text(&saved[..], &mut count).unwrap() == clean);
                // Both reading and decoding look once for each piece.
                assert!(looks + 1 >= 2 * (saved.len() / PIECE_BYTES), "{looks}");
                assert!(matches!(read_text(&saved[..], &mut || true), Err(ReadError::Stopped)));
                assert!(matches!(decode_until(&saved, &mut || true), Err(ReadError::Stopped)));
            }
        }
    }

    #[test]
    fn what_is_not_text_is_refused_with_its_cause() {
        assert!(matches!(decode(b"PK\x03\x04\0"), Err(ReadError::Binary)));
        assert!(matches!(decode(b"\xff\xfe\0\0"), Err(ReadError::Utf32)));
        assert!(matches!(decode(b"\xff\xfex"), Err(ReadError::DamagedUtf16)));
        assert!(matches!(read_text(io::repeat(b' '), &mut || false), Err(ReadError::TooLarge)));
    }
}
