//! `--trace`: a line for each node, stage, split and race.

use std::sync::atomic::{AtomicU64, Ordering};

use qmod_interval::Interval;
use qmod_model::{Goal, Model, Sense};

use super::watch::{Event, Observer};
use crate::presolve::WayBack;
use crate::tuning::search::trace::*;

pub struct Trace<'a, W> {
    model: &'a Model,
    write_line: W,
    nodes: AtomicU64,
}

impl<'a, W: Fn(&str) + Sync> Trace<'a, W> {
    pub fn new(model: &'a Model, write_line: W) -> Self {
        Self { model, write_line, nodes: AtomicU64::new(0) }
    }

    /// The sides of a box that differ from those of `old`, or else all of them.
    fn sides(&self, bounds: &[Interval], old: Option<&[Interval]>, way_back: &WayBack) -> String {
        let mut shown =
            (0..bounds.len()).filter(|&slot| old.is_none_or(|old| old[slot] != bounds[slot]));
        let seen = way_back.bounds(bounds);
        let side =
            |slot: usize| format!("{} {}", self.model.variables[slot].name, exactly(seen[slot]));
        let mut texts: Vec<_> = shown.by_ref().take(MOST_SIDES).map(side).collect();
        match shown.count() {
            0 if texts.is_empty() => texts.push("no change".into()),
            0 => {}
            more => texts.push(format!("and {more} more")),
        }
        texts.join(", ")
    }

    fn line(&self, event: &Event, way_back: &WayBack) -> String {
        let outcome = |has_won| if has_won { "won" } else { "lost" };
        match *event {
            Event::Node { node, pipeline } => {
                let number = self.nodes.fetch_add(1, Ordering::Relaxed) + 1;
                format!(
                    "node {number}, depth {}, {pipeline}: {}",
                    node.depth,
                    self.sides(&node.bounds, None, way_back)
                )
            }
            Event::Stage { name, after: None, .. } => format!("  {name}: excluded"),
            Event::Stage { name, before, after: Some(after) } => {
                format!("  {name}: {}", self.sides(after, Some(before), way_back))
            }
            Event::Split { split, .. } => {
                let [lower, upper] = split.halves.map(|half| {
                    exactly(way_back.scaling.variables[split.variable].apply_outward(half))
                });
                format!(
                    "  split {}: {lower} and {upper}",
                    self.model.variables[split.variable].name
                )
            }
            Event::Leaf { findings: [], .. } => "  leaf: excluded".into(),
            Event::Leaf { findings, .. } => {
                let kinds: Vec<_> =
                    findings.iter().map(|found| format!("{:?}", found.kind)).collect();
                format!("  leaf: {}", kinds.join(", ").to_lowercase())
            }
            Event::Incumbent(best) => {
                let is_negated = matches!(self.model.goal, Goal::Optimize(Sense::Maximize, _));
                let value = way_back.scaling.objective.apply_up(best.objective.hi);
                let value = if is_negated { -value } else { value };
                format!("  incumbent {value:?}: {}", self.sides(&best.bounds, None, way_back))
            }
            Event::Algebra { has_solved: true, .. } => "algebra: solved".into(),
            Event::Algebra { bounds, .. } => {
                format!("algebra: {}", self.sides(bounds, None, way_back))
            }
            Event::Trial { pipeline, has_won } => format!("trial: {pipeline} {}", outcome(has_won)),
            Event::Race { leader, rival, work, has_won } => {
                format!("race: {rival} {} against {leader}, with {work} work", outcome(has_won))
            }
        }
    }
}

impl<W: Fn(&str) + Sync> Observer for Trace<'_, W> {
    fn observe(&self, event: &Event, way_back: &WayBack) {
        (self.write_line)(&self.line(event, way_back));
    }
}

/// Each bound as the shortest decimal that reads back as the same double.
pub(super) fn exactly(bound: Interval) -> String {
    format!("[{:?}, {:?}]", bound.lo, bound.hi)
}
