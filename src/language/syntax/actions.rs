//! What the grammar's rules do: build the tree.

use super::token::Token;
use super::tree::*;
use super::words::Section;
use crate::language::source::{FileId, Span};

pub(super) type ParseError = lalrpop_util::ParseError<u32, Token, Misfit>;

/// A fault that the grammar alone cannot see.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Misfit {
    pub span: Span,
    pub message: &'static str,
}

pub(super) struct Actions<'a> {
    pub tree: &'a mut Tree,
    pub file: FileId,
    pub source: &'a str,
}

impl<'a> Actions<'a> {
    pub fn span(&self, start: u32, end: u32) -> Span {
        let file = self.file;
        Span { file, start, end }
    }

    fn slice(&self, start: u32, end: u32) -> &'a str {
        &self.source[start as usize..end as usize]
    }

    pub fn add(&mut self, start: u32, kind: ExprKind, end: u32) -> ExprId {
        self.tree.add(kind, self.span(start, end))
    }

    pub fn binary(
        &mut self,
        start: u32,
        left: ExprId,
        operator: Operator,
        right: ExprId,
        end: u32,
    ) -> ExprId {
        self.add(start, ExprKind::Binary(operator, left, right), end)
    }

    pub fn name(&mut self, start: u32, end: u32) -> Name {
        Name { symbol: self.tree.intern(self.slice(start, end)), span: self.span(start, end) }
    }

    /// The text between quotation marks.
    pub fn text(&mut self, start: u32, end: u32) -> Name {
        let mut letters = self.slice(start, end).chars();
        letters.next();
        letters.next_back();
        Name { symbol: self.tree.intern(letters.as_str()), span: self.span(start, end) }
    }

    pub fn reference(&mut self, start: u32, end: u32) -> ExprId {
        let symbol = self.tree.intern(self.slice(start, end));
        self.add(start, ExprKind::Name(symbol), end)
    }

    pub fn number(&mut self, start: u32, end: u32) -> ExprId {
        let digits = self.slice(start, end);
        let kind = match digits.parse() {
            Ok(integer) => ExprKind::Integer(integer),
            Err(_) if digits.is_ascii() => ExprKind::Decimal(self.tree.intern(digits)),
            Err(_) => ExprKind::Decimal(self.tree.intern(&digits.replace('−', "-"))),
        };
        self.add(start, kind, end)
    }

    pub fn superscript(
        &mut self,
        start: u32,
        base: ExprId,
        middle: u32,
        end: u32,
    ) -> Result<ExprId, ParseError> {
        let plain = |raised| {
            let digit = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == raised);
            digit.map_or('-', |digit| char::from(b'0' + digit as u8))
        };
        let digits: String = self.slice(middle, end).chars().map(plain).collect();
        let too_long = |_| fault(self.span(middle, end), "this exponent is too long");
        let exponent = ExprKind::Integer(digits.parse().map_err(too_long)?);
        let exponent = self.add(middle, exponent, end);
        Ok(self.binary(start, base, Operator::Power, exponent, end))
    }

    /// An array, or a range in square brackets.
    pub fn array(&mut self, start: u32, elements: Vec<ExprId>, end: u32) -> ExprId {
        if let [only] = elements[..]
            && let ExprKind::Range(first, last) = self.tree[only].kind
        {
            return self.add(start, ExprKind::Range(first, last), end);
        }
        self.add(start, ExprKind::Array(elements.into()), end)
    }

    /// `{i in s | filter}` is `{i for i in s | filter}`.
    pub fn subset(
        &mut self,
        start: u32,
        binder: ExprId,
        filter: ExprId,
        end: u32,
    ) -> Result<ExprId, ParseError> {
        let indices = self.indices(&[binder], Some(filter))?;
        let Name { symbol, span } = indices.binders[0].name;
        let element = self.tree.add(ExprKind::Name(symbol), span);
        Ok(self.add(start, ExprKind::Loop(Gather::Set, indices, element), end))
    }

    /// Reads conditions of the form `i in s` as binders.
    pub fn indices(
        &self,
        binders: &[ExprId],
        filter: Option<ExprId>,
    ) -> Result<Box<Indices>, ParseError> {
        let binder = |&id: &ExprId| {
            if let ExprKind::In(index, set) = self.tree[id].kind
                && let ExprKind::Name(symbol) = self.tree[index].kind
            {
                let span = self.tree[index].span;
                let name = Name { symbol, span };
                return Ok(Binder { name, set });
            }
            let message = "expected an index and its set, such as `i in 1..n`";
            Err(fault(self.tree[id].span, message))
        };
        let binders = binders.iter().map(binder).collect::<Result<_, _>>()?;
        Ok(Box::new(Indices { binders, filter }))
    }

    pub fn constraint(
        &self,
        name: Option<Name>,
        indices: Option<Box<Indices>>,
        condition: ExprId,
    ) -> Box<ItemKind> {
        Box::new(ItemKind::Constraint(Constraint { name, indices: unboxed(indices), condition }))
    }

    pub fn value_definition(
        &self,
        number_type: Option<NumberType>,
        name: Name,
        indices: Option<Box<Indices>>,
        value: ExprId,
    ) -> Box<Definition> {
        Box::new(Definition {
            section: Section::Function,
            number_type,
            name,
            parameters: None,
            indices: unboxed(indices),
            value,
        })
    }

    pub fn function_definition(
        &self,
        name: Name,
        parameters: Vec<Name>,
        value: ExprId,
    ) -> Box<Definition> {
        let mut definition = self.value_definition(None, name, None, value);
        definition.parameters = Some(parameters);
        definition
    }

    pub fn definition(&self, section: Section, definition: Definition) -> Box<ItemKind> {
        Box::new(ItemKind::Definition(Definition { section, ..definition }))
    }
}

/// The parser's stack holds indices in boxes, which keeps its entries small.
fn unboxed(indices: Option<Box<Indices>>) -> Indices {
    indices.map_or_else(Indices::default, |boxed| *boxed)
}

fn fault(span: Span, message: &'static str) -> ParseError {
    ParseError::User { error: Misfit { span, message } }
}
