//! Peers' files through the real program: what they solve to, directly and after `convert`.

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;

fn run(name: &str, text: &str, arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let mut qmod = Command::new(env!("CARGO_BIN_EXE_qmod"));
    qmod.current_dir(&folder).args(arguments).arg(name).output().unwrap()
}

fn printed(name: &str, text: &str, arguments: &[&str]) -> String {
    let output = run(name, text, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Solves the file, and checks that its conversion gives the very same boxes.
fn solved(name: &str, text: &str) -> Value {
    let solve = |name: &str, text: &str| -> Value {
        serde_json::from_str(&printed(name, text, &["solve", "--format=json", "--threads=1"]))
            .unwrap()
    };
    let direct = solve(name, text);
    let converted = solve("converted.qmod", &printed(name, text, &["convert"]));
    for field in ["variables", "boxes", "objective"] {
        assert_eq!(direct[field], converted[field]);
    }
    assert_eq!(direct["status"], "complete");
    direct
}

fn encloses(bounds: &Value, number: f64) -> bool {
    let [lower, upper] = [0, 1].map(|end| bounds[end].as_f64().unwrap());
    lower <= number && number <= upper && upper - lower < 1e-4
}

fn assert_solutions(name: &str, text: &str, solutions: &[&[f64]]) {
    let result = solved(name, text);
    let boxes = result["boxes"].as_array().unwrap();
    assert_eq!(boxes.len(), solutions.len(), "{result}");
    for (found, solution) in boxes.iter().zip(solutions) {
        let bounds = found["bounds"].as_array().unwrap();
        assert_eq!(bounds.len(), solution.len());
        assert!(bounds.iter().zip(*solution).all(|(side, &x)| encloses(side, x)), "{found}");
    }
}

#[test]
fn minibex_matrix_operators_have_their_values() {
    let constants =
        "constants A[2][3] = ((1, 2, 3); (4, 5, 6)); v[3] = (1; 0; -2); r[1][2] = (7, 9);";
    let cases: &[(&str, &str, &[f64])] = &[
        ("[2]", "A*v", &[-5.0, -8.0]),
        ("[1][3]", "r*A", &[43.0, 59.0, 75.0]),
        ("", "v'*v + r*r'", &[135.0]),
        ("[2][2]", "A*A'", &[14.0, 32.0, 32.0, 77.0]),
        ("[3][2]", "v*r", &[7.0, 9.0, 0.0, 0.0, -14.0, -18.0]),
        ("[2][2]", "A(:, 2:3)", &[2.0, 3.0, 5.0, 6.0]),
        ("[2][2]", "(A(:, 1), r')", &[1.0, 7.0, 4.0, 9.0]),
        ("[5]", "(8; v(2:3); r')", &[8.0, 0.0, -2.0, 7.0, 9.0]),
        ("[3]", "cross(v, A(2)')", &[10.0, -14.0, 5.0]),
        ("[2]", "sum(k=1:3, k*A(:, k))", &[14.0, 32.0]),
        ("", "2^3^2 + 8/-2*2 + 2^-1*2 + A[1][0] + chi(0, 100, 200)", &[166.25]),
    ];
    for (dimensions, expression, value) in cases {
        let text = format!(
            "{constants} variables x{dimensions} in [-999, 999]; constraints x = {expression}; end"
        );
        assert_solutions("model.bch", &text, &[value]);
    }
}

#[test]
fn minibex_loops_functions_and_domains_are_solved() {
    let text = "constants n = 3;
        variables x[n] in ([0, 9]; [-9, 0]; [0, oo]);
        function square(p) half = p/2; return 4*half^2; end
        constraints for i=1:n; target = (i + 1)^2; square(x(i)) = target; end end";
    assert_solutions("model.mbx", text, &[&[2.0, -3.0, 4.0]]);
}

#[test]
fn realpaver_choices_keep_exactly_their_solutions() {
    let cases: &[(&str, &[&[f64]])] = &[
        ("x in {1, 2.5, 4}; Constraints x >= 2", &[&[2.5], &[4.0]]),
        ("k integer in {1, [4, 5], 9}; Constraints k <= 8", &[&[1.0], &[4.0], &[5.0]]),
        (
            "b binary, x in [0, 9]; Constraints table({b, x}, {0, 1.5, 1, 7})",
            &[&[0.0, 1.5], &[1.0, 7.0]],
        ),
        ("x in [-9, 9]; Constraints x^3 == 4*x, x >= 1 -> x >= 3", &[&[-2.0], &[0.0]]),
    ];
    for (text, solutions) in cases {
        assert_solutions("model.rp", &format!("Variables {text};"), solutions);
    }
}

#[test]
fn piecewise_roots_are_proved_and_only_a_seam_may_stay_open() {
    let text = "Variables x in [-9, 9];
        Constraints piecewise(x, {[-3, 0]: x^2 == 4, [0, 5]: x^2 == 16});";
    let result = solved("model.rp", text);
    let (proved, open): (Vec<_>, Vec<_>) =
        result["boxes"].as_array().unwrap().iter().partition(|found| found["kind"] == "unique");
    let holds = |found: &Value, x| encloses(&found["bounds"][0], x);
    assert!(proved.len() == 2 && holds(proved[0], -2.0) && holds(proved[1], 4.0), "{result}");
    assert!(open.iter().all(|found| found["kind"] == "unknown" && holds(found, 0.0)), "{result}");
}

#[test]
fn objectives_are_optimised() {
    for (name, text, optimum) in [
        ("model.rp", "Variables x in [0, 9]; Constraints x^2 <= 4; Objectives MAX 3*x;", 6.0),
        (
            "model.bch",
            "variables k in [0, 9]; minimize (k - 2.25)^2; constraints integer(k); end",
            0.0625,
        ),
    ] {
        let result = solved(name, text);
        assert!(encloses(&result["objective"], optimum), "{result}");
    }
}

#[test]
fn a_phcpack_system_has_its_real_solutions() {
    let text = "2\n y**2 - 4;\n (x^2 + 1)*(x - y - 1/2);\n\nTITLE : two real roots of six";
    assert_solutions("system", text, &[&[-2.0, -1.5], &[2.0, 2.5]]);
}

#[test]
fn the_compilers_errors_are_located_in_the_original() {
    let text = "variables\n x[2];\n\n\n\nconstraints\n for i=1:2;\n    1 + x(i+1) = 0;\n end\nend";
    for command in ["check", "solve"] {
        let output = run("model.bch", text, &[command, "--message-format=short"]);
        let report = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(report.starts_with("model.bch:8:11: error[E304]"), "{report}");
    }
}
