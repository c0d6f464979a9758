//! Seeded mutations of valid files. `QMOD_TEST_SCALE=100` tries 100 times as many.

use super::{Code, Diagnostic, Format, ORIGINAL, Translation, translate, translated};
use crate::language::check::{Options, compile};
use crate::language::import::tokens::Lexer;
use crate::language::source::Sources;

const MINIBEX: &str = "constants n = 3; D in <0, 2>; A[2][2] = ((1, 2); (3, #4000000000000000));
    variables x[n] in D, y[2] in ([0, oo]; 1), z; m[2][3] in [-1, 1]; // comment
    function f(p, q[2]) s = p*q(1); return (s; chi(p, 1, ln(s))); end
    minimize sum(i=1:n, x(i)^-2*z) + mid(D);
    constraints for i=1:2; t = x[i]; (t <= y'*A*y); end
    f(z, x(1:2)) = m(:, 2); integer(z); (x; z)' * (y; y) in [1, 2]; diff(z^2, z) > sinc(z) end";
const REALPAVER: &str = "Constants c = 1.5e0, I = [1, 2]; # comment
    Variables x in [-inf, +inf] tol(0., 1e-3), b binary, k integer in {1, [3, 4]}, y in I tol 1A;
    Functions f(u, v) = |u|^-v + pow(u, 2); Aliases a = f(x, c); Objectives MIN a;
    Constraints x >= 0 -> y in [0, PI], table({x, k}, {1, 2, I, 3}),
    piecewise(x, {[0, 1]: y == min(x, b), [1, 2]: y <= sgn(x)});";
const PHCPACK: &str =
    "2 3\n (1.5E+00 + 0.0*i)*x**2*y - 1/3;\n -(x[1] + .5)^(2)*y^-1 + x;\nTITLE : t";

const ODD_WORDS: &[&str] =
    &["é", "\0", "$", "/*", "0", "9223372036854775807", "1e999999", "range", "\n", "..", "oo"];

fn mutated(format: Format, seed: &str, random: &mut fastrand::Rng) -> String {
    let original: Vec<&str> = Lexer::new(format, seed, ORIGINAL).map(|token| token.text).collect();
    let mut words = original.clone();
    for _ in 0..random.usize(1..4) {
        let place = random.usize(..words.len());
        let from = random.usize(..original.len());
        let piece = &original[from..original.len().min(from + random.usize(1..8))];
        match random.u8(..6) {
            0 => words[place] = "",
            1 => words[place] = ODD_WORDS[random.usize(..ODD_WORDS.len())],
            2 => drop(words.splice(place..place, piece.iter().copied())),
            // A word of the same class often leaves the syntax valid, and so reaches further.
            _ => {
                let is_operand = |word: &str| word.starts_with(char::is_alphanumeric);
                let alike = original[from..]
                    .iter()
                    .find(|word| is_operand(word) == is_operand(words[place]));
                words[place] = alike.unwrap_or(&"");
            }
        }
    }
    // The first line of a PHCpack file holds its counts, and the other formats have line comments.
    let first_line = words.drain(..2).collect::<Vec<_>>().join(" ");
    format!("{first_line}\n{}", words.join("\n"))
}

/// Everything that is reported of a translation, by the reader and by the compiler.
pub(super) fn compiled(translation: Translation, original: &str) -> Vec<Diagnostic> {
    let mut sources = Sources::default();
    assert_eq!(sources.add("original", None, original), ORIGINAL);
    let generated = sources.add("generated", None, &translation.text);
    let outcome = compile(&mut sources, generated, Options::default());
    let diagnostics = outcome.map_or_else(|faults| faults, |compiled| compiled.warnings);
    for diagnostic in &diagnostics {
        // The reader has checked the syntax and the names, so a fault in those is its own.
        let is_syntax =
            diagnostic.code.as_str().starts_with("E1") && diagnostic.code != Code::MalformedNumber;
        let is_naming = matches!(
            diagnostic.code,
            Code::UnknownName | Code::DeclaredTwice | Code::MisplacedItem
        );
        assert!(!is_syntax && !is_naming, "{diagnostic:?} in {}", translation.text);
    }
    let relocated =
        diagnostics.into_iter().map(|diagnostic| translation.relocate(generated, diagnostic));
    relocated.chain(translation.warnings.clone()).collect()
}

#[test]
fn a_mutated_file_is_translated_or_refused_at_a_place_in_it() {
    let cases = 3000 * std::env::var("QMOD_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for (format, seed) in
        [(Format::Minibex, MINIBEX), (Format::RealPaver, REALPAVER), (Format::Phcpack, PHCPACK)]
    {
        let mut random = fastrand::Rng::with_seed(1788);
        let mut accepted = 0;
        let on_seed = compiled(translated(format, seed), seed);
        assert!(!on_seed.iter().any(Diagnostic::is_error), "{on_seed:?}");
        for _ in 0..cases {
            let text = mutated(format, seed, &mut random);
            let diagnostics = match translate(
                format,
                &text,
                ORIGINAL,
                &Default::default(),
                &Default::default(),
            ) {
                Ok(translation) => {
                    accepted += 1;
                    compiled(translation, &text)
                }
                Err(fault) => vec![*fault],
            };
            for diagnostic in diagnostics {
                let span = diagnostic.primary.span;
                assert!(
                    span.file == ORIGINAL && text.get(span.bytes()).is_some(),
                    "{diagnostic:?} in {text}"
                );
            }
        }
        assert!(accepted > cases / 50, "only {accepted} {format} files got through");
    }
}
