//! Text, JSON and CSV.

use serde_json::json;

use crate::harness::{CIRCLE, Folder, boxes, interval};

fn text(model: &str, flags: &str) -> String {
    Folder::with_model(model).run(&format!("m.qmod {flags}")).exits(0).stdout
}

#[test]
fn the_first_sentence_says_what_is_proved() {
    for (body, flags, sentence) in [
        ("solve system all x^2 = 2", "", "2 solutions, each proved unique; there are no others."),
        ("solve system all x^3 = 2", "", "1 solution, proved unique; there are no others."),
        ("solve system all x^2 = -2", "", "No solution: it is proved that the domain holds none."),
        (
            "solve system all (cos(x) - 0.4)^2*(x - 3) = 0",
            "",
            "1 solution proved unique and 2 undecided boxes;",
        ),
        ("solve system x^2 = 2", "", "Stopped at the first proof, with 1 solution proved unique"),
        ("minimize x^2 - x + 0.1", "", "The global minimum lies in [-0.15"),
        ("maximize sin(x) + 0.1", "--all-optima", "2 boxes hold every point that reaches it."),
        ("minimize x subject to x^2 <= -1", "", "The model is proved infeasible"),
    ] {
        let report = text(&format!("Variable: x in [-5..5]; Body: {body};"), flags);
        assert!(report.lines().next().unwrap().contains(sentence), "{report}");
    }
}

#[test]
fn close_roots_get_the_digits_that_tell_them_apart() {
    let report = text(
        "Variable: x in [0..2]; Body: solve system all (x - 1/3)*(x - 1/3 - 1e-10) = 0;",
        "--precision 1e-13",
    );
    assert!(report.contains("[0.3333333333333") && report.contains("[0.3333333334333"), "{report}");
}

#[test]
fn a_weak_verdict_comes_with_its_reason() {
    let folder =
        Folder::with_model("Variable: x in [0..5]; Body: solve system all (exp(x) - 2)^2 = 0;");
    folder.run("m.qmod").exits(0).prints("#1: likely a multiple root");
    assert_eq!(folder.json("m.qmod")["boxes"][0]["cause"], "multiple-root");
}

#[test]
fn long_lists_are_cut_short_except_in_a_file() {
    let folder = Folder::with_model("Variable: x in [1..200]; Body: solve system all sin(x) = 0;");
    folder.run("m.qmod").exits(0).prints("63 solutions").prints("13 more boxes not shown");
    folder.run("m.qmod -o all.txt").exits(0);
    assert_eq!(folder.read("all.txt").matches("  unique  ").count(), 63);
    let wide =
        "Variable: x : array[1..70] in [0..99]; Body: solve system all [i in 1..70]: 3*x[i] = i;";
    let report = text(wide, "");
    assert!(
        report.contains("10 more variables not shown")
            && report.lines().all(|line| line.len() <= 100)
    );
}

#[test]
fn json_has_infinite_bounds_as_strings_and_displayed_values() {
    let folder = Folder::with_model(
        "Variable: x in [1..inf]; Body: solve system all x >= 0; Display: log(-x), 2;",
    );
    let report = folder.json("m.qmod");
    assert_eq!([&report["format"], &report["objective"]], [&json!(1), &json!(null)]);
    assert_eq!(
        [&report["variables"], &report["display"]],
        [&json!(["x"]), &json!(["log(-x)", "2"])]
    );
    let last = report["boxes"].as_array().unwrap().last().unwrap();
    assert_eq!(last["bounds"][0][1], "inf");
    assert_eq!(last["display"], json!([null, [2.0, 2.0]]));
}

#[test]
fn csv_has_the_bounds_of_json_and_no_formula() {
    let folder = Folder::with_model(
        "Variable: m : array[1..1, 1..1] in [0..1]; Body: solve system all 3*m[1, 1] = 1; Display: -m[1, 1];",
    );
    let table = folder.run("m.qmod --format csv").exits(0).stdout;
    let (heading, row) = table.split_once('\n').unwrap();
    assert_eq!(heading, r#"kind,"m[1,1]_lo","m[1,1]_hi","'-m[1, 1]_lo","'-m[1, 1]_hi",reason"#);
    let report = folder.json("m.qmod");
    let ([lo, hi], [least, most]) =
        (boxes(&report, "")[0][0], interval(&report["boxes"][0]["display"][0]));
    assert_eq!(row, format!("unique,{lo},{hi},{least},{most},\n"));
}

#[test]
fn stats_leave_json_readable() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("m.qmod --stats").exits(0).prints("splits").prints("excluded");
    assert_eq!(
        folder.run("m.qmod --stats --format json").says("splits").json()["status"],
        "complete"
    );
}

#[test]
fn exact_and_nearly_round_values_are_printed_as_such() {
    let report = text(
        "Variable: x, y in [-5..5]; Body: solve system all 1048576*x = 1048577; 10*y = 1;",
        "",
    );
    assert!(report.contains("1  unique  1.00000095367431640625  ≈0.1\n"), "{report}");
}

#[test]
fn a_region_is_summed_up_by_its_pieces_except_in_a_file() {
    let folder = Folder::with_model("Variable: x in [-3..3]; Body: solve system all x^2 >= 2;");
    let report = folder.run("m.qmod").exits(0).stdout;
    let points = report.lines().filter_map(|line| line.trim().strip_prefix("a solution"));
    let points: Vec<f64> = points.map(|point| point.trim().parse().unwrap()).collect();
    assert!(matches!(points[..], [-3.0..-1.42, 1.42..3.0]), "{report}");
    assert!(report.contains("[-3, -1.414213") && report.lines().count() < 15, "{report}");
    folder.run("m.qmod -o all.txt").exits(0);
    let inner = boxes(&folder.json("m.qmod"), "inner").len();
    assert_eq!(folder.read("all.txt").matches("  inner  ").count(), inner);
}

#[test]
fn rounded_data_is_suspected_only_when_extra_equations_leave_no_solution() {
    for (body, is_suspected) in
        [("x^2 = 2; x = 1.414", true), ("x^2 = 4; x = 2", false), ("x^2 = 2; x >= 2", false)]
    {
        let report = text(&format!("Variable: x in [0..5]; Body: solve system all {body};"), "");
        assert_eq!(report.contains("rounded data may be the cause"), is_suspected, "{report}");
    }
}
