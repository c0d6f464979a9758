//! `--trace` and `--debug-solution`.

use crate::harness::{CIRCLE, Folder};

#[test]
fn a_trace_has_a_line_for_each_node_stage_split_and_race() {
    let run = Folder::new().run("katsura.qmod -D n=5 --threads 1 --trace --format json").exits(0);
    let count = |start: &str| run.stderr.lines().filter(|line| line.starts_with(start)).count();
    for start in [
        "node 1, depth 0",
        "  hull: ",
        "  newton: ",
        "  quad: ",
        "  leaf: unique",
        "trial: ",
        "race: ",
    ] {
        assert!(count(start) > 0, "no {start:?}");
    }
    assert!(count("  split ") as u64 >= run.json()["stats"]["splits"].as_u64().unwrap());
}

#[test]
fn watching_changes_no_result() {
    let folder = Folder::new();
    let [plain, traced] =
        ["", "--trace"].map(|flag| folder.json(&format!("katsura.qmod --threads 1 {flag}")));
    assert_eq!(
        [&plain["boxes"], &plain["stats"]["work"]],
        [&traced["boxes"], &traced["stats"]["work"]]
    );
}

#[test]
fn a_debug_solution_is_followed_to_its_box_or_its_end() {
    let folder = Folder::with_model(CIRCLE);
    for (point, conclusion) in [
        ("x = 3\ny = sqrt(16) # a root\n", "the point lies in a reported box of kind `unique`"),
        ("y = -3.00000000001; x = -4", "the point lies in a reported box of kind `unique`"),
        ("x = 8\ny = 9", "the point was dropped at node 1 by `hull`: x = 8.0 is not in"),
        ("x = 3\ny = 40", "the point lies outside the domain: y = 40.0"),
    ] {
        folder.write("point.txt", point);
        folder.run("m.qmod --debug-solution point.txt").exits(0).says(conclusion);
    }
}

#[test]
fn a_faulty_debug_solution_is_refused() {
    let folder = Folder::with_model(CIRCLE);
    for (point, cause) in [
        ("x = 3", "it gives `y` no value"),
        ("x = 3\nz = 4", "line 2: there is no variable `z`"),
        ("x = y", "line 1: the value of `x` is not a constant"),
        ("3 4", "line 1 is not of the form"),
        ("x = 3; x = 4", "gives `x` a second value"),
    ] {
        folder.write("point.txt", point);
        folder.run("m.qmod --debug-solution point.txt").exits(1).says(cause);
    }
}
