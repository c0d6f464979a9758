//! What each construct lowers to.

use qmod_model::{Goal, Sense};

use super::*;

#[test]
fn inputs_may_be_arrays() {
    let text = "Input: int n = 2; real m = [[1, 2], [3]]; int k : array[0..n - 1] : \"counts\";
        Variable: x; Body: solve system all x = m[2, 1]*k[0] + k[1];";
    let compile = |counts: &str| crate::Compiler::new().input("k", counts).compile(text);
    assert!(qmod_model::print::model(&compile("[5, 7]").unwrap().model.into()).contains("x = 22;"));
    for (counts, cause) in [
        ("[5]", "expected an array of 2, found an array of 1"),
        ("5", "expected an array of 2, found a number"),
        ("[5, 0.5]", "must be a whole number"),
        ("[5, [7]]", "must be a whole number"),
    ] {
        assert!(compile(counts).unwrap_err().to_string().contains(cause), "{counts}");
    }
}

#[test]
fn operators_group_as_in_mathematics() {
    for (written, meant) in [
        ("-x^2", "-(x^2)"),
        ("2^3^2*x", "512*x"),
        ("x^-2*y", "(x^(-2))*y"),
        ("x*-y + 1", "(x*(-y)) + 1"),
        ("x - y - 1", "(x - y) - 1"),
        ("x/y/3", "(x/y)/3"),
        ("x**2 × y − π·x² ÷ y⁻¹", "x^2*y - pi*x^2/y^-1"),
        ("Sum(i in 1..2) x*i + y", "(x + x*2) + y"),
        ("y*Sum(i in 1..2) x/i - 1", "y*(x + x/2) - 1"),
        ("-sum(i in [1..2]) prod(j in 1..i) x", "-(x + x*x)"),
        ("Sum(i in 1..3, j in 1..3 | i < j) 10^i*j + x", "350 + x"),
        ("Sum(i in 1..0) x + Prod(i in {}) x + y", "1 + y"),
        ("y + if 1 < 2 then x else x + 1", "y + x"),
        ("2*if 1 > 2 then x else x + 1", "2*(x + 1)"),
        ("x + (-7 mod 3) + 10*(-7 div 3) + 100*(7 mod -3)", "x + 2 + -30 + -200"),
        (
            "min(x, y, 1) + max([x, y]) + sqr(y) + ln(x)",
            "min(min(x, y), 1) + max(x, y) + y^2 + log(x)",
        ),
    ] {
        assert_eq!(
            lowered("", &format!("{written} = 7")),
            lowered("", &format!("{meant} = 7")),
            "{written}"
        );
    }
}

#[test]
fn numbers_are_exact() {
    for (written, printed) in [
        ("1e20*(0.1 + 0.2 - 0.3) + 1", "1"),
        ("18014398509481985 - 18014398509481984", "1"),
        (".5 + 5. + 1E-3 + 2.e+1 + 1e−1", "25.601"),
        ("1/3", "1/3"),
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("-(-9223372036854775807 - 1)", "9223372036854775808"),
        ("(10^30 + 1) mod 7", "2"),
        ("3e400/1e399", "30"),
        ("2^-2 + 0^0", "1.25"),
        ("1.5e-20", "15e-21"),
    ] {
        assert_eq!(lowered("", &format!("x = {written}")), format!("x = {printed}"));
    }
}

#[test]
fn arrays_work_element_by_element() {
    let declarations = "Constant: m = [[1, 2], [3, 4],]; w[i in 0..1] = 10*i + 5;";
    assert_eq!(lowered(declarations, "[x, y] = 2*m[2] - w/5"), "x = 5; y = 5");
    assert_eq!(lowered(declarations, "1 <= [x, y]"), "1 <= x; 1 <= y");
    assert_eq!(lowered(declarations, "x = m[1][2] + m[2, 1]*size(w)"), "x = 8");
    assert_eq!(lowered(declarations, "[x, y] = Sum(i in indices(w)) [i, w[i]]"), "x = 1; y = 20");
    assert_eq!(lowered("Set: s = {i*i for i in -2..2};", "x = Sum(i in s) i"), "x = 5");
}

#[test]
fn variables_are_listed_in_order_row_by_row() {
    let model = model(
        "Variable: m : array[1..2, 0..1] in [0, 1] start [[1, 2], [3, 4]];
           t[i in 1..2, j in 1..2 | i <= j] in [-inf..i/j]; int k in 0..9 start 2;
         Body: maximize k subject to constraint leg[i in 1..2]: t[i, 2] = m[i, 0];
         Pragma: precision(t[1]) = 1e-3",
    );
    let names: Vec<_> = model.variable_names().collect();
    assert_eq!(names, ["m[1,0]", "m[1,1]", "m[2,0]", "m[2,1]", "t[1,1]", "t[1,2]", "t[2,2]", "k"]);
    assert_eq!(print::domain(&model, &model.variables[5]), "[-inf..0.5]");
    assert_eq!(model.variables[2].start, Some(3.0));
    assert_eq!([5, 6].map(|index| model.variables[index].precision), [Some(1e-3), None]);
    assert!(model.variables[7].is_integer);
    assert!(matches!(model.goal, Goal::Optimize(Sense::Maximize, _)));
    assert_eq!(model.constraints[1].name.as_deref(), Some("leg[2]"));
}

#[test]
fn words_are_special_only_in_their_place() {
    let model = model(
        "CONSTANTS : body = 2; sin = 3; start = 4; Variables: all, system, to, let; var in [0..1]; input : array[1..1];
         body: solve system
           all = body + sin;
           constraint display: system*to = var + let*start + input[1];",
    );
    assert_eq!(model.goal, Goal::FirstSolution);
    assert_eq!(constraints_of(&model), "all = 5; system*to = var + let*4 + input[1]");
}

#[test]
fn a_function_keeps_the_names_it_was_defined_with() {
    let declarations = "Function: f(t) = sin(t) + x; sin(t) = 2*t; g(x) = f(x) + sin(x);";
    assert_eq!(lowered(declarations, "g(y) = 1"), "sin(y) + x + 2*y = 1");
    let factorial = "Function: f(n) = if n = 0 then 1 else n*f(n - 1);";
    assert_eq!(lowered(factorial, "x = f(25)"), "x = 15511210043330985984000000");
}

#[test]
fn a_recurrence_expands_each_call_once() {
    let declarations =
        "use polynomial; Function: t(n) = if n < 2 then x^n else 2*x*t(n - 1) - t(n - 2);";
    assert_eq!(lowered(declarations, "t(300) - chebyshev(300, x) = y"), "y = 0");
}

#[test]
fn a_remembered_call_keeps_its_conditions_and_errors() {
    let declarations = "Function: first(a, b) = a; costly(a) = Sum(i in 1..500) first(0, log(a));";
    let guarded =
        model(&over_x_and_y(declarations, "(if y > 0 then costly(x) else 0) = costly(x)"));
    assert!(is_solution(&guarded, &["1", "0"]) && !is_solution(&guarded, &["-1", "0"]));
    let undefined = over_x_and_y(declarations, "(if y > 0 then costly(0) else 0) = costly(0)");
    assert!(errors(&undefined).contains("E307"));
}

#[test]
fn dropping_a_value_keeps_its_conditions() {
    let declarations =
        "Function: first(a, b) = a; holds(c) = 1 = 1; when(c, a) = if c then a else 0;";
    for constraint in [
        "0*sqrt(x) = 0",
        "log(x) - log(x) = 0",
        "log(x)^0 = 1",
        "first(y, log(x)) = 0",
        "first(0, [log(x)]) = 0",
        "[y, log(x)][1] = 0",
        "size([log(x)]) = 1",
        "holds(log(x) > 5)",
        "when(x > 0, log(x)) = 0",
        "log(x) > 5 or 1 < 2",
        "not (log(x) > 5 and 1 > 2)",
        "log(x) in [-inf..inf]",
        "(if log(x) < 5 then y else y) = 0",
        "x^(y - y + 2) = 1",
    ] {
        let model = model(&over_x_and_y(declarations, constraint));
        assert!(is_solution(&model, &["1", "0"]), "{constraint}");
        assert!(!is_solution(&model, &["-1", "0"]), "{constraint}");
    }
}

#[test]
fn what_is_not_evaluated_need_not_be_defined() {
    let declarations = "Function: first(a, b) = a; logs = [y, log(x)]; at(a, i) = a[i];";
    for constraint in [
        "(if x > 0 then log(x) else y) = 0",
        "(if x > 0 then first(1, log(x)) else y) = 0",
        "(if x > 0 then 1/0 else y) = 0",
        "logs[1] = 0",
        "at(logs, 1) = 0",
        "1 < 2 or log(x) > 0",
    ] {
        assert!(
            is_solution(&model(&over_x_and_y(declarations, constraint)), &["-1", "0"]),
            "{constraint}"
        );
    }
}

#[test]
fn an_operand_that_is_used_adds_no_guard() {
    assert_eq!(lowered("use linear;", "dot([log(x), 1/y], [y, x]) = 1"), "log(x)*y + 1/y*x = 1");
}

#[test]
fn logic_on_variables_has_its_truth_table() {
    type Truth = fn(i32, i32) -> bool;
    let cases: [(&str, Truth); 12] = [
        ("x = 0 or y = 1", |x, y| x == 0 || y == 1),
        ("x < 0 or y < 0", |x, y| x < 0 || y < 0),
        ("x <= 0 or y > 0", |x, y| x <= 0 || y > 0),
        ("x <> y", |x, y| x != y),
        ("not (x = 0 and y = 0)", |x, y| !(x == 0 && y == 0)),
        ("not -1 < x < y", |x, y| !(-1 < x && x < y)),
        ("not [x, y] >= 0", |x, y| !(x >= 0 && y >= 0)),
        ("x in [0..1] and not y ≠ 1 or x = y", |x, y| (0..=1).contains(&x) && y == 1 || x == y),
        ("if x > 0 then y = 1 else y = 0", |x, y| y == i32::from(x > 0)),
        ("if x > 0 then y = 1 else y < 0", |x, y| if x > 0 { y == 1 } else { y < 0 }),
        ("if x > 0 then 1 = 1 else y < 0", |x, y| x > 0 || y < 0),
        ("0 <= if x > 0 then y else -y <= 0", |_, y| y == 0),
    ];
    for (constraint, truth) in cases {
        let model = model(&over_x_and_y("", constraint));
        for (x, y) in (-1..=1).flat_map(|x| (-1..=1).map(move |y| (x, y))) {
            assert_eq!(
                is_solution(&model, &[&x.to_string(), &y.to_string()]),
                truth(x, y),
                "{constraint} at {x}, {y}"
            );
        }
    }
}

#[test]
fn constants_that_are_too_close_are_never_guessed_apart() {
    assert_eq!(lowered("", "x = if pi > 3 then 1 else 2"), "x = 1");
    assert_eq!(
        lowered("", "x = if sin(pi) > 0 then 1 else 2"),
        "x = (if sin(pi) > 0 then 1 else 2)"
    );
    for constraint in
        ["[i in 1..2 | sin(pi) = 0]: x = i", "x^(sqrt(2)^2) = 4", "[x, y][floor(sqrt(2)^2)] = 1"]
    {
        assert!(errors(&over_x_and_y("", constraint)).contains("E308"), "{constraint}");
    }
}

#[test]
fn a_false_constraint_leaves_no_solution() {
    assert!(!is_solution(&model(&over_x_and_y("", "x = y; 1 = 2")), &["0", "0"]));
}

#[test]
fn inputs_come_from_flags_defaults_and_answers() {
    let text = "Input: int n = 2; real k = 1/n; real m : \"mass\"; Variable: x, y in [0..1]; z;
                Body: solve system all [x, y, z] = [n, k, m]";
    let questions = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let asked = questions.clone();
    let options = Options {
        inputs: [("n", "3"), ("n", "2^2")].map(|(name, value)| (name.into(), value.into())).into(),
        domain: Some("-1e3..pi".into()),
        prompt: Some(std::sync::Arc::new(move |question| {
            let mut asked = asked.lock().unwrap();
            asked.push(question.to_owned());
            Some(if asked.len() == 1 { "0,1" } else { "0.1\n" }.to_owned())
        })),
        ..Options::default()
    };
    let compiled = compile_with(text, options).unwrap();
    assert_eq!(constraints_of(&compiled.model), "x = 4; y = 0.25; z = 0.1");
    assert_eq!(compiled.inputs.last().unwrap(), &("m".to_owned(), "0.1".to_owned()));
    let domains = compiled.model.variables.iter().map(|one| print::domain(&compiled.model, one));
    assert_eq!(domains.collect::<Vec<_>>(), ["[0..1]", "[0..1]", "[-1000..pi]"]);
    let questions = questions.lock().unwrap();
    assert_eq!(*questions, ["mass (m)", "a number cannot hold a comma (write `0.1`)\nmass (m)"]);
}

#[test]
fn pragmas_reach_the_caller_as_text() {
    let pragmas = "Constant: n = 3; Pragma: precision = 1e-12; gap = 10^-n; filter = box + quad; lp = \"minilp\"; threads = n - 1;";
    let compiled = compile_with(&over_x_and_y(pragmas, "x = y"), Options::default()).unwrap();
    let values: Vec<_> = compiled.pragmas.iter().map(|pragma| pragma.value.as_str()).collect();
    assert_eq!(values, ["1e-12", "0.001", "box+quad", "minilp", "2"]);
}

#[test]
fn the_printed_model_reads_back_as_itself() {
    let printed = print::model(&model(
        "Variable: x in [-1/3..2*pi] start 1; int y; Function: shared = sin(x + y)/(1 - x);
         Body: minimize shared^2 - (x - y) subject to
           (-x)^3 - -2^x*(1/3)^y <= shared; atan2(x, -y)/(2/3) > (if x = y then 1e-9 else 1e30*x);
         Display: x^0.5",
    ));
    insta::assert_snapshot!(printed);
    let without_comments = |text: &str| crate::language::syntax::one_line(text);
    assert_eq!(without_comments(&print::model(&model(&printed))), without_comments(&printed));
}
