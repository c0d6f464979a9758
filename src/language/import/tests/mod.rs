mod faults;
mod fuzz;
mod minibex;
mod nl;
mod nl_layout;
mod nl_sets;
mod phcpack;
mod realpaver;

use super::{Format, Translation, translate};
use crate::language::source::{Code, Diagnostic, FileId, Span};

const ORIGINAL: FileId = FileId(0);

fn translated(format: Format, text: &str) -> Translation {
    translate(format, text, ORIGINAL, &Default::default(), &Default::default())
        .unwrap_or_else(|fault| panic!("{text}: {}", fault.message))
}

/// The last line of a translation, without its indent and `;`.
fn last_item(format: Format, text: &str) -> String {
    let text = translated(format, text).text;
    text.lines().last().unwrap().trim().trim_end_matches(';').to_owned()
}

/// The text that each warning points at.
fn warned_of(format: Format, text: &str) -> Vec<&str> {
    let warnings = translated(format, text).warnings;
    warnings.iter().map(|warning| &text[warning.primary.span.bytes()]).collect()
}

#[test]
fn formats_are_known_by_extension_and_then_by_content() {
    for (name, text, format) in [
        ("a.BCH", "", Some(Format::Minibex)),
        ("a.mbx", "", Some(Format::Minibex)),
        ("a.rp", "", Some(Format::RealPaver)),
        ("a.qmod", "2\n x; y;", None),
        ("Nbody5.1", " 2 3\n x; y*z;", Some(Format::Phcpack)),
        ("-", "// c\nVariables x; Constraints x = 1; end", Some(Format::Minibex)),
        ("-", "Variables x in [0, 1]; Constraints x == 1; # the end", Some(Format::RealPaver)),
        ("-", "Variables: end; Body: minimize end", None),
        ("-", "Variables x in [0..1]; Body: minimize x", None),
        ("-", "", None),
    ] {
        assert_eq!(Format::detect(name, text), format, "{name}: {text}");
    }
}

#[test]
fn every_piece_of_a_translation_leads_back_to_its_origin() {
    let text = "variables x[2] in [0,oo]; constraints for i=1:2; 1+ln( x(i+1) )^2 = 0; end end";
    let translation = translated(Format::Minibex, text);
    let generated = FileId(1);
    for (piece, origin) in [
        ("i + 1", "i+1"),
        ("x[i + 1]", "x(i+1)"),
        ("log", "ln( x(i+1) )"),
        ("1 + log(x[i + 1])^2 = 0", "1+ln( x(i+1) )^2 = 0"),
        ("inf", "oo"),
        ("array", "x[2] in [0,oo]"),
    ] {
        let start = translation.text.find(piece).unwrap();
        let span = Span::new(generated, start..start + piece.len());
        let moved = translation.relocate(generated, Diagnostic::new(Code::WrongType, span, ""));
        assert_eq!(moved.primary.span.file, ORIGINAL);
        assert_eq!(&text[moved.primary.span.bytes()], origin);
    }
}

#[test]
fn long_sums_are_wrapped_and_still_lead_back() {
    let terms: Vec<String> = (100..200).map(|number| format!("{number}*x")).collect();
    let text = format!("1\n{};", terms.join("-"));
    let translation = translated(Format::Phcpack, &text);
    assert!(translation.text.lines().all(|line| line.len() <= 100));
    assert_eq!(translation.text.matches(" -\n    1").count(), 9);
    for term in &terms {
        let start = translation.text.find(term).unwrap();
        let origin = translation.locate(Span::new(FileId(1), start..start + term.len()));
        assert_eq!(&text[origin.bytes()], term);
    }
}
