//! A compile that is interrupted ends soon, with the variables if it can.

use qmod_model::Goal;
use qmod_model::limits::{Interrupt, Limits, Stop};

use super::*;

/// Within every limit of size, and minutes of work.
const SLOW: &str = "(Sum(i in 1..4000000) sign(3^5000/7^2800 - (5^3400 + i)/11^2300))";

fn interrupted() -> Options {
    let interrupt = Interrupt::new();
    interrupt.raise();
    Options {
        limits: Limits::new(std::time::Instant::now(), None, interrupt),
        ..Options::default()
    }
}

#[test]
fn a_small_model_compiles_whole_and_shows_its_errors() {
    let compiled = compile_with(&over_x_and_y("", "x = 1; y = 2"), interrupted()).unwrap();
    assert_eq!((compiled.stop, compiled.model.constraints.len()), (None, 2));
    assert!(compile_with(&over_x_and_y("", "z = 1"), interrupted()).err().unwrap().contains("`z`"));
}

#[test]
fn slow_work_is_skipped_and_all_the_variables_are_kept() {
    for (slow_part, keeps_objective) in [
        (format!("Body: solve system x = 0; x = {SLOW}; x = 1;"), false),
        (format!("Body: minimize x subject to x >= 0; x = {SLOW};"), true),
        (format!("Body: minimize x*{SLOW} subject to x >= 0;"), false),
        (format!("Function: f = x*{SLOW}; Body: solve system all f = 1; Display: f;"), false),
    ] {
        let text = format!(
            "Variable: x in [0..1]; {slow_part} Constant: n = 2; Variable: z : array[1..n] in [n..3];"
        );
        let Compiled { model, stop, .. } = compile_with(&text, interrupted()).unwrap();
        assert_eq!(stop, Some(Stop::Interrupted));
        let domains: Vec<_> =
            model.variables.iter().map(|one| print::domain(&model, one)).collect();
        assert_eq!(domains, ["[0..1]", "[2..3]", "[2..3]"]);
        assert!(model.constraints.is_empty());
        assert_eq!(model.goal != Goal::AllSolutions, keeps_objective, "{slow_part}");
    }
}

#[test]
fn a_long_body_is_left_unread() {
    let constraints = format!("x = {SLOW}; {}", "x = y;".repeat(6_000_000));
    let compiled = compile_with(&over_x_and_y("", &constraints), interrupted());
    // Reading it would go past the limit on tokens.
    assert_eq!(compiled.unwrap().model.variables.len(), 2);
}

#[test]
#[cfg(feature = "cli")]
fn without_all_its_variables_there_is_no_problem() {
    use crate::language::load::Problem;
    use crate::run::{Failure, ModelOptions};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("slow.qmod");
    for declarations in [
        format!("Variable: z in [0..{SLOW}];"),
        format!("Constant: k = {SLOW}; Variable: z in [0..k];"),
    ] {
        std::fs::write(&path, over_x_and_y(&declarations, "x = z")).unwrap();
        let failure = Problem::load(&path, interrupted(), &ModelOptions::default()).err();
        assert!(
            matches!(failure, Some(Failure::Stopped(message)) if message.contains("interrupted"))
        );
    }
}

#[test]
fn a_long_derivative_can_be_stopped() {
    let mut model = model(&over_x_and_y("", "Sum(i in 1..500) sin(i*x) = 0"));
    let sum = model.constraints[0].condition.value;
    assert!(qmod_model::differentiate(&mut model.graph, sum, 0, || true).is_none());
    assert!(qmod_model::differentiate(&mut model.graph, sum, 0, || false).is_some());
}

#[test]
fn reading_and_translating_end_when_patience_has() {
    let patience = crate::language::source::Patience::new(interrupted().limits);
    while !patience.is_spent(crate::language::source::Need::Essential) {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    let mut sources = Sources::default();
    let file = sources.add("m.qmod", None, &over_x_and_y("", "x = y"));
    let compiled =
        crate::language::check::compile_within(&mut sources, file, Options::default(), &patience);
    let (format, labels) = (crate::language::import::Format::Phcpack, Default::default());
    let translated = crate::language::import::translate(format, "1\nx;", file, &labels, &patience);
    for error in [&compiled.err().unwrap()[0], &*translated.unwrap_err()] {
        assert_eq!(Some(error.message.as_str()), patience.farewell());
    }
}
