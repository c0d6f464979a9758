//! A guard on the solver's speed: its counts on one thread may not worsen unnoticed.
//!
//! `QMOD_ACCEPT=1 cargo test --test ratchet` accepts new figures.

mod cases;
#[allow(dead_code, reason = "the benchmark uses the rest")]
#[path = "../../benches/peers/families.rs"]
mod families;

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};

use cases::Case;

const FIGURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ratchet/counts.tsv");
/// Each count of the JSON report, and how much of it is too little to judge by.
const COUNTS: [(&str, f64); 3] = [("splits", 10.0), ("lp_solves", 50.0), ("work", 100_000.0)];
/// A search is chaotic, so one model may worsen by much more than the geometric mean of all.
const TOLERANCE_FOR_ONE: f64 = 1.3;
const TOLERANCE_FOR_ALL: f64 = 1.03;

type Figures = BTreeMap<String, [u64; COUNTS.len()]>;

fn measure(case: &Case) -> [u64; COUNTS.len()] {
    let program = std::env::var("QMOD").unwrap_or(env!("CARGO_BIN_EXE_qmod").into());
    let mut child = Command::new(program)
        .args("solve - --threads 1 --format json".split(' '))
        .args(case.flags.split_whitespace())
        .env("QMOD_SCALAR", "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(case.text.as_bytes()).unwrap();
    let report: serde_json::Value =
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).expect(&case.name);
    assert_eq!(report["status"], "complete", "{}", case.name);
    COUNTS.map(|(count, _)| report["stats"][count].as_u64().unwrap())
}

fn read(text: &str) -> Figures {
    let row = |line: &str| {
        let mut fields = line.split('\t');
        let name = fields.next().unwrap().to_owned();
        (name, COUNTS.map(|_| fields.next().unwrap().parse().unwrap()))
    };
    text.lines().skip(1).map(row).collect()
}

fn written(figures: &Figures) -> String {
    let mut text = format!("model\t{}\n", COUNTS.map(|(count, _)| count).join("\t"));
    for (name, counts) in figures {
        text += &format!("{name}\t{}\n", counts.map(|count| count.to_string()).join("\t"));
    }
    text
}

/// A line for each count that has worsened beyond its tolerance.
fn regressions(accepted: &Figures, measured: &Figures) -> Vec<String> {
    let mut lines = Vec::new();
    for (position, (count, floor)) in COUNTS.into_iter().enumerate() {
        let mut log_sum = 0.0;
        for (name, counts) in measured {
            let (old, new) = (accepted[name][position], counts[position]);
            let ratio = (new as f64 + floor) / (old as f64 + floor);
            log_sum += ratio.ln();
            if ratio > TOLERANCE_FOR_ONE {
                lines.push(format!("{name}: {count} went from {old} to {new}"));
            }
        }
        let mean = (log_sum / measured.len() as f64).exp();
        if mean > TOLERANCE_FOR_ALL {
            lines.push(format!("all models: {count} grew {mean:.3} times"));
        }
    }
    lines
}

#[test]
fn no_count_has_worsened() {
    let measured: Figures =
        cases::all().iter().map(|case| (case.name.clone(), measure(case))).collect();
    if std::env::var_os("QMOD_ACCEPT").is_some() {
        std::fs::write(FIGURES, written(&measured)).unwrap();
    }
    let accepted = read(&std::fs::read_to_string(FIGURES).unwrap());
    let advice = "if that is meant, run `QMOD_ACCEPT=1 cargo test --test ratchet`";
    assert!(accepted.keys().eq(measured.keys()), "the models have changed; {advice}");
    let lines = regressions(&accepted, &measured);
    assert!(lines.is_empty(), "{}\n{advice}", lines.join("\n"));
}

#[test]
fn one_large_loss_or_many_small_ones_fail() {
    let figures = |work: fn(u64) -> u64| -> Figures {
        (0..30).map(|model| (model.to_string(), [100, 100, work(model)])).collect()
    };
    let accepted = figures(|_| 100_000_000);
    let failures = |work| regressions(&accepted, &figures(work)).len();
    assert_eq!(failures(|model| if model == 0 { 120_000_000 } else { 100_000_000 }), 0);
    assert_eq!(failures(|model| if model == 0 { 140_000_000 } else { 100_000_000 }), 1);
    assert_eq!(failures(|_| 105_000_000), 1);
}
