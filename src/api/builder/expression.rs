//! Expressions and conditions, as a graph that shares its parts.

use std::fmt;
use std::sync::Arc;

/// A real expression for a [`ModelBuilder`](super::ModelBuilder). A clone shares the original, and
/// costs nothing in the model.
///
/// `+`, `-`, `*` and `/` take expressions, references to them, and numbers. A double is read as
/// the shortest decimal that denotes it, so `0.1` is one tenth.
///
/// ```
/// use qmod::Expr;
///
/// let mut builder = qmod::ModelBuilder::new();
/// let x = builder.variable("x", 0, 2 * Expr::pi());
/// let wave = Expr::call("sin", [3 * &x]);
/// builder.constrain((&wave * &wave).equals(Expr::from(1) / 3));
///
/// assert!(builder.text()?.contains("t1 = sin(3*x);"));
/// assert!(builder.text()?.contains("t1*t1 = 1/3;"));
/// # Ok::<(), qmod::CompileError>(())
/// ```
#[derive(Clone)]
pub struct Expr(pub(super) Arc<Node>);

/// A comparison of [`Expr`]s, or several that are combined by `&`, `|` and `!`.
///
/// ```
/// let mut builder = qmod::ModelBuilder::new();
/// let x = builder.variable("x", -9, 9);
/// builder.constrain(x.at_most(-1) | !x.less_than(2));
/// builder.minimize(x.less_than(0).select(-3 * &x, &x));
///
/// let compiled = builder.compile()?;
/// let outcome = qmod::solve(&compiled.model, &compiled.settings);
/// assert!(outcome.objective.unwrap().contains(2.0));
/// # Ok::<(), qmod::CompileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Condition(pub(super) Expr);

pub(super) struct Node {
    pub operation: Operation,
    pub operands: Vec<Expr>,
    pub is_constant: bool,
}

/// Texts are as the caller gave them. The writer checks them.
pub(super) enum Operation {
    Number(String),
    Pi,
    Variable(String),
    Call(String),
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Compare(&'static str),
    Not,
    And,
    Or,
    If,
}

impl Expr {
    /// A decimal number of any length, read exactly: `-12`, `0.1`, `6.02e23`.
    pub fn number(text: &str) -> Self {
        Self::new(Operation::Number(text.into()), [])
    }

    /// The exact π.
    pub fn pi() -> Self {
        Self::new(Operation::Pi, [])
    }

    /// Calls one of the language's built-in functions, such as `sqrt`, `atan2`, `max` or `diff`.
    pub fn call(function: &str, arguments: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::new(Operation::Call(function.into()), arguments.into_iter().map(Into::into))
    }

    /// `self^exponent`. A negative base needs a whole, constant exponent.
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        Self::new(Operation::Power, [self.clone(), exponent.into()])
    }

    /// `self = other`.
    pub fn equals(&self, other: impl Into<Self>) -> Condition {
        self.compare("=", other.into())
    }

    /// `self <= other`.
    pub fn at_most(&self, other: impl Into<Self>) -> Condition {
        self.compare("<=", other.into())
    }

    /// `self >= other`.
    pub fn at_least(&self, other: impl Into<Self>) -> Condition {
        self.compare(">=", other.into())
    }

    /// `self < other`.
    pub fn less_than(&self, other: impl Into<Self>) -> Condition {
        self.compare("<", other.into())
    }

    /// `self > other`.
    pub fn greater_than(&self, other: impl Into<Self>) -> Condition {
        self.compare(">", other.into())
    }

    fn compare(&self, sign: &'static str, other: Self) -> Condition {
        Condition(Self::new(Operation::Compare(sign), [self.clone(), other]))
    }

    pub(super) fn new(operation: Operation, operands: impl IntoIterator<Item = Self>) -> Self {
        let operands: Vec<Self> = operands.into_iter().collect();
        let is_constant = !matches!(operation, Operation::Variable(_))
            && operands.iter().all(|operand| operand.0.is_constant);
        Self(Arc::new(Node { operation, operands, is_constant }))
    }

    /// The same for all clones.
    pub(super) fn identity(&self) -> *const Node {
        Arc::as_ptr(&self.0)
    }
}

impl Condition {
    /// `if self then a else b`. Only the branch that is taken need be defined.
    pub fn select(&self, a: impl Into<Expr>, b: impl Into<Expr>) -> Expr {
        Expr::new(Operation::If, [self.0.clone(), a.into(), b.into()])
    }
}

/// Written out, an expression that shares its parts could be exponentially long.
impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Expr").finish_non_exhaustive()
    }
}

/// A long sum is a deep chain, which recursion could not drop.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut orphan) = Arc::into_inner(operand.0) {
                self.operands.append(&mut orphan.operands);
            }
        }
    }
}
