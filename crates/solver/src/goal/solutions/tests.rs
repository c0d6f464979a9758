//! The claims that survive merging.

use qmod_interval::Interval;
use qmod_model::answer::Kind;
use qmod_model::limits::Limits;

use super::distinct::{add_point, distinct};
use crate::search::Finding;

fn root(lo: f64, hi: f64, margin: f64) -> Finding {
    let bounds = Interval::new(lo, hi);
    Finding {
        uniqueness_box: Some(vec![bounds.widened(margin)]),
        ..Finding::new(Kind::Unique, vec![bounds], None)
    }
}

fn kinds(findings: &[Finding]) -> Vec<Kind> {
    findings.iter().map(|found| found.kind).collect()
}

#[test]
fn overlapping_roots_are_one_only_if_that_is_proved() {
    let merged = |margin| {
        distinct(
            vec![root(1.0, 2.0, margin), root(1.5, 2.5, margin), root(7.0, 8.0, margin)],
            None,
            &Limits::default(),
        )
    };
    assert_eq!(kinds(&merged(1.0)), [Kind::Unique; 2]);
    assert_eq!(kinds(&merged(0.1)), [Kind::Exists, Kind::Unique]);
    assert_eq!(merged(0.1)[0].bounds, [Interval::new(1.0, 2.5)]);
}

#[test]
fn roots_that_there_is_no_time_to_compare_are_not_unique() {
    assert_eq!(
        kinds(&distinct(vec![root(1.0, 2.0, 1.0); 2], None, &Limits::stopped())),
        [Kind::Exists; 2]
    );
}

#[test]
fn a_point_is_unique_only_once() {
    let mut roots = vec![root(1.0, 2.0, 0.0)];
    for x in [0.0, 0.0, 1.5] {
        add_point(&mut roots, vec![Interval::point(x)], None);
    }
    assert_eq!(kinds(&roots), [Kind::Unique, Kind::Unique, Kind::Exists]);
}
