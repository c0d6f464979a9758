//! Sums, products and signs with their usual precedence, which RealPaver and PHCpack share.

use super::Result;
use super::cursor::Cursor;
use super::value::Value;

pub(super) trait Arithmetic<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a>;

    /// Reads an operand and its exponent, if it has one.
    fn power(&mut self) -> Result<Value>;

    fn expression(&mut self) -> Result<Value> {
        self.chain(['+', '-'], |reader| reader.chain(['*', '/'], Self::signed))
    }

    /// Reads operands joined by either operator, grouping to the left.
    fn chain(
        &mut self,
        operators: [char; 2],
        operand: fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let mut left = operand(self)?;
        while let Ok(operator) = self.cursor().peek().text.parse()
            && operators.contains(&operator)
        {
            self.cursor().advance();
            left = left.exact()?.apply(operator, operand(self)?.exact()?).into();
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Value> {
        let start = self.cursor().peek().span;
        self.cursor().enter()?;
        let value = if self.cursor().eat("-") {
            let operand = self.signed()?;
            operand.negated(self.cursor().since(start))
        } else if self.cursor().eat("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.cursor().leave(1);
        Ok(value)
    }

    /// Reads an expression between `open` and `close`.
    fn enclosed(&mut self, open: &str, close: &str) -> Result<Value> {
        let start = self.cursor().peek().span;
        self.cursor().expect(open)?;
        let value = self.expression()?;
        self.cursor().expect(close)?;
        Ok(value.at(self.cursor().since(start)))
    }
}
