//! Reports, beside those of the command line.

use qmod::{Report, Settings};

const WAVE: &str = "Variable: x in [1..200]; Body: solve system all sin(x) = 0; Display: x/pi;";

#[test]
fn only_the_displayed_text_is_cut_short() {
    let (model, settings) = (qmod::compile(WAVE).unwrap(), Settings::default());
    let outcome = qmod::solve(&model, &settings);
    let report = Report::new(&model, &settings, &outcome).unwrap();
    assert!(report.to_string().contains("13 more boxes not shown"));
    assert_eq!(report.text().matches("  unique  ").count(), 63);
}

#[test]
fn what_does_not_fit_the_model_is_refused() {
    let (model, settings) = (qmod::compile(WAVE).unwrap(), Settings::default());
    let outcome = qmod::solve(&model, &settings);
    let plot = Report::new(&model, &settings, &outcome).unwrap().svg(Some("x,z"));
    assert!(plot.unwrap_err().to_string().contains("cannot plot `z`"));
    for other in ["Variable: x; Body: minimize x;", "Variable: x, y; Body: minimize x; Display: x;"]
    {
        assert!(Report::new(&qmod::compile(other).unwrap(), &settings, &outcome).is_err());
    }
}

#[test]
#[cfg(feature = "cli")]
fn each_form_is_that_of_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.qmod"), format!("{WAVE} Pragma: threads = 1;")).unwrap();
    let run = |flags: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_qmod"));
        command.arg("m.qmod").args(flags.split(' ')).current_dir(&folder);
        String::from_utf8(command.env_remove("CLICOLOR_FORCE").output().unwrap().stdout).unwrap()
    };
    let compiled = qmod::Compiler::new().compile_file(folder.path().join("m.qmod")).unwrap();
    let outcome = qmod::solve(&compiled.model, &compiled.settings);
    let report = Report::new(&compiled.model, &compiled.settings, &outcome).unwrap();

    assert_eq!(report.to_string(), run("--plot m.svg"));
    let plot = std::fs::read_to_string(folder.path().join("m.svg")).unwrap();
    assert_eq!(report.svg(None).unwrap(), plot);
    assert_eq!(report.csv(), run("--format csv"));
    let untimed = |json: String| json.split_once("\"seconds\"").unwrap().0.to_owned();
    assert_eq!(untimed(report.json()), untimed(run("--format json")));
}
