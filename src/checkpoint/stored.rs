//! Format 1, field by field. These types are apart from the solver's, which may change freely.

use std::collections::BTreeMap;

use qmod_interval::Interval;
use qmod_model::answer::{Kind, Reason, Stats, Status};
use qmod_solver::{Finding, Incumbent, Pending, State};
use serde::{Deserialize, Serialize};

use super::reading_rules::FIRST_READING_RULES;
use super::{Aim, Checkpoint, Recipe, Share};

#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    model: StoredModel,
    reading_rules: Option<u32>,
    precision: Option<f64>,
    gap: Option<f64>,
    all_optima: bool,
    part: Vec<Share>,
    status: Option<Status>,
    splits: u64,
    lp_solves: u64,
    seconds: f64,
    incumbent: Option<StoredIncumbent>,
    pending: Vec<StoredPending>,
    findings: Vec<StoredFinding>,
}

#[derive(Serialize, Deserialize)]
struct StoredModel {
    name: String,
    text: String,
    inputs: BTreeMap<String, String>,
    domain: Option<String>,
    modules: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
struct StoredIncumbent {
    bounds: Vec<Bounds>,
    cost: Bounds,
}

#[derive(Serialize, Deserialize)]
struct StoredPending {
    bounds: Vec<Bounds>,
    least_cost: Double,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    kind: Kind,
    bounds: Vec<Bounds>,
    least_cost: Double,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<Vec<Bounds>>,
}

/// serde_json writes the shortest decimal that reads back as the same double, and with its
/// `float_roundtrip` feature reads it back so.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Double {
    #[serde(rename = "inf")]
    Infinity,
    #[serde(rename = "-inf")]
    MinusInfinity,
    #[serde(untagged)]
    Finite(f64),
}

impl From<f64> for Double {
    fn from(x: f64) -> Self {
        match x {
            f64::INFINITY => Self::Infinity,
            f64::NEG_INFINITY => Self::MinusInfinity,
            _ => Self::Finite(x),
        }
    }
}

impl From<Double> for f64 {
    fn from(x: Double) -> Self {
        match x {
            Double::Infinity => f64::INFINITY,
            Double::MinusInfinity => f64::NEG_INFINITY,
            Double::Finite(x) => x,
        }
    }
}

/// An interval that is not empty.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "[Double; 2]", try_from = "[Double; 2]")]
struct Bounds(Interval);

impl From<Bounds> for [Double; 2] {
    fn from(Bounds(interval): Bounds) -> Self {
        [interval.lo.into(), interval.hi.into()]
    }
}

impl TryFrom<[Double; 2]> for Bounds {
    type Error = &'static str;

    fn try_from(ends: [Double; 2]) -> Result<Self, Self::Error> {
        let [lo, hi] = ends.map(f64::from);
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Ok(Self(Interval::new(lo, hi)))
        } else {
            Err("an interval is empty")
        }
    }
}

fn stored(bounds: &[Interval]) -> Vec<Bounds> {
    bounds.iter().copied().map(Bounds).collect()
}

fn restored(bounds: Vec<Bounds>) -> Vec<Interval> {
    bounds.into_iter().map(|Bounds(interval)| interval).collect()
}

impl From<&Checkpoint> for Stored {
    fn from(
        Checkpoint { recipe, reading_rules, aim, lineage, status, state }: &Checkpoint,
    ) -> Self {
        let Recipe { name, text, inputs, domain, modules } = recipe.clone();
        let pending = state.pending.iter().map(|pending| StoredPending {
            bounds: stored(&pending.bounds),
            least_cost: pending.lower_bound.into(),
        });
        let findings = state.findings.iter().map(|found| StoredFinding {
            kind: found.kind,
            bounds: stored(&found.bounds),
            least_cost: found.lower_bound.into(),
            cause: found.reason,
            region: found.uniqueness_box.as_deref().map(stored),
        });
        Self {
            model: StoredModel { name, text, inputs, domain, modules },
            reading_rules: Some(*reading_rules),
            precision: aim.precision,
            gap: aim.gap,
            all_optima: aim.all_optima,
            part: lineage.clone(),
            status: *status,
            splits: state.stats.splits,
            lp_solves: state.stats.lp_solves,
            seconds: state.stats.seconds,
            incumbent: (state.incumbent.as_ref()).map(|best| StoredIncumbent {
                bounds: stored(&best.bounds),
                cost: Bounds(best.objective),
            }),
            pending: pending.collect(),
            findings: findings.collect(),
        }
    }
}

impl From<Stored> for Checkpoint {
    fn from(file: Stored) -> Self {
        let Stored { precision, gap, all_optima, splits, lp_solves, seconds, .. } = file;
        let StoredModel { name, text, inputs, domain, modules } = file.model;
        let pending = file.pending.into_iter().map(|pending| Pending {
            bounds: restored(pending.bounds),
            lower_bound: pending.least_cost.into(),
        });
        let findings = file.findings.into_iter().map(|found| Finding {
            kind: found.kind,
            bounds: restored(found.bounds),
            lower_bound: found.least_cost.into(),
            reason: found.cause,
            uniqueness_box: found.region.map(restored),
        });
        let state = State {
            pending: pending.collect(),
            findings: findings.collect(),
            incumbent: (file.incumbent)
                .map(|best| Incumbent { bounds: restored(best.bounds), objective: best.cost.0 }),
            stats: Stats { splits, lp_solves, seconds, ..Stats::default() },
        };
        Self {
            recipe: Recipe { name, text, inputs, domain, modules },
            reading_rules: file.reading_rules.unwrap_or(FIRST_READING_RULES),
            aim: Aim { precision, gap, all_optima },
            lineage: file.part,
            status: file.status,
            state,
        }
    }
}
