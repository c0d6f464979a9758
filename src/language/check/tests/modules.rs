//! `use` of the user's own files.

use super::*;

fn compile_files(files: &[(&str, &str)]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut sources = Sources::default();
    let file = sources.add(files[0].0, Some(folder.path().join(files[0].0)), files[0].1);
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    compile(&mut sources, file, Options::default())
        .map(|compiled| constraints_of(&compiled.model))
        .map_err(|errors| {
            render(&sources, &errors, MessageFormat::Short, false).replace(&prefix, "")
        })
}

#[test]
fn a_module_is_found_beside_its_user_and_read_once() {
    let files = [
        (
            "m.qmod",
            "use \"parts/arm.qmod\"; use \"base.qmod\"; Body: solve system all reach = length",
        ),
        ("parts/arm.qmod", "use \"../base.qmod\"; Function: reach = length*x;"),
        ("base.qmod", "Input: real length = 2; Variable: x;"),
    ];
    assert_eq!(compile_files(&files).unwrap(), "2*x = 2");
}

#[test]
fn a_module_has_a_scope_of_its_own() {
    let main = (
        "m.qmod",
        "Variable: x; Constant: _k = 5; use \"a.qmod\"; Body: solve system all f(x) = _k",
    );
    assert_eq!(
        compile_files(&[main, ("a.qmod", "Function: _k = 3; f(t) = _k*t")]).unwrap(),
        "3*x = 5"
    );
    let errors = compile_files(&[main, ("a.qmod", "Function: f(t) = x")]).unwrap_err();
    assert_eq!(errors, "a.qmod:1:18: error[E201]: unknown name `x`\n");
}

#[test]
fn only_standard_names_may_be_reused() {
    assert_eq!(
        lowered("use linear; Function: dot = 3;", "norm(matvec([[x]], [y])) = dot"),
        "sqrt((x*y)^2) = 3"
    );
    assert_eq!(lowered("Function: dot = 3; use linear;", "x = dot"), "x = 3");
    let files = [("m.qmod", "Variable: x; use \"a.qmod\";"), ("a.qmod", "Constant: x = 1;")];
    assert!(compile_files(&files).unwrap_err().contains("`x` is already declared"));
}

#[test]
fn a_cycle_is_named() {
    let files = [
        ("m.qmod", "use \"a.qmod\";"),
        ("a.qmod", "use \"b.qmod\";"),
        ("b.qmod", "use \"./m.qmod\";"),
    ];
    let cycle = "b.qmod:1:5: error[E204]: modules use each other in a cycle: m.qmod -> a.qmod -> b.qmod -> m.qmod\n";
    assert_eq!(compile_files(&files).unwrap_err(), cycle);
}

#[test]
fn a_module_has_no_body() {
    let files =
        [("m.qmod", "use \"a.qmod\";"), ("a.qmod", "Variable: x; Body: solve system x = 1")];
    assert_eq!(
        compile_files(&files).unwrap_err(),
        "a.qmod:1:14: error[E205]: a module cannot have a `Body`\n"
    );
}

#[test]
fn given_texts_stand_in_for_the_disk() {
    let files = vec![("nowhere/a.qmod".into(), "Constant: k = 4;".to_owned())];
    let text = over_x_and_y("use \"./nowhere/a.qmod\";", "x = k");
    let compiled = compile_with(&text, Options { files, ..Options::default() }).unwrap();
    assert_eq!(constraints_of(&compiled.model), "x = 4");
}
