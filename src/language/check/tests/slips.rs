//! Models that mean something else than their writer did get a warning, and right ones none.

use super::*;
use crate::language::source::Code;

/// The help of each warning with this code.
fn advice(code: Code, text: &str) -> Vec<String> {
    let compiled =
        compile_with(text, Options::default()).unwrap_or_else(|errors| panic!("{errors}"));
    let warnings = compiled.warnings.into_iter().filter(|warning| warning.code == code);
    warnings.map(|warning| warning.help.unwrap()).collect()
}

fn on_pairs(modules: &str, constraints: &str) -> Vec<String> {
    let text = format!(
        "{modules} use geometry; use polynomial; Variable: a, b, c, d; many : array[1..3, 1..2];
         Function: z = [a, b]; w = [c, d]; twice(u) = u*u; Body: solve system all {constraints}"
    );
    advice(Code::ElementwisePair, &text)
}

#[test]
fn an_operation_that_differs_from_the_complex_one_is_shown_its_form() {
    for (constraints, form) in [
        ("z^3 = w", "`power(z, 3)`"),
        ("z^0.5 = w", "`exponential((0.5)*logarithm(z))`"),
        ("2^z = w", "`exponential(product(z, logarithm([2, 0])))`"),
        ("z + 2 = w", "`[2, 0]`"),
        ("modulus(c - z) = 1", "`[c, 0]`"),
        ("1 = z", "`[1, 0]`"),
        ("z*w = 0", "`product(z, w)`"),
        ("1/z = w", "`quotient([1, 0], z)`"),
        ("exp(2*z) = w", "`exponential(2*z)`"),
        ("abs(z) <= 1", "`modulus(z)`"),
        ("erf(z) = w", "no complex form"),
        ("horner([1, 0, 1], z) = 0", "no complex form"),
        ("twice(z) = twice(w)", "`product(u, u)`"),
        ("Prod(k in 1..3) (z - k*w) = 0", "`product("),
        ("[i in 1..3]: many[i]^2 = w", "`power(many[i], 2)`"),
        ("sum(many) = re(many[1])", "`Sum("),
        ("distance(z^2, w) = re(z)", "`power(z, 2)`"),
    ] {
        let advice = on_pairs("use complex;", constraints);
        assert!(advice.len() == 1 && advice[0].contains(form), "{constraints}: {advice:?}");
    }
}

#[test]
fn right_uses_of_pairs_are_quiet() {
    for constraints in [
        "z + w = 0; 2*z = -w/2; z + 0 = w^1; 0 <= z <= 1",
        "sum(z*z) = re(z); sum((z - w)^2) = max(abs(z))",
        "tangent(z) = power(w, -3); nth_root(z, 3) = quotient([1, 0], w)",
        "distance(z + 1, w) = 1; w^2 = z",
        "[i in 1..2]: exp(z)[i] = 1",
        "exp(many) = 1; [a, b, c]^2 = 1",
    ] {
        assert_eq!(on_pairs("use complex;", constraints), [""; 0], "{constraints}");
    }
    assert_eq!(on_pairs("", "z^2 + 1 = exp(w)"), [""; 0]);
}

fn on_indices(constraints: &str) -> Vec<String> {
    let text = format!(
        "Constant: n = 10; h = 0.1; Range: unit = [0..1]; Variable: a, e; v : array[0..10];
         Function: stock(q) = v[q]; wave(q) = sin(q); Body: solve system all {constraints}"
    );
    advice(Code::WholeIndex, &text)
}

#[test]
fn an_index_that_seems_real_is_shown_a_grid_and_a_set() {
    for (constraints, form) in [
        (
            "[x in 0..1]: abs(sin(x) - a*x) <= e",
            "`i/100` for `x`; for just these, write `x in {0, 1}`",
        ),
        ("[p in [-1..1]]: a*p^2 <= e", "`-1 + 2*i/100` for `p`"),
        ("[t in 0..n]: a*exp(-t) <= e", "`t in {i for i in 0..10}`"),
        ("[x in unit, i in 0..n]: wave(x) <= v[i]", "`x in {0, 1}`"),
        ("Sum(x in 0..1) a*x^2 = 1", "`x in {0, 1}`"),
        ("max([a*x for x in 0..3]) <= e", "`3*i/100`"),
    ] {
        let advice = on_indices(constraints);
        assert!(advice.len() == 1 && advice[0].contains(form), "{constraints}: {advice:?}");
    }
}

#[test]
fn ordinary_loops_are_quiet() {
    for constraints in [
        "[i in 0..1]: a*i <= e; [t in 1..n]: a*t <= e",
        "[x in 0..1]: v[x] + x <= e; [x in 0..1]: stock(x) <= x",
        "[t in 0..n]: wave(t/n) <= e; [t in 0..n]: wave(t*h) <= e",
        "[s in 0..1]: (-1)^s*a <= e; [s in 0..1]: besselj(s, a) <= e",
        "[s in -1..1 | s <> 0]: s*a <= e; [s in 0..1]: (if s = 0 then a else e) <= s",
        "[x in {0, 1}]: a*x <= e; [x in {i for i in 0..5}]: a*x <= e",
        "Sum(x in 0..5) a*x = 1; [x in 0..1]: a <= e",
    ] {
        assert_eq!(on_indices(constraints), [""; 0], "{constraints}");
    }
}

#[test]
fn the_options_of_column_are_checked() {
    let with = |options: &str| {
        let files = vec![("t.csv".into(), "Gain;2\n1;2,500\n3;4,125\nSum;6,625\n".into())];
        let declarations = format!("Constant: header = 1; v = column(\"t.csv\", 2, {options});");
        let compiled = compile_with(
            &over_x_and_y(&declarations, "x = sum(v)"),
            Options { files, ..Options::default() },
        );
        compiled.map_or_else(|errors| errors, |compiled| constraints_of(&compiled.model))
    };
    for (options, outcome) in [
        ("header = header, decimal = \",\", rows = [2..3], separator = \";\"", "x = 6.625"),
        ("rows = [2..inf], decimal = \".\"", "x = 13250"),
        ("3", "expected an option"),
        ("headers = 1", "did you mean `header`?"),
        ("header = -1", "`header` must be"),
        ("header = 1, header = 2", "given twice"),
        ("decimal = \";\"", "`decimal` must be"),
        ("rows = [3..2]", "`rows` must be"),
        ("header = 9", "row 9 holds no headings"),
    ] {
        assert!(with(options).contains(outcome), "{options}: {}", with(options));
    }
}
