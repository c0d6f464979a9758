//! Names for the text. A caller's name gets there only if it is a plain name of the language.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CompileError, Variable, fault};
use crate::source::Code;
use crate::syntax::{
    BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS, CONTEXTUAL_WORDS, RESERVED_WORDS, continues_name,
    starts_name,
};

pub(super) struct Names {
    taken: FxHashSet<String>,
    /// The last number that was tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    /// Keeps the variables' own names from being made up for anything else.
    pub fn new(variables: &[Variable]) -> Result<Self, CompileError> {
        let mut taken = FxHashSet::default();
        for Variable { name, .. } in variables {
            if name.trim().is_empty() || name.contains(may_end_line) {
                let message = format!("a variable's name must be one line of text, not {name:?}");
                return Err(fault(Code::InvalidCharacter, message));
            }
            if !taken.insert(name.clone()) {
                return Err(fault(
                    Code::DeclaredTwice,
                    format!("two variables are named `{name}`"),
                ));
            }
        }
        Ok(Self { taken, numbers: FxHashMap::default() })
    }

    /// The variable's own name, or a stand-in that resembles it.
    pub fn for_variable(&mut self, name: &str) -> String {
        if is_plain(name) {
            return name.into();
        }
        let words = name.split(|letter| !continues_name(letter)).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("_");
        if !stem.starts_with(starts_name) {
            stem.insert(0, 'v');
        }
        if is_plain(&stem) && self.taken.insert(stem.clone()) {
            return stem;
        }
        self.numbered(&format!("{stem}_"))
    }

    /// The first that is free of `stem1`, `stem2`, …
    pub fn numbered(&mut self, stem: &str) -> String {
        let number = self.numbers.entry(stem.into()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// A name is repeated in a comment, which it must not end.
fn may_end_line(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}')
}

fn is_plain(name: &str) -> bool {
    let claimed = [RESERVED_WORDS, CONTEXTUAL_WORDS, BUILTIN_FUNCTIONS, BUILTIN_CONSTANTS];
    name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && !claimed.iter().any(|words| words.contains(&name))
}
