//! The functions and constants that every model starts with.

use std::ops::RangeInclusive;

use qmod_interval::{Binary, Family, Unary};
use qmod_model::{Node, NodeId, differentiate};

use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::value::Value;
use crate::language::source::{Code, Span};
use crate::language::syntax::tree::{ExprId, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Unary(Unary),
    Binary(Binary),
    /// It takes an order, and then its argument.
    Ordered(Family),
    /// `sum` or `prod`.
    Total(Operator),
    Column,
    Square,
    Diff,
    Size,
    Indices,
    Pi,
    Infinity,
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "ln" => Self::Unary(Unary::Log),
            "min" => Self::Binary(Binary::Min),
            "max" => Self::Binary(Binary::Max),
            "atan2" => Self::Binary(Binary::Atan2),
            "sqr" => Self::Square,
            "diff" => Self::Diff,
            "size" => Self::Size,
            "indices" => Self::Indices,
            "pi" | "π" => Self::Pi,
            "inf" | "∞" => Self::Infinity,
            "digamma" => Self::Unary(Unary::DIGAMMA),
            "sum" | "Sum" => Self::Total(Operator::Add),
            "prod" | "Prod" => Self::Total(Operator::Multiply),
            "column" => Self::Column,
            _ => match Family::ALL.into_iter().find(|family| family.name() == name) {
                Some(family) => Self::Ordered(family),
                None => Self::Unary(Unary::ALL.into_iter().find(|one| one.name() == name)?),
            },
        })
    }

    /// How many arguments it takes; `None` for a constant.
    pub fn arity(self) -> Option<RangeInclusive<usize>> {
        match self {
            Self::Pi | Self::Infinity => None,
            Self::Binary(Binary::Min | Binary::Max) => Some(1..=usize::MAX),
            Self::Binary(_) | Self::Ordered(_) | Self::Diff => Some(2..=2),
            Self::Column => Some(2..=usize::MAX),
            _ => Some(1..=1),
        }
    }
}

impl Evaluator<'_> {
    /// `resolve` has checked the number of arguments.
    pub fn builtin(&mut self, builtin: Builtin, ids: &[ExprId], span: Span) -> Checked<Value> {
        if builtin == Builtin::Diff {
            let (function, variables) = (self.evaluate(ids[0])?, self.evaluate(ids[1])?);
            return self.derivative(&function, &variables, span, self.span(ids[1]));
        }
        if builtin == Builtin::Column {
            return self.column([ids[0], ids[1]], &ids[2..]);
        }
        let mut arguments = self.evaluate_all(ids)?;
        if builtin == Builtin::Size
            && let Some(set) = self.as_set(&arguments[0])
        {
            arguments[0] = Value::Set(set);
        }
        let result = self.apply(builtin, &arguments, ids, span)?;
        self.note_builtin(builtin, &arguments, ids, &result, span);
        Ok(result)
    }

    fn apply(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        ids: &[ExprId],
        span: Span,
    ) -> Checked<Value> {
        match (builtin, arguments) {
            (Builtin::Pi, _) => Ok(Value::Constant(self.model.graph.pi())),
            (Builtin::Infinity, _) => Ok(Value::Infinity { is_negative: false }),
            (Builtin::Unary(function), [argument]) => self.unary(function, argument, span),
            (Builtin::Ordered(family), [order, argument]) => {
                let (function, is_negated) = self.member(family, order, self.span(ids[0]))?;
                let value = self.unary(function, argument, span)?;
                if is_negated { self.negate(&value, span) } else { Ok(value) }
            }
            (Builtin::Total(operator), [Value::Array(array)]) => {
                self.total_of_elements(operator, array, span)
            }
            (Builtin::Square, [base]) => {
                self.broadcast(base, &Value::Integer(2), span, &|this, a, b| {
                    this.operate(Operator::Power, a, b, span)
                })
            }
            (Builtin::Binary(function), [Value::Array(array)]) if !array.elements.is_empty() => {
                let elements: Vec<Value> =
                    array.elements.iter().map(|element| self.open(element).clone()).collect();
                self.binary(function, &elements, span)
            }
            (Builtin::Binary(function), [first, rest @ ..])
                if !rest.is_empty()
                    && arguments.iter().any(|one| matches!(one, Value::Array(_))) =>
            {
                rest.iter().try_fold(first.clone(), |left, right| {
                    self.broadcast(&left, right, span, &|this, a, b| {
                        this.binary(function, &[a.clone(), b.clone()], span)
                    })
                })
            }
            (Builtin::Binary(function), [_, _, ..]) => self.binary(function, arguments, span),
            (Builtin::Binary(_), [one]) => {
                Err(self.wrong_type("at least 2 numbers, or an array of them", one, span))
            }
            (Builtin::Size, [Value::Set(set)]) => {
                let size = i64::try_from(set.len());
                size.map(Value::Integer).map_err(|_| {
                    Fault::new(Code::LimitExceeded, span, "the size is past the limit of 64 bits")
                })
            }
            (_, [value @ Value::Array(array)]) => {
                self.require_defined(value, span)?;
                Ok(match builtin {
                    Builtin::Size => Value::Integer(array.elements.len() as i64),
                    _ => Value::Set(array.indices.clone()),
                })
            }
            _ => Err(self.wrong_type("an array", &arguments[0], self.span(ids[0]))),
        }
    }

    /// The function of this order, and whether a negative order changes its sign.
    fn member(&self, family: Family, order: &Value, span: Span) -> Checked<(Unary, bool)> {
        let whole =
            self.as_integer(order).ok_or_else(|| self.not_integer(order, "the order", span))?;
        let highest = i64::from(family.highest_order());
        let lowest = if family == Family::Polygamma { 0 } else { -highest };
        if !(lowest..=highest).contains(&whole) {
            let message =
                format!("the order of `{}` has the limits {lowest} and {highest}", family.name());
            return Err(Fault::new(Code::LimitExceeded, span, message));
        }
        let size = whole.unsigned_abs() as u16;
        Ok((Unary::Ordered(family, size), whole < 0 && family.changes_sign(size)))
    }

    fn unary(&mut self, function: Unary, argument: &Value, span: Span) -> Checked<Value> {
        if let Value::Array(array) = argument {
            return self.map(array, span, |this, element| this.unary(function, element, span));
        }
        self.spend(function.work() as usize / 100, span)?;
        let operand = self.scalar(argument, span)?;
        let node = self.model.graph.unary(function, operand);
        self.applied(function.name(), node, std::slice::from_ref(argument), span)
    }

    fn binary(&mut self, function: Binary, arguments: &[Value], span: Span) -> Checked<Value> {
        self.spend(arguments.len(), span)?;
        let mut node = self.scalar(&arguments[0], span)?;
        for argument in &arguments[1..] {
            let operand = self.scalar(argument, span)?;
            node = self.model.graph.binary(function, node, operand);
        }
        self.applied(function.name(), node, arguments, span)
    }

    fn applied(
        &mut self,
        name: &str,
        node: NodeId,
        arguments: &[Value],
        span: Span,
    ) -> Checked<Value> {
        let is_constant = arguments.iter().all(Value::is_constant);
        if is_constant && self.is_undefined(node) {
            let shown =
                super::value::abridged(arguments, |value| super::describe::show(self.model, value));
            return Err(Fault::new(
                Code::UndefinedConstant,
                span,
                format!("`{name}` is undefined at {shown}"),
            ));
        }
        self.scalar_value(node, !is_constant, span)
    }

    /// With arrays, a gradient or a Jacobian: a row for each function, a column for each variable.
    fn derivative(
        &mut self,
        function: &Value,
        variable: &Value,
        span: Span,
        variable_span: Span,
    ) -> Checked<Value> {
        match (function, variable) {
            (Value::Array(functions), _) => self.map(functions, span, |this, one| {
                this.derivative(one, variable, span, variable_span)
            }),
            (_, Value::Array(variables)) => {
                self.require_if_unpaired(variables, function, span)?;
                self.map(variables, span, |this, one| {
                    this.derivative(function, one, span, variable_span)
                })
            }
            _ => {
                let (function, variable) =
                    (self.scalar(function, span)?, self.variable(variable, variable_span)?);
                let must_stop = || self.budget.patience.is_spent(self.budget.need());
                let derivative =
                    differentiate(&mut self.model.graph, function, variable, must_stop)
                        .ok_or(Fault::Stopped)?;
                self.spend(2 * derivative.nodes_visited, span)?;
                Ok(Value::Expression(derivative.value))
            }
        }
    }

    /// The position in the model of a value that must be a variable.
    pub fn variable(&self, value: &Value, span: Span) -> Checked<usize> {
        match value.node().map(|node| self.model.graph.node(node)) {
            Some(Node::Variable(index)) => Ok(index as usize),
            _ => Err(self.wrong_type("a variable", value, span)),
        }
    }
}
