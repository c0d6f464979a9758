//! RealPaver's constraints. qmod has no `or` between constraints, so tables, implications and
//! piecewise constraints become one relation each, with exactly the same solutions.

use super::{Reader, Symbol};
use crate::language::import::Result;
use crate::language::import::arithmetic::Arithmetic;
use crate::language::import::cursor::fault;
use crate::language::import::fragment::Fragment;
use crate::language::import::tokens::Token;
use crate::language::import::value::Value;
use crate::language::source::{Code, Span};

enum Relation {
    /// The expression equals the value, or lies in it.
    Within(Fragment, Value),
    AtMost(Fragment, Fragment),
    AtLeast(Fragment, Fragment),
    Derived(Residual),
}

/// A constraint in the form `text = 0` or `text <= 0`.
pub(super) struct Residual {
    text: Fragment,
    is_equation: bool,
}

impl Residual {
    fn at_most_zero(text: Fragment) -> Self {
        Self { text, is_equation: false }
    }

    pub fn into_constraint(self) -> Fragment {
        let span = self.text.span;
        Fragment::fill(if self.is_equation { "$ = 0" } else { "$ <= 0" }, [self.text], span)
    }

    /// An expression that is positive exactly where the constraint fails.
    fn violation(self) -> Fragment {
        let span = self.text.span;
        if self.is_equation { Fragment::call("abs", [self.text], span) } else { self.text }
    }

    /// The constraint itself where `condition` holds; elsewhere a constraint that is always `verdict`.
    fn only_if(self, condition: Fragment, verdict: bool, span: Span) -> Self {
        let template = match (verdict, self.is_equation) {
            (false, _) => "(if $ then $ else 1)",
            (true, true) => "(if $ then $ else 0)",
            (true, false) => "(if $ then $ else -1)",
        };
        Self { text: Fragment::fill(template, [condition, self.text], span), ..self }
    }
}

/// The constraint that one of the choices holds. Equations stay an equation, whose roots can be proved.
pub(super) fn any_of(choices: Vec<Residual>, span: Span) -> Residual {
    if choices.iter().all(|choice| choice.is_equation) {
        let product = choices.into_iter().map(|choice| choice.text).reduce(|a, b| a.apply('*', b));
        let mut text = product.unwrap_or_else(|| Fragment::atom("1", span));
        text.span = span;
        return Residual { text, is_equation: true };
    }
    let violations = choices.into_iter().map(Residual::violation).collect();
    Residual::at_most_zero(Fragment::extreme("min", violations, span))
}

impl Relation {
    fn into_constraint(self, span: Span) -> Fragment {
        match self {
            Self::Within(subject, value) => value.holding(subject, span),
            Self::AtMost(left, right) => Fragment::fill("$ <= $", [left, right], span),
            Self::AtLeast(left, right) => Fragment::fill("$ >= $", [left, right], span),
            Self::Derived(residual) => residual.into_constraint(),
        }
    }
}

impl<'a> Reader<'a> {
    pub(super) fn constraint(&mut self) -> Result<()> {
        let start = self.cursor.peek().span;
        let first = self.relation()?.into_constraint(self.cursor.since(start));
        let text = if self.cursor.eat("->") {
            let body = self.relation()?;
            self.residual(body)?.only_if(first, true, self.cursor.since(start)).into_constraint()
        } else {
            first
        };
        self.document.constrain(text, &mut self.cursor);
        Ok(())
    }

    fn relation(&mut self) -> Result<Relation> {
        match self.cursor.peek().text {
            "table" => return self.table().map(Relation::Derived),
            "piecewise" => return self.piecewise().map(Relation::Derived),
            _ => {}
        }
        let left = self.expression()?.exact()?;
        if self.cursor.eat("==") || self.cursor.eat("in") {
            Ok(Relation::Within(left, self.expression()?))
        } else if self.cursor.eat("<=") {
            Ok(Relation::AtMost(left, self.expression()?.exact()?))
        } else if self.cursor.eat(">=") {
            Ok(Relation::AtLeast(left, self.expression()?.exact()?))
        } else {
            self.cursor.expected("`==`, `<=`, `>=` or `in`")
        }
    }

    fn residual(&mut self, relation: Relation) -> Result<Residual> {
        Ok(match relation {
            Relation::Derived(residual) => residual,
            Relation::AtMost(small, large) | Relation::AtLeast(large, small) => {
                Residual::at_most_zero(small.apply('-', large))
            }
            Relation::Within(subject, Value { lower, upper: None, .. }) => {
                Residual { text: subject.apply('-', lower), is_equation: true }
            }
            Relation::Within(subject, Value { lower, upper: Some(upper), .. }) => {
                let span = subject.span;
                let mut excesses = Vec::new();
                if lower.text() != "-inf" {
                    excesses.push(lower.apply('-', self.cursor.copy(&subject, span)?));
                }
                if upper.text() != "inf" {
                    excesses.push(subject.apply('-', upper));
                } else if excesses.is_empty() {
                    excesses.push(Fragment::call("abs", [subject], span).negated(span));
                }
                Residual::at_most_zero(Fragment::extreme("max", excesses, span))
            }
        })
    }

    /// The constraint that a variable equals a value, or lies in it.
    pub(super) fn variable_in(&mut self, variable: Token, value: Value) -> Result<Residual> {
        let (subject, is_integer) = self.variable_named(variable)?;
        let residual = self.residual(Relation::Within(subject, value))?;
        // A whole number is fixed by branching, and must not count as one more equation.
        Ok(if is_integer { Residual::at_most_zero(residual.violation()) } else { residual })
    }

    /// The variable's name in qmod, and whether it is an integer.
    fn variable_named(&self, token: Token) -> Result<(Fragment, bool)> {
        match self.symbols.get(token.text) {
            Some(Symbol::Variable { name, is_integer }) => {
                Ok((Fragment::atom(name, token.span), *is_integer))
            }
            Some(_) => {
                fault(Code::WrongType, token.span, format!("`{}` is not a variable", token.text))
            }
            None => self.unknown(token),
        }
    }

    /// Reads `table({x, y}, {1, 2, 3, 4})`, whose values come row by row.
    fn table(&mut self) -> Result<Residual> {
        let start = self.cursor.advance().span;
        self.cursor.expect("(")?;
        let variables = self.braced_list(|reader| reader.cursor.name())?;
        self.cursor.expect(",")?;
        let values = self.braced_list(Self::expression)?;
        self.cursor.expect(")")?;
        let span = self.cursor.since(start);
        if !values.len().is_multiple_of(variables.len()) {
            let message =
                format!("{} values do not fill rows of {}", values.len(), variables.len());
            return fault(Code::ShapeMismatch, span, message);
        }
        let (mut rows, mut row) = (Vec::new(), Vec::new());
        for (value, &variable) in values.into_iter().zip(variables.iter().cycle()) {
            let cell = self.variable_in(variable, value)?;
            if variables.len() == 1 {
                rows.push(cell);
                continue;
            }
            row.push(cell.violation());
            if row.len() == variables.len() {
                rows.push(Residual::at_most_zero(Fragment::call("max", row.drain(..), span)));
            }
        }
        Ok(any_of(rows, span))
    }

    /// Reads `piecewise(x, {[0, 1]: y == x, [1, 2]: y == 1})`.
    fn piecewise(&mut self) -> Result<Residual> {
        self.cursor.enter()?;
        let start = self.cursor.advance().span;
        self.cursor.expect("(")?;
        let variable = self.cursor.name()?;
        self.cursor.expect(",")?;
        let pieces = self.braced_list(|reader| reader.piece(variable))?;
        self.cursor.expect(")")?;
        self.cursor.leave(1);
        Ok(any_of(pieces, self.cursor.since(start)))
    }

    fn piece(&mut self, variable: Token) -> Result<Residual> {
        let range = self.interval()?;
        let start = range.span();
        let condition = range.holding(self.variable_named(variable)?.0, start);
        self.cursor.expect(":")?;
        let body = self.relation()?;
        Ok(self.residual(body)?.only_if(condition, false, self.cursor.since(start)))
    }
}
