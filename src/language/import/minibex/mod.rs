//! IBEX's Minibex: constants, variables, functions, a goal and constraints, in that order.

mod arrays;
mod calls;
mod constraints;
mod declarations;
mod expressions;
mod helpers;
mod indexing;
mod scopes;

use self::helpers::Helpers;
use self::scopes::Scopes;
use super::cursor::{Cursor, fault};
use super::document::Document;
use super::fragment::Fragment;
use super::names::Names;
use super::{Format, Result};
use crate::language::source::{Code, FileId, Patience};

/// The words that give a file its structure.
const KEYWORDS: &[&str] =
    &["constants", "variables", "function", "minimize", "constraints", "return", "end", "for"];

struct Reader<'a> {
    cursor: Cursor<'a>,
    document: Document<'a>,
    names: Names,
    scopes: Scopes<'a>,
    helpers: Helpers,
    /// The loops around the constraint being read, outermost first.
    loops: Vec<Loop>,
    is_in_function: bool,
}

struct Loop {
    iterator: Fragment,
    /// `i in 1..n`
    header: Fragment,
}

pub(super) fn read<'a>(text: &'a str, file: FileId, patience: &Patience) -> Result<Document<'a>> {
    let mut cursor = Cursor::new(Format::Minibex, text, file, patience)?;
    let mut names = Names::new(&cursor);
    let mut reader = Reader {
        document: Document::open(&mut cursor),
        helpers: Helpers::new(&mut names),
        cursor,
        names,
        scopes: Scopes::default(),
        loops: Vec::new(),
        is_in_function: false,
    };
    reader.system()?;
    Ok(reader.document.close(&mut reader.cursor))
}

/// A keyword is written `end`, `End` or `END`.
fn is_keyword(text: &str, keyword: &str) -> bool {
    text.eq_ignore_ascii_case(keyword)
        && (text[1..] == keyword[1..] || text == keyword.to_uppercase())
}

impl Reader<'_> {
    fn system(&mut self) -> Result<()> {
        let start = self.cursor.peek().span;
        if self.eat_keyword("constants") {
            while !self.at_block_end() {
                self.constant()?;
                self.cursor.expect(";")?;
            }
        }
        self.functions()?;
        if self.cursor.at_end() {
            return fault(
                Code::ForeignSyntax,
                start,
                "the file has no `variables` block, so there is nothing to solve",
            );
        }
        self.expect_keyword("variables")?;
        loop {
            self.variable()?;
            if !self.cursor.eat(",") {
                self.cursor.expect(";")?;
            }
            if self.at_block_end() {
                break;
            }
        }
        self.functions()?;
        if self.at_keyword("minimize") {
            self.goal()?;
        }
        let is_unconstrained =
            self.document.has_objective() && (self.eat_keyword("end") || self.cursor.at_end());
        if !is_unconstrained {
            self.expect_keyword("constraints")?;
            self.constraints()?;
        }
        if self.cursor.at_end() { Ok(()) } else { self.cursor.expected("the end of the file") }
    }

    fn goal(&mut self) -> Result<()> {
        let start = self.cursor.advance().span;
        let goal = self.expression()?.scalar()?;
        let text = Fragment::fill("minimize $", [goal], self.cursor.since(start));
        self.document.optimize(text, &mut self.cursor);
        self.cursor.eat(";");
        Ok(())
    }

    fn at_keyword(&self, keyword: &str) -> bool {
        is_keyword(self.cursor.peek().text, keyword)
    }

    fn at_block_end(&self) -> bool {
        self.cursor.at_end() || KEYWORDS.iter().any(|keyword| self.at_keyword(keyword))
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.at_keyword(keyword) && self.cursor.eat(self.cursor.peek().text)
    }

    fn expect_keyword(&mut self, keyword: &str) -> Result<()> {
        if self.eat_keyword(keyword) {
            Ok(())
        } else {
            self.cursor.expected(format!("`{keyword}`"))
        }
    }
}
