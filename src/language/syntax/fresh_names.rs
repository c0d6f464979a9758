//! Names for generated text. An outside name gets there only if it is a plain name of the language.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS, CONTEXTUAL_WORDS, RESERVED_WORDS, continues_name,
    starts_name,
};

pub(crate) struct FreshNames {
    /// The outside names, which are made up for nothing else.
    reserved: FxHashSet<String>,
    given: FxHashSet<String>,
    /// The last number that was tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl FreshNames {
    pub fn avoiding<'a>(outside_names: impl Iterator<Item = &'a str>) -> Self {
        let reserved = outside_names.map(String::from).collect();
        Self { reserved, given: FxHashSet::default(), numbers: FxHashMap::default() }
    }

    /// The name itself, or a stand-in that resembles it.
    pub fn resembling(&mut self, name: &str) -> String {
        if is_plain(name) && self.given.insert(name.into()) {
            return name.into();
        }
        let words = name.split(|letter| !continues_name(letter)).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("_");
        if !stem.starts_with(starts_name) {
            stem.insert(0, 'v');
        }
        if is_plain(&stem) && self.take(&stem) {
            return stem;
        }
        self.numbered(&format!("{stem}_"))
    }

    /// The first that is free of `stem1`, `stem2`, …
    pub fn numbered(&mut self, stem: &str) -> String {
        loop {
            let number = self.numbers.entry(stem.into()).or_default();
            *number += 1;
            let name = format!("{stem}{number}");
            if self.take(&name) {
                return name;
            }
        }
    }

    fn take(&mut self, name: &str) -> bool {
        !self.reserved.contains(name) && self.given.insert(name.into())
    }
}

fn is_plain(name: &str) -> bool {
    let claimed = [RESERVED_WORDS, CONTEXTUAL_WORDS, BUILTIN_FUNCTIONS, BUILTIN_CONSTANTS];
    name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && !claimed.iter().any(|words| words.contains(&name))
}
