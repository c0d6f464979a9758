//! No command loses what a file held.

use crate::harness::{CIRCLE, Folder};

#[test]
fn saving_keeps_every_earlier_text() {
    let original = format!("// By hand.\n{CIRCLE}");
    let folder = Folder::with_model(&original);
    folder.write("m.qmod.old", "older still");
    folder
        .pipe("repl m.qmod", ":save m.qmod\n:save m.qmod")
        .exits(0)
        .says("`m.qmod.old`")
        .says("`m.qmod.old.1`");
    assert_eq!(folder.read("m.qmod.old"), original);
    assert_eq!(folder.read("m.qmod.old.1"), "older still");

    let saved = folder.read("m.qmod");
    folder.pipe("repl m.qmod", "x >= 0\n:save m.qmod").exits(0);
    assert_eq!([folder.read("m.qmod.old"), folder.read("m.qmod.old.2")], [saved, original]);
}

#[test]
fn plotting_and_converting_keep_what_was_there() {
    let folder = Folder::with_model(CIRCLE);
    folder.write("m.phc", "1\nx^2 - 1;");
    for (arguments, entries) in [("repl m.qmod", ":plot x y notes"), ("convert m.phc -o notes", "")]
    {
        folder.write("notes", arguments);
        folder.pipe(arguments, entries).exits(0).says("notes.old");
        assert_eq!(folder.read("notes.old"), arguments);
    }
}

#[test]
fn a_search_moved_aside_does_not_replace_the_one_before() {
    let folder = Folder::with_model(CIRCLE);
    folder.write("c.ckpt.old", "days of work");
    folder.run("katsura.qmod --time-limit 0 --checkpoint c.ckpt").exits(3);
    folder.run("m.qmod --checkpoint c.ckpt").exits(0).says("c.ckpt.old.1");
    assert_eq!(folder.read("c.ckpt.old.1"), "days of work");
}

#[test]
#[cfg(unix)]
fn a_report_that_cannot_be_written_leaves_the_old_one() {
    let folder = Folder::with_model(CIRCLE);
    for flag in ["-o", "--plot"] {
        folder.write("out.svg", "earlier results");
        let script = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" m.qmod {flag} out.svg");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_qmod")]).current_dir(folder.path(""));
        assert_eq!(shell.output().unwrap().status.code(), Some(1));
        assert_eq!(folder.read("out.svg"), "earlier results");
    }
}

#[test]
#[cfg(unix)]
fn a_report_to_standard_output_goes_to_the_file_that_is_open() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("m.qmod -o /dev/stdout").exits(0).prints("2 solutions");
    let log = std::fs::File::create(folder.path("log")).unwrap();
    let mut command = folder.command("m.qmod -o /dev/stdout");
    assert!(command.stdout(log.try_clone().unwrap()).status().unwrap().success());
    assert!(log.metadata().unwrap().len() > 0);
}
