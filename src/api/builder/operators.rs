//! Rust's numbers and operators, on expressions and conditions.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::expression::{Condition, Expr, Operation};

impl From<f64> for Expr {
    fn from(number: f64) -> Self {
        // `{:?}` gives the shortest decimal that reads back as the same double.
        let text = format!("{:?}", number + 0.0);
        Self::number(text.strip_suffix(".0").unwrap_or(&text))
    }
}

impl From<i64> for Expr {
    fn from(number: i64) -> Self {
        Self::number(&number.to_string())
    }
}

impl From<i32> for Expr {
    fn from(number: i32) -> Self {
        i64::from(number).into()
    }
}

impl From<&Expr> for Expr {
    fn from(expression: &Expr) -> Self {
        expression.clone()
    }
}

macro_rules! arithmetic {
    ($trait:ident, $method:ident, $operation:ident) => {
        arithmetic!($trait, $method, $operation, [T: Into<Expr>] Expr, T);
        arithmetic!($trait, $method, $operation, [T: Into<Expr>] &Expr, T);
        arithmetic!($trait, $method, $operation, [] f64, Expr);
        arithmetic!($trait, $method, $operation, [] f64, &Expr);
        arithmetic!($trait, $method, $operation, [] i32, Expr);
        arithmetic!($trait, $method, $operation, [] i32, &Expr);
    };
    ($trait:ident, $method:ident, $operation:ident, [$($generics:tt)*] $left:ty, $right:ty) => {
        impl<$($generics)*> $trait<$right> for $left {
            type Output = Expr;

            fn $method(self, right: $right) -> Expr {
                Expr::new(Operation::$operation, [self.into(), right.into()])
            }
        }
    };
}

arithmetic!(Add, add, Add);
arithmetic!(Sub, sub, Subtract);
arithmetic!(Mul, mul, Multiply);
arithmetic!(Div, div, Divide);

impl Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        Expr::new(Operation::Negate, [self])
    }
}

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -self.clone()
    }
}

impl BitAnd for Condition {
    type Output = Self;

    fn bitand(self, right: Self) -> Self {
        Self(Expr::new(Operation::And, [self.0, right.0]))
    }
}

impl BitOr for Condition {
    type Output = Self;

    fn bitor(self, right: Self) -> Self {
        Self(Expr::new(Operation::Or, [self.0, right.0]))
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self(Expr::new(Operation::Not, [self.0]))
    }
}
