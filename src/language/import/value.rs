//! What an expression of a peer stands for: a number, a matrix, or intervals of them.
//!
//! qmod has no interval values, so an interval is carried as its two bounds. It can serve as a
//! domain or as the range of a constraint; arithmetic on it is refused.

use std::fmt;

use super::Result;
use super::cursor::{Cursor, fault, unsupported};
use super::fragment::Fragment;
use crate::language::source::{Code, Span};

/// A number of rows or columns. `None` is one that only the compiler can work out; it counts as
/// more than 1.
pub(super) type Extent = Option<i64>;

/// Rows and columns alike become qmod arrays with one index, and a 1×1 matrix becomes a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub rows: Extent,
    pub columns: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Scalar,
    Row,
    Column,
    Matrix,
}

impl Shape {
    pub const SCALAR: Self = Self { rows: Some(1), columns: Some(1) };

    pub fn layout(self) -> Layout {
        match (self.rows, self.columns) {
            (Some(1), Some(1)) => Layout::Scalar,
            (Some(1), _) => Layout::Row,
            (_, Some(1)) => Layout::Column,
            _ => Layout::Matrix,
        }
    }

    pub fn is_scalar(self) -> bool {
        self == Self::SCALAR
    }

    pub fn transposed(self) -> Self {
        Self { rows: self.columns, columns: self.rows }
    }

    /// Checks that the value at `span`, which has this shape, can stand where `wanted` is needed.
    pub fn must_be(self, wanted: Self, span: Span) -> Result<()> {
        if agree(self.rows, wanted.rows) && agree(self.columns, wanted.columns) {
            return Ok(());
        }
        fault(Code::ShapeMismatch, span, format!("expected {wanted}, found {self}"))
    }
}

pub(super) fn agree(first: Extent, second: Extent) -> bool {
    match (first, second) {
        (Some(first), Some(second)) => first == second,
        _ => first.or(second) != Some(1),
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [rows, columns] = [self.rows, self.columns]
            .map(|extent| extent.map_or("several".to_owned(), |count| count.to_string()));
        match self.layout() {
            Layout::Scalar => write!(formatter, "a number"),
            Layout::Row => write!(formatter, "a row of {columns}"),
            Layout::Column => write!(formatter, "a column of {rows}"),
            Layout::Matrix => write!(formatter, "a matrix of {rows} by {columns}"),
        }
    }
}

#[derive(Debug)]
pub(super) struct Value {
    /// The value itself, or its lower bound if there is an `upper` one.
    pub lower: Fragment,
    pub upper: Option<Fragment>,
    pub shape: Shape,
}

impl From<Fragment> for Value {
    fn from(scalar: Fragment) -> Self {
        Self::new(scalar, Shape::SCALAR)
    }
}

impl Value {
    pub fn new(exact: Fragment, shape: Shape) -> Self {
        Self { lower: exact, upper: None, shape }
    }

    /// `[from, to]`: from the lower bound of one to the upper bound of the other.
    pub fn interval(from: Self, to: Self, span: Span) -> Result<Self> {
        from.shape.must_be(Shape::SCALAR, from.span())?;
        to.shape.must_be(Shape::SCALAR, to.span())?;
        let (lower, upper) = (from.lower, to.upper.unwrap_or(to.lower));
        let is_point =
            lower.text() == upper.text() || (lower.whole.is_some() && lower.whole == upper.whole);
        Ok(Self { lower, upper: (!is_point).then_some(upper), shape: Shape::SCALAR }.at(span))
    }

    pub fn span(&self) -> Span {
        self.lower.span
    }

    pub fn at(mut self, span: Span) -> Self {
        self.lower.span = span;
        self
    }

    pub fn copy(&self, cursor: &mut Cursor, span: Span) -> Result<Self> {
        let lower = cursor.copy(&self.lower, span)?;
        let upper = self.upper.as_ref().map(|upper| cursor.copy(upper, span)).transpose()?;
        Ok(Self { lower, upper, shape: self.shape })
    }

    pub fn exact(self) -> Result<Fragment> {
        if self.upper.is_none() {
            return Ok(self.lower);
        }
        let help = "write one number, or declare a variable with this interval as its domain";
        unsupported(self.span(), "an interval constant inside an expression", help)
    }

    pub fn scalar(self) -> Result<Fragment> {
        self.shape.must_be(Shape::SCALAR, self.span())?;
        self.exact()
    }

    pub fn bounds(self, cursor: &mut Cursor) -> Result<[Fragment; 2]> {
        let upper = match self.upper {
            Some(upper) => upper,
            None => cursor.copy(&self.lower, self.lower.span)?,
        };
        Ok([self.lower, upper])
    }

    pub fn negated(self, span: Span) -> Self {
        let lower = self.lower.negated(span);
        match self.upper {
            Some(upper) => Self { lower: upper.negated(span), upper: Some(lower), ..self },
            None => Self::new(lower, self.shape),
        }
    }

    /// The constraint that `subject` equals this value, or lies in it if it is an interval.
    pub fn holding(self, subject: Fragment, span: Span) -> Fragment {
        let Some(upper) = self.upper else {
            return Fragment::fill("$ = $", [subject, self.lower], span);
        };
        match (self.lower.text() == "-inf", upper.text() == "inf") {
            (false, false) => Fragment::fill("$ <= $ <= $", [self.lower, subject, upper], span),
            (false, true) => Fragment::fill("$ >= $", [subject, self.lower], span),
            (true, false) => Fragment::fill("$ <= $", [subject, upper], span),
            // All that is left is that the subject be defined.
            (true, true) => Fragment::fill("abs($) >= 0", [subject], span),
        }
    }
}
