//! Minibex's operators and operands.
//!
//! Two rules of IBEX's grammar differ from qmod's: `^` groups to the left, and a sign binds as
//! loosely as a subtraction wherever it stands, so `a/-b*c` is `a/(-(b*c))`.

use super::Reader;
use super::scopes::Symbol;
use crate::language::import::Result;
use crate::language::import::cursor::fault;
use crate::language::import::fragment::Fragment;
use crate::language::import::names::unknown_name;
use crate::language::import::tokens::{Kind, Token};
use crate::language::import::value::Value;
use crate::language::source::{Code, Diagnostic};

impl Reader<'_> {
    pub(super) fn expression(&mut self) -> Result<Value> {
        let mut left = self.product()?;
        while let Ok(operator @ ('+' | '-')) = self.cursor.peek().text.parse() {
            self.cursor.advance();
            let (shape, right) = (left.shape, self.product()?);
            right.shape.must_be(shape, right.span())?;
            left = Value::new(left.exact()?.apply(operator, right.exact()?), shape);
        }
        Ok(left)
    }

    fn product(&mut self) -> Result<Value> {
        let first = self.power()?;
        self.rest_of_product(first)
    }

    fn rest_of_product(&mut self, mut left: Value) -> Result<Value> {
        let mut nested = 0;
        while let Ok(operator @ ('*' | '/')) = self.cursor.peek().text.parse() {
            self.cursor.advance();
            let shape = left.shape;
            left = if operator == '/' {
                let divisor = self.tight_operand("/", Self::power)?.scalar()?;
                Value::new(left.exact()?.apply('/', divisor), shape)
            } else {
                let right = self.power()?;
                if !shape.is_scalar() && !right.shape.is_scalar() {
                    self.cursor.enter()?;
                    nested += 1;
                }
                self.multiply(left, right)?
            };
        }
        self.cursor.leave(nested);
        Ok(left)
    }

    /// Reads an operand with its indices, exponents and transpositions.
    fn power(&mut self) -> Result<Value> {
        let mut value = self.indexed()?;
        let (start, mut nested) = (value.span(), 0);
        while self.cursor.at("^") || self.cursor.at("'") {
            self.cursor.enter()?;
            nested += 1;
            value = if self.cursor.advance().text == "^" {
                let exponent = self.tight_operand("^", Self::indexed)?;
                value.scalar()?.apply('^', exponent.scalar()?).into()
            } else {
                let transposed = self.transpose(value.at(self.cursor.since(start)))?;
                self.indices(transposed)?
            };
        }
        self.cursor.leave(nested);
        Ok(value)
    }

    /// Reads what follows `/` or `^`, and warns if a sign there takes in further factors.
    fn tight_operand(
        &mut self,
        operator: &str,
        unsigned: fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if !self.cursor.at("-") && !self.cursor.at("+") {
            return unsigned(self);
        }
        let (value, took_factors) = self.signed()?;
        if took_factors {
            let message = format!("in Minibex, this whole product stands after the `{operator}`");
            let warning = Diagnostic::new(Code::ForeignMeaning, value.span(), message)
                .with_note("a sign reaches up to the next `+` or `-`, and qmod reads the file as IBEX does")
                .with_help("add brackets to say what is meant");
            self.document.warnings.push(warning);
        }
        Ok(value)
    }

    /// Reads a sign and the product under it. Also tells whether that has several factors.
    fn signed(&mut self) -> Result<(Value, bool)> {
        self.cursor.enter()?;
        let sign = self.cursor.advance();
        let first = self.power()?;
        let has_factors = self.cursor.at("*") || self.cursor.at("/");
        let product = self.rest_of_product(first)?;
        self.cursor.leave(1);
        let span = self.cursor.since(sign.span);
        Ok((if sign.text == "-" { product.negated(span) } else { product.at(span) }, has_factors))
    }

    fn indexed(&mut self) -> Result<Value> {
        if self.cursor.at("-") || self.cursor.at("+") {
            return Ok(self.signed()?.0);
        }
        self.cursor.enter()?;
        let operand = self.operand()?;
        let value = self.indices(operand)?;
        self.cursor.leave(1);
        Ok(value)
    }

    fn operand(&mut self) -> Result<Value> {
        let token = self.cursor.peek();
        match (token.kind, token.text) {
            (Kind::Number, text) => Ok(Fragment::number(text, self.cursor.advance().span).into()),
            (Kind::Bits, _) => double_from_bits(self.cursor.advance()).map(Value::from),
            (Kind::Name, _) if !self.at_block_end() => self.named(),
            (_, "(") => self.bracketed(),
            (_, "[") => {
                let [from, to] = self.pair("]")?;
                Value::interval(from, to, self.cursor.since(token.span))
            }
            (_, "<") => self.ball(),
            _ => self.cursor.expected("an expression"),
        }
    }

    /// Reads an opening bracket, two expressions with a comma between them, and `close`.
    fn pair(&mut self, close: &str) -> Result<[Value; 2]> {
        self.cursor.advance();
        let first = self.expression()?;
        self.cursor.expect(",")?;
        let second = self.expression()?;
        self.cursor.expect(close)?;
        Ok([first, second])
    }

    /// Reads `<centre, radius>`, an interval.
    fn ball(&mut self) -> Result<Value> {
        let start = self.cursor.peek().span;
        let [centre, radius] = self.pair(">")?;
        let (span, radius) = (self.cursor.since(start), radius.scalar()?);
        let centre = Value::from(centre.scalar()?);
        let [lower, upper] = centre.bounds(&mut self.cursor)?;
        let lower = lower.apply('-', self.cursor.copy(&radius, span)?);
        Value::interval(lower.into(), upper.apply('+', radius).into(), span)
    }

    /// Reads `(e)`, a row `(a, b)` or a column `(a; b)`.
    fn bracketed(&mut self) -> Result<Value> {
        let start = self.cursor.advance().span;
        let first = self.expression()?;
        let separator = if self.cursor.at(";") { ";" } else { "," };
        let mut rest = Vec::new();
        while self.cursor.eat(separator) {
            rest.push(self.expression()?);
        }
        self.cursor.expect(")")?;
        let span = self.cursor.since(start);
        if rest.is_empty() {
            return Ok(first.at(span));
        }
        rest.insert(0, first);
        if separator == ";" { self.stack(rest, span) } else { self.side_by_side(rest, span) }
    }

    fn named(&mut self) -> Result<Value> {
        let token = self.cursor.advance();
        match (self.scopes.get(token.text), token.text) {
            (Some(Symbol::Value(value) | Symbol::Variable { value, .. }), _) => {
                value.copy(&mut self.cursor, token.span)
            }
            (Some(Symbol::Function(function)), _) => self.call(token, function.clone()),
            (None, "pi") => Ok(Fragment::atom("pi", token.span).into()),
            (None, "oo") => Ok(Fragment::atom("inf", token.span).into()),
            (None, _) if self.cursor.at("(") => self.built_in(token),
            (None, _) => unknown_name(token, self.scopes.names()),
        }
    }
}

/// The exact value of `#3fb999999999999a`, as a whole number times a power of two.
fn double_from_bits(token: Token) -> Result<Fragment> {
    const FRACTION_BITS: u32 = 52;
    const EXPONENT_OF_SUBNORMALS: i64 = -1074;
    let span = token.span;
    let bits = u64::from_str_radix(&token.text[1..], 16).ok();
    let Some(bits) = bits.filter(|&bits| !f64::from_bits(bits).is_nan()) else {
        return fault(Code::MalformedNumber, span, "these are not the bits of a number");
    };
    let double = f64::from_bits(bits);
    let magnitude = if double.is_infinite() {
        Fragment::atom("inf", span)
    } else if double.fract() == 0.0 {
        Fragment::atom(format!("{:.0}", double.abs()), span)
    } else {
        let biased = (double.abs().to_bits() >> FRACTION_BITS) as i64;
        let mantissa = bits & ((1 << FRACTION_BITS) - 1) | u64::from(biased > 0) << FRACTION_BITS;
        let zeros = mantissa.trailing_zeros();
        let exponent = EXPONENT_OF_SUBNORMALS + (biased - 1).max(0) + i64::from(zeros);
        let scale =
            Fragment::atom("2", span).apply('^', Fragment::atom((-exponent).to_string(), span));
        Fragment::atom((mantissa >> zeros).to_string(), span).apply('/', scale)
    };
    Ok(if double < 0.0 { magnitude.negated(span) } else { magnitude })
}
