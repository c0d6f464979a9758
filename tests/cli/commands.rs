//! Flags, pragmas, exit codes, and the commands that do not search.

use std::process::Stdio;

use crate::harness::{CIRCLE, ENDLESS, Folder, assert_same_roots, boxes, holds};

#[test]
fn a_model_may_come_after_solve_alone_or_through_standard_input() {
    let folder = Folder::with_model(CIRCLE);
    let expected = folder.json("solve m.qmod");
    assert_same_roots(&folder.json("m.qmod"), &expected);
    assert_same_roots(&folder.json("--threads 1 m.qmod"), &expected);
    assert_same_roots(&folder.pipe("- --format json", CIRCLE).exits(0).json(), &expected);
}

#[test]
fn faulty_flags_exit_2_and_name_the_cause() {
    let folder = Folder::with_model(CIRCLE);
    for (arguments, cause) in [
        ("solv m.qmod", "'solve'"),
        ("solve", "<FILE>"),
        ("m.qmod --precision -1", "positive"),
        ("m.qmod --precision nan", "positive"),
        ("m.qmod --gap 0", "positive"),
        ("m.qmod --time-limit soon", "seconds"),
        ("m.qmod --threads 0", "from 1"),
        ("m.qmod --max-boxes 1.5", "whole number"),
        ("m.qmod --filter quick", "box+quad"),
        ("m.qmod -D n", "NAME=VALUE"),
        ("katsura.qmod -D n=half", "n=half"),
        ("katsura.qmod -D m=3", "`m`"),
        ("m.qmod --domain 1", "--domain 1"),
        ("m.qmod --axes x,y", "--plot"),
        ("m.qmod --plot p.svg --axes x,z", "`z`"),
        ("m.qmod --plot p.png", "SVG"),
    ] {
        assert_eq!(folder.run(arguments).exits(2).says(cause).stdout, "");
    }
}

#[test]
fn faulty_files_exit_1() {
    let folder = Folder::with_model("Variable: x;\nBody: solve system all y = 1;");
    folder.run("m.qmod --message-format short").exits(1).says("m.qmod:2:24: error[E201]");
    folder.run("absent.qmod").exits(1).says("cannot read `absent.qmod`");
    let message = folder.run("absent.qmod --message-format json").exits(1).stderr;
    assert!(serde_json::from_str::<serde_json::Value>(&message).is_ok(), "{message}");
    folder.run("check m.qmod katsura.qmod absent.qmod").exits(1).says("`y`").says("absent.qmod");
}

#[test]
fn the_last_flag_wins_and_inputs_add_up() {
    let folder = Folder::with_model(
        "Input: real a; real b; Variable: x; Body: solve system all x^2 = a + b;",
    );
    let report =
        folder.json("m.qmod --format csv -D a=1 -D b=4 -D a=5 --domain -9..9 --domain -9..0");
    assert!(matches!(&boxes(&report, "")[..], [only] if holds(only, &[-3.0], 0.0)));
}

#[test]
fn flags_win_over_pragmas() {
    let folder = Folder::with_model(&format!(
        "{CIRCLE}Pragma: precision = 1e-3; first = true; filter = box+quad;"
    ));
    let report = folder.json("m.qmod");
    assert_eq!(report["precision"], 1e-3);
    assert_eq!(report["status"], "first-solution");
    let report = folder.json("m.qmod --precision 1e-5 --first=false");
    assert_eq!(report["precision"], 1e-5);
    assert_eq!(report["status"], "complete");
}

#[test]
fn a_faulty_pragma_is_located_and_none_can_write_a_file() {
    for (pragma, cause) in [
        ("presicion = 1", "did you mean `precision`"),
        ("threads = 0", "from 1"),
        ("filter = quick", "box+quad"),
        ("output = \"stolen\"", "unknown setting `output`"),
    ] {
        let folder = Folder::with_model(&format!("{CIRCLE}Pragma: {pragma};"));
        folder
            .run("check m.qmod --message-format short")
            .exits(1)
            .says("m.qmod:3:9: error[E208]")
            .says(cause);
    }
}

#[test]
fn a_limit_exits_3_and_still_reports() {
    let folder = Folder::new();
    let report = folder.run(&format!("{ENDLESS} --time-limit 0.05 --format json")).exits(3).json();
    assert_eq!(report["status"], "time-limit");
    let mut root = [0.0; 21];
    root[0] = 1.0;
    assert!(boxes(&report, "").iter().any(|bounds| holds(bounds, &root, 0.0)));
    folder.run("robot_workspace.qmod --max-boxes 10").exits(3).prints("Raise --max-boxes");
    folder.run(&format!("{ENDLESS} --time-limit 0 --format csv")).exits(3).says("time limit");
    folder.run("katsura.qmod --time-limit 1e300").exits(0);
}

#[test]
fn an_output_file_is_checked_before_the_search_and_spares_the_model() {
    let folder = Folder::with_model(CIRCLE);
    folder.run(&format!("{ENDLESS} -o absent/out.txt")).exits(1).says("absent/out.txt");
    folder.run("m.qmod -o ./m.qmod").exits(2).says("will not overwrite");
    assert_eq!(folder.read("m.qmod"), CIRCLE);
    assert_eq!(folder.run("m.qmod -o out.json").exits(0).stdout, "");
    assert_same_roots(
        &serde_json::from_str(&folder.read("out.json")).unwrap(),
        &folder.json("m.qmod"),
    );
}

#[test]
#[cfg(target_os = "linux")]
fn results_that_a_full_disk_refuses_are_printed() {
    Folder::with_model(CIRCLE)
        .run("m.qmod -o /dev/full")
        .exits(1)
        .says("cannot write")
        .prints("2 solutions");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    for arguments in
        ["robot_workspace.qmod --format csv", "check katsura.qmod --emit ir", "completions zsh"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn check_shows_the_lowered_model_and_its_relaxation() {
    let folder = Folder::with_model(CIRCLE);
    let lowered = folder.run("check m.qmod --emit ir").exits(0).prints("x^2").stdout;
    assert_ne!(
        folder.run("check m.qmod --emit relaxation").exits(0).prints("Envelope rows").stdout,
        lowered
    );
}

#[test]
fn fmt_rewrites_only_when_asked() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("fmt --check m.qmod").exits(1).prints("m.qmod");
    assert_eq!(folder.read("m.qmod"), CIRCLE);
    folder.run("fmt m.qmod").exits(0);
    folder.run("fmt --check m.qmod").exits(0);
    assert_eq!(folder.pipe("fmt -", CIRCLE).exits(0).stdout, folder.read("m.qmod"));
}

#[test]
fn a_peers_model_solves_as_it_is_and_converted() {
    let folder = Folder::with_model(CIRCLE);
    folder.write(
        "m.bch",
        "variables x in [-10,10]; y in [-10,10]; constraints x^2+y^2=25; y=x+1; end",
    );
    folder.run("convert m.bch -o converted.qmod").exits(0);
    folder.run("fmt --check converted.qmod").exits(0);
    assert_same_roots(&folder.json("m.bch"), &folder.json("m.qmod"));
    assert_same_roots(&folder.json("converted.qmod"), &folder.json("m.qmod"));
    folder.run("convert m.qmod").exits(1).says("not a model of IBEX");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new().run(&format!("completions {shell}")).exits(0).prints("all-optima");
    }
}
