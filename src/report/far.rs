//! The part of an unbounded domain that a search gave up, and how far out it begins.

use std::collections::BTreeMap;

use qmod_interval::Interval;
use qmod_model::Variable;
use qmod_model::answer::{Kind, Reason, ResultBox, Status};

use super::Report;
use super::decimal::{counted, listed, roughly_at_most};

/// A sentence names no more variables than this.
const MOST_NAMES: usize = 3;

/// The far boxes of a complete search for solutions. Any other search has an empty one.
pub(super) struct FarRegion<'a> {
    variables: &'a [Variable],
    domain: Vec<Interval>,
    /// In each far box, one of these variables is all over at least its limit in magnitude.
    limits: BTreeMap<usize, f64>,
    count: usize,
}

/// The variable in which the box is far out, if it was given up for that.
pub(super) fn far_side(found: &ResultBox, domain: &[Interval]) -> Option<usize> {
    if found.kind != Kind::Unknown || found.reason != Some(Reason::Unbounded) {
        return None;
    }
    let leads_outward = |&index: &usize| {
        let (side, domain) = (found.bounds[index], domain[index]);
        (side.lo > 0.0 && domain.hi == f64::INFINITY)
            || (side.hi < 0.0 && domain.lo == f64::NEG_INFINITY)
    };
    (0..domain.len()).filter(leads_outward).max_by(|&a, &b| {
        let (a, b) = (found.bounds[a], found.bounds[b]);
        b.is_bounded().cmp(&a.is_bounded()).then(a.mignitude().total_cmp(&b.mignitude()))
    })
}

impl<'a> FarRegion<'a> {
    pub fn of(report: &Report<'a>) -> Self {
        let Report { model, outcome, .. } = *report;
        let (variables, domain) = (&model.variables, model.outer_box());
        let mut region = Self { variables, domain, limits: BTreeMap::new(), count: 0 };
        if outcome.status != Status::Complete || outcome.objective.is_some() {
            return region;
        }
        for found in &outcome.boxes {
            let Some(index) = far_side(found, &region.domain) else { continue };
            let limit = region.limits.entry(index).or_insert(f64::INFINITY);
            *limit = limit.min(found.bounds[index].mignitude());
            region.count += 1;
        }
        region
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn holds(&self, found: &ResultBox) -> bool {
        self.count > 0 && far_side(found, &self.domain).is_some()
    }

    /// Words for points that lie in no far box: `smaller than 1e12`, or `with |x| < 1e12 and …`.
    pub fn reach(&self) -> Option<String> {
        let least = roughly_at_most(self.limits.values().copied().reduce(f64::min)?);
        let are_alike = self.limits.values().all(|&limit| roughly_at_most(limit) == least);
        if are_alike || self.limits.len() > MOST_NAMES {
            return Some(format!("smaller than {least}"));
        }
        let condition = |(&index, &limit): (&usize, &f64)| {
            format!("|{}| < {}", self.variables[index].name, roughly_at_most(limit))
        };
        Some(format!("with {}", listed(&Vec::from_iter(self.limits.iter().map(condition)))))
    }

    /// What was given up, and how to have a search that gives up nothing.
    pub fn advice(&self) -> Vec<String> {
        if self.count == 0 {
            return Vec::new();
        }
        let boxes = counted(self.count, "box stays", "boxes stay");
        let mut lines = vec![format!("Farther out, {boxes} undecided.")];
        let (free, half_bounded): (Vec<_>, Vec<_>) = (self.limits.keys())
            .map(|&index| &self.variables[index])
            .partition(|variable| variable.lower.is_none() && variable.upper.is_none());
        if !free.is_empty() {
            lines.push("--domain LO..HI bounds every variable declared without a domain.".into());
        }
        if !half_bounded.is_empty() {
            let named = half_bounded.iter().take(MOST_NAMES);
            let mut names: Vec<_> = named.map(|variable| format!("`{}`", variable.name)).collect();
            if half_bounded.len() > MOST_NAMES {
                names.push(counted(half_bounded.len() - MOST_NAMES, "other", "others"));
            }
            lines.push(format!(
                "To leave the far values out, narrow the domain of {}.",
                listed(&names)
            ));
        }
        lines
    }
}
