//! What the caller's names must be.

use rustc_hash::FxHashSet;

use super::{CompileError, Variable, fault};
use crate::language::source::Code;

pub(super) fn check_names(variables: &[Variable]) -> Result<(), CompileError> {
    let mut seen = FxHashSet::default();
    for Variable { name, .. } in variables {
        if name.trim().is_empty() || name.contains(may_end_line) {
            let message = format!("a variable's name must be one line of text, not {name:?}");
            return Err(fault(Code::InvalidCharacter, message));
        }
        if !seen.insert(name) {
            return Err(fault(Code::DeclaredTwice, format!("two variables are named `{name}`")));
        }
    }
    Ok(())
}

/// A name is repeated in a comment, which it must not end.
fn may_end_line(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}')
}
