//! A checkpoint on disk: one line with the version and a checksum, then JSON.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::stored::Stored;
use super::{Checkpoint, MOST_CUTS, Share};
use crate::language::source::replace_file;

const MAGIC: &str = "qmod-checkpoint ";
const VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CheckpointError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is not a checkpoint; those are written by --checkpoint and by `qmod split`")]
    Foreign,
    #[error("it has format {0}, and this release of qmod reads format {VERSION}")]
    Version(u32),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

/// Whether the file begins as a checkpoint does, sound or not.
pub(crate) fn is_checkpoint(path: &Path) -> bool {
    path.is_file() && File::open(path).is_ok_and(|mut file| has_magic(&mut file).unwrap_or(false))
}

fn has_magic(reader: &mut impl Read) -> io::Result<bool> {
    let mut start = Vec::new();
    reader.take(MAGIC.len() as u64).read_to_end(&mut start)?;
    Ok(start == MAGIC.as_bytes())
}

impl Checkpoint {
    pub fn read(path: &Path) -> Result<Self, CheckpointError> {
        Self::decode(File::open(path)?)
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        replace_file(path, &self.encode())
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut body = serde_json::to_vec(&Stored::from(self)).expect("its maps have text keys");
        body.push(b'\n');
        let header = format!("{MAGIC}{VERSION} {:08x}\n", crc32fast::hash(&body));
        [header.into_bytes(), body].concat()
    }

    pub(super) fn decode(mut reader: impl Read) -> Result<Self, CheckpointError> {
        if !has_magic(&mut reader)? {
            return Err(CheckpointError::Foreign);
        }
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        // JSON escapes a carriage return in text, so a bare one came from a transfer via Windows.
        bytes.retain(|&byte| byte != b'\r');
        let line_end = bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let (header, body) = bytes.split_at(line_end);
        let header = String::from_utf8_lossy(header);
        let mut words = header.split_whitespace();
        match words.next().map(str::parse) {
            Some(Ok(VERSION)) => {}
            Some(Ok(other)) => return Err(CheckpointError::Version(other)),
            _ => {
                return Err(CheckpointError::Damaged("its first line is cut or garbled".into()));
            }
        }
        if words.next() != Some(&format!("{:08x}", crc32fast::hash(body))) {
            return Err(CheckpointError::Damaged("its checksum does not match".into()));
        }
        let stored: Stored = serde_json::from_slice(body)
            .map_err(|error| CheckpointError::Damaged(error.to_string()))?;
        let checkpoint = Self::from(stored);
        let is_possible = |share: &Share| (1..=share.of).contains(&share.number);
        if checkpoint.lineage.len() > MOST_CUTS || !checkpoint.lineage.iter().all(is_possible) {
            return Err(CheckpointError::Damaged("it names a part that cannot exist".into()));
        }
        Ok(checkpoint)
    }
}
