//! The words of errors and warnings. `lang/errors.md` holds a drawn example of each code too.

use super::*;
use crate::language::source::Code;

/// Each follows a line that declares `x`, `speed` and the array `v`.
const SLIPS: &[&str] = &[
    "Variabels:\n y;",
    "Constraints:\n x = 1;",
    "Body\n solve system all x = 1;",
    "Constant\n k = 1;",
    "x = 1;",
    "solve system all x = 1;",
    "Body: x = 1;",
    "Body: solve all x = 1;",
    "Body: solve system all; minimize x;",
    "Body: solve system all x = 1; Body: solve system all",
    "Body: minimize v;",
    "Body: minimize x\n x >= 1;",
    "y in [0..1]\n z in [0..1];\n Body: solve system all y = z;",
    "y in [0..1]\n Body: solve system all y = x;",
    "y in [0...1];",
    "y in (0, 1);",
    "y in [0; 1];",
    "y[3] in [0..1];",
    "y : array[3];",
    "y : array[1..2.5];",
    "y in {1, 3};",
    "y in [inf..inf];",
    "y in [0..1/sin(pi)];",
    "int k in [0.2..0.8];",
    "y : array[1..2] start [1, 2, 3];",
    "sum, range in [0..1];",
    "var y in [0..1];",
    "Input: n = 3;",
    "Input: int n = 2.5;",
    "Input: int n : \"count = 3;",
    "Constant: k = x; m = k + 1;",
    "Constant: k = m; m = 1;",
    "Constant: k = k + 1;",
    "Constant: sum = 1;",
    "Constant: int k = 1/2;",
    "Range: r = 3;",
    "Set: s = {1.5};",
    "Function: f(a, a) = a;",
    "Function: unused(a) = b + c;",
    "Function: f(i) = v[i]; g(k) = Sum(j in 1..k) f(2*j); Body: solve system all [n in 1..2]: g(n) = 0;",
    "Pragma: gap(x) = 1;",
    "Pragma: precision(x + 1) = 1;",
    "Pragma: precision(x) = 0;",
    "use \"absent.qmod\"; Function: f = from_there(x);",
    "use arm;",
    "use linear, complex; Function: f = dot(v, v);",
];

/// Each is a constraint of a model of `x`, `speed` and the array `v`.
const FAULTY_CONSTRAINTS: &[&str] = &[
    "x = 1\n speed = 2\n v[1] = 3;",
    "x = 1\n (speed + 1)*2 = 3;",
    "x = 1\n [i in 1..3]: v[i] = 0;",
    "x = 1\n -speed = 2; v = 0;",
    "x + \n 2 speed = 1;",
    "x = ;",
    "x = 1 + * 2;",
    "x = (1 + 2));",
    "x = v[1);",
    "x = 1,000;",
    "x = 1.2.3;",
    "x = 1e;",
    "x = 2(1 + x);",
    "x = (1 + x)(2);",
    "x(1 + x) = 2;",
    "v(1) = 2;",
    "sin x = 1;",
    "sin = 1;",
    "Sin(x) + arccos(x) + e^x + Speed = 1;",
    "x > 0 && x < 1;",
    "x > 0 AND x < 1;",
    "x =< 1;",
    "x = 30°;",
    "x = \u{7}1;",
    "x = if x > 0 then 1;",
    "x = if x > 0 1 else 2;",
    "x = if x then 1 else 2;",
    "x = if x > 0 then v else 2;",
    "x = Sum(i = 1..3) v[i];",
    "x = Sum(i in 3) v[i];",
    "x = Sum(i in v) i;",
    "x = sum(x);",
    "x = Sum(i in 1..3) v[i] + i;",
    "[i in 1..3] v[i] = 0;",
    "[i, j in 1..3]: v[i] = j;",
    "for i in 1..3: v[i] = 0;",
    "[i in 1..3 | v[i] > 0]: v[i] = 1;",
    "first: x = 1;",
    "constraint c: x = 1; constraint c: speed = 1;",
    "x = v[0];",
    "x = v[1/2];",
    "x = v[1, 1];",
    "x = speed[1];",
    "x = v*v;",
    "x = [1, 2];",
    "[v, v] = [1, 2];",
    "x = v + 1;",
    "x = sin(v);",
    "x = min(x);",
    "x = dot(v, v);",
    "x = diff(x, 2*x);",
    "x = size(x);",
    "x = x mod 2;",
    "x < inf;",
    "x = log(0);",
    "x = (-8)^(1/3);",
    "[i in 1..3]: v[i]/(i - 2) = 1;",
    "[i in 1..3]: i < 3; x = x; v[1] = 0;",
];

fn report(text: &str, options: Options, format: MessageFormat) -> String {
    let mut sources = Sources::default();
    let file = sources.add("m", None, text);
    let diagnostics = compile(&mut sources, file, options)
        .map_or_else(|errors| errors, |compiled| compiled.warnings);
    assert!(!diagnostics.is_empty(), "{text}");
    render(&sources, &diagnostics, format, false)
}

fn reports(preamble: &str, cases: &[&str]) -> String {
    let one = |case: &&str| {
        let messages =
            report(&format!("{preamble}\n{case}"), Options::default(), MessageFormat::Short);
        format!("> {}\n{messages}\n", case.replace('\n', "\n> ").replace('\u{7}', "␇"))
    };
    cases.iter().map(one).collect()
}

const VARIABLES: &str = "Variable: x, speed; v : array[1..3];";

#[test]
fn slips_in_declarations() {
    insta::assert_snapshot!(
        reports(VARIABLES, SLIPS) + &reports("", &["", "x in [0..1];", "Body: solve system all"])
    );
}

#[test]
fn slips_in_constraints() {
    insta::assert_snapshot!(reports(
        &format!("{VARIABLES} Body: solve system all"),
        FAULTY_CONSTRAINTS
    ));
}

#[test]
fn slips_on_the_command_line() {
    let text = "Input: int size = 1; Constant: k = 1; Variable: x; Body: solve system all x = size";
    let inputs =
        [("size", "1.5"), ("size", ""), ("size", "x"), ("sise", "1"), ("k", "1"), ("q", "1")].map(
            |(name, value)| Options {
                inputs: vec![(name.into(), value.into())],
                ..Options::default()
            },
        );
    let domains = ["3..1", "5", "a..b"]
        .map(|domain| Options { domain: Some(domain.into()), ..Options::default() });
    let all = inputs
        .into_iter()
        .chain(domains)
        .map(|options| report(text, options, MessageFormat::Short));
    insta::assert_snapshot!(all.collect::<String>());
}

#[test]
fn the_chain_of_calls_is_drawn_and_listed() {
    let text = "use linear;\nVariable:\n  θ : array[1..3];\nFunction:\n  at(i) = θ[i];\n  \
                total(k) = Sum(j in 1..k) at(2*j);\nBody: solve system all\n  [n in 1..2]: total(n) = 0;\n  \
                dot(θ, [1, 2]) = 0;";
    let [human, json] = [MessageFormat::Human, MessageFormat::Json]
        .map(|format| report(text, Options::default(), format));
    insta::assert_snapshot!(human + &json);
}

#[test]
fn the_index_explains_every_code() {
    let index = include_str!("../../../../lang/errors.md");
    let headings = index.lines().filter_map(|line| line.strip_prefix("## ")?.split(':').next());
    assert!(headings.eq(Code::ALL.iter().map(|code| code.as_str())));
}

#[test]
fn a_habit_from_elsewhere_gets_one_error_with_the_right_spelling() {
    let after_variables = |rest| format!("Variable: x, n in [0..1];\n{rest}");
    for (rest, advice) in [
        ("Equations:\n x = n;", "under `Body: solve system all`"),
        ("Parameters:\n a = 1;", "write `Constant:`"),
        ("Body: minimise x^2;", "write `minimize`"),
        ("Body: Maximize x;", "write `maximize`"),
        ("Body: max x;", "write `maximize`"),
        ("Body: minimise (x - 1)^2;", "did you mean `minimize`?"),
        ("Body: minimize x s.t. x >= n;", "write `subject to`"),
        ("Body: minimize x\n s.t.\n x >= n;", "write `subject to`"),
        ("Body: minimize x;\n s.t. x >= n;", "write `subject to`"),
        ("Body: minimize x such that x >= n;", "write `subject to`"),
        ("Constant: m = [1 2; 3 -4];", "write `[[1, 2], [3, -4]]`"),
        ("Constant: m = [1, 2;\n 3, 4];", "write `[[1, 2], [3, 4]]`"),
        ("Constant: m = [1.5 2 pi];", "write `[1.5, 2, pi]`"),
        ("Constant: r = 4.7k;", "write `4.7e3`"),
        ("Constant: c = 10 uF;", "write `10e-6`"),
        ("Constant: u = 5V;", "write `5`"),
        ("Function: f = 2n;", "`2*n`"),
        ("Constant: a = 1_000;", "write `1000`"),
        ("Constant: a = 1_000_000.5;", "write `1000000.5`"),
        ("Function: f = np.sin(x);", "write `sin`"),
        ("Function: f = numpy.arctan2(x, math);", "write `atan2`"),
        ("Function: f = 2*math.pi;", "write `pi`"),
        ("Function: f = x.^2;", "write `^`"),
        ("Function: f = x.*n;", "write `*`"),
        ("Function: f = sum(x^i for i in 1..2);", "`Sum(i in 1..n) x[i]`"),
    ] {
        let found = errors(&after_variables(rest));
        assert!(found.contains(advice) && found.lines().count() == 1, "{rest}: {found}");
    }
}

#[test]
fn equations_alone_get_a_model_that_compiles() {
    let error =
        crate::compile("x^2 + y^2 = 4 // a circle\n-y =\n sin(pi*x)\n + 1;  x > 0").unwrap_err();
    let (_, skeleton) = error.diagnostics()[0].rendered.split_once("╯\n\n").unwrap();
    assert_eq!(
        skeleton,
        "Variable:\n  x, y in [-10..10];\nBody: solve system all\n  x^2 + y^2 = 4;\n  -y = sin(pi*x) + 1;\n  x > 0;\n"
    );
    assert_eq!(model(skeleton).constraints.len(), 3);
}
