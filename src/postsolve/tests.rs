//! Grouping, and the claims that survive it.

use super::groups::groups;
use super::roots::{add_point, distinct};
use crate::interval::{Interval, boxes};
use crate::limits::Limits;
use crate::search::{Finding, Kind};
use crate::testing::{for_seeds, pick, signed_unit, stopped};

#[test]
fn groups_are_the_connected_components() {
    for_seeds(60, |random| {
        let (dimension, reach) = (random.usize(1..=3), pick(random, &[0.001, 0.02, 0.1]));
        let side = |random: &mut fastrand::Rng| {
            let lo = signed_unit(random);
            Interval::new(lo, if random.u8(..50) == 0 { f64::INFINITY } else { lo + reach })
        };
        let all: Vec<Vec<_>> =
            (0..150).map(|_| (0..dimension).map(|_| side(random)).collect()).collect();
        // Each box takes the least label among those that it touches, until none changes.
        let mut labels: Vec<_> = (0..all.len()).collect();
        let pairs = (0..all.len()).flat_map(|a| (0..all.len()).map(move |b| (a, b)));
        let touching: Vec<_> = pairs.filter(|&(a, b)| boxes::overlap(&all[a], &all[b])).collect();
        while let Some(&(a, b)) = touching.iter().find(|&&(a, b)| labels[a] < labels[b]) {
            labels[b] = labels[a];
        }
        let found = groups(&all, &Limits::default()).unwrap();
        for group in &found {
            assert_eq!(
                *group,
                Vec::from_iter((0..all.len()).filter(|&member| labels[member] == group[0]))
            );
        }
        assert_eq!(found.iter().map(Vec::len).sum::<usize>(), all.len());
    });
}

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
    assert_eq!(kinds(&distinct(vec![root(1.0, 2.0, 1.0); 2], None, &stopped())), [Kind::Exists; 2]);
}

#[test]
fn a_point_is_unique_only_once() {
    let mut roots = vec![root(1.0, 2.0, 0.0)];
    for x in [0.0, 0.0, 1.5] {
        add_point(&mut roots, vec![Interval::point(x)], None);
    }
    assert_eq!(kinds(&roots), [Kind::Unique, Kind::Unique, Kind::Exists]);
}
