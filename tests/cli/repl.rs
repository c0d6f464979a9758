//! The REPL, through a pipe.

use std::fs;

use crate::harness::{CIRCLE, Folder, Run, assert_same_roots, repository};

fn session(entries: &str) -> Run {
    Folder::new().pipe("", entries)
}

/// What `query` prints after `entries`.
fn answer(entries: &str, query: &str) -> String {
    let before = session(entries).exits(0).stdout;
    session(&format!("{entries}\n{query}")).exits(0).stdout[before.len()..].into()
}

#[test]
fn the_manuals_transcripts_are_real() {
    let manual = fs::read_to_string(repository("docs/reference/repl.md")).unwrap();
    let transcripts: Vec<&str> =
        manual.split("```").filter(|block| block.starts_with("\nqmod> ")).collect();
    assert!(!transcripts.is_empty());
    for transcript in transcripts {
        let (typed, replies): (Vec<_>, Vec<_>) =
            transcript.lines().skip(1).partition(|line| line.starts_with("qmod> "));
        let printed = session(&typed.join("\n").replace("qmod> ", "")).exits(0).stdout;
        assert_eq!(printed.trim_end(), replies.join("\n"));
    }
}

#[test]
fn a_faulty_entry_changes_nothing_and_makes_the_exit_code_1() {
    let run = session(
        "var x in [0..9]\nvar y in [0..1]; x <= 3; z = 1\n:show\n:list\nvar y in [1..2]\ny",
    );
    assert_eq!(run.exits(1).says("`z`").stdout, "  x in [0, 9]\nno constraints yet\n[1, 2]\n");
    for (entry, cause) in [
        (":slove", "did you mean `:solve`"),
        (":s", "did you mean"),
        (":solve", "no variables"),
        (":retract 7", "no constraint `7`"),
        (":retract", "usage"),
        (":undo", "nothing to undo"),
        (":pop", "no :push"),
        (":set precision fine", "positive"),
        (":set colour on", "unknown setting"),
        (":load absent.qmod", "absent.qmod"),
        (":help nothing_known", "no help"),
        ("var x in [0..", "error"),
    ] {
        session(entry).exits(1).says(cause);
    }
}

#[test]
fn an_unfinished_entry_continues_on_the_next_line() {
    assert_eq!(answer("var x in [0..\n9]\n2*x +\n  1 <= (\n5)", "x"), "[0, 2]\n");
}

#[test]
fn simple_bounds_are_shown_as_they_are() {
    for (constraints, query, range) in [
        ("x/10 <= 0.3", "x", "[0, 3]"),
        ("x + y = 10", "x", "[1, 9]"),
        ("x^3 <= 8", "x", "[0, 2]"),
        ("x = y; y + 0.1 <= 4.1", "x", "[0, 4]"),
        ("x + sqrt(y - 1) <= 5", "x + y", "[1, 14]"),
        ("x + y/(y - 1)^2 <= 5", "x", "[0, 5]"),
        ("(x - 4)^2 <= 0", "x", "4"),
        ("x <= 5", "x/10", "[0, 0.5]"),
        ("x >= 2", "x^2 - 3*y", "[-23, 81]"),
    ] {
        let entries = format!("var x, y in [0..9]\n{constraints}");
        assert_eq!(answer(&entries, query).trim(), range, "{constraints}");
    }
}

#[test]
fn retracting_gives_the_domains_of_the_others_alone() {
    let start = "var x, y in [-9..9]\nx^2 + y^2 <= 25";
    let alone = answer(&format!("{start}\nx >= y"), ":show");
    let all = format!("{start}\nconstraint high: y >= 3\nx >= y");
    assert_ne!(answer(&all, ":show"), alone);
    for which in ["2", "#2", "high"] {
        assert_eq!(answer(&format!("{all}\n:retract {which}"), ":show"), alone);
    }
    assert_eq!(answer(&format!("{all}\n:retract 2"), ":list"), "#1  x^2 + y^2 <= 25\n#3  x >= y\n");
}

#[test]
fn undo_push_pop_and_reset_restore_earlier_states() {
    for (entries, range) in [
        ("x <= 5\nx + 1\n:undo", "[0, 9]"),
        ("x <= 5\n:retract 1\n:undo", "[0, 5]"),
        ("x <= 5\n:push\nx <= 4\n:push\nx <= 3\n:pop\n:pop", "[0, 5]"),
        (":push\nx <= 4\n:pop\n:undo", "[0, 4]"),
        (":reset\nvar x in [1..2]", "[1, 2]"),
        (":reset\n:undo", "[0, 9]"),
    ] {
        assert_eq!(answer(&format!("var x in [0..9]\n{entries}"), "x").trim(), range, "{entries}");
    }
}

#[test]
fn why_names_only_the_constraints_that_are_needed() {
    let entries = "var x, y, z in [0..9]\nx >= 4\nz <= 5\ny >= x\nz >= 1\ny <= 3";
    session(entries).exits(0).prints("#5 conflicts with #1, #3: not posted");
    assert!(
        answer(entries, ":why")
            .ends_with("each is needed for that:\n#1  x >= 4\n#3  y >= x\n#5  y <= 3\n")
    );
    assert_eq!(answer("var x in [0..9]\nx >= 1", ":why"), "no conflict is known\n");
}

#[test]
fn a_loaded_model_that_has_no_solution_can_be_mended() {
    let folder =
        Folder::with_model("Variable: x in [0..9]; Body: solve system all x >= 4; x <= 8; x <= 3;");
    let run = folder.pipe("repl m.qmod", ":why\n:retract 3\nx").exits(0);
    run.prints("no solution").prints("#1  x >= 4\n#3  x <= 3\n").prints("[4, 8]");
}

#[test]
fn every_example_can_be_pasted_and_saved_as_the_same_model() {
    let folder = Folder::new();
    for name in crate::harness::example_names() {
        folder.pipe("", format!("{}:save copy.qmod", folder.read(&name))).exits(0);
        let lowered = |file: &str| folder.run(&format!("check {file} --emit ir")).exits(0).stdout;
        assert_eq!(lowered("copy.qmod"), lowered(&name));
    }
}

#[test]
fn a_saved_session_needs_no_flags_and_finds_its_modules() {
    let folder = Folder::with_model(CIRCLE);
    folder.write("parts/line.qmod", "Function: line(t) = t + 1;");
    folder.write("elsewhere/keep", "");
    let entries =
        "use \"parts/line.qmod\"\nInput: real r = 1;\nvar x, y\nlet size = x^2 + y^2\nsize = r^2
x >= 0\ny = line(x)\n:retract 2\n:set precision 1e-5\n:save elsewhere/saved.qmod";
    folder.pipe("repl -D r=5 --domain -10..10", entries).exits(0);
    let report = folder.json("elsewhere/saved.qmod");
    assert_same_roots(&report, &folder.json("m.qmod"));
    assert_eq!(report["precision"], 1e-5);
}

#[test]
fn set_takes_any_flag_of_solve() {
    let folder = Folder::with_model(CIRCLE);
    let entries = ":set format json\n:set o out.txt\n:set first\n:set first default\n:set checkpoint c.ckpt\n:solve";
    folder.pipe("repl m.qmod", entries).exits(0);
    let expected = folder.json("m.qmod");
    assert_same_roots(&serde_json::from_str(&folder.read("out.txt")).unwrap(), &expected);
    assert_same_roots(&folder.json("m.qmod --resume c.ckpt"), &expected);
    folder.pipe("", ":set D n=2\n:load katsura.qmod").exits(0).prints("3 variables");
}

#[test]
fn the_latest_objective_is_optimised() {
    let entries = "var x in [-3..2]\nminimize x\nmaximize x^2 + 0.05";
    assert!(answer(entries, ":solve").starts_with("The global maximum lies in [9.0"));
    assert_eq!(answer(entries, ":list"), "maximize x^2 + 0.05\n");
}

#[test]
fn plots_go_to_the_terminal_or_a_file() {
    let folder = Folder::with_model(CIRCLE);
    let run = folder
        .pipe("repl m.qmod", ":plot x y\n:plot y x my plot.svg")
        .exits(0)
        .prints("● unique (2)");
    assert_eq!(run.stdout.matches('●').count(), 3);
    assert!(folder.read("my plot.svg").contains("unique (2)"));
}

#[test]
fn help_and_relax_explain() {
    session(":help\n:help dot\n:help :retract").exits(0).prints(":why").prints("scalar product");
    assert!(answer("var x, y in [0..1]\nx*y = 0.25", ":relax").contains("Envelope rows"));
}

#[test]
fn piped_entries_may_be_in_any_encoding() {
    let entries = "\u{feff}var x in [0..9]\r\nx² ≤ 4\r\nx\r\n";
    let utf16: Vec<u8> = entries.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [entries.as_bytes(), &utf16] {
        Folder::new().pipe("", bytes).exits(0).prints("\n[0, 2]\n");
    }
}

#[test]
fn the_session_ends_when_nobody_reads_its_replies() {
    let folder = Folder::new();
    folder.write("entries", "1 + 1\nvar x in [0..1]\n:save late.qmod\n");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let entries = fs::File::open(folder.path("entries")).unwrap();
    assert!(folder.command("").stdin(entries).stdout(writer).status().unwrap().success());
    assert!(!folder.path("late.qmod").exists());
}

const SCALED: &str = "Input: int n = 2; real k = 1; Variable: x : array[1..n];
Body: solve system all [i in 1..n]: x[i] = k*i;";

#[test]
fn inputs_and_domains_that_are_set_later_change_the_model() {
    let folder = Folder::with_model(SCALED);
    for (entries, last_lines) in [
        (":set D k=5\nx[2]", "10"),
        (":set D k=5\n:set D n=3\n:set D k=default\nx[3]", "3"),
        (":set D k=5\n:set D default\nx[2]", "2"),
        (":retract 1\n:set domain 3..4\nx[1]", "[3, 4]"),
        (":set domain 3..4\n:set domain default\nx[1]", "1"),
        (":push\nx[1] >= 0\n:set D k=5\n:pop\nx[2]", "10"),
        ("x[1] >= 0\n:set D k=5\n:undo\nx[2]", "10"),
        ("x[2] >= 0\nx[1] >= 0\n:retract 2\n:set D n=1\n:list", "#3  x[1] >= 0"),
        ("Input: real r = 1;\n:set D r=7\nr", "7"),
    ] {
        let printed = folder.pipe("repl m.qmod", entries).exits(0).stdout;
        assert!(printed.ends_with(&format!("\n{last_lines}\n")), "{entries}\n{printed}");
    }
    folder.pipe("repl m.qmod", ":set D n=3\n:set o out.json\n:solve\n:save new.qmod").exits(0);
    let expected = folder.json("m.qmod -D n=3");
    assert_same_roots(&serde_json::from_str(&folder.read("out.json")).unwrap(), &expected);
    assert_eq!(folder.json("new.qmod")["boxes"], expected["boxes"]);
}

#[test]
fn an_input_that_does_not_fit_the_model_is_refused() {
    let folder = Folder::with_model(SCALED);
    for choice in ["D n=1", "D n=0.5", "domain 2..1"] {
        let run = folder.pipe("repl m.qmod", format!("x[2] >= 0\n:set {choice}\n:set\nx[2]"));
        run.exits(1).says("not set").prints("every setting has its default").prints("\n2\n");
    }
    folder.pipe("repl m.qmod", ":set D kk=2").exits(0).says("no input `kk`");
}

#[test]
fn a_missing_word_or_colon_is_supplied() {
    for (entry, advice) in [
        ("x in [0..1]", "`var x in [0..1]`"),
        ("int j, k in [0..9]", "`var int j, k in [0..9]`"),
        ("a = 3", "`let a = 3`"),
        ("f(t) = t^2", "`let f(t) = t^2`"),
        ("x^2 = 2", "`var x in [0..1]`"),
        ("solve", "`:solve`"),
        ("load m.qmod", "`:load m.qmod`"),
    ] {
        assert_eq!(session(entry).exits(1).says(advice).stderr.matches("error").count(), 1);
    }
    assert_eq!(answer("var list in [1..2]\nsolve system all", "list"), "[1, 2]\n");
}

#[test]
fn all_that_uses_a_name_follows_its_new_definition() {
    let model = "let a = 2\nvar x in [0..9]\nlet b = a + 1\nx = b\nlet c = 5";
    assert_eq!(answer(model, "let a = 3; // again"), "a redefined\n  x = 4\n");
    assert_eq!(
        answer(model, "let a = c\n:list\n:undo"),
        "a redefined\n  x = 6\n#1  x = b\nundone\n  x = 3\n"
    );
    let refused = session(&format!("{model}\nlet a = b\nlet b(t) = t\nx")).exits(1);
    assert!(refused.says("`a` keeps its old").says("`b` keeps its old").stdout.ends_with("\n3\n"));

    let folder = Folder::with_model("Constant: a = 2; Variable: x; Body: solve system all x = a;");
    folder.pipe("repl m.qmod", "let a = 7\n:save new.qmod").exits(0).prints("x = 7");
    assert!(folder.read("new.qmod").contains("a = 7;"));
}
