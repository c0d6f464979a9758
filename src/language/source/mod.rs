//! Source files, spans and diagnostics.

mod code;
mod diagnostic;
mod encoding;
mod files;
mod patience;
pub(crate) mod render;
mod replace;
mod stamp;
mod suggest;

pub(crate) use code::Code;
pub(crate) use diagnostic::{Diagnostic, Label, past_limit};
pub(crate) use encoding::{
    MAX_FILE_BYTES, ReadError, decode, read_bytes, read_file, read_file_until,
};
pub(crate) use files::{SourceFile, Sources};
pub(crate) use patience::{Need, Patience};
pub(crate) use qmod_model::span::{FileId, Span};
pub(crate) use replace::{ordinary_file, replace_file, replace_file_with};
pub(crate) use stamp::Stamp;
pub(crate) use suggest::closest_name;
