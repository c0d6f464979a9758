//! Checkpoints, `split` and `merge`.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::harness::{CIRCLE, Folder, assert_same_roots, boxes, holds, interval, repository};

fn finish(folder: &Folder, part: &str) {
    folder
        .run(&format!("--resume {part} --checkpoint {part}"))
        .exits(0)
        .prints("of the search alone");
}

fn split_and_finish(folder: &Folder, arguments: &str) {
    for part in folder.run(&format!("split {arguments}")).exits(0).stdout.lines() {
        finish(folder, part);
    }
}

fn assert_encloses(partial: &Value, complete: &Value) {
    for root in boxes(complete, "unique") {
        let corner: Vec<f64> = root.iter().map(|[lo, _]| *lo).collect();
        assert!(boxes(partial, "").iter().any(|bounds| holds(bounds, &corner, 1e-7)));
    }
}

#[test]
fn a_stopped_search_resumes_without_its_model_or_modules() {
    let folder = Folder::new();
    let model = format!("use \"../lib/none.qmod\";\n{}", folder.read("katsura.qmod"));
    folder.write("work/lib/none.qmod", "Constant: unused = 1;");
    folder.write("work/models/m.qmod", model);
    let expected = folder.json("work/models/m.qmod -D n=5");
    folder
        .run("work/models/m.qmod -D n=5 --max-boxes 3 --checkpoint c.ckpt")
        .exits(3)
        .says("--resume c.ckpt");
    fs::remove_dir_all(folder.path("work")).unwrap();
    assert_same_roots(&folder.json("--resume c.ckpt --checkpoint c.ckpt"), &expected);
    assert_same_roots(&folder.json("--resume c.ckpt --time-limit 100"), &expected);
}

#[test]
fn a_killed_search_resumes_from_its_last_save() {
    let folder = Folder::new();
    let mut command =
        folder.command("katsura.qmod -D n=6 --filter hull --threads 1 --checkpoint c.ckpt");
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let has_advanced = |text: String| !text.is_empty() && !text.contains("\"splits\":0,");
    while !fs::read_to_string(folder.path("c.ckpt")).is_ok_and(has_advanced) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(folder.read("c.ckpt").contains("\"status\":null"));
    assert_same_roots(&folder.json("--resume c.ckpt"), &folder.json("katsura.qmod -D n=6"));
}

#[test]
fn a_checkpoint_of_format_1_stays_readable() {
    let folder = Folder::with_model(CIRCLE);
    fs::copy(repository("tests/cli/format-1.ckpt"), folder.path("c.ckpt")).unwrap();
    assert_same_roots(&folder.json("m.qmod --resume c.ckpt"), &folder.json("m.qmod"));
}

#[test]
fn only_the_same_problem_can_be_resumed() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("m.qmod --time-limit 0 --checkpoint c.ckpt").exits(3);
    folder
        .write("same.qmod", format!("// Reworded.\n{} Display: x*y;", CIRCLE.replace("25", "5^2")));
    assert_same_roots(&folder.json("same.qmod --resume c.ckpt"), &folder.json("m.qmod"));
    for (old, new) in
        [("25", "25.000000000000000000001"), ("-10", "-11"), ("y = x", "y <= x"), ("x^2", "x^4")]
    {
        folder.write("other.qmod", CIRCLE.replace(old, new));
        folder.run("other.qmod --resume c.ckpt").exits(1).says("another model");
    }
    folder.run("--resume c.ckpt --precision 1e-3").exits(2).says("were fixed");
    folder.run("--resume c.ckpt -D n=3").exits(2).says("carries its inputs");
    folder.run("c.ckpt").exits(2).says("--resume c.ckpt");
}

#[test]
fn a_damaged_checkpoint_is_refused() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("m.qmod --time-limit 0 --checkpoint c.ckpt").exits(3);
    let sound = folder.read("c.ckpt");
    let resealed = |old: &str, new: &str| {
        let body = sound.split_once('\n').unwrap().1.replacen(old, new, 1);
        format!("qmod-checkpoint 1 {:08x}\n{body}", crc32fast::hash(body.as_bytes()))
    };
    for (damaged, cause) in [
        (sound.replace("25", "26"), "checksum"),
        (sound[..sound.len() / 2].into(), "checksum"),
        (sound[..17].into(), "damaged"),
        (sound.replacen(" 1 ", " 2 ", 1), "format 2"),
        (String::new(), "not a checkpoint"),
        (CIRCLE.into(), "not a checkpoint"),
        (resealed("\"bounds\":[", "\"bounds\":[[0,1],"), "do not fit"),
        (resealed("\"bounds\":[", "\"bounds\":[[1,0],"), "empty"),
        (resealed("\"part\":[", "\"part\":[{\"cut\":0,\"number\":3,\"of\":2}"), "cannot exist"),
    ] {
        folder.write("d.ckpt", damaged);
        folder.run("--resume d.ckpt").exits(1).says(cause);
    }
    folder.write("d.ckpt", sound.replace('\n', "\r\n"));
    folder.run("--resume d.ckpt").exits(0);
}

#[test]
fn saving_destroys_neither_another_file_nor_an_unfinished_search() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("katsura.qmod --checkpoint m.qmod").exits(1).says("not a checkpoint");
    assert_eq!(folder.read("m.qmod"), CIRCLE);
    folder.run("m.qmod --time-limit 0 --checkpoint c.ckpt").exits(3);
    let unfinished = folder.read("c.ckpt");
    folder.run("m.qmod --resume c.ckpt -o c.ckpt").exits(2);
    folder.run("m.qmod --checkpoint c.ckpt").exits(0).says("c.ckpt.old");
    assert_eq!(folder.read("c.ckpt.old"), unfinished);
}

#[test]
fn parts_merge_to_the_whole_however_many_they_are() {
    // The roots lie on a grid, where the cuts are likely to fall.
    let grid = "Variable: x, y in [-4..4]; Body: solve system all sin(pi*x) = 0; y^3 = 4*y; abs(x) <= 3.5;";
    for (model, count) in
        [("m.qmod", 7), ("katsura.qmod", 1), ("katsura.qmod", 5), ("circle_and_parabola.qmod", 12)]
    {
        let folder = Folder::with_model(grid);
        split_and_finish(&folder, &format!("{model} --parts {count}"));
        assert_same_roots(&folder.json("merge parts"), &folder.json(model));
    }
}

#[test]
fn a_merge_is_complete_only_with_every_part_finished() {
    let folder = Folder::new();
    let expected = folder.json("katsura.qmod -D n=6");
    folder.run("split katsura.qmod -D n=6 -n 3").exits(0);
    folder.run("split katsura.qmod -D n=6 -n 3").exits(1).says("it exists");
    finish(&folder, "parts/part-1.ckpt");
    finish(&folder, "parts/part-2.ckpt");
    let unfinished =
        folder.run("merge parts --format json").exits(3).says("part-3.ckpt` is not finished");
    assert_encloses(&unfinished.json(), &expected);
    let two = "parts/part-1.ckpt parts/part-2.ckpt parts/part-2.ckpt --format json";
    assert_encloses(
        &folder.run(&format!("merge {two}")).exits(3).says("3/3 is missing").json(),
        &expected,
    );

    split_and_finish(&folder, "parts/part-3.ckpt -o parts/again");
    folder
        .run(&format!("merge parts/again/part-1.ckpt {two}"))
        .exits(3)
        .says("3/3 > 2/2 is missing");
    assert_same_roots(&folder.json("merge parts"), &expected);
}

#[test]
fn parts_of_different_searches_do_not_mix() {
    let folder = Folder::new();
    split_and_finish(&folder, "katsura.qmod -D n=5 -o a");
    split_and_finish(&folder, "katsura.qmod -D n=5 -o again");
    folder.run("merge a/part-1.ckpt again/part-2.ckpt").exits(0);
    folder.run("katsura.qmod -D n=5 --first --checkpoint later.ckpt").exits(0);
    split_and_finish(&folder, "later.ckpt -o b");
    folder.run("merge a/part-1.ckpt b/part-2.ckpt").exits(3).says("missing");
    folder.run("split katsura.qmod -o c").exits(0);
    folder.run("merge a c").exits(1).says("another model");
    folder.run("split katsura.qmod -D n=5 --precision 0.1 -o d").exits(0);
    folder.run("merge a d").exits(1).says("--precision");
}

#[test]
fn an_optimisation_can_be_split() {
    for (name, optimum) in [("least_squares", 0.009_300_700_541), ("pooling", 400.0)] {
        let folder = Folder::new();
        split_and_finish(&folder, &format!("{name}.qmod -n 3"));
        let report = folder.json("merge parts");
        let [lo, hi] = interval(&report["objective"]);
        assert_eq!(report["status"], "complete");
        assert!(holds(&[[lo, hi]], &[optimum], 1e-9) && hi - lo <= 1.01e-6 * optimum.max(1.0));
    }
}
