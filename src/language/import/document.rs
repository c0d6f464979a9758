//! The model under construction: its items, and their layout as a qmod file.

use super::cursor::Cursor;
use super::fragment::Fragment;
use super::{Format, Translation};
use crate::language::source::{Diagnostic, Span};

/// Leaves room for the indent within 100 columns.
const LINE_WIDTH: usize = 94;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Constant,
    Variable,
    Function,
    Pragma,
}

/// A declaration or a constraint, with the comments that came with it.
struct Item<'a> {
    above: Vec<&'a str>,
    prefix: &'static str,
    text: Fragment,
    beside: Option<&'a str>,
}

/// Where the comments of an item come from.
pub(super) trait Comments<'a> {
    /// Those above it, and the one beside it.
    fn take(&mut self) -> (Vec<&'a str>, Option<&'a str>);
}

impl<'a> Comments<'a> for Cursor<'a> {
    fn take(&mut self) -> (Vec<&'a str>, Option<&'a str>) {
        self.take_comments()
    }
}

/// A comment of the reader's own, to stand beside an item.
pub(super) struct Remark<'a>(pub Option<&'a str>);

impl<'a> Comments<'a> for Remark<'a> {
    fn take(&mut self) -> (Vec<&'a str>, Option<&'a str>) {
        (Vec::new(), self.0.take())
    }
}

pub(super) struct Document<'a> {
    start: Span,
    opening_comments: Vec<&'a str>,
    closing_comments: Vec<&'a str>,
    declarations: Vec<(Section, Item<'a>)>,
    objective: Option<Item<'a>>,
    constraints: Vec<Item<'a>>,
    pub warnings: Vec<Diagnostic>,
    /// See [`Translation::variable_names`].
    pub variable_names: Vec<String>,
}

impl<'a> Document<'a> {
    pub fn open(cursor: &mut Cursor<'a>) -> Self {
        let start = cursor.peek().span;
        Self { opening_comments: cursor.take_comments_ahead(), ..Self::starting_at(start) }
    }

    pub fn starting_at(start: Span) -> Self {
        Self {
            start,
            opening_comments: Vec::new(),
            closing_comments: Vec::new(),
            declarations: Vec::new(),
            objective: None,
            constraints: Vec::new(),
            warnings: Vec::new(),
            variable_names: Vec::new(),
        }
    }

    pub fn close(self, cursor: &mut Cursor<'a>) -> Self {
        Self { closing_comments: cursor.take_comments_ahead(), ..self }
    }

    /// Adds a declaration and returns its number.
    pub fn declare(
        &mut self,
        section: Section,
        text: Fragment,
        comments: &mut impl Comments<'a>,
    ) -> usize {
        self.declarations.push((section, Item::new(text, comments)));
        self.declarations.len() - 1
    }

    pub fn make_integer(&mut self, declaration: usize) {
        self.declarations[declaration].1.prefix = "int ";
    }

    pub fn has_objective(&self) -> bool {
        self.objective.is_some()
    }

    /// `text` starts with `minimize` or `maximize`.
    pub fn optimize(&mut self, text: Fragment, comments: &mut impl Comments<'a>) {
        self.objective = Some(Item::new(text, comments));
    }

    pub fn constrain(&mut self, text: Fragment, comments: &mut impl Comments<'a>) {
        self.constraints.push(Item::new(text, comments));
    }

    pub fn finish(self, format: Format) -> Translation {
        let mut model = Fragment::atom(format!("// Converted from {format}.\n"), self.start);
        write_comments(&mut model, "", &self.opening_comments);

        let mut open_section = None;
        for (section, item) in self.declarations {
            if open_section.replace(section) != Some(section) {
                model.push(&format!("{section:?}:\n"));
            }
            item.write(&mut model, ";");
        }
        match self.objective {
            None => model.push("Body: solve system all\n"),
            Some(objective) if self.constraints.is_empty() => {
                model.push("Body:\n");
                objective.write(&mut model, ";");
            }
            Some(objective) => {
                model.push("Body:\n");
                objective.write(&mut model, "");
                model.push("  subject to\n");
            }
        }
        for constraint in self.constraints {
            constraint.write(&mut model, ";");
        }
        write_comments(&mut model, "", &self.closing_comments);
        Translation::new(model, self.warnings, self.variable_names)
    }
}

impl<'a> Item<'a> {
    fn new(text: Fragment, comments: &mut impl Comments<'a>) -> Self {
        let (above, beside) = comments.take();
        Self { above, prefix: "", text, beside }
    }

    fn write(self, model: &mut Fragment, terminator: &str) {
        write_comments(model, "  ", &self.above);
        let span = self.text.span;
        model.push("  ");
        model.append(Fragment::fill(
            &format!("{}${terminator}", self.prefix),
            [self.text.wrapped(LINE_WIDTH, "\n    ")],
            span,
        ));
        for line in self.beside.into_iter().flat_map(comment_lines) {
            model.push(&format!(" // {line}"));
        }
        model.push("\n");
    }
}

fn write_comments(model: &mut Fragment, indent: &str, comments: &[&str]) {
    for line in comments.iter().flat_map(|comment| comment_lines(comment)) {
        model.push(&format!("{indent}// {line}\n"));
    }
}

/// The words of a comment in any of the formats, cut wherever any program might see a line end.
fn comment_lines(comment: &str) -> impl Iterator<Item = &str> {
    let words = match comment.strip_prefix("/*") {
        Some(block) => block.strip_suffix("*/").unwrap_or(block),
        None => comment.trim_start_matches(['/', '#']),
    };
    let ends_line = |c: char| (c.is_control() && c != '\t') || matches!(c, '\u{2028}' | '\u{2029}');
    words.split(ends_line).map(str::trim).filter(|line| !line.is_empty())
}
