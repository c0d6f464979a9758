//! Headings that tell the columns of a table apart, whatever the model calls its quantities.

use rustc_hash::{FxHashMap, FxHashSet};

/// Each repetition gets the first of `_2`, `_3` and so on that no other heading has. An earlier
/// group has the better claim to a name.
pub(super) fn distinct<const N: usize>(mut groups: [Vec<String>; N]) -> [Vec<String>; N] {
    let mut taken: FxHashSet<String> = groups.iter().flatten().cloned().collect();
    let mut counts = FxHashMap::default();
    for heading in groups.iter_mut().flatten() {
        let count = counts.entry(heading.clone()).or_insert(0);
        *count += 1;
        if *count > 1 {
            while !taken.insert(format!("{heading}_{count}")) {
                *count += 1;
            }
            *heading = format!("{heading}_{count}");
        }
    }
    groups
}

/// What a table has besides the verdicts.
#[derive(Clone, Copy)]
pub(super) struct Headings<'a> {
    /// The inputs of a sweep.
    pub inputs: &'a [&'a str],
    /// Variables and displayed expressions.
    pub quantities: &'a [&'a str],
    pub has_objective: bool,
}

impl Headings<'_> {
    pub const OBJECTIVE: &'static str = "objective";

    /// Those that follow `#` and `kind` in a text.
    pub fn for_text(self) -> Vec<String> {
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        let objective = self.has_objective.then_some(Self::OBJECTIVE);
        let [_, objective, quantities, inputs] = distinct(
            [&["#", "kind"], objective.as_slice(), self.quantities, self.inputs].map(owned),
        );
        [inputs, quantities, objective].concat()
    }
}
