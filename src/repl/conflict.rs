//! Which constraints are to blame when there is no solution.

use std::time::{Duration, Instant};

use qmod_model::answer::Status;
use qmod_model::{Goal, Model};
use qmod_solver::{Search, Settings, State};
use rustc_hash::FxHashSet;

use super::statement::Statement;
use super::workspace::{Workspace, propagate};
use crate::language::source::Span;
use crate::run::interrupt::Guard;

/// A reply to an entry must feel immediate, so past this its list is not shortened further.
const PROPAGATION_TIME: Duration = Duration::from_millis(80);
/// For each set of constraints that `:why` tries.
const SEARCH_TIME: Duration = Duration::from_secs(1);

/// Constraints that are proved to have no solution together.
pub(super) struct Conflict<'a> {
    pub culprits: Vec<&'a Statement>,
    /// Without any one of them, the rest are proved to have a solution.
    pub is_minimal: bool,
}

/// For a workspace that is known to be infeasible.
pub(super) fn by_propagation(workspace: &Workspace) -> Vec<&Statement> {
    let start = Instant::now();
    shrink(workspace, |model| {
        start.elapsed() < PROPAGATION_TIME && !propagate(model, &mut model.outer_box())
    })
}

/// `None` unless the workspace is proved infeasible.
pub(super) fn by_search(workspace: &Workspace) -> Option<Conflict<'_>> {
    let interrupt = Guard::new();
    let limits = interrupt.limits(None);
    // Whether a solution exists, if that can be settled in time.
    let is_solvable = |model: &Model, patience: Duration| {
        limits.check().ok()?;
        let mut search = Search::resume(
            model,
            &Settings { first: true, ..Settings::default() },
            State::start(model),
            &limits,
        );
        let status = search.step(patience)?;
        let outcome = search.finish();
        let is_empty = status == Status::Complete && outcome.boxes.is_empty();
        let has_solution = outcome.boxes.iter().any(|found| found.kind.is_proved());
        (is_empty || has_solution).then_some(has_solution)
    };
    let mut whole = Model { goal: Goal::AllSolutions, ..workspace.model().clone() };
    if !workspace.is_infeasible && is_solvable(&whole, 10 * SEARCH_TIME) != Some(false) {
        return None;
    }
    let culprits = shrink(workspace, |model| is_solvable(model, SEARCH_TIME) == Some(false));
    let is_minimal = (0..culprits.len()).all(|spared| {
        keep_only(&mut whole, workspace, &[&culprits[..spared], &culprits[spared + 1..]].concat());
        is_solvable(&whole, SEARCH_TIME) == Some(true)
    });
    Some(Conflict { culprits, is_minimal })
}

/// Drops constraints for as long as the rest are still refuted: by halves first, so that a few
/// culprits among many cost few tries, and at last one by one.
fn shrink(workspace: &Workspace, is_refuted: impl Fn(&Model) -> bool) -> Vec<&Statement> {
    let mut model = Model { goal: Goal::AllSolutions, ..workspace.model().clone() };
    let mut kept: Vec<&Statement> = workspace.constraints().collect();
    let mut run = kept.len();
    while run > 1 {
        run = run.div_ceil(2);
        let mut start = 0;
        while start < kept.len() {
            let rest = [&kept[..start], &kept[(start + run).min(kept.len())..]].concat();
            keep_only(&mut model, workspace, &rest);
            if is_refuted(&model) {
                kept = rest;
            } else {
                start += run;
            }
        }
    }
    kept
}

fn keep_only(model: &mut Model, workspace: &Workspace, statements: &[&Statement]) {
    let spans: FxHashSet<Span> = statements.iter().map(|statement| statement.span).collect();
    let all = workspace.model().constraints.iter();
    model.constraints =
        all.filter(|constraint| spans.contains(&constraint.span)).cloned().collect();
}
