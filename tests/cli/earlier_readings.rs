//! Checkpoints that a release wrote under the first reading rules. The model with a table has the
//! roots ±2, but where the table has row names, that release read another column and proved ±1.

use std::fs;

use serde_json::Value;

use crate::harness::{Folder, boxes, holds, repository};

const RESTART: &str = "other numbers from the table `d.csv`";

fn folder() -> Folder {
    let folder = Folder::new();
    for name in ["plain", "row-names", "total", "part-1", "part-2", "early-jump"] {
        let saved = fs::read(repository(&format!("tests/cli/first-reading-rules/{name}.ckpt")));
        folder.write(&format!("{name}.ckpt"), saved.unwrap());
    }
    folder
}

#[track_caller]
fn assert_true_roots(report: &Value) {
    let roots = boxes(report, "unique");
    assert_eq!(boxes(report, "").len(), 2, "{report}");
    for root in [-2.0, 2.0] {
        assert!(roots.iter().any(|bounds| holds(bounds, &[root], 0.0)), "{report}");
    }
}

#[test]
fn a_search_of_a_plain_table_goes_on() {
    let run = folder().run("merge plain.ckpt --format json").exits(0);
    assert_eq!(run.stderr, "");
    assert_true_roots(&run.json());
}

#[test]
fn a_search_of_a_misread_table_begins_again_and_its_file_is_kept() {
    let folder = folder();
    let before = folder.read("row-names.ckpt");
    let resume = "--resume row-names.ckpt --format json";
    assert_true_roots(&folder.run(resume).exits(0).says(RESTART).json());
    assert_eq!(folder.read("row-names.ckpt"), before);

    folder.run(&format!("{resume} --checkpoint row-names.ckpt")).exits(0).says("ckpt.old");
    assert_eq!(folder.read("row-names.ckpt.old"), before);
    let again = folder.run(resume).exits(0);
    assert_eq!(again.stderr, "");
    assert_true_roots(&again.json());
}

#[test]
fn splitting_and_merging_take_nothing_from_a_misread_table() {
    let folder = folder();
    for files in ["row-names.ckpt", "part-1.ckpt part-2.ckpt"] {
        let report = folder.run(&format!("merge {files} --format json")).exits(3).says(RESTART);
        assert_eq!(boxes(&report.json(), ""), [[[-10.0, 10.0]]]);
    }
    let split = folder.run("split part-2.ckpt --parts 2 -o new").exits(0).says(RESTART);
    for part in split.stdout.lines() {
        folder.run(&format!("--resume {part} --checkpoint {part}")).exits(0);
    }
    assert_true_roots(&folder.run("merge part-1.ckpt new --format json").exits(0).json());
}

#[test]
fn a_table_that_is_now_refused_names_its_row_and_the_way_on() {
    folder().run("--resume total.ckpt").exits(1).says("row 4, `Total,4`").says("without --resume");
}

#[test]
fn a_search_with_the_wrong_integers_begins_again() {
    // It minimises (x - 2.5)^2 for a real x. That release took x for the integer, and proved 0.25.
    let run = folder().run("--resume early-jump.ckpt --format json").exits(0);
    let report = run.says("other variables as integers in `m.nl`").json();
    assert!(holds(&boxes(&report, "exists")[0], &[2.5, 3.0], 1e-3), "{report}");
}
