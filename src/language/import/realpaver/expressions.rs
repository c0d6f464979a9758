//! RealPaver's operands and powers.

use super::{Reader, STATEMENTS, Symbol};
use crate::language::import::Result;
use crate::language::import::arithmetic::Arithmetic;
use crate::language::import::cursor::Cursor;
use crate::language::import::fragment::Fragment;
use crate::language::import::names::{check_count, unknown_name};
use crate::language::import::tokens::{Kind, Token};
use crate::language::import::value::Value;
use crate::language::source::{Code, Diagnostic};

/// The name in qmod of a built-in function, and its number of arguments.
fn built_in(name: &str) -> Option<(&str, usize)> {
    Some(match name {
        "abs" | "sqr" | "sqrt" | "exp" | "log" | "sin" | "cos" | "tan" | "sinh" | "cosh"
        | "tanh" => (name, 1),
        "sgn" => ("sign", 1),
        "min" | "MIN" => ("min", 2),
        "max" | "MAX" => ("max", 2),
        _ => return None,
    })
}

impl<'a> Arithmetic<'a> for Reader<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn power(&mut self) -> Result<Value> {
        let base = self.operand()?;
        if !self.cursor.eat("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        self.raise(base, exponent)
    }
}

impl Reader<'_> {
    fn raise(&mut self, base: Value, exponent: Value) -> Result<Value> {
        let (base, exponent) = (base.exact()?, exponent.exact()?);
        let is_number = base.text().parse::<f64>().is_ok_and(|number| number > 0.0);
        if !is_number && exponent.whole.is_some_and(|whole| whole < 0) {
            let message = "qmod allows a negative base under this exponent, and RealPaver does not";
            let warning = Diagnostic::new(Code::ForeignMeaning, exponent.span, message);
            let help = "to keep to RealPaver's solutions, constrain the base to be positive";
            self.document.warnings.push(warning.with_help(help));
        }
        Ok(base.apply('^', exponent).into())
    }

    fn operand(&mut self) -> Result<Value> {
        let token = self.cursor.peek();
        match (token.kind, token.text) {
            (Kind::Number, text) => Ok(Fragment::number(text, self.cursor.advance().span).into()),
            (Kind::Name, name) if !STATEMENTS.contains(&name) => {
                self.cursor.advance();
                if self.cursor.at("(") { self.call(token) } else { self.reference(token) }
            }
            (_, "(") => self.enclosed("(", ")"),
            (_, "[") => self.interval(),
            (_, "|") => {
                let inside = self.enclosed("|", "|")?.exact()?;
                Ok(Fragment::call("abs", [inside], self.cursor.since(token.span)).into())
            }
            _ => self.cursor.expected("an expression"),
        }
    }

    pub(super) fn interval(&mut self) -> Result<Value> {
        let start = self.cursor.peek().span;
        let from = self.enclosed("[", ",")?;
        let to = self.expression()?;
        self.cursor.expect("]")?;
        Value::interval(from, to, self.cursor.since(start))
    }

    fn reference(&mut self, token: Token) -> Result<Value> {
        let named = |name: &str| Ok(Fragment::atom(name, token.span).into());
        if let Some(name) = self.parameters.get(token.text) {
            return named(name);
        }
        match (self.symbols.get(token.text), token.text) {
            (Some(Symbol::Value(value)), _) => value.copy(&mut self.cursor, token.span),
            (Some(Symbol::Variable { name, .. }), _) => named(name),
            (Some(Symbol::Function { .. }), _) => self.cursor.expected("`(` after a function"),
            (None, "PI" | "Pi" | "pi") => named("pi"),
            (None, "inf") => named("inf"),
            (None, _) => self.unknown(token),
        }
    }

    fn call(&mut self, token: Token) -> Result<Value> {
        if token.text == "pow" {
            let base = self.enclosed("(", ",")?;
            let exponent = self.expression()?;
            self.cursor.expect(")")?;
            return Ok(self.raise(base, exponent)?.at(self.cursor.since(token.span)));
        }
        let (name, parameters) = match (self.symbols.get(token.text), built_in(token.text)) {
            (Some(Symbol::Function { name, parameters }), _) => (name.clone(), *parameters),
            (_, Some((name, parameters))) => (name.to_owned(), parameters),
            (Some(_), None) => return self.cursor.expected("an operator"),
            (None, None) => return self.unknown(token),
        };
        self.cursor.expect("(")?;
        let arguments = self.list(|reader| reader.expression()?.exact())?;
        self.cursor.expect(")")?;
        check_count(token, parameters, arguments.len())?;
        Ok(Fragment::call(&name, arguments, self.cursor.since(token.span)).into())
    }

    pub(super) fn unknown<T>(&self, token: Token) -> Result<T> {
        unknown_name(token, self.symbols.keys().chain(self.parameters.keys()).copied())
    }
}
