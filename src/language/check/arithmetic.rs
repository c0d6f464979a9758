//! Numbers and the operators on them.

use dashu_base::BitTest;
use dashu_int::IBig;
use qmod_interval::Binary;
use qmod_model::{NodeId, Number, Rational};

use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::limits::{MAX_DIGITS, STEPS_PER_ELEMENT, exceeded};
use super::value::Value;
use crate::language::source::{Code, Span};
use crate::language::syntax::tree::{ExprId, Operator};

const MAX_EXPONENT: usize = 1 << 30;

impl Evaluator<'_> {
    /// The exact value of a number as it is written: its digits times a power of ten.
    pub fn decimal(&mut self, text: &str, span: Span) -> Checked<Value> {
        if text.len() > MAX_DIGITS {
            return Err(exceeded(span, "this number is longer than", MAX_DIGITS, "digits"));
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = whole.bytes().chain(fraction.bytes()).map(|digit| digit - b'0');
        let digits = if mantissa.len() <= u128::MAX.ilog10() as usize {
            IBig::from(digits.fold(0_u128, |value, digit| value * 10 + u128::from(digit)))
        } else {
            digits.fold(IBig::ZERO, |value, digit| value * 10_u8 + digit)
        };
        let exponent =
            exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() as usize <= MAX_EXPONENT);
        let exponent = exponent.ok_or_else(|| huge_exponent(span))? - fraction.len() as i32;
        let graph = &mut self.model.graph;
        let size = exponent.unsigned_abs() as usize;
        let node = if size > MAX_DIGITS {
            let (digits, ten) = (graph.rational(digits.into()), graph.integer(10));
            let scale = graph.power(ten, exponent);
            graph.mul(digits, scale)
        } else if exponent < 0 {
            graph.rational(Rational::from_parts(digits, dashu_int::UBig::from(10_u8).pow(size)))
        } else {
            graph.rational((digits * IBig::from(10).pow(size)).into())
        };
        self.scalar_value(node, false, span)
    }

    /// The node of a number or an expression.
    #[inline]
    pub fn scalar(&mut self, value: &Value, span: Span) -> Checked<NodeId> {
        match *value {
            Value::Integer(integer) => Ok(self.model.graph.integer(integer)),
            Value::Constant(node) | Value::Expression(node) => Ok(node),
            _ => Err(self.wrong_type("a number or an expression", value, span)),
        }
    }

    #[inline]
    pub fn scalar_value(&mut self, node: NodeId, has_variable: bool, span: Span) -> Checked<Value> {
        if has_variable {
            return Ok(Value::Expression(node));
        }
        if let Some(exact) = self.model.graph.as_rational(node) {
            let words = (exact.numerator().bit_len() + exact.denominator().bit_len()) / 64;
            self.spend((words + 2) * STEPS_PER_ELEMENT, span)?;
        }
        Ok(Value::Constant(node))
    }

    /// Whether a constant is undefined in a place where that is an error: a branch that the
    /// solver may never take can hold one.
    pub fn is_undefined(&self, node: NodeId) -> bool {
        self.undecided_branches == 0
            && matches!(self.model.graph.as_constant(node), Some(qmod_model::Value::Undefined))
    }

    /// Where only a constant will do, so will a value whose variables have all folded away.
    /// Any other stays as it is.
    pub fn as_constant(&mut self, value: &Value, span: Span) -> Checked<Value> {
        Ok(match value {
            _ if value.is_constant() => value.clone(),
            &Value::Expression(node) if self.model.graph.as_constant(node).is_some() => {
                Value::Constant(node)
            }
            Value::Array(array) => {
                self.map(array, span, |this, one| this.as_constant(one, span))?
            }
            Value::Bounds(ends) => match self.as_set(value) {
                Some(set) => Value::Set(set),
                None => Value::Bounds(
                    [self.as_constant(&ends[0], span)?, self.as_constant(&ends[1], span)?].into(),
                ),
            },
            _ => value.as_truth().map_or_else(|| value.clone(), Value::Truth),
        })
    }

    pub fn as_integer(&self, value: &Value) -> Option<i64> {
        match *value {
            Value::Integer(integer) => Some(integer),
            Value::Constant(node) | Value::Expression(node) => self.as_whole(node)?.try_into().ok(),
            _ => None,
        }
    }

    fn as_whole(&self, node: NodeId) -> Option<&IBig> {
        let exact = self.model.graph.as_rational(node)?;
        exact.is_int().then(|| exact.numerator())
    }

    /// `role` is what the number is for, such as "an index".
    pub fn evaluate_integer(&mut self, id: ExprId, role: &str) -> Checked<i64> {
        let value = self.evaluate(id)?;
        self.as_integer(&value).ok_or_else(|| self.not_integer(&value, role, self.span(id)))
    }

    #[cold]
    pub fn not_integer(&self, value: &Value, role: &str, span: Span) -> Fault {
        let shown = super::describe::show(self.model, value);
        match *value {
            Value::Expression(_) => {
                let message = format!("{role} must be constant, but this depends on a variable");
                Fault::new(Code::NotConstant, span, message)
            }
            Value::Constant(node) if self.as_whole(node).is_some() => Fault::new(
                Code::LimitExceeded,
                span,
                format!("{role} is past the limit of 64 bits"),
            ),
            Value::Constant(node) if self.may_be_whole(node) => undecided_whole(role, span),
            Value::Constant(_) => Fault::new(
                Code::WrongType,
                span,
                format!("{role} must be a whole number, not {shown}"),
            ),
            _ => {
                let message = format!("{role} must be a whole number, not {}", value.type_name());
                Fault::new(Code::WrongType, span, message)
            }
        }
    }

    /// The constant is only enclosed, and a whole number lies in its enclosure.
    pub fn may_be_whole(&self, node: NodeId) -> bool {
        let graph = &self.model.graph;
        graph.as_rational(node).is_none()
            && graph
                .as_constant(node)
                .is_some_and(|value| !value.enclosure().whole_numbers().is_empty())
    }

    pub fn negate(&mut self, value: &Value, span: Span) -> Checked<Value> {
        match *value {
            Value::Infinity { is_negative } => Ok(Value::Infinity { is_negative: !is_negative }),
            Value::Array(ref array) => {
                self.map(array, span, |this, element| this.negate(element, span))
            }
            _ => self.operate(Operator::Subtract, &Value::Integer(0), value, span),
        }
    }

    pub fn operate(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Checked<Value> {
        if let (&Value::Integer(a), &Value::Integer(b)) = (left, right)
            && let Some(result) = small_operation(operator, a, b)
        {
            return Ok(Value::Integer(result));
        }
        // The commonest operation of all needs no node for its exponent.
        if let (Operator::Power, &Value::Expression(base), &Value::Integer(exponent @ 2..=64)) =
            (operator, left, right)
        {
            return Ok(Value::Expression(self.model.graph.power(base, exponent as i32)));
        }
        if matches!(left, Value::Array(_)) || matches!(right, Value::Array(_)) {
            return self.operate_on_arrays(operator, left, right, span);
        }
        let (a, b) = (self.scalar(left, span)?, self.scalar(right, span)?);
        let is_quotient = matches!(operator, Operator::Divide | Operator::Mod | Operator::Div);
        if is_quotient
            && self.model.graph.is_zero(b)
            && self.undecided_branches == 0
            && right.is_constant()
        {
            return Err(Fault::new(Code::UndefinedConstant, span, "division by zero"));
        }
        let node = match operator {
            Operator::Add => self.model.graph.add(a, b),
            Operator::Subtract => self.model.graph.sub(a, b),
            Operator::Multiply => self.model.graph.mul(a, b),
            Operator::Divide => self.model.graph.div(a, b),
            Operator::Power => self.power(a, b, right.is_constant(), span)?,
            _ => self.whole_division(operator, left, right, span)?,
        };
        self.scalar_value(node, !(left.is_constant() && right.is_constant()), span)
    }

    fn power(
        &mut self,
        base: NodeId,
        exponent: NodeId,
        is_constant: bool,
        span: Span,
    ) -> Checked<NodeId> {
        if !is_constant {
            return Ok(self.model.graph.binary(Binary::Pow, base, exponent));
        }
        // A whole exponent allows a negative base, so guessing either way could change the solutions.
        let base_sign = self.model.graph.as_number(base).and_then(Number::sign);
        if self.may_be_whole(exponent) && !base_sign.is_some_and(|sign| sign.is_gt()) {
            return Err(undecided_whole("the exponent", span));
        }
        let node = self.model.graph.raise(base, exponent).ok_or_else(|| huge_exponent(span))?;
        if self.is_undefined(node) {
            let message = format!("{} is undefined", self.quote(span));
            return Err(Fault::new(Code::UndefinedConstant, span, message).with_help(
                "a negative base needs a whole exponent, and zero an exponent of at least zero",
            ));
        }
        Ok(node)
    }

    /// `div` rounds down, so `mod` has the sign of its divisor.
    fn whole_division(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Checked<NodeId> {
        let mut whole = |value: &Value| {
            let node = self.scalar(value, span)?;
            match self.as_whole(node) {
                Some(_) => Ok(node),
                None => Err(self.not_integer(value, "an operand of `mod` or `div`", span)),
            }
        };
        let (a, b) = (whole(left)?, whole(right)?);
        let graph = &mut self.model.graph;
        let ratio = graph.div(a, b);
        let quotient = graph.unary(qmod_interval::Unary::Floor, ratio);
        if operator == Operator::Div {
            return Ok(quotient);
        }
        let multiple = graph.mul(quotient, b);
        Ok(graph.sub(a, multiple))
    }
}

/// The operations of index arithmetic, when their result is a small whole number.
fn small_operation(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Power => a.checked_pow(b.try_into().ok()?),
        Operator::Mod if b > 0 => Some(a.rem_euclid(b)),
        Operator::Div if b > 0 => Some(a.div_euclid(b)),
        _ => None,
    }
}

fn huge_exponent(span: Span) -> Fault {
    exceeded(span, "the exponent is past", MAX_EXPONENT, "in size")
}

fn undecided_whole(role: &str, span: Span) -> Fault {
    let message = format!("cannot decide whether {role} is a whole number");
    Fault::new(Code::UndecidedConstant, span, message)
        .with_help("irrational constants are only enclosed; write the whole number itself")
}
