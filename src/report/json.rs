//! The report for programs. `docs/reference/command-line.md` describes its fields.

use std::io::{self, Write};

use qmod_interval::Interval;
use qmod_model::answer::{Kind, Reason, ResultBox};
use serde::{Serialize, Serializer};

use super::Report;

pub(super) const FORMAT: u32 = 1;

/// JSON has no infinite numbers, so those are strings.
struct Bound(f64);

impl Serialize for Bound {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() {
            serializer.serialize_f64(self.0 + 0.0)
        } else {
            serializer.collect_str(&self.0)
        }
    }
}

fn bounds(interval: Interval) -> [Bound; 2] {
    [Bound(interval.lo), Bound(interval.hi)]
}

#[derive(Serialize)]
struct JsonBox {
    kind: Kind,
    bounds: Vec<[Bound; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    display: Vec<Option<[Bound; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl From<&ResultBox> for JsonBox {
    fn from(found: &ResultBox) -> Self {
        Self {
            kind: found.kind,
            bounds: found.bounds.iter().copied().map(bounds).collect(),
            display: found.display.iter().map(|value| value.map(bounds)).collect(),
            cause: found.reason,
            reason: found.reason.map(|reason| reason.to_string()),
        }
    }
}

#[derive(Serialize)]
struct JsonStats {
    splits: u64,
    lp_solves: u64,
    work: u64,
    seconds: f64,
}

impl Report<'_> {
    /// Streams a line for each box, so that a long report takes no more memory than its boxes.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{{")?;
        write_field(out, "format", &FORMAT)?;
        self.write_json_fields(out)?;
        writeln!(out, "}}")
    }

    pub(super) fn write_json_fields(&self, out: &mut dyn Write) -> io::Result<()> {
        let outcome = self.outcome;
        write_field(out, "status", &outcome.status)?;
        if let Some(part) = &self.part {
            write_field(out, "part", part)?;
        }
        let labels: Vec<&str> = self.labels().collect();
        let (variables, displays) = labels.split_at(self.model.variables.len());
        write_field(out, "variables", &variables)?;
        if !displays.is_empty() {
            write_field(out, "display", &displays)?;
        }
        write!(out, "  \"boxes\": [")?;
        for (index, found) in outcome.boxes.iter().enumerate() {
            write!(out, "{}\n    ", if index == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *out, &JsonBox::from(found))?;
        }
        writeln!(out, "{}],", if outcome.boxes.is_empty() { "" } else { "\n  " })?;
        write_field(out, "objective", &outcome.objective.map(bounds))?;
        write_field(out, "precision", &outcome.precision)?;
        let stats = &outcome.stats;
        let stats = JsonStats {
            splits: stats.splits,
            lp_solves: stats.lp_solves,
            work: stats.work,
            seconds: stats.seconds,
        };
        writeln!(out, "  \"stats\": {}", serde_json::to_string(&stats)?)
    }
}

fn write_field(out: &mut dyn Write, name: &str, value: &impl Serialize) -> io::Result<()> {
    writeln!(out, "  \"{name}\": {},", serde_json::to_string(value)?)
}
