//! Sweeps, inputs as ranges, and data files.

use serde_json::json;

use crate::harness::{Folder, boxes, holds, interval};

const ROOTS: &str = "Input: real a = 1; int n = 2;
Variable: x in [-9..9];
Body: solve system all x^n = a;
Display: double = 2*x;";

#[test]
fn a_sweep_is_one_table_in_every_format() {
    let folder = Folder::with_model(ROOTS);
    assert_eq!(
        folder.run("m.qmod --sweep a=-4..4:3").exits(0).stdout,
        "3 values of `a`: 3 solutions in all, each proved unique; there are no others.

#  kind    a   x   double
1  none    -4
2  unique  0   0   0
3  unique  4   -2  -4
4  unique  4   2   4
"
    );
    assert_eq!(
        folder
            .run("m.qmod --sweep a=1/4,-8 --sweep n=1,3 --midpoints")
            .exits(0)
            .stdout
            .replace("0000000000000", ""),
        folder
            .run("m.qmod --sweep a=0.25,-8 --sweep n=1..3:2 --midpoints --threads 1")
            .stdout
            .replace("0000000000000", "")
    );
    let csv = folder.run("m.qmod --sweep a=-8,0.25 -D n=1 --format csv").exits(0).stdout;
    assert!(
        csv.starts_with("a,kind,x_lo,x_hi,double_lo,double_hi,reason\n-8.0,unique,-8.0,-8.0,"),
        "{csv}"
    );
    let report = folder.json("m.qmod --sweep a=0.01..1:3:log");
    assert_eq!((&report["status"], &report["sweep"]), (&json!("complete"), &json!(["a"])));
    assert_eq!(report["runs"][1]["inputs"], json!({ "a": 0.1 }));
    assert!(holds(&boxes(&report["runs"][0], "unique")[1], &[0.1], 1e-16));
}

#[test]
fn swept_values_are_exact() {
    let folder = Folder::with_model(
        "Input: real a; Variable: x; Body: solve system all x = 1e20*(3*a - 1);",
    );
    assert_eq!(boxes(&folder.json("m.qmod --sweep a=0..1:4")["runs"][1], "unique"), [[[0.0, 0.0]]]);
}

#[test]
fn models_of_different_sizes_and_optima_share_a_table() {
    let folder = Folder::with_model(
        "Input: int n; Variable: x : array[1..n] in [1..2]; Body: maximize sum(x);",
    );
    let csv = folder.run("m.qmod --sweep n=1,2 --midpoints --gap 1e-12").exits(0).stdout;
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["n", "kind", "x[1]", "x[2]", "objective", "reason"]);
    assert_eq!(rows[1][3], "");
    assert!((rows[2][4].parse::<f64>().unwrap() - 4.0).abs() < 1e-9);
}

#[test]
fn a_sweep_that_falls_short_says_where() {
    let folder = Folder::with_model("Input: real a; Variable: x; Body: solve system all x = 1/a;");
    let run = folder
        .run("m.qmod --sweep a=0..1:3")
        .exits(1)
        .prints("a = 0: m.qmod:1:")
        .says("division by zero");
    assert_eq!(run.stdout.matches("unique").count(), 2);
    let stopped = folder.run("m.qmod --sweep a=1,2 --time-limit 0 --format json").exits(3).json();
    assert!(holds(&boxes(&stopped["runs"][1], "pending")[0], &[0.5], 0.0));
    for (flags, cause) in [
        ("--sweep a=0..1", "LO..HI:COUNT"),
        ("--sweep a=0..1:1", "from 2"),
        ("--sweep a=0..b:3", "`b` is not a number"),
        ("--sweep a=0..1:3:log", "not be zero"),
        ("--sweep a=1,2 --sweep b=1,2", "no input `b`"),
        ("--sweep a=1,2 -D a=1", "given again"),
        ("--sweep a=1,2 --checkpoint c", "cannot be used with"),
    ] {
        folder.run(&format!("m.qmod {flags}")).exits(2).says(cause);
    }
}

#[test]
fn a_logarithmic_plot_counts_what_it_cannot_show() {
    let folder = Folder::with_model(ROOTS);
    folder.run("m.qmod --sweep a=1e-6..1:7:log --plot p.svg --log xy").exits(0);
    let svg = folder.read("p.svg");
    for text in [">a<", ">x<", ">1e-6<", ">0.001<", ">unique (7)<", ">not positive (7)<"] {
        assert!(svg.contains(text), "no {text} in {svg}");
    }
}

#[test]
fn an_input_with_a_range_is_the_last_variable_and_all_follows_it() {
    let folder = Folder::with_model(
        "Input: real a; real b = 2*a; Constant: top = b/2; Variable: x in [0..top];
         Body: solve system all x^2 = a; Display: a + 1;",
    );
    let run = folder.run("m.qmod -D a=0.25..4 --precision 0.01 --format json").exits(0);
    assert_eq!((&run.json()["variables"], &*run.stderr), (&json!(["x", "a"]), ""));
    let found = boxes(&run.json(), "");
    for (x, is_solution) in [(0.6, false), (0.9, false), (1.0, true), (1.5, true), (2.0, true)] {
        assert_eq!(found.iter().any(|bounds| holds(bounds, &[x, x * x], 0.0)), is_solution, "{x}");
    }
    assert!(interval(&run.json()["boxes"][0]["display"][0])[0] > 1.9);
}

#[test]
fn a_table_is_read_exactly_and_travels_with_a_checkpoint() {
    let folder = Folder::new();
    folder.write(
        "fit/m.qmod",
        r#"Input: text file = "run.csv"; Constant: y = column(file, "y"); Variable: x;
           Body: solve system all x = 1e20*(y[1] + y[2] + y[3]) + size(y);"#,
    );
    folder.write("fit/run.csv", b"\xc4;Y\r\n1;0,1\r\n2;0,2\r\n3;-0,3\r\n");
    folder.write("other run.csv", "y\n1\n\n-1\n0\n0\n");
    let root = |arguments| boxes(&folder.json(arguments), "unique")[0][0];
    assert_eq!(root("fit/m.qmod"), [3.0; 2]);
    let given = folder.command("fit/m.qmod -D").arg("file=other run.csv").output().unwrap();
    assert!(String::from_utf8(given.stdout).unwrap().ends_with("unique  4\n"));
    folder.run("fit/m.qmod -o fit/run.csv").exits(2).says("will not overwrite");

    folder.run("fit/m.qmod --time-limit 0 --checkpoint saved").exits(3);
    folder.write("fit/run.csv", "x;y\n1;\n");
    assert_eq!(root("--resume saved"), [3.0; 2]);
    folder.run("fit/m.qmod").exits(1).says("`fit/run.csv`: in row 2, column `y` is empty");
}

#[test]
fn a_swept_text_stays_text_in_every_format() {
    let folder = Folder::with_model(
        "use \"day.qmod\"; Input: int n = 1; Variable: x; Body: solve system all x = n;",
    );
    folder.write("day.qmod", "Input: text day;");
    let sweep = "m.qmod --sweep day=2024-01-05,007,\"a,b\",=1<2,\x1b[2J] --sweep n=1,2";
    folder
        .run(&format!("{sweep} --plot p.svg --log x"))
        .exits(0)
        .prints("1   unique  2024-01-05  1  1\n")
        .prints("4   unique  007         2  2\n")
        .prints("unique  \\u{1b}[2J]  1");
    let svg = folder.read("p.svg");
    for text in [">2024-01-05<", ">007<", ">a,b<", ">=1&lt;2<"] {
        assert_eq!(svg.matches(text).count(), 1, "{text} in {svg}");
    }
    folder.run(&format!("{sweep} --midpoints")).exits(0).prints(
        "\n007,2.0,unique,2.0,\n\"a,b\",1.0,unique,1.0,\n\"a,b\",2.0,unique,2.0,\n'=1<2,1.0,",
    );
    let runs = &folder.json(sweep)["runs"];
    assert_eq!(runs[0]["inputs"], json!({ "day": "2024-01-05", "n": 1.0 }));
    assert_eq!([&runs[2]["inputs"]["day"], &runs[4]["inputs"]["day"]], ["007", "a,b"]);
    folder.run("m.qmod --sweep day=1..3:3").exits(2).says("`day` is text, so list its values");
}

#[test]
fn no_two_columns_have_one_name() {
    let folder = Folder::with_model(
        "Input: real x_lo = 1; real reason = 1;
         Variable: kind, kind_2, x in [1..2]; objective in [3..3];
         Body: minimize kind + kind_2 + x + objective;
         Display: x, reason;",
    );
    let sweep = "--sweep x_lo=1,2 --sweep reason=1";
    for (flags, line, headings) in [
        ("", 2, "# kind kind_3 kind_2 x objective x_2 reason"),
        ("--midpoints", 0, "kind kind_3 kind_2 x objective_2 x_2 reason_2 objective reason"),
        (sweep, 2, "# kind x_lo reason_2 kind_3 kind_2 x objective_2 reason objective"),
        (
            &format!("{sweep} --format csv"),
            0,
            "x_lo_2 reason_2 kind kind_lo kind_hi kind_2_lo kind_2_hi x_lo x_hi objective_lo_2 \
             objective_hi_2 reason_lo reason_hi objective_lo objective_hi reason",
        ),
    ] {
        let text = folder.run(&format!("m.qmod {flags}")).exits(0).stdout.replace(',', " ");
        let words = Vec::from_iter(text.lines().nth(line).unwrap().split_whitespace());
        assert_eq!(words.join(" "), headings);
    }
    let csv = folder.run(&format!("m.qmod {sweep} --midpoints")).exits(0).stdout;
    let row = Vec::from_iter(csv.lines().nth(1).unwrap().split(','));
    assert_eq!([6, 8].map(|column| row[column].parse::<f64>().unwrap().round()), [3.0, 6.0]);
}

#[test]
fn a_stopped_sweep_names_what_it_has_not_searched_in_one_line() {
    let folder = Folder::with_model(ROOTS);
    assert_eq!(
        folder.run("m.qmod --sweep a=1..2:100000 --time-limit 0").exits(3).stdout,
        "100,000 values of `a`: the answer for 100,000 of them is not complete; 100,000 were not \
         searched at all.\n\n\
         From a = 1 to a = 2: 100,000 values were not searched before the time limit.\n"
    );
    let stopped = "m.qmod --sweep a=1,2 --time-limit 0 --format";
    let run = &folder.run(&format!("{stopped} json")).exits(3).json()["runs"][1];
    assert_eq!((&run["searched"], &run["status"]), (&json!(false), &json!("time-limit")));
    folder.run(&format!("{stopped} csv")).exits(3).prints("\n2.0,pending,-inf,inf,-inf,inf,\n");
}

#[test]
fn check_shows_people_what_it_took_from_a_table() {
    let folder = Folder::with_model(
        r#"Variable: x; Body: solve system all x = Sum(i in 1..2) column("run.csv", "y")[i];"#,
    );
    folder.write("run.csv", "Run 7\nt;y\n1;0,5\n2;4\n");
    assert_eq!(
        folder.run("check m.qmod").stdout,
        "run.csv, column `y`\n  separator: `;`, position: 2, header: row 2, decimal mark: `,`\n  \
         rows taken: 2 (3 to 4)\n  rows skipped: 1 (title)\n"
    );
    for flags in ["--emit ir", "--message-format json", "--message-format short"] {
        let run = folder.run(&format!("check m.qmod {flags}"));
        assert!(run.code == 0 && !(run.stdout + &run.stderr).contains("run.csv"), "{flags}");
    }
}
