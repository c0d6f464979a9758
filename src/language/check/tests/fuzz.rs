//! Mutates real models at random. Whatever comes of it, nothing may panic.
//! `QMOD_TEST_SCALE=100` runs a hundred times as many cases.

use fastrand::Rng;

use super::*;
use crate::language::check::Builder;
use crate::language::syntax::{BUILTIN_FUNCTIONS, CONTEXTUAL_WORDS, Lexer, RESERVED_WORDS, Token};

const FRAGMENTS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    ":",
    "|",
    "..",
    ".",
    "=",
    "<",
    "<>",
    "+",
    "-",
    "*",
    "/",
    "^",
    "²",
    "⁻¹",
    "\n",
    " ",
    "\"",
    "/*",
    "*/",
    "/**/",
    "//",
    "#",
    "é",
    "𝑥",
    "·",
    "\u{A0}",
    "\u{2028}",
    "\r",
    "\u{1b}",
    "\u{301}",
    "Body:",
    "Variable:",
    "Function:",
    "Constant:",
    "Display:",
    "Pragma:",
    "Input:",
    "Set:",
    "solve system",
    "subject to",
];

const OPERANDS: &[&str] = &[
    "0",
    "1",
    "2",
    "(-1)",
    "0.5",
    "5.",
    ".5",
    "1e400",
    "1e-99999",
    "9223372036854775807",
    "(-9223372036854775807 - 1)",
    "inf",
    "(-inf)",
    "pi",
    "sin(pi)",
    "(1/sin(pi))",
    "[]",
    "{}",
    "[1, 2]",
    "[[1], [2, 3]]",
    "(1..0)",
    "(0..2)",
    "{1, 3}",
    "(1 = 1)",
    "(0.5..2)",
    "(if sin(pi) > 0 then 1/0 else 2)",
];

fn mutate(text: &str, random: &mut Rng) -> String {
    let lexemes: Vec<_> = Lexer::new(text).collect();
    let (Some(&place), Some(&other)) = (random.choice(&lexemes), random.choice(&lexemes)) else {
        return text.to_owned();
    };
    let is_operand = |token| matches!(token, Token::Name | Token::Number);
    let mut pick = |words: &[&'static str]| words[random.usize(..words.len())];
    let (fragment, operand, function) = (pick(FRAGMENTS), pick(OPERANDS), pick(BUILTIN_FUNCTIONS));
    let (keyword, sign) = (
        pick(&[RESERVED_WORDS, CONTEXTUAL_WORDS].concat()),
        pick(&["+", "*", "/", "^", "mod", "<", "or", "in", ".."]),
    );
    let (old, copied) = (place.text(text), other.text(text));
    // Most changes keep the syntax valid, or the checker would seldom be reached.
    let new = match random.u8(..20) {
        0..4 if is_operand(place.token) => operand.to_owned(),
        0..7 if is_operand(place.token) && is_operand(other.token) => copied.to_owned(),
        0..10 if is_operand(place.token) => format!("({old} {sign} {operand})"),
        0..12 if is_operand(place.token) => format!("{function}({old})"),
        0..13 if is_operand(place.token) => {
            format!("(if {old} < {operand} then {old} else {operand})")
        }
        0..14 if is_operand(place.token) => format!("diff({old}, {copied})"),
        0..14 => format!("{old}{}", ["\n", " ", "/* */", " // note\n", "\n\n"][random.usize(..5)]),
        14 => String::new(),
        15 => return text[..place.start as usize].to_owned(),
        16 => format!(" {keyword} "),
        17 => fragment.to_owned(),
        18 => format!("{fragment}{old}"),
        _ => text[place.start.min(other.start) as usize..place.end.max(other.end) as usize]
            .to_owned(),
    };
    format!("{}{new}{}", &text[..place.start as usize], &text[place.end as usize..])
}

/// Runs everything that reads models; returns whether the text is a sound one.
fn exercise(text: &str) -> bool {
    let mut sources = Sources::default();
    let file = sources.add("m.qmod", None, text);
    let result = compile(&mut sources, file, Options::default());
    let diagnostics = match &result {
        Ok(compiled) => {
            assert!(print::model(&compiled.model).starts_with("Variable:"));
            &compiled.warnings
        }
        Err(errors) => {
            assert!(errors[0].is_error());
            errors
        }
    };
    for format in [MessageFormat::Short, MessageFormat::Json] {
        assert_eq!(render(&sources, diagnostics, format, false).lines().count(), diagnostics.len());
    }
    assert!(!render(&sources, diagnostics, MessageFormat::Human, false).contains('\u{1b}'));
    formatting::assert_faithful(text);

    let mut builder = Builder::default();
    builder.draft(&mut sources, file);
    for lexeme in Lexer::new(text).step_by(9) {
        builder.explain(&sources, lexeme.span(file));
    }
    let mut builder = Builder::default();
    for line in text.lines() {
        let file = sources.add("entry", None, line);
        let before = builder.model().graph.len();
        if builder.enter(&mut sources, file).is_err() {
            assert_eq!(builder.model().graph.len(), before);
        }
    }
    result.is_ok()
}

#[test]
fn mutated_models_never_panic() {
    let scale = std::env::var("QMOD_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut seeds = sample_models();
    seeds.retain(|(_, text)| text.len() < 3000);
    let (cases, mut sound) = (1500 * scale, 0);
    for case in 0..cases {
        let mut random = Rng::with_seed(case);
        let mut text = random.choice(&seeds).unwrap().1.clone();
        for _ in 0..random.usize(1..4) {
            text = mutate(&text, &mut random);
        }
        let outcome = std::panic::catch_unwind(|| exercise(&text));
        sound += u64::from(outcome.unwrap_or_else(|_| panic!("case {case}:\n{text}")));
    }
    assert!(sound > cases / 20, "only {sound} of {cases} cases were sound models");
}
