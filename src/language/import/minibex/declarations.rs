//! Minibex's constants, variables and functions.

use super::Reader;
use super::scopes::{Function, Symbol};
use crate::language::import::Result;
use crate::language::import::cursor::fault;
use crate::language::import::document::Section;
use crate::language::import::fragment::{Binding, Fragment};
use crate::language::import::names::declared_twice;
use crate::language::import::tokens::Token;
use crate::language::import::value::{Layout, Shape, Value};
use crate::language::source::{Code, Span};

/// A name being declared, with its dimensions: `m[2][3]`.
struct Declarator<'a> {
    token: Token<'a>,
    /// Its name in qmod.
    name: String,
    shape: Shape,
    /// The sizes other than 1: one for each index that it has in qmod.
    sizes: Vec<Fragment>,
}

impl Declarator<'_> {
    fn reference(&self) -> Value {
        Value::new(Fragment::atom(&self.name, self.token.span), self.shape)
    }
}

impl<'a> Reader<'a> {
    /// Reads a name being declared, and gives its name in qmod too.
    pub(super) fn new_name(&mut self) -> Result<(Token<'a>, String)> {
        if self.at_block_end() {
            return self.cursor.expected("a name");
        }
        let token = self.cursor.name()?;
        if self.scopes.is_in_innermost(token.text) {
            return declared_twice(token);
        }
        Ok(match self.scopes.get(token.text) {
            // What it hides may still appear in here, inside a temporary or an interval constant.
            Some(Symbol::Value(_)) => (token, self.names.fresh(token.text)),
            _ => (token, self.names.translate(token.text)),
        })
    }

    fn declarator(&mut self) -> Result<Declarator<'a>> {
        let (token, name) = self.new_name()?;
        let (mut extents, mut sizes) = ([Some(1); 2], Vec::new());
        for extent in &mut extents {
            if self.cursor.eat("[") {
                let size = self.expression()?.scalar()?;
                self.cursor.expect("]")?;
                *extent = size.whole;
                match size.whole {
                    Some(..=0) => {
                        return fault(Code::ShapeMismatch, size.span, "a size must be at least 1");
                    }
                    Some(1) => {}
                    _ => sizes.push(size),
                }
            }
        }
        if self.cursor.at("[") {
            return fault(
                Code::ForeignSyntax,
                self.cursor.peek().span,
                "an array has at most two dimensions",
            );
        }
        let [rows, columns] = extents;
        Ok(Declarator { token, name, shape: Shape { rows, columns }, sizes })
    }

    /// `i in 1..2, j in 1..3`
    fn index_ranges(&self, sizes: Vec<Fragment>, span: Span) -> Fragment {
        let range = |(size, index)| Fragment::fill(&format!("{index} in 1..$"), [size], span);
        Fragment::join(sizes.into_iter().zip(&self.helpers.indices).map(range), ", ", span)
    }

    pub(super) fn constant(&mut self) -> Result<()> {
        // A star lets a C++ program change the constant later; the file's value stands here.
        self.cursor.eat("*");
        let declarator = self.declarator()?;
        if !self.cursor.eat("in") && !self.cursor.eat("=") {
            return self.cursor.expected("`=` or `in`");
        }
        let value = self.expression()?;
        let span = self.cursor.since(declarator.token.span);
        let is_broadcast = value.shape == Shape::SCALAR && !declarator.sizes.is_empty();
        if !is_broadcast {
            value.shape.must_be(declarator.shape, value.span())?;
        }
        // An interval has no qmod form: it is written out wherever it is used.
        if value.upper.is_some() || matches!(value.lower.text(), "inf" | "-inf") {
            let value = if is_broadcast { self.broadcast(value, &declarator)? } else { value };
            self.scopes.insert(declarator.token.text, Symbol::Value(value));
            return Ok(());
        }
        let mut reference = declarator.reference();
        let mut head = declarator.reference().lower;
        if is_broadcast {
            head = Fragment::fill("$[$]", [head, self.index_ranges(declarator.sizes, span)], span);
        } else {
            reference.lower.whole = value.lower.whole;
        }
        let text = Fragment::fill("$ = $", [head, value.lower], span);
        self.document.declare(Section::Constant, text, &mut self.cursor);
        self.scopes.insert(declarator.token.text, Symbol::Value(reference));
        Ok(())
    }

    /// The array of the declarator's shape whose elements are all `element`.
    fn broadcast(&mut self, element: Value, declarator: &Declarator) -> Result<Value> {
        let span = element.span();
        let filled = self.map_bounds(element, |reader, mut array| {
            for (size, index) in declarator.sizes.iter().zip(&reader.helpers.indices).rev() {
                let size = reader.cursor.copy(size, span)?;
                array = Fragment::fill(&format!("[$ for {index} in 1..$]"), [array, size], span);
            }
            Ok(array)
        })?;
        Ok(Value { shape: declarator.shape, ..filled })
    }

    pub(super) fn variable(&mut self) -> Result<()> {
        let declarator = self.declarator()?;
        let domain = if self.cursor.eat("in") { Some(self.expression()?) } else { None };
        let (token, value) = (declarator.token, declarator.reference());
        let span = self.cursor.since(token.span);
        let mut head = declarator.reference().lower;
        let mut domain = domain.map(|domain| (domain.shape.layout(), domain));
        if let Some((layout, array)) = domain.take_if(|(layout, _)| *layout != Layout::Scalar) {
            array.shape.must_be(declarator.shape, array.span())?;
            let indices = &self.helpers.indices[..1 + usize::from(layout == Layout::Matrix)];
            let template = format!("$[{}]", indices.join(", "));
            let element = |_: &mut Self, bounds: Fragment| {
                Ok(Fragment::fill(&template, [bounds.at_least(Binding::Atom)], span))
            };
            domain = Some((layout, self.map_bounds(array, element)?));
            head = Fragment::fill("$[$]", [head, self.index_ranges(declarator.sizes, span)], span);
        } else if !declarator.sizes.is_empty() {
            let ranges =
                declarator.sizes.into_iter().map(|size| Fragment::fill("1..$", [size], span));
            head = Fragment::fill("$ : array[$]", [head, Fragment::join(ranges, ", ", span)], span);
        }
        if let Some((_, domain)) = domain {
            let [lower, upper] = domain.bounds(&mut self.cursor)?;
            head = Fragment::fill("$ in [$..$]", [head, lower, upper], span);
        }
        let declaration = self.document.declare(Section::Variable, head, &mut self.cursor);
        self.scopes.insert(token.text, Symbol::Variable { value, declaration });
        Ok(())
    }

    pub(super) fn functions(&mut self) -> Result<()> {
        while self.eat_keyword("function") {
            self.is_in_function = true;
            self.function()?;
            self.is_in_function = false;
        }
        Ok(())
    }

    fn function(&mut self) -> Result<()> {
        let (token, name) = self.new_name()?;
        self.scopes.open();
        self.cursor.expect("(")?;
        let (mut parameters, mut shapes) = (Vec::new(), Vec::new());
        while parameters.is_empty() || self.cursor.eat(",") {
            let parameter = self.declarator()?;
            parameters.push(parameter.reference().lower);
            shapes.push(parameter.shape);
            self.scopes.insert(parameter.token.text, Symbol::Value(parameter.reference()));
        }
        self.cursor.expect(")")?;
        let parameters = Fragment::join(parameters, ", ", self.cursor.since(token.span));

        // qmod has no local definitions, so each becomes a function of the same parameters.
        while !self.at_block_end() {
            let local = self.cursor.name()?;
            let local_name = self.names.fresh(&format!("{name}_{}", local.text));
            let arguments = self.cursor.copy(&parameters, local.span)?;
            self.temporary(local, Fragment::call(&local_name, [arguments], local.span))?;
            self.cursor.expect(";")?;
        }
        self.expect_keyword("return")?;
        let body = self.expression()?;
        let result = body.shape;
        let head = Fragment::call(&name, [parameters], token.span);
        let text = Fragment::fill("$ = $", [head, body.exact()?], self.cursor.since(token.span));
        self.document.declare(Section::Function, text, &mut self.cursor);
        self.cursor.eat(";");
        self.expect_keyword("end")?;
        self.scopes.close();
        self.scopes
            .insert(token.text, Symbol::Function(Function { name, parameters: shapes, result }));
        Ok(())
    }

    /// Reads `= expression`, defines it as `head`, and lets the name in `token` stand for that.
    pub(super) fn temporary(&mut self, token: Token<'a>, head: Fragment) -> Result<()> {
        self.cursor.expect("=")?;
        let mut value = self.expression()?;
        if value.upper.is_none() {
            let reference = Value::new(self.cursor.copy(&head, token.span)?, value.shape);
            let text = Fragment::fill("$ = $", [head, value.lower], self.cursor.since(token.span));
            self.document.declare(Section::Function, text, &mut self.cursor);
            value = reference;
        }
        self.scopes.insert(token.text, Symbol::Value(value));
        Ok(())
    }
}
