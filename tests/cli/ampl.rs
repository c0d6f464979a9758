//! `.nl` files, and the protocol of AMPL's solvers.

use crate::harness::{Folder, boxes, holds};

/// `x^2 + y^2` lies in the `range`, with `x` and `y` in their `domains`; the objective is `x`.
fn circle(range: &str, domains: [&str; 2], has_objective: bool) -> String {
    let objectives = usize::from(has_objective);
    let objective = if has_objective { "O0 0\nn0\nG0 1\n0 1\n" } else { "" };
    format!(
        "g3 1 1 0\n 2 1 {objectives} 0 1\n 1 0\n 0 0\n 2 0 0\n 0 0 0 1\n 0 0 0 0 0\n 0 {objectives}\n 0 0\n 0 0 0 0 0
C0\no0\no5\nv0\nn2\no5\nv1\nn2\n{objective}r\n{range}\nb\n{}\n",
        domains.join("\n")
    )
}

/// The result code and the point.
fn answer(model: &str, options: &str) -> (u32, Vec<f64>) {
    let folder = Folder::new();
    folder.write("run.1.nl", model);
    folder.run(&format!("run.1 -AMPL {options}")).exits(0).prints("qmod 0.");
    let solution = folder.read("run.1.sol");
    let (_, numbers) = solution.split_once("\n\nOptions\n3\n1\n1\n0\n1\n0\n2\n").unwrap();
    let (values, code) = numbers.split_once("objno 0 ").unwrap();
    let values: Vec<f64> = values.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values[0] as usize, values.len() - 1);
    (code.trim().parse().unwrap(), values[1..].to_vec())
}

#[test]
fn each_ending_has_its_result_code() {
    let (code, point) = answer(&circle("4 25", ["3", "4 3"], true), "");
    assert!(code == 0 && (point[0] + 4.0).abs() < 1e-6 && point[1] == 3.0, "{point:?}");
    for (range, domains, has_objective, options, code) in [
        ("4 -1", ["3", "3"], true, "", 200),
        ("4 25", ["0 2 1", "3"], false, "", 200),
        ("2 1", ["3", "3"], true, "", 300),
        ("4 25", ["3", "3"], true, "timelimit=0", 470),
    ] {
        assert_eq!(answer(&circle(range, domains, has_objective), options).0, code, "{range}");
    }
}

#[test]
fn without_an_objective_the_point_is_a_solution() {
    for domains in [["3", "3"], ["0 0.3 1", "0 0.3 2"]] {
        let (code, point) = answer(&circle("4 2", domains, false), "");
        assert!(code == 0 && (point[0].hypot(point[1]) - 2_f64.sqrt()).abs() < 1e-7, "{point:?}");
    }
}

#[test]
fn options_come_from_the_environment_and_then_the_command_line() {
    let folder = Folder::new();
    folder.write("m.nl", circle("4 25", ["3", "4 3"], true));
    let code = |arguments| {
        let mut command = folder.command(arguments);
        command.env("qmod_options", "all_optima time_limit 0 outlev=1");
        assert!(command.output().unwrap().status.success());
        folder.read("m.sol").lines().last().unwrap().to_owned()
    };
    assert_eq!(code("m.nl -AMPL"), "objno 0 470");
    assert_eq!(code("m.nl -AMPL time_limit = 60 filter=\"box+quad\""), "objno 0 0");
    folder.run("m -AMPL gapp=1").exits(2).says("did you mean `gap`?");
    folder.run("other -AMPL").exits(1).says("cannot read `other.nl`");
    folder.run("-v").exits(0).prints(env!("CARGO_PKG_VERSION"));
    folder.run("-=").exits(0).prints("time_limit");
}

#[test]
fn the_caller_is_told_why_a_file_is_refused() {
    let model = circle("4 25", ["3", "4 3"], true);
    for (faulty, cause) in [
        (model.replace("o5\nv1", "o57\nv1"), "AMPL's `round`"),
        (model.replace("\n 2 0 0\n", "\n 3 0 0\n"), "counts of variables do not fit"),
        (model.replace("\n 2 0 0\n", "\n two\n"), "found `two`"),
        (model.replace("g3", "b3").replace("\n 2 0 0\n", "\n two\n") + "\0", "found `two`"),
        (model.replace("g3", "b3"), "at byte"),
    ] {
        let folder = Folder::new();
        folder.write("m.nl", faulty);
        folder.run("m -AMPL").exits(1).prints(cause).says(cause);
        let solution = folder.read("m.sol");
        let (message, rest) = solution.split_once("\n\n").unwrap();
        assert!(message.contains(cause) && rest.ends_with("objno 0 500\n"), "{solution}");
    }
}

#[test]
fn names_are_reported_and_travel_with_a_checkpoint() {
    let folder = Folder::new();
    folder.write("m.nl", circle("4 25", ["3", "4 3"], false));
    folder.write("m.col", "x[1]\r\nrange\r\n");
    folder.write("m.row", "on circle\r\n");
    folder.run("convert m.nl").exits(0).prints("constraint on_circle: x_1^2 + range_1^2 = 25;");
    folder.run("m.nl --time-limit 0 --checkpoint saved").exits(3);
    std::fs::remove_file(folder.path("m.col")).unwrap();
    let report = folder.json("--resume saved");
    assert_eq!(report["variables"], serde_json::json!(["x[1]", "range"]));
    let roots = boxes(&report, "unique");
    assert!(roots.len() == 2 && holds(&roots[0], &[-4.0, 3.0], 0.0), "{report}");
}
