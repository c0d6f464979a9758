//! AMPL's `.nl` files, which Pyomo, JuMP and SCIP write too. See D. M. Gay, "Writing .nl Files",
//! Sandia report SAND2005-7907P.
//!
//! A binary file is first rewritten in the text form, so that messages and checkpoints can quote it.

mod binary;
mod completeness;
mod formula;
mod header;
mod labels;
mod layout;
mod operators;
mod ordered_sets;
mod scanner;
mod segments;
mod writer;

pub(crate) use binary::binary_as_text;
pub(crate) use header::Header;
pub(crate) use labels::Labels;

use super::document::Document;
use super::{Format, Result, cursor};
use crate::language::source::{FileId, Patience, Sources};
use scanner::{Scanner, TextScanner};

pub(super) fn read<'a>(
    text: &'a str,
    file: FileId,
    labels: &Labels<'a>,
    patience: &Patience,
) -> Result<Document<'a>> {
    let mut scanner = TextScanner::new(text.as_bytes(), file);
    let header = Header::scan(&mut scanner)?;
    if header.is_binary {
        return scanner.fault("the header promises a binary file, but text follows");
    }
    let segments = segments::scan(&mut scanner, &header, patience)?;
    writer::write(text, &header, &segments, labels, patience)
}

/// Whether this is an `.nl` file whose integers are other variables than AMPL's order would make them.
pub(crate) fn departs_from_ampl_order(name: &str, text: &str, patience: &Patience) -> bool {
    if Format::detect(name, text) != Some(Format::Nl) {
        return false;
    }
    let mut scanner = TextScanner::new(text.as_bytes(), Sources::default().add(name, None, ""));
    Header::scan(&mut scanner).is_ok_and(|header| {
        segments::scan(&mut scanner, &header, patience)
            .is_ok_and(|segments| !layout::follows_ampl(&header, &segments))
    })
}
