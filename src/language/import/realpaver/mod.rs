//! RealPaver's language: statements that each hold a list, such as `Variables x in [0, 1], y binary;`.

mod constraints;
mod expressions;
mod variables;

use rustc_hash::FxHashMap;

use super::arithmetic::Arithmetic;
use super::cursor::{Cursor, fault, unsupported};
use super::document::{Document, Section};
use super::fragment::Fragment;
use super::names::{Names, declared_twice};
use super::tokens::Token;
use super::value::Value;
use super::{Format, Result};
use crate::language::source::{Code, Diagnostic, FileId, Patience};

const STATEMENTS: &[&str] =
    &["Constants", "Variables", "Aliases", "Functions", "Constraints", "Objectives"];

enum Symbol {
    /// A constant or an alias.
    Value(Value),
    Variable {
        name: String,
        is_integer: bool,
    },
    Function {
        name: String,
        parameters: usize,
    },
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    document: Document<'a>,
    names: Names,
    symbols: FxHashMap<&'a str, Symbol>,
    /// The parameters of the function being read, with their names in qmod.
    parameters: FxHashMap<&'a str, String>,
    /// Tolerances, which wait here so that they do not break up the list of variables.
    pragmas: Vec<Fragment>,
}

pub(super) fn read<'a>(text: &'a str, file: FileId, patience: &Patience) -> Result<Document<'a>> {
    let mut cursor = Cursor::new(Format::RealPaver, text, file, patience)?;
    let start = cursor.peek().span;
    let mut reader = Reader {
        document: Document::open(&mut cursor),
        names: Names::new(&cursor),
        cursor,
        symbols: FxHashMap::default(),
        parameters: FxHashMap::default(),
        pragmas: Vec::new(),
    };
    reader.warn_of_typographic_minus();
    while !reader.cursor.at_end() {
        reader.statement()?;
    }
    if !reader.symbols.values().any(|symbol| matches!(symbol, Symbol::Variable { .. })) {
        return fault(Code::ForeignSyntax, start, "the file has no `Variables` statement");
    }
    Ok(reader.document.close(&mut reader.cursor))
}

impl<'a> Reader<'a> {
    fn warn_of_typographic_minus(&mut self) {
        let is_typographic = |token: &&Token| token.text == "-" && token.span.bytes().len() > 1;
        for minus in self.cursor.rest().iter().filter(is_typographic) {
            let message = "qmod reads `−` as a minus sign, and RealPaver skips it";
            let warning = Diagnostic::new(Code::ForeignMeaning, minus.span, message);
            self.document.warnings.push(warning.with_help("write `-`"));
        }
    }

    fn statement(&mut self) -> Result<()> {
        let item: fn(&mut Self) -> Result<()> = match self.cursor.peek().text {
            "Constants" => |reader| reader.definition(Section::Constant),
            "Aliases" => |reader| reader.definition(Section::Function),
            "Variables" => Self::variable,
            "Functions" => Self::function,
            "Constraints" => Self::constraint,
            "Objectives" => Self::objective,
            _ => {
                return self.cursor.expected(format!("one of `{}`", STATEMENTS.join("`, `")));
            }
        };
        self.cursor.advance();
        self.list(item)?;
        if !self.cursor.eat(";") {
            return self.cursor.expected("`,` or `;`");
        }
        for pragma in std::mem::take(&mut self.pragmas) {
            self.document.declare(Section::Pragma, pragma, &mut self.cursor);
        }
        Ok(())
    }

    /// Reads one or more items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn braced_list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.cursor.expect("{")?;
        let items = self.list(item)?;
        self.cursor.expect("}")?;
        Ok(items)
    }

    /// Reads a name being declared, and gives its name in qmod too.
    fn new_name(&mut self) -> Result<(Token<'a>, String)> {
        if STATEMENTS.contains(&self.cursor.peek().text) {
            return self.cursor.expected("a name (a list ends with `;`)");
        }
        let token = self.cursor.name()?;
        if self.symbols.contains_key(token.text) {
            return declared_twice(token);
        }
        Ok((token, self.names.translate(token.text)))
    }

    fn definition(&mut self, section: Section) -> Result<()> {
        let (token, name) = self.new_name()?;
        self.cursor.expect("=")?;
        let mut value = self.expression()?;
        // An interval has no qmod form: it is written out wherever it is used.
        if value.upper.is_none() {
            let mut reference = Fragment::atom(&name, token.span);
            reference.whole = value.lower.whole;
            let text = [Fragment::atom(name, token.span), value.lower];
            let text = Fragment::fill("$ = $", text, self.cursor.since(token.span));
            self.document.declare(section, text, &mut self.cursor);
            value = reference.into();
        }
        self.symbols.insert(token.text, Symbol::Value(value));
        Ok(())
    }

    fn function(&mut self) -> Result<()> {
        let (token, name) = self.new_name()?;
        self.cursor.expect("(")?;
        let parameters = self.list(Self::parameter)?;
        self.cursor.expect(")")?;
        let symbol = Symbol::Function { name: name.clone(), parameters: parameters.len() };
        let head = Fragment::call(&name, parameters, self.cursor.since(token.span));
        self.cursor.expect("=")?;
        let body = self.expression()?.exact()?;
        let text = Fragment::fill("$ = $", [head, body], self.cursor.since(token.span));
        self.document.declare(Section::Function, text, &mut self.cursor);
        self.parameters = FxHashMap::default();
        self.symbols.insert(token.text, symbol);
        Ok(())
    }

    fn parameter(&mut self) -> Result<Fragment> {
        let token = self.cursor.name()?;
        let name = self.names.translate(token.text);
        if self.parameters.insert(token.text, name.clone()).is_some() {
            return declared_twice(token);
        }
        Ok(Fragment::atom(name, token.span))
    }

    fn objective(&mut self) -> Result<()> {
        let template = match self.cursor.peek().text {
            "MIN" | "min" => "minimize $",
            "MAX" | "max" => "maximize $",
            _ => return self.cursor.expected("`MIN` or `MAX`"),
        };
        let start = self.cursor.advance().span;
        let goal = self.expression()?.exact()?;
        let span = self.cursor.since(start);
        if self.document.has_objective() {
            let help = "minimise a weighted sum, or bound the other objectives with constraints";
            return unsupported(span, "a second objective", help);
        }
        self.document.optimize(Fragment::fill(template, [goal], span), &mut self.cursor);
        Ok(())
    }
}
