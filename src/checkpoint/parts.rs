//! Cutting a search into parts, and telling whether some files cover it all.
//!
//! A part may be cut again, so the parts form a tree, and each file knows its path from the root.

use std::collections::BTreeMap;

use qmod_model::answer::Status;
use qmod_solver::{Incumbent, State};
use serde::{Deserialize, Serialize};

use super::Checkpoint;

/// How often a part may be cut again; joining recurses this deep.
pub(crate) const MOST_CUTS: usize = 1000;

/// One step of a part's path. This is also how it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Share {
    /// Tells apart different cuts of one search, whose parts do not fit together.
    pub cut: u32,
    /// From 1 to `of`.
    pub number: u16,
    pub of: u16,
}

/// `3/8`, or `3/8 > 1/2` for a part of a part; `None` for a whole search.
pub(crate) fn part_name(lineage: &[Share]) -> Option<String> {
    let steps = lineage.iter().map(|share| format!("{}/{}", share.number, share.of));
    steps.reduce(|outer, inner| format!("{outer} > {inner}"))
}

impl Checkpoint {
    /// Deals the pending boxes like cards, since neighbours tend to be equally hard. The first
    /// part keeps what is already found, and every part knows the incumbent.
    pub fn split(mut self, count: u16) -> Vec<Self> {
        // The time is left out, so that cutting again replaces a part that was lost.
        let seconds = std::mem::take(&mut self.state.stats.seconds);
        let cut = crc32fast::hash(&self.encode());
        self.state.stats.seconds = seconds;
        let pending = std::mem::take(&mut self.state.pending);
        let empty = State { incumbent: self.state.incumbent.clone(), ..State::default() };
        let mut states = vec![empty; usize::from(count)];
        states[0] = self.state;
        for (index, pending) in pending.into_iter().enumerate() {
            states[index % usize::from(count)].pending.push(pending);
        }
        let part = |(number, state)| Self {
            recipe: self.recipe.clone(),
            reading_rules: self.reading_rules,
            aim: self.aim,
            lineage: [&self.lineage[..], &[Share { cut, number, of: count }]].concat(),
            status: None,
            state,
        };
        (1..=count).zip(states).map(part).collect()
    }
}

/// Parts that do not overlap, as one search.
pub(crate) struct Joined {
    pub state: State,
    /// The names of the parts that no file stands for.
    pub missing: Vec<String>,
    /// The files that have boxes left to search, by position.
    pub unfinished: Vec<usize>,
    /// How the parts ended.
    pub statuses: Vec<Status>,
}

/// Joins files of one search. Of those that stand for the same part, such as a part, its result
/// and its own parts, the most advanced are used.
pub(crate) fn join(files: &[Checkpoint]) -> Joined {
    let cover = best_cover(files, (0..files.len()).collect(), &[]);
    let mut state = State::default();
    for part in cover.used.iter().map(|&index| files[index].state.clone()) {
        state.pending.extend(part.pending);
        state.findings.extend(part.findings);
        if let Some(incumbent) = part.incumbent {
            Incumbent::keep_better(&mut state.incumbent, incumbent);
        }
        state.stats.splits = state.stats.splits.saturating_add(part.stats.splits);
        state.stats.lp_solves = state.stats.lp_solves.saturating_add(part.stats.lp_solves);
        state.stats.seconds += part.stats.seconds;
    }
    Joined {
        state,
        statuses: cover.used.iter().filter_map(|&index| files[index].status).collect(),
        unfinished: cover.used.into_iter().filter(|&index| !is_finished(&files[index])).collect(),
        missing: cover.missing,
    }
}

fn is_finished(file: &Checkpoint) -> bool {
    file.state.pending.is_empty()
}

#[derive(Default)]
struct Cover {
    used: Vec<usize>,
    missing: Vec<String>,
}

/// The best way to cover the part at `path` with `candidates`, whose lineages all begin so.
fn best_cover(files: &[Checkpoint], candidates: Vec<usize>, path: &[Share]) -> Cover {
    let mut covers = Vec::new();
    let mut cuts: BTreeMap<(u32, u16), BTreeMap<u16, Vec<usize>>> = BTreeMap::new();
    for index in candidates {
        match files[index].lineage.get(path.len()) {
            None => covers.push(Cover { used: vec![index], missing: Vec::new() }),
            Some(share) => {
                cuts.entry((share.cut, share.of))
                    .or_default()
                    .entry(share.number)
                    .or_default()
                    .push(index);
            }
        }
    }
    for ((cut, of), mut parts) in cuts {
        let mut whole = Cover::default();
        for number in 1..=of {
            let path = [path, &[Share { cut, number, of }]].concat();
            let part = best_cover(files, parts.remove(&number).unwrap_or_default(), &path);
            whole.used.extend(part.used);
            whole.missing.extend(part.missing);
        }
        covers.push(whole);
    }
    let merit = |cover: &Cover| {
        let used = || cover.used.iter().map(|&index| &files[index]);
        let splits: u128 = used().map(|file| u128::from(file.state.stats.splits)).sum();
        (cover.missing.is_empty(), used().all(is_finished), splits)
    };
    let nothing = || Cover { used: Vec::new(), missing: Vec::from_iter(part_name(path)) };
    covers.into_iter().max_by_key(merit).unwrap_or_else(nothing)
}
