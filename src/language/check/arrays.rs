//! Operators and functions on whole arrays.

use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::value::{Array, Value};
use crate::language::source::{Code, Span};
use crate::language::syntax::tree::Operator;

/// Makes one value of two.
type Combine<'c, 'a> = &'c dyn Fn(&mut Evaluator<'a>, &Value, &Value) -> Checked<Value>;

impl<'a> Evaluator<'a> {
    pub fn map(
        &mut self,
        array: &Array,
        span: Span,
        mut change: impl FnMut(&mut Self, &Value) -> Checked<Value>,
    ) -> Checked<Value> {
        let elements = array.elements.iter().map(|element| {
            self.seal(span, |this| {
                let element = this.open(element);
                change(this, element)
            })
        });
        let elements = elements.collect::<Checked<_>>()?;
        self.array(array.indices.clone(), elements, span)
    }

    /// Pairs elements by position. The result has the indices of `left`.
    fn zip(
        &mut self,
        left: &Array,
        right: &Array,
        span: Span,
        combine: Combine<'_, 'a>,
    ) -> Checked<Value> {
        same_size(left, right, span)?;
        let pairs = left.elements.iter().zip(&right.elements);
        let elements = pairs.map(|(a, b)| {
            self.seal(span, |this| {
                let (a, b) = (this.open(a), this.open(b));
                // A vector beside a matrix could go with its rows, or with its columns.
                if matches!(a, Value::Array(_)) != matches!(b, Value::Array(_)) {
                    let [left, right] = [left, right].map(Array::shape);
                    let message = format!("the arrays differ in shape: {left} against {right}");
                    return Err(Fault::new(Code::ShapeMismatch, span, message));
                }
                combine(this, a, b)
            })
        });
        let elements = elements.collect::<Checked<_>>()?;
        self.array(left.indices.clone(), elements, span)
    }

    /// Element by element, where a single number goes with every element.
    pub fn broadcast(
        &mut self,
        left: &Value,
        right: &Value,
        span: Span,
        combine: Combine<'_, 'a>,
    ) -> Checked<Value> {
        let inner: Combine = &|this, a, b| this.broadcast(a, b, span, combine);
        match (left, right) {
            (Value::Array(a), Value::Array(b)) => self.zip(a, b, span, inner),
            (Value::Array(array), single) => {
                self.require_if_unpaired(array, single, span)?;
                self.map(array, span, |this, element| inner(this, element, single))
            }
            (single, Value::Array(array)) => {
                self.require_if_unpaired(array, single, span)?;
                self.map(array, span, |this, element| inner(this, single, element))
            }
            _ => combine(self, left, right),
        }
    }

    /// What is paired with each element of an empty array must be defined all the same.
    pub fn require_if_unpaired(&mut self, array: &Array, value: &Value, span: Span) -> Checked<()> {
        if array.elements.is_empty() { self.require_defined(value, span) } else { Ok(()) }
    }

    /// Whatever would mean one thing for a matrix and another for its elements is refused.
    pub fn operate_on_arrays(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Checked<Value> {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        let rank =
            |value: &Value| if let Value::Array(array) = value { array.dimensions } else { 0 };
        let verb = match (operator, rank(left), rank(right)) {
            (Add | Subtract, ..)
            | (Multiply, 0, _)
            | (Multiply | Divide, _, 0)
            | (_, ..=1, ..=1) => {
                return self.broadcast(left, right, span, &|this, a, b| {
                    this.operate(operator, a, b, span)
                });
            }
            (Multiply, ..=2, ..=2) => return self.matrix_product(left, right, span),
            (Multiply, ..) => "multiply",
            (Power, ..) => "form a power of",
            _ => "divide",
        };
        let message = format!("cannot {verb} {} and {}", left.type_name(), right.type_name());
        let help =
            "write a matrix's square as `m*m`, and its elements' as `[m[i]^2 for i in indices(m)]`";
        Err(Fault::new(Code::ShapeMismatch, span, message).with_help(help))
    }

    /// A vector on the left is a row, and one on the right a column.
    fn matrix_product(&mut self, left: &Value, right: &Value, span: Span) -> Checked<Value> {
        let (Value::Array(row), Value::Array(rows)) = (left, right) else {
            return Err(self.wrong_type("a row of a matrix", left, span));
        };
        if row.dimensions == 2 {
            return self.map(row, span, |this, row| this.matrix_product(row, right, span));
        }
        if row.elements.len() != rows.elements.len() {
            let (columns, shape) = (row.elements.len(), rows.shape());
            let message =
                format!("cannot multiply a row of {columns} elements and an array of {shape}");
            return Err(Fault::new(Code::ShapeMismatch, span, message));
        }
        let mut terms = Vec::with_capacity(row.elements.len());
        for (factor, element) in row.elements.iter().zip(&rows.elements) {
            let (factor, element) = (self.open(factor), self.open(element));
            if matches!(element, Value::Array(_)) != (rows.dimensions == 2) {
                return Err(self.wrong_type("a row of a matrix", element, span));
            }
            terms.push(self.operate(Operator::Multiply, factor, element, span)?);
        }
        self.total(Operator::Add, terms, span)
    }

    /// The sum or the product of all the numbers in an array.
    pub fn total_of_elements(
        &mut self,
        operator: Operator,
        array: &Array,
        span: Span,
    ) -> Checked<Value> {
        let parts = array.elements.iter().map(|element| match self.open(element) {
            Value::Array(row) => self.total_of_elements(operator, row, span),
            number => self.scalar(number, span).map(|_| number.clone()),
        });
        let parts = parts.collect::<Checked<_>>()?;
        self.total(operator, parts, span)
    }

    fn total(&mut self, operator: Operator, parts: Vec<Value>, span: Span) -> Checked<Value> {
        let mut parts = parts.into_iter();
        let first = parts.next().unwrap_or(Value::Integer((operator == Operator::Multiply).into()));
        parts.try_fold(first, |total, part| {
            self.spend(1, span)?;
            self.operate(operator, &total, &part, span)
        })
    }
}

pub(super) fn same_size(left: &Array, right: &Array, span: Span) -> Checked<()> {
    let (left, right) = (left.elements.len(), right.elements.len());
    if left == right {
        return Ok(());
    }
    let message = format!("the arrays differ in size: {left} elements against {right}");
    Err(Fault::new(Code::ShapeMismatch, span, message))
}
