//! `--debug-solution`: follows a given point through the search, as the debug solutions of SCIP and
//! HiGHS do, and names the first step that drops it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use qmod_interval::{Interval, boxes};
use qmod_model::Model;
use qmod_model::answer::ResultBox;

use super::trace::exactly;
use super::watch::{Event, Observer};
use crate::presolve::WayBack;

pub struct DebugSolution<'a> {
    model: &'a Model,
    /// Encloses the point.
    point: Vec<Interval>,
    nodes: AtomicU64,
    /// The first drop from a box that held all of the enclosure, and from one that only met it.
    certain_drop: OnceLock<String>,
    possible_drop: OnceLock<String>,
}

impl<'a> DebugSolution<'a> {
    pub fn new(model: &'a Model, point: Vec<Interval>) -> Self {
        Self {
            model,
            point,
            nodes: AtomicU64::new(0),
            certain_drop: OnceLock::new(),
            possible_drop: OnceLock::new(),
        }
    }

    /// What became of the point, in a sentence.
    pub fn conclusion(&self, reported: &[ResultBox]) -> String {
        let holder = reported.iter().find(|found| boxes::overlap(&found.bounds, &self.point));
        match (holder, self.certain_drop.get().or(self.possible_drop.get())) {
            (Some(found), _) => {
                let kind = format!("{:?}", found.kind).to_lowercase();
                format!("the point lies in a reported box of kind `{kind}`")
            }
            (None, Some(drop)) => format!("the point was dropped {drop}"),
            (None, None) => match self.missed_side(&self.model.outer_box()) {
                Some(side) => format!("the point lies outside the domain: {side}"),
                None => {
                    "no node of this run dropped the point: its box was left out before the run, \
                         or after it as no better than the optimum"
                        .into()
                }
            },
        }
    }

    fn missed_side(&self, bounds: &[Interval]) -> Option<String> {
        let slot = (0..bounds.len()).find(|&slot| !bounds[slot].overlaps(self.point[slot]))?;
        let (name, value) = (&self.model.variables[slot].name, self.point[slot].midpoint());
        Some(format!("{name} = {value:?} is not in {}", exactly(bounds[slot])))
    }

    fn check<'b>(
        &self,
        step: &str,
        before: &[Interval],
        after: impl IntoIterator<Item = &'b [Interval]>,
        way_back: &WayBack,
    ) {
        let before = &way_back.bounds(before);
        if !boxes::overlap(before, &self.point) {
            return;
        }
        let mut detail = "it excluded the box".to_owned();
        for bounds in after {
            let Some(side) = self.missed_side(&way_back.bounds(bounds)) else { return };
            detail = side;
        }
        let first = if boxes::is_inside(&self.point, before) {
            &self.certain_drop
        } else {
            &self.possible_drop
        };
        first.get_or_init(|| {
            format!("at node {} by `{step}`: {detail}", self.nodes.load(Ordering::Relaxed))
        });
    }
}

impl Observer for DebugSolution<'_> {
    fn observe(&self, event: &Event, way_back: &WayBack) {
        match *event {
            Event::Node { .. } => _ = self.nodes.fetch_add(1, Ordering::Relaxed),
            Event::Stage { name, before, after } => self.check(name, before, after, way_back),
            Event::Split { bounds, split } => {
                let halves = split.halves.map(|half| {
                    let mut bounds = bounds.to_vec();
                    bounds[split.variable] = half;
                    bounds
                });
                self.check("split", bounds, halves.iter().map(Vec::as_slice), way_back);
            }
            Event::Leaf { bounds, findings } => {
                self.check(
                    "leaf",
                    bounds,
                    findings.iter().map(|found| found.bounds.as_slice()),
                    way_back,
                );
            }
            Event::Algebra { .. }
            | Event::Incumbent(_)
            | Event::Trial { .. }
            | Event::Race { .. } => {}
        }
    }
}
