//! The kinds of number that a tape can be evaluated in.
//!
//! To add one, implement [`Arithmetic`]. [`Evaluator`](super::Evaluator) then gives its values and gradients.

use qmod_interval::{Binary, Interval, Regularity, Unary, entropy};
use qmod_model::Relation;

use super::sum::{Part, Sum};
use super::tape::Op;

/// No operand is undefined, but for those of [`Arithmetic::either`].
pub(crate) trait Arithmetic: Clone {
    /// What is kept for each slot beside its value.
    type Note: Clone + Default;

    /// Roughly the work of passing a derivative back through one operation.
    const GRADIENT_WORK: u64;

    /// Roughly the work of an operation.
    fn work(op: &Op) -> u64;

    /// Stands for a value of which nothing is known.
    fn unknown() -> Self;
    fn undefined() -> Self;
    /// A kind whose operations pass the undefined value on by themselves may always say no.
    fn is_undefined(&self) -> bool;
    fn is_zero(&self) -> bool;

    fn constant(value: Interval) -> Self;
    fn weight(part: &Part) -> Self;
    fn sum(sum: &Sum, values: &[Self]) -> Self;

    /// For where the parts cancel.
    fn careful_sum(sum: &Sum, values: &[Self]) -> Self {
        Self::sum(sum, values)
    }

    fn scaled(&self, factor: f64) -> Self;
    fn negated(&self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, divisor: &Self) -> Self;
    fn power(&self, exponent: i32) -> Self;
    /// Adds `adjoint * partial`. An undefined partial derivative is an unknown one.
    fn accumulate(&mut self, adjoint: &Self, partial: &Self);

    fn unary(function: Unary, x: &Self, note: &mut Self::Note) -> Self;
    fn unary_derivative(function: Unary, x: &Self, value: &Self, note: &Self::Note) -> Self;
    fn binary(function: Binary, a: &Self, b: &Self, note: &mut Self::Note) -> Self;
    fn binary_derivatives(
        function: Binary,
        operands: [&Self; 2],
        value: &Self,
        note: &Self::Note,
    ) -> (Self, Self);

    /// Whether it stands in `relation` to zero, if that can be told.
    fn decide(&self, relation: Relation) -> Option<bool>;
    /// Stands for both.
    fn either(&self, other: &Self) -> Self;

    /// An operation that only the consequences of a model have, and so only propagation needs.
    fn of_consequence(_op: &Op, _values: &[Self]) -> Self {
        Self::unknown()
    }
}

/// Each result encloses the values at all points where the operation is defined.
impl Arithmetic for Interval {
    /// `enclosures.rs` fills it in.
    type Note = Regularity;

    const GRADIENT_WORK: u64 = 16;

    fn work(op: &Op) -> u64 {
        op.work().into()
    }

    #[inline(always)]
    fn unknown() -> Self {
        Self::ENTIRE
    }

    #[inline(always)]
    fn undefined() -> Self {
        Self::EMPTY
    }

    #[inline(always)]
    fn is_undefined(&self) -> bool {
        self.is_empty()
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    #[inline(always)]
    fn constant(value: Interval) -> Self {
        value
    }

    #[inline(always)]
    fn weight(part: &Part) -> Self {
        part.weight
    }

    #[inline(always)]
    fn sum(sum: &Sum, values: &[Self]) -> Self {
        sum.image(values)
    }

    #[inline(always)]
    fn careful_sum(sum: &Sum, values: &[Self]) -> Self {
        sum.careful_image(values)
    }

    #[inline(always)]
    fn scaled(&self, factor: f64) -> Self {
        Interval::scaled(*self, factor)
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        -*self
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    #[inline(always)]
    fn over(&self, divisor: &Self) -> Self {
        self.div(*divisor)
    }

    #[inline(always)]
    fn power(&self, exponent: i32) -> Self {
        self.powi(exponent)
    }

    #[inline(always)]
    fn accumulate(&mut self, adjoint: &Self, partial: &Self) {
        let partial = partial.non_empty().unwrap_or(Self::ENTIRE);
        let share = if *adjoint == Self::ONE { partial } else { *adjoint * partial };
        *self = if *self == Self::ZERO { share } else { *self + share };
    }

    #[inline(always)]
    fn unary(function: Unary, x: &Self, _: &mut Regularity) -> Self {
        function.image(*x)
    }

    #[inline(always)]
    fn unary_derivative(function: Unary, x: &Self, value: &Self, _: &Regularity) -> Self {
        function.derivative(*x, *value)
    }

    #[inline(always)]
    fn binary(function: Binary, a: &Self, b: &Self, _: &mut Regularity) -> Self {
        function.image(*a, *b)
    }

    #[inline(always)]
    fn binary_derivatives(
        function: Binary,
        [a, b]: [&Self; 2],
        value: &Self,
        _: &Regularity,
    ) -> (Self, Self) {
        function.derivatives(*a, *b, *value)
    }

    #[inline(always)]
    fn decide(&self, relation: Relation) -> Option<bool> {
        relation.decide_over(*self)
    }

    #[inline(always)]
    fn either(&self, other: &Self) -> Self {
        self.hull(*other)
    }

    #[inline(always)]
    fn of_consequence(op: &Op, values: &[Self]) -> Self {
        match *op {
            Op::Univariate(ref polynomial, a) => polynomial.image(values[a]),
            Op::Entropy(a, b) => entropy::image(values[a], values[b]),
            _ => Self::ENTIRE,
        }
    }
}

/// Fast, and never more than a hint. NaN stands for what is undefined or unknown.
impl Arithmetic for f64 {
    /// A function's derivatives, which come with its value.
    type Note = (f64, f64);

    const GRADIENT_WORK: u64 = 4;

    fn work(_: &Op) -> u64 {
        6
    }

    fn unknown() -> Self {
        Self::NAN
    }

    fn undefined() -> Self {
        Self::NAN
    }

    fn is_undefined(&self) -> bool {
        false
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn constant(value: Interval) -> Self {
        value.midpoint()
    }

    fn weight(part: &Part) -> Self {
        part.factor
    }

    fn sum(sum: &Sum, values: &[Self]) -> Self {
        let parts = sum.parts.iter().map(|part| part.factor * values[part.slot]);
        sum.constant.midpoint() + parts.sum::<f64>()
    }

    fn scaled(&self, factor: f64) -> Self {
        self * factor
    }

    fn negated(&self) -> Self {
        -self
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn power(&self, exponent: i32) -> Self {
        self.powi(exponent)
    }

    fn accumulate(&mut self, adjoint: &Self, partial: &Self) {
        *self += adjoint * partial;
    }

    fn unary(function: Unary, x: &Self, note: &mut Self::Note) -> Self {
        let value;
        (value, note.0) = function.approximate(*x);
        value
    }

    fn unary_derivative(_: Unary, _: &Self, _: &Self, note: &Self::Note) -> Self {
        note.0
    }

    fn binary(function: Binary, a: &Self, b: &Self, note: &mut Self::Note) -> Self {
        let value;
        (value, note.0, note.1) = function.approximate(*a, *b);
        value
    }

    fn binary_derivatives(_: Binary, _: [&Self; 2], _: &Self, note: &Self::Note) -> (Self, Self) {
        *note
    }

    fn decide(&self, relation: Relation) -> Option<bool> {
        Some(relation.decide_over(Interval::point(*self)) == Some(true))
    }

    fn either(&self, _: &Self) -> Self {
        *self
    }
}
