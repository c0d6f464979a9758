//! Compares an enclosure with the tightest one, and counts the verdicts.

use std::collections::BTreeMap;
use std::fmt::{self, Debug, Display};

use qmod_interval::Interval;

/// Bounds nearer than this to underflow or overflow are held to containment and sign alone.
const ORDINARY: Interval = Interval::new(1e-306, 1e306);
const FAILURES_SHOWN: u64 = 3;

pub type Verdict = Result<(), &'static str>;

pub fn require(holds: bool, complaint: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint) }
}

pub fn contains(ours: Interval, tightest: Interval) -> Verdict {
    let is_ordered = ours.lo <= ours.hi && ours.lo < f64::INFINITY && ours.hi > f64::NEG_INFINITY;
    require(is_ordered || ours == Interval::EMPTY, "is malformed")?;
    require(tightest.is_subset_of(ours), "LOSES a value")
}

pub fn is_tight(ours: Interval, tightest: Interval, allowed_ulps: u64) -> Verdict {
    if tightest.is_empty() {
        return require(ours.is_empty(), "is not empty");
    }
    require(tightest.lo < 0.0 || ours.lo >= 0.0, "loses the sign")?;
    require(tightest.hi > 0.0 || ours.hi <= 0.0, "loses the sign")?;
    let excess = rank(ours.lo).abs_diff(rank(tightest.lo));
    require(excess.max(rank(ours.hi).abs_diff(rank(tightest.hi))) <= allowed_ulps, "is too wide")
}

/// The position of `x` among the ordinary doubles.
fn rank(x: f64) -> i64 {
    let position = x.abs().clamp(ORDINARY.lo, ORDINARY.hi).to_bits() - ORDINARY.lo.to_bits();
    if x < 0.0 { -position.cast_signed() } else { position.cast_signed() }
}

#[derive(Default)]
struct Count {
    cases: u64,
    failures: u64,
}

/// Counts by kind of check, then by operation.
#[derive(Default)]
pub struct Tally(BTreeMap<&'static str, BTreeMap<String, Count>>);

impl Tally {
    pub fn record(&mut self, kind: &'static str, name: &str, verdict: Verdict, case: &dyn Debug) {
        let count = self.0.entry(kind).or_default().entry(name.to_owned()).or_default();
        count.cases += 1;
        if let Err(complaint) = verdict {
            count.failures += 1;
            if count.failures <= FAILURES_SHOWN {
                eprintln!("{kind} of {name} {complaint}: {case:?}");
            }
        }
    }

    /// Whether some case ran, and none failed.
    pub fn passed(&self) -> bool {
        !self.0.is_empty() && self.0.values().flat_map(BTreeMap::values).all(|c| c.failures == 0)
    }
}

impl Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (kind, counts) in &self.0 {
            let cases: u64 = counts.values().map(|count| count.cases).sum();
            writeln!(out, "{kind}: {cases} cases of {} operations", counts.len())?;
            for (name, count) in counts.iter().filter(|(_, count)| count.failures > 0) {
                writeln!(out, "  {name}: {} of {} failed", count.failures, count.cases)?;
            }
        }
        write!(out, "{}", if self.passed() { "ok" } else { "FAILED" })
    }
}
