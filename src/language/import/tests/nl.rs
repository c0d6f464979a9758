use qmod_model::Goal;

use super::fuzz::compiled;
use super::{Code, Diagnostic, Format, ORIGINAL, translate, translated};
use crate::language::check::{Options, compile};
use crate::language::import::{Labels, binary_as_text};
use crate::language::source::Sources;

/// One of every segment. A `;` stands for a line's end, and `i` or `d` before a number says how
/// the binary form keeps it.
const BODY: &str = "S i0 i1 sosless; i0 i7; S i5 i1 scale; i1 d0.5;
    V i3 i1 i0; i0 d2; o i41; v i1;
    C i0; o i54; i3; v i3; o i5; v i0; s2; o i16; l i3;
    C i1; n d0; C i2; o i64; i2; n d-1; n d0.5; n d2; v i0;
    L i0; o i20; o i23; v i0; n d0.1; o i34; o i24; v i2; n d1;
    O i0 i1; o i35; o i22; v i0; v i1; o i12; i2; v i0; v i1; n d1e-7;
    d i1; i0 d1; x i1; i1 d-0.5;
    r; 0 d-1 d1; 4 d2.5; 5 i1 i2; b; 1 d4; 2 d0; 0 d0 d9;
    k i2; i1; i2; J i1 i2; i0 d-1; i2 d0.25; G i0 i1; i1 d-3;";

fn header(form: char, arithmetic: u8) -> String {
    format!(
        "{form}3 1 1 0\t# problem\n 3 3 1 1 1 1\n 2 1\n 0 0\n 2 2 2\n 0 0 {arithmetic} 1\n 0 1 0 0 0\n 2 1\n 0 0\n 1 0 0 0 0\n"
    )
}

fn lines() -> impl Iterator<Item = Vec<&'static str>> {
    BODY.split_terminator(';').map(|line| line.split_whitespace().collect())
}

fn text_form() -> String {
    let mut text = header('g', 1);
    for line in lines() {
        for word in line {
            text += match word.strip_prefix(['i', 'd']) {
                Some(number) if !number.is_empty() => number,
                _ => word,
            };
            text += " ";
        }
        text += "\n";
    }
    text
}

fn binary_form(is_big_endian: bool) -> Vec<u8> {
    let mut bytes = header('b', 1 + u8::from(is_big_endian)).into_bytes();
    let ordered = |mut number: Vec<u8>| {
        if is_big_endian {
            number.reverse();
        }
        number
    };
    for word in lines().flatten() {
        bytes.extend(match (word.split_at(1), word[1..].parse::<f64>()) {
            ((letter, ""), _) => letter.into(),
            (("i", _), Ok(number)) => ordered((number as i32).to_le_bytes().into()),
            (("d", _), Ok(number)) => ordered(number.to_le_bytes().into()),
            (_, Ok(number)) => [vec![b's'], ordered((number as i16).to_le_bytes().into())].concat(),
            _ => [ordered((word.len() as i32).to_le_bytes().into()), word.into()].concat(),
        });
    }
    bytes
}

/// A model of two variables that minimises the expression, whose lines are separated by spaces.
fn minimizing(expression: &str) -> String {
    let header = "g3 1 1 0\n 2 0 1\n 0 1\n 0 0\n 0 2 0\n 0 1\n 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n";
    format!("{header}F0 0 1 kth\nO0 0\n{}\nb\n3\n3\n", expression.replace(' ', "\n"))
}

pub(super) fn refusal(text: &str) -> Diagnostic {
    *translate(Format::Nl, text, ORIGINAL, &Labels::default(), &Default::default()).unwrap_err()
}

#[test]
fn every_segment_is_read() {
    let expected = "// Converted from an .nl file.
Variable:
  v0 in [-inf..4];
  v1 in [0..inf] start -0.5;
  int v2 in [0..9];
Function:
  t1 = sin(v1) + 2*v0;
Body:
  maximize (if v0 < v1 then max(v0, v1) else 1e-7) - 3*v1
  subject to
  -1 <= t1 + v0^2 + (-3) <= 1;
  -v0 + 0.25*v2 = 2.5;
  min(v1 - 0, -1*v0 + (2 - (-1))*(max(v0 - 0.5, 0) - max(-0.5, 0))) = 0;
  (v0 <= 0.1) or (not (v2 = 1));
";
    assert_eq!(translated(Format::Nl, &text_form()).text, expected);
    assert_eq!(Format::detect("-", &text_form()), Some(Format::Nl));
    assert_eq!(Format::detect("-", "g1 = 3;\nb2 = 4;"), None);
}

#[test]
fn the_binary_form_means_the_same_in_either_byte_order() {
    for is_big_endian in [false, true] {
        let text = binary_as_text(&binary_form(is_big_endian)).unwrap().unwrap();
        assert_eq!(translated(Format::Nl, &text).text, translated(Format::Nl, &text_form()).text);
    }
}

#[test]
fn operators_have_the_values_that_ampl_gives_them() {
    for (expression, value) in [
        ("o1 v0 o1 v1 n1", -8.0),
        ("o5 v0 n2.0", 49.0),
        ("o16 o77 v0", -49.0),
        ("o78 n3 o76 v1 n1", 9.0),
        ("o3 v0 o2 v1 v1", -1.75),
        ("o4 v0 v1", -1.0),
        ("o55 v0 v1", -3.0),
        ("o0 o6 v0 v1 o6 v1 v0", 9.0),
        ("o11 3 v1 v0 n+.5", -7.0),
        ("o13 o3 v0 v1", -4.0),
        ("o64 3 n1 n-3 n2 n1 n5 v0", -10.0),
        ("o64 3 n1 n-3 n2 n1 n5 v1", 7.0),
        ("o59 3 o22 v0 v1 o29 v0 v1 n1", 2.0),
        ("o60 4 v1 n2 v0 v1", 2.0),
        ("o35 o62 n2 o59 1 n1 n10 n20", 20.0),
        ("o35 o63 n2 o59 1 n1 n10 n20", 10.0),
        ("o35 o67 n2 o59 1 n1 n10 n20", 10.0),
        ("o35 o68 n2 o59 1 n1 n10 n20", 20.0),
        ("o35 o72 o22 v0 n0 o28 v1 n3 n1 n10 n20", 20.0),
        ("o35 o73 o29 v0 n0 o30 v1 n2 n10 n20", 10.0),
        ("o35 o70 3 n1 o71 3 n0 n0 v1 o21 v0 v1 n10 n20", 10.0),
        (&format!("{}v1", "o1 n1 ".repeat(5001)), -1.0),
    ] {
        let mut sources = Sources::default();
        let file = sources.add("", None, &translated(Format::Nl, &minimizing(expression)).text);
        let model = compile(&mut sources, file, Options::default()).unwrap().model;
        let Goal::Optimize(_, objective) = model.goal else { panic!("no objective") };
        let point = [-7.0, 2.0].map(qmod_interval::Interval::point);
        let found = model.graph.value_over(objective, &point).enclosure();
        assert!(found.contains(value) && found.width() < 1e-6, "{expression}: {found:?}");
    }
}

#[test]
fn what_cannot_be_expressed_is_named() {
    for (text, name) in [
        (minimizing("f0\t2 h3:a#b v0"), "the imported function `kth`"),
        (minimizing("o57 v0 n2"), "`round`"),
        (minimizing("o5 n-1 v0"), "negative base"),
        (minimizing("o74 2 v0 v1"), "`alldiff`"),
        (minimizing("o0 v0 nInfinity"), "infinity"),
    ] {
        let fault = refusal(&text);
        assert!(
            fault.code == Code::UnsupportedConstruct && fault.message.contains(name),
            "{fault:?}"
        );
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let (text, binary) = (text_form(), binary_form(false));
    for (end, _) in text.trim_end().match_indices('\n') {
        assert_eq!(refusal(&text[..=end]).code, Code::ForeignSyntax);
    }
    for end in header('b', 1).len()..binary.len() {
        assert!(binary_as_text(&binary[..end]).unwrap().is_err(), "{end}");
    }
}

#[test]
fn names_stay_text_and_stale_ones_are_ignored() {
    let read = |columns, rows| {
        let labels = Labels { columns: Some(columns), rows: Some(rows) };
        translate(Format::Nl, &text_form(), ORIGINAL, &labels, &Default::default()).unwrap()
    };
    let named = read("t1\nflow['a; b']\nsin\n", "t1\nc[1]\nc_1\nbody\ncost\n");
    assert_eq!(named.variable_names, ["t1", "flow['a; b']", "sin"]);
    for line in ["flow_a_b in [0..inf] start -0.5; // flow['a; b']", "t2 = sin(", "c_1_1: -t1"] {
        assert!(named.text.contains(line), "{}", named.text);
    }
    assert!(!compiled(named, &text_form()).iter().any(Diagnostic::is_error));
    let stale = read("x\ny\n", "a\na\nb\nc\n");
    assert!(stale.variable_names.is_empty() && stale.warnings.len() == 2);
}

#[test]
fn a_mutated_file_is_translated_or_refused_at_a_place_in_it() {
    const WORDS: &[&str] = &[
        "0",
        "1",
        "2",
        "3",
        "5",
        "12",
        "54",
        "64",
        "-1",
        "4294967295",
        "1e999",
        "nan",
        "é",
        "\n",
        "h1:é",
    ];
    let cases = 4000 * std::env::var("QMOD_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let (text, binary) = (text_form(), binary_form(false));
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(2005), [0, 0]);
    for case in 0..cases {
        let mutated = if case % 2 == 0 {
            let text = text.replace("sosless", ["sosless", "sosno", "sos"][case % 3]);
            let mut words: Vec<String> = text.split(' ').map(String::from).collect();
            for _ in 0..random.usize(1..4) {
                let place = random.usize(..words.len());
                words[place] = match random.u8(..4) {
                    0 => words[random.usize(..words.len())].clone(),
                    1 => random.usize(..80).to_string(),
                    _ => WORDS[random.usize(..WORDS.len())].into(),
                };
            }
            words.join(" ")
        } else {
            let mut bytes = binary.clone();
            for _ in 0..random.usize(1..3) {
                let limit = if random.bool() { 80 } else { 255 };
                bytes[random.usize(..binary.len())] = random.u8(..=limit);
            }
            let Some(Ok(text)) = binary_as_text(&bytes) else { continue };
            text
        };
        let read =
            translate(Format::Nl, &mutated, ORIGINAL, &Labels::default(), &Default::default());
        accepted[case % 2] += usize::from(read.is_ok());
        for diagnostic in read.map_or_else(|fault| vec![*fault], |read| compiled(read, &mutated)) {
            let span = diagnostic.primary.span;
            assert!(span.file == ORIGINAL && mutated.get(span.bytes()).is_some(), "{diagnostic:?}");
        }
    }
    assert!(accepted.iter().all(|&count| count > cases / 50), "only {accepted:?} got through");
}
