use super::{Code, Format, ORIGINAL, translate, translated};

/// Each case is a text, the part of it that is blamed, and words of the message.
fn assert_refused(format: Format, code: Code, cases: &[(&str, &str, &str)]) {
    for (text, blamed, words) in cases {
        let fault = translate(format, text, ORIGINAL, &Default::default(), &Default::default())
            .expect_err(text);
        assert_eq!(
            (fault.code, &text[fault.primary.span.bytes()]),
            (code, *blamed),
            "{}",
            fault.message
        );
        assert!(fault.message.contains(words), "{}", fault.message);
    }
}

#[test]
fn what_qmod_cannot_express_is_named() {
    let code = Code::UnsupportedConstruct;
    assert_refused(
        Format::Minibex,
        code,
        &[
            ("constants e in [1,2]; variables x; minimize x*e", "e", "interval constant"),
            ("variables x; constraints x <= [1,2]; end", "[1,2]", "interval constant"),
            ("variables x; minimize atanhc(x)", "atanhc", "atanhc"),
            ("function f(x) return diff(x^2,x); end", "diff(x^2,x)", "inside a function"),
        ],
    );
    assert_refused(
        Format::RealPaver,
        code,
        &[
            ("Variables x in [0,1]; Objectives MIN x, MAX x^2;", "MAX x^2", "second objective"),
            ("Variables x in [0,1]; Constraints x + [1,2] == 0;", "[1,2]", "interval constant"),
        ],
    );
    assert_refused(
        Format::Phcpack,
        code,
        &[
            ("1\n(1 + 2*i)*x;", "i", "complex"),
            ("1\nx^0*I;", "I", "complex"),
            ("1\n0.01*i + x;", "i", "complex"),
        ],
    );
}

#[test]
fn faulty_syntax_is_located() {
    let code = Code::ForeignSyntax;
    assert_refused(
        Format::Minibex,
        code,
        &[
            ("variables x; constraints x = 1 x = 2; end", "x", "`;`"),
            ("variables x; constraints x = 1;", ";", "`end`"),
            ("variables x; constraints x = 1; end x = 2;", "x", "end of the file"),
            ("function f(x) $ = 1; return x; end", "$", "a name"),
            ("function f(x) return x; end", "function", "nothing to solve"),
        ],
    );
    assert_refused(
        Format::RealPaver,
        code,
        &[
            ("Variables x in [0,1]; Constraints x = 1;", "=", "`==`"),
            ("Variables x in [0,1], Constraints x == 1;", "Constraints", "ends with `;`"),
            ("", "", "no `Variables`"),
        ],
    );
    assert_refused(
        Format::Phcpack,
        code,
        &[
            ("1\n2 + 3;", "1", "no unknowns"),
            ("3\nx; y;", "3", "has 2"),
            ("1\nx + y;", "y", "one unknown more"),
            ("1\nx^1.5;", "1.5", "whole"),
            ("1\nsin(x);", "sin", "no functions"),
            ("1\n2 x;", "x", "an operator"),
        ],
    );
}

#[test]
fn shapes_must_fit() {
    assert_refused(
        Format::Minibex,
        Code::ShapeMismatch,
        &[
            ("variables x[2] in (1; 2; 3);", "(1; 2; 3)", "a column of 2, found a column of 3"),
            ("variables x[2]; constraints x = x'; end", "x'", "a row of 2"),
            ("variables x[2]; minimize x*x", "x*x", "cannot multiply"),
            ("variables x[2]; constraints (x, 1) = 0; end", "1", "does not fit beside"),
        ],
    );
}

#[test]
fn deep_or_self_doubling_text_meets_a_limit() {
    const LEVELS: usize = 100_000;
    let minibex = |body: String| (Format::Minibex, format!("variables x; constraints {body}"));
    let realpaver =
        |body: String| (Format::RealPaver, format!("Variables x binary; Constraints {body}"));
    let doubling: String =
        (0..60).map(|n| format!("c{} in [inf(c{n}) + inf(c{n}), 9];", n + 1)).collect();
    let cases = [
        minibex(format!("x = {}", "(".repeat(LEVELS))),
        minibex(format!("x = {}", "-".repeat(LEVELS))),
        minibex(format!("x = {}", "sin(".repeat(LEVELS))),
        minibex(format!("x = {}", "sum(i=1:2,".repeat(LEVELS))),
        minibex(format!("x = {}", "x(".repeat(LEVELS))),
        minibex(format!("x{}", "^2".repeat(LEVELS))),
        minibex(format!("{}x = 1{};", "(".repeat(1000), ")".repeat(1000))),
        minibex("for i=1:2;".repeat(LEVELS)),
        (Format::Minibex, format!("constants c0 in [0, 1]; {doubling}")),
        realpaver("x^".repeat(LEVELS)),
        realpaver("min(".repeat(LEVELS)),
        realpaver("piecewise(x, {[0, 1]:".repeat(LEVELS)),
        (Format::Phcpack, format!("1\n{}", "(".repeat(LEVELS))),
    ];
    for (format, text) in cases {
        let fault = translate(format, &text, ORIGINAL, &Default::default(), &Default::default())
            .unwrap_err();
        assert_eq!(fault.code, Code::LimitExceeded, "{}: {}", &text[..60], fault.message);
    }
}

#[test]
fn long_sums_and_500_levels_of_brackets_are_read() {
    let sum = format!("1\n{}1;", "x + ".repeat(200_000));
    assert_eq!(translated(Format::Phcpack, &sum).text.matches('+').count(), 200_000);
    let horner = format!("variables x; minimize {}1{}", "x*(1+".repeat(500), ")".repeat(500));
    assert_eq!(translated(Format::Minibex, &horner).text.matches('(').count(), 500);
}
