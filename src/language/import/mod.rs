//! Readers for the model files of IBEX, RealPaver, PHCpack and AMPL.
//!
//! Each reader translates to qmod text, so `convert` prints exactly what `solve` compiles. The text
//! comes with a map back to the original, which puts the compiler's errors in the user's own file.

mod arithmetic;
mod cursor;
mod document;
mod format;
mod fragment;
mod minibex;
mod names;
mod nl;
mod phcpack;
mod realpaver;
#[cfg(test)]
mod tests;
mod tokens;
mod translation;
mod value;

pub(crate) use format::Format;
pub(crate) use nl::{Header as NlHeader, Labels, binary_as_text, departs_from_ampl_order};
pub(crate) use translation::Translation;

use std::panic::resume_unwind;
use std::thread;

use crate::language::source::{Code, Diagnostic, FileId, Patience, Span};

/// Reading stops at the first fault. It is boxed to keep the readers' recursive frames small.
type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// Room for the deepest nesting that the readers allow, whatever stack the caller has.
const STACK_BYTES: usize = 32 << 20;

/// Translates `text`, the contents of `file`, to qmod.
pub(crate) fn translate(
    format: Format,
    text: &str,
    file: FileId,
    labels: &Labels,
    patience: &Patience,
) -> Result<Translation> {
    let read = match format {
        Format::Minibex => minibex::read,
        Format::RealPaver => realpaver::read,
        Format::Phcpack => phcpack::read,
        // This reader does not recurse.
        Format::Nl => return Ok(nl::read(text, file, labels, patience)?.finish(format)),
    };
    thread::scope(|scope| {
        let reader = thread::Builder::new().stack_size(STACK_BYTES);
        match reader.spawn_scoped(scope, || Ok(read(text, file, patience)?.finish(format))) {
            Ok(running) => running.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Err(error) => {
                let message = format!("cannot start a thread to read the file: {error}");
                cursor::fault(Code::LimitExceeded, Span::new(file, 0..0), message)
            }
        }
    })
}
