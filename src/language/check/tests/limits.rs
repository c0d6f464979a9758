//! Large models pass, larger ones are refused, and neither needs a large stack from the caller.

use super::*;

fn on_small_stack<T: Send>(run: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| thread.spawn_scoped(scope, run).unwrap().join().unwrap())
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}x{} = 1", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_and_long_expressions_pass() {
    for constraint in [
        nested("(", ")", 1000),
        nested("sin(1 + y*-", "^2)", 1000),
        nested("[", "][1]", 999),
        nested("(if y > 0 then 1 else Sum(i in 1..1) ", ")", 200),
        nested("-", "", 10_000),
        nested("", " + x*y", 100_000),
        format!("diff(x{}, x) = 1", " + sin(x*y)".repeat(100_000)),
        "power(1500) = 1".to_owned(),
    ] {
        let text =
            over_x_and_y("Function: power(n) = if n = 0 then y else x*power(n - 1);", &constraint);
        assert!(on_small_stack(|| print::model(&model(&text))).ends_with(" = 1;\n"));
    }
}

#[test]
fn each_limit_is_named() {
    let arrays = (0..20).map(|level| format!("a{} = [a{level}];", level + 1)).collect::<String>();
    for (declarations, constraint, limit) in [
        ("", nested("(", ")", 1001), "1,000 levels"),
        ("", nested("-", "", 100_000), "20,000 levels"),
        ("", nested("x^", "", 100_000), "20,000 levels"),
        ("", nested("", "[1]", 100_000), "20,000 levels"),
        ("", nested("not ", "", 100_000), "20,000 levels"),
        ("", nested("if y > 0 then 1 else ", "", 30_000), "20,000 levels"),
        ("Function: f(k) = f(k);", "x = f(0)".into(), "2,000 nested calls"),
        (
            "Function: f(k) = [[[[[[Sum(i in 1..1, j in 1..1, l in 1..1) abs(f(k))]]]]]];",
            "x = f(0)".into(),
            "20,000 levels",
        ),
        ("", nested("Sum(i in 1..1) ", "", 300), "250 parameters and indices"),
        ("Variable: m : array[1..2000, 1..2000];", String::new(), "1,000,000 variables"),
        ("", "x = Sum(i in 0..9223372036854775807) i".into(), "5,000,000 elements"),
        (
            "Function: twice(a, k) = if k = 0 then a else twice([a, a, a, a], k - 1);",
            "x = twice(1, 15)".into(),
            "5,000,000 elements",
        ),
        (&format!("Constant: a0 = 1; {arrays}"), String::new(), "16 dimensions"),
        ("", format!("x = 0.{}", "1".repeat(10_001)), "10,000 digits"),
        ("", "x = 1e99999999999".into(), "1,073,741,824"),
        ("", "x^(2^40) = 1".into(), "1,073,741,824"),
    ] {
        let errors = on_small_stack(|| errors(&over_x_and_y(declarations, &constraint)));
        assert!(
            errors.contains("E002") && errors.contains(&format!("limit of {limit}")),
            "{limit}: {errors}"
        );
    }
}

#[test]
fn errors_stop_at_a_screenful() {
    for faulty in ["x = ;", "z = 1;", "x = 1\n"] {
        assert_eq!(
            errors(&over_x_and_y("", &faulty.repeat(10_000))).lines().count(),
            crate::language::syntax::MAX_ERRORS
        );
    }
}
