//! Diagnostics, modules and settings.

use qmod::{Compiler, Settings, Severity};

const MODEL: &str = "Variable: x in [0..2]; Body: solve system all x^2 = 2;";

#[test]
fn an_interrupt_ends_a_long_compilation() {
    let interrupt = qmod::Interrupt::new();
    interrupt.raise();
    let text = "Variable: x; Body: minimize x + Sum(i in 1..10^5, j in 1..10^5) i mod j;";
    let error = qmod::Compiler::new().interrupt(&interrupt).compile(text).unwrap_err();
    assert!(error.to_string().contains("interrupted"), "{error}");
}

#[test]
fn an_error_has_its_related_places_in_characters() {
    let error = qmod::compile("Variable: θ, y;\n  φ, y;\nBody: minimize y;").unwrap_err();
    assert_eq!(error.to_string(), "<model>:2:6: error[E202]: `y` is already declared");
    let [diagnostic] = error.diagnostics() else { panic!("{error}") };
    let (place, first) = (&diagnostic.place, &diagnostic.related[0]);
    assert_eq!((place.line, place.column, place.end_line, place.end_column), (2, 6, 2, 7));
    assert_eq!((first.line, first.column), (1, 14));
    assert_eq!(first.label.as_deref(), Some("first declared here"));
    assert!(diagnostic.rendered.starts_with("error[E202]: `y` is already declared\n"));
}

#[test]
fn warnings_come_as_lines_and_as_data() {
    let compiled = Compiler::new().compile(&format!("{MODEL} x = x;")).unwrap();
    let [warning] = &compiled.diagnostics[..] else { panic!("{:?}", compiled.warnings) };
    assert_eq!((warning.severity, warning.code), (Severity::Warning, "W002"));
    assert_eq!(compiled.warnings, ["<model>:1:56: warning[W002]: this constraint is always true"]);
}

#[test]
fn a_fault_in_a_given_module_is_placed_in_it() {
    let compile = |module| {
        let compiler = Compiler::new().module("m.qmod", "replaced").module("m.qmod", module);
        compiler.compile(&format!("use \"m.qmod\"; {MODEL}")).unwrap_err().diagnostics()[0].clone()
    };
    let fault = compile("Constant:\r\n k = 1/0;");
    assert_eq!((fault.code, fault.place.file.as_str(), fault.place.line), ("E307", "m.qmod", 2));
    assert_eq!(
        compile("\0").rendered,
        "error[E001]: cannot read `m.qmod`: it is not text: it holds a NUL byte\n"
    );
}

#[test]
fn a_faulty_domain_is_an_error() {
    let compiled = Compiler::new().domain(0, "wide").compile("Variable: x; Body: minimize x;");
    assert_eq!(compiled.unwrap_err().diagnostics()[0].code, "E207");
}

#[test]
fn a_setting_means_what_its_pragma_does() {
    let with_pragma =
        |name, value| Compiler::new().compile(&format!("{MODEL} Pragma: {name} = \"{value}\";"));
    for (name, value) in [
        ("precision", "1e-3"),
        ("gap", "0.5"),
        ("all_optima", "True"),
        ("first", "on"),
        ("time_limit", "inf"),
        ("max_boxes", "1e3"),
        ("threads", "3"),
        ("filter", "hull"),
        ("quadrify", "rai"),
        ("lp", "minilp"),
    ] {
        let mut settings = Settings::default();
        settings.set(name, value).unwrap();
        assert_ne!(settings, Settings::default(), "{name}");
        assert_eq!(settings, with_pragma(name, value).unwrap().settings);

        let before = settings.clone();
        let refusal = settings.set(name, "NaN").unwrap_err().to_string();
        assert!(refusal.starts_with(&format!("`{name}` cannot be `NaN`: expected")), "{refusal}");
        assert_eq!(refusal, with_pragma(name, "NaN").unwrap_err().diagnostics()[0].message);
        assert_eq!(settings, before);
    }
}
