//! Calls of Minibex's built-in functions and of the file's own.

use super::Reader;
use super::helpers::Helper;
use super::scopes::Function;
use crate::language::import::Result;
use crate::language::import::cursor::unsupported;
use crate::language::import::fragment::{Binding, Fragment};
use crate::language::import::names::{check_count, unknown_name};
use crate::language::import::tokens::Token;
use crate::language::import::value::{Shape, Value};
use crate::language::source::Span;

/// The functions of one number that qmod knows by the same name.
const ELEMENTARY: &[&str] = &[
    "abs", "sign", "sqr", "sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "sinh",
    "cosh", "tanh", "asinh", "acosh", "atanh", "floor", "ceil",
];
const OTHERS: &[&str] =
    &["ln", "pow", "atan2", "min", "max", "chi", "diff", "inf", "mid", "sup", "sinc", "cross"];
/// Operators that only some builds of IBEX have.
const PLUG_INS: &[&str] = &["atanhc", "atanhccc", "trace"];

fn exactly<const N: usize>(name: Token, arguments: Vec<Value>) -> Result<[Value; N]> {
    check_count(name, N, arguments.len())?;
    Ok(arguments.try_into().expect("the count was checked"))
}

fn scalars(arguments: impl IntoIterator<Item = Value>) -> Result<Vec<Fragment>> {
    arguments.into_iter().map(Value::scalar).collect()
}

impl Reader<'_> {
    fn arguments(&mut self) -> Result<Vec<Value>> {
        self.cursor.expect("(")?;
        let mut arguments = vec![self.expression()?];
        while self.cursor.eat(",") {
            arguments.push(self.expression()?);
        }
        self.cursor.expect(")")?;
        Ok(arguments)
    }

    pub(super) fn call(&mut self, name: Token, function: Function) -> Result<Value> {
        let arguments = self.arguments()?;
        check_count(name, function.parameters.len(), arguments.len())?;
        let checked = arguments.into_iter().zip(function.parameters).map(|(argument, shape)| {
            argument.shape.must_be(shape, argument.span())?;
            argument.exact()
        });
        let checked = checked.collect::<Result<Vec<_>>>()?;
        Ok(Value::new(
            Fragment::call(&function.name, checked, self.cursor.since(name.span)),
            function.result,
        ))
    }

    pub(super) fn built_in(&mut self, name: Token) -> Result<Value> {
        if name.text == "sum" {
            return self.sum(name.span);
        }
        if PLUG_INS.contains(&name.text) {
            let construct = format!("IBEX's plug-in operator `{}`", name.text);
            return unsupported(name.span, construct, "define it as a function in the file");
        }
        let known = ELEMENTARY.iter().chain(OTHERS).copied();
        if !known.clone().any(|known| known == name.text) {
            return unknown_name(name, self.scopes.names().chain(known));
        }
        let arguments = self.arguments()?;
        self.apply_built_in(name, arguments, self.cursor.since(name.span))
    }

    fn apply_built_in(&mut self, name: Token, arguments: Vec<Value>, span: Span) -> Result<Value> {
        let scalar = match name.text {
            "diff" => return self.derivatives(name, arguments, span),
            "cross" => return self.cross(exactly(name, arguments)?, span),
            "inf" | "mid" | "sup" => {
                self.point_of_interval(name.text, exactly(name, arguments)?)?
            }
            "min" | "max" => Fragment::extreme(name.text, scalars(arguments)?, span),
            "atan2" => Fragment::call("atan2", scalars(exactly::<2>(name, arguments)?)?, span),
            "ln" => Fragment::call("log", scalars(exactly::<1>(name, arguments)?)?, span),
            "sinc" => {
                self.call_helper(Helper::Sinc, scalars(exactly::<1>(name, arguments)?)?, span)
            }
            "pow" => {
                let [base, exponent] = exactly(name, arguments)?;
                base.scalar()?.apply('^', exponent.scalar()?)
            }
            "chi" => {
                let [test, first, second] = exactly(name, arguments)?.map(Value::scalar);
                Fragment::fill("(if $ <= 0 then $ else $)", [test?, first?, second?], span)
            }
            _ => Fragment::call(name.text, scalars(exactly::<1>(name, arguments)?)?, span),
        };
        Ok(Value::from(scalar).at(span))
    }

    fn point_of_interval(&mut self, which: &str, [interval]: [Value; 1]) -> Result<Fragment> {
        let span = interval.span();
        interval.shape.must_be(Shape::SCALAR, span)?;
        Ok(match (which, interval.upper) {
            ("inf", _) | (_, None) => interval.lower,
            ("sup", Some(upper)) => upper,
            (_, Some(upper)) => {
                interval.lower.apply('+', upper).apply('/', Fragment::atom("2", span))
            }
        })
    }

    fn cross(&mut self, [left, right]: [Value; 2], span: Span) -> Result<Value> {
        let shape = Shape { rows: Some(3), columns: Some(1) };
        left.shape.must_be(shape, left.span())?;
        right.shape.must_be(shape, right.span())?;
        Ok(Value::new(
            self.call_helper(Helper::Cross, [left.exact()?, right.exact()?], span),
            shape,
        ))
    }

    /// `diff(e, x)`, or the row of derivatives `diff(e, x, y, …)`.
    fn derivatives(&mut self, name: Token, mut arguments: Vec<Value>, span: Span) -> Result<Value> {
        // qmod differentiates after the arguments are put in, and IBEX before.
        if self.is_in_function {
            return unsupported(span, "`diff` inside a function", "apply `diff` in the constraint");
        }
        if arguments.len() < 2 {
            check_count(name, 2, arguments.len())?;
        }
        if let Some(array) = arguments.iter().find(|argument| !argument.shape.is_scalar()) {
            return unsupported(
                array.span(),
                "`diff` of or by a vector",
                "differentiate element by element",
            );
        }
        let subject = arguments.remove(0).exact()?;
        let mut row = Vec::new();
        for variable in scalars(arguments)? {
            let subject = self.cursor.copy(&subject, subject.span)?;
            row.push(Fragment::call("diff", [subject, variable], span).into());
        }
        match <[Value; 1]>::try_from(row) {
            Ok([only]) => Ok(only),
            Err(row) => self.side_by_side(row, span),
        }
    }

    /// Reads `(i = first:last, term)`.
    fn sum(&mut self, start: Span) -> Result<Value> {
        self.cursor.expect("(")?;
        let header = self.open_iteration()?.header;
        self.cursor.expect(",")?;
        let term = self.expression()?;
        self.cursor.expect(")")?;
        self.scopes.close();
        let shape = term.shape;
        let parts = [header, term.exact()?.at_least(Binding::Product)];
        let text = Fragment::fill("Sum($) $", parts, self.cursor.since(start));
        Ok(Value::new(text.bound(Binding::Reduction), shape))
    }
}
