//! RealPaver's variables: their types, domains and tolerances.

use super::constraints::any_of;
use super::{Reader, Symbol};
use crate::language::import::Result;
use crate::language::import::arithmetic::Arithmetic;
use crate::language::import::document::Section;
use crate::language::import::fragment::Fragment;
use crate::language::import::tokens::{Kind, Token};
use crate::language::import::value::Value;
use crate::language::source::Span;

impl<'a> Reader<'a> {
    pub(super) fn variable(&mut self) -> Result<()> {
        let (token, name) = self.new_name()?;
        let is_binary = self.cursor.eat("binary");
        let is_integer = is_binary || (!self.cursor.eat("real") && self.cursor.eat("integer"));

        let start = self.cursor.peek().span;
        let mut members = if is_binary {
            let [zero, one] = ["0", "1"].map(|bound| Fragment::atom(bound, start).into());
            vec![Value::interval(zero, one, start)?]
        } else {
            self.cursor.expect("in")?;
            if self.cursor.at("{") {
                self.braced_list(Self::expression)?
            } else {
                vec![self.expression()?]
            }
        };
        self.symbols.insert(token.text, Symbol::Variable { name: name.clone(), is_integer });
        let ([lower, upper], membership) = if members.len() == 1 {
            (members.remove(0).bounds(&mut self.cursor)?, None)
        } else {
            let (hull, constraint) =
                self.enumerated_domain(token, members, self.cursor.since(start))?;
            (hull, Some(constraint))
        };
        if self.cursor.at("tol") {
            self.tolerance(&name)?;
        }
        let parts = [Fragment::atom(name, token.span), lower, upper];
        let text = Fragment::fill("$ in [$..$]", parts, self.cursor.since(token.span));
        let declaration = self.document.declare(Section::Variable, text, &mut self.cursor);
        if is_integer {
            self.document.make_integer(declaration);
        }
        if let Some(constraint) = membership {
            self.document.constrain(constraint, &mut self.cursor);
        }
        Ok(())
    }

    /// The hull of a domain like `{1, 2, [4, 8]}`, and the constraint that keeps the variable in it.
    fn enumerated_domain(
        &mut self,
        variable: Token<'a>,
        members: Vec<Value>,
        span: Span,
    ) -> Result<([Fragment; 2], Fragment)> {
        let (mut lowers, mut uppers, mut choices) = (Vec::new(), Vec::new(), Vec::new());
        for member in members {
            let [lower, upper] =
                member.copy(&mut self.cursor, member.span())?.bounds(&mut self.cursor)?;
            lowers.push(lower);
            uppers.push(upper);
            choices.push(self.variable_in(variable, member)?);
        }
        let end = |function: &str, infinity: &str, mut bounds: Vec<Fragment>| match bounds
            .iter()
            .position(|bound| bound.text() == infinity)
        {
            Some(unbounded) => bounds.swap_remove(unbounded),
            None => Fragment::extreme(function, bounds, span),
        };
        let hull = [end("min", "-inf", lowers), end("max", "inf", uppers)];
        Ok((hull, any_of(choices, span).into_constraint()))
    }

    /// Reads `tol(relative, absolute)`, or the older `tol 1e-2A` and `tol 1e-2R`.
    fn tolerance(&mut self, variable: &str) -> Result<()> {
        let start = self.cursor.advance().span;
        let (size, token) = if self.cursor.eat("(") {
            let relative = self.width()?;
            self.cursor.expect(",")?;
            let absolute = self.width()?;
            self.cursor.expect(")")?;
            if relative.0 > absolute.0 { relative } else { absolute }
        } else {
            let width = self.width()?;
            if !self.cursor.eat("A") && !self.cursor.eat("R") {
                return self.cursor.expected("`A` or `R` after a tolerance");
            }
            width
        };
        if size > 0.0 {
            let precision = Fragment::number(token.text, token.span);
            let template = format!("precision({variable}) = $");
            self.pragmas.push(Fragment::fill(&template, [precision], self.cursor.since(start)));
        }
        Ok(())
    }

    fn width(&mut self) -> Result<(f64, Token<'a>)> {
        let token = self.cursor.peek();
        match token.text.parse() {
            Ok(size) if token.kind == Kind::Number => Ok((size, self.cursor.advance())),
            _ => self.cursor.expected("a tolerance"),
        }
    }
}
