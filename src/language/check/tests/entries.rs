//! The builder, one entry at a time.

use super::*;
use crate::language::check::{Builder, Entry};

#[derive(Default)]
struct Session {
    builder: Builder,
    sources: Sources,
}

impl Session {
    fn enter(&mut self, text: &str) -> Result<Entry, String> {
        let file = self.sources.add("entry", None, text);
        let entry = self.builder.enter(&mut self.sources, file);
        entry.map_err(|errors| render(&self.sources, &errors, MessageFormat::Short, false))
    }

    /// Enters lines as a REPL does, joining those that are unfinished.
    fn paste(&mut self, lines: &str) {
        let mut pending = String::new();
        for line in lines.lines() {
            pending += line;
            if self.builder.is_unfinished(&pending) {
                pending.push('\n');
            } else {
                self.enter(&std::mem::take(&mut pending)).unwrap();
            }
        }
        self.enter(&pending).unwrap();
    }

    fn state(&self) -> (String, Vec<String>, usize) {
        let model = self.builder.model();
        (print::model(model), self.builder.names(), model.graph.len())
    }
}

#[test]
fn each_form_of_entry_adds_to_the_model() {
    let mut session = Session::default();
    session.paste(
        "use linear\nrange r = 1..2\nvar v : array[r] in [0..9]\nvar int k\nlet f(a) =\n  a*k\nlet c = 3\n\
         f(c) = dot(v,\nv)\n[i in r]: v[i] >= i; constraint top: k < 5\nminimize k",
    );
    assert_eq!(
        constraints_of(session.builder.model()),
        "3*k = v[1]^2 + v[2]^2; 1 <= v[1]; 2 <= v[2]; k < 5"
    );
    let values = session.enter("v + v").unwrap().values;
    assert_eq!(
        values.iter().map(|one| one.label.as_str()).collect::<Vec<_>>(),
        ["(v + v)[1]", "(v + v)[2]"]
    );
    assert_eq!(session.builder.model().constraints.len(), 4);
}

#[test]
fn a_faulty_entry_changes_nothing() {
    let mut session = Session::default();
    session.paste("var x\nuse linear\nx >= 1");
    let before = session.state();
    let faulty = "use complex; var y, dot; let k = 7; y*x = k; minimize y; Display: y; Pragma: precision(x) = 1; Body: oops = 1";
    assert!(session.enter(faulty).unwrap_err().contains("`oops`"));
    assert_eq!(session.state(), before);
    assert_eq!(session.builder.model().variables[0].precision, None);
    session.paste("var y\nuse complex\ndot([x], [y]) = re([7, 1])");
    assert_eq!(constraints_of(session.builder.model()), "1 <= x; x*y = 7");
}

#[test]
fn an_entry_is_unfinished_only_if_more_text_could_mend_it() {
    let builder = Builder::default();
    for text in [
        "x +",
        "f(1,",
        "[1, 2",
        "let f(a) =",
        "if x > 0 then 1",
        "x = 1 /* why",
        "var x in",
        "Sum(i in s)",
    ] {
        assert!(builder.is_unfinished(text), "{text}");
    }
    for text in [
        "",
        "// note",
        "x = 1",
        "x + ;",
        "x )",
        "2x +",
        "var x",
        "Variable:",
        "Body: solve system all",
    ] {
        assert!(!builder.is_unfinished(text), "{text}");
    }
}

#[test]
fn a_file_pasted_line_by_line_gives_the_same_model() {
    let text = "// A model.\nConstant:\n  a = 1\n    + 2;\n\n  b = 4;\nVariable:\nx in [0..a];\n  y;\n\
                Body:\n  minimize x\n  subject to\n    x*y = a\n      - b;\nDisplay:\n  x + y;\n";
    let mut session = Session::default();
    session.paste(text);
    assert_eq!(session.state().0, print::model(&model(text)));
    assert_eq!(session.enter("x").unwrap().values.len(), 1);
    session.paste("Variable: z;\nz = 2;");
    assert!(constraints_of(session.builder.model()).ends_with("z = 2"));
}

#[test]
fn names_are_described_with_their_comments() {
    let mut session = Session::default();
    let text = "Constant:\n  // The step.\n  h = 1/4;\nVariable:\n  u : array[0..2] in [0..h]; # Heights.\n";
    session.enter(text).unwrap();
    let describe = |name| session.builder.describe(&session.sources, name);
    assert_eq!(describe("h").unwrap(), "constant h = 0.25\nThe step.");
    assert_eq!(describe("u").unwrap(), "variable u : array[0..2] in [0..0.25]\nHeights.");
    assert_eq!(
        describe("norm").unwrap(),
        "norm(v)\nThe Euclidean length of a vector.\nNeeds `use linear;`."
    );
    assert!(describe("geometry").unwrap().contains("\n  midpoint(p, q)\n"));
    assert_eq!(describe("nothing"), None);
}
