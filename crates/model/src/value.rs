//! Evaluation that is exact wherever the result is rational, and knows where it is defined.
//! It folds constants, and settles roots that intervals cannot.

use std::cmp::Ordering;

use dashu_base::UnsignedAbs;
use qmod_interval::{Binary, Interval, Regularity, Unary};

use super::graph::{Node, NodeId, Relation};
use super::number::{Number, Rational};

/// What an expression comes to, at every point of some set.
#[derive(Clone, Debug)]
pub enum Value {
    Defined(Number),
    /// Perhaps undefined; inside the interval where it is defined.
    Doubtful(Interval),
    Undefined,
}

impl Value {
    /// Applies `node` to the values of its operands. Leaves have none, and give any real.
    pub fn of<'a>(node: Node, operand: impl Fn(NodeId) -> &'a Value) -> Self {
        match node {
            Node::Rational | Node::Variable(_) => Self::Defined(Number::Enclosed(Interval::ENTIRE)),
            Node::Pi => Self::Defined(Number::Enclosed(Interval::PI)),
            Node::Neg(a) => operand(a).then(|a| Self::Defined(-a)),
            Node::Add(a, b) => operand(a).plus(operand(b)),
            Node::Sub(a, b) => operand(a).with(operand(b), |a, b| Self::Defined(a + &-b)),
            Node::Mul(a, b) => operand(a).times(operand(b)),
            Node::Div(a, b) => operand(a).with(operand(b), Self::quotient),
            Node::Power(a, exponent) => operand(a).power(exponent),
            Node::Unary(function, a) => operand(a).then(|a| Self::unary(function, a)),
            Node::Binary(function, a, b) => {
                operand(a).with(operand(b), |a, b| Self::binary(function, a, b))
            }
            Node::If(condition, then, otherwise) => operand(condition.value).choose(
                condition.relation,
                operand(then),
                operand(otherwise),
            ),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.with(other, |a, b| Self::Defined(a + b))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.with(other, |a, b| Self::Defined(a * b))
    }

    pub fn power(&self, exponent: i32) -> Self {
        self.then(|a| match a.power(exponent) {
            Some(power) => Self::Defined(power),
            None => Self::graded(a.enclosure().powi(exponent), Regularity::Partial),
        })
    }

    /// One of two values, as this one stands in `relation` to zero or not.
    pub fn choose(&self, relation: Relation, then: &Self, otherwise: &Self) -> Self {
        self.then(|test| match relation.decide(test) {
            Some(true) => then.clone(),
            Some(false) => otherwise.clone(),
            None => then.either(otherwise),
        })
    }

    pub fn quotient(a: &Number, b: &Number) -> Self {
        let direct = || a.enclosure().div_tightly(b.enclosure());
        match b.reciprocal().map(|reciprocal| a * &reciprocal) {
            // The one is exact for a divisor of 1/10, and the other for 10.
            Some(Number::Enclosed(product)) => {
                Self::Defined(Number::Enclosed(product.intersect(direct())))
            }
            Some(exact) => Self::Defined(exact),
            None => Self::graded(direct(), Regularity::Partial),
        }
    }

    pub fn unary(function: Unary, argument: &Number) -> Self {
        if let Some(exact) = argument.exact().and_then(|x| rational_unary(function, x)) {
            return Self::Defined(Number::Exact(exact));
        }
        let x = argument.enclosure();
        Self::graded(function.image(x), function.regularity(x))
    }

    pub fn binary(function: Binary, a: &Number, b: &Number) -> Self {
        let order = || (a + &-b).sign();
        let known = match function {
            Binary::Min => order().map(|order| if order.is_le() { a } else { b }.clone()),
            Binary::Max => order().map(|order| if order.is_ge() { a } else { b }.clone()),
            Binary::Pow => a.exact().zip(b.exact()).and_then(|(a, b)| rational_power(a, b)),
            Binary::Atan2 => {
                (a.is_zero() && b.sign() == Some(Ordering::Greater)).then_some(Number::ZERO)
            }
        };
        if let Some(number) = known {
            return Self::Defined(number);
        }
        let (a, b) = (a.enclosure(), b.enclosure());
        Self::graded(function.image(a, b), function.regularity(a, b))
    }

    pub fn number(&self) -> Option<&Number> {
        match self {
            Self::Defined(number) => Some(number),
            _ => None,
        }
    }

    /// Roughly the work of one operation on it.
    pub fn work(&self) -> u64 {
        self.number().unwrap_or(&Number::ZERO).work()
    }

    /// Empty when the value is undefined.
    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Defined(number) => number.enclosure(),
            Self::Doubtful(interval) => *interval,
            Self::Undefined => Interval::EMPTY,
        }
    }

    /// Whether the value is defined and stands in `relation` to zero, when that is certain.
    pub fn satisfies(&self, relation: Relation) -> Option<bool> {
        match self {
            Self::Defined(number) => relation.decide(number),
            Self::Doubtful(interval) => relation.decide_over(*interval).filter(|holds| !holds),
            Self::Undefined => Some(false),
        }
    }

    fn graded(image: Interval, regularity: Regularity) -> Self {
        match regularity {
            _ if image.is_empty() => Self::Undefined,
            Regularity::Partial => Self::Doubtful(image),
            _ => Self::Defined(Number::within(image)),
        }
    }

    pub fn then(&self, apply: impl FnOnce(&Number) -> Self) -> Self {
        match self {
            Self::Defined(number) => apply(number),
            Self::Doubtful(interval) => {
                Self::graded(apply(&Number::Enclosed(*interval)).enclosure(), Regularity::Partial)
            }
            Self::Undefined => Self::Undefined,
        }
    }

    pub fn with(&self, other: &Self, apply: impl FnOnce(&Number, &Number) -> Self) -> Self {
        self.then(|a| other.then(|b| apply(a, b)))
    }

    fn either(&self, other: &Self) -> Self {
        let both_defined = self.number().and(other.number()).is_some();
        let regularity = if both_defined { Regularity::Defined } else { Regularity::Partial };
        Self::graded(self.enclosure().hull(other.enclosure()), regularity)
    }
}

/// The value of a function at the few rational points where it is rational.
fn rational_unary(function: Unary, x: &Rational) -> Option<Rational> {
    use Unary::*;
    match function {
        Abs => Some(if *x < Rational::ZERO { -x } else { x.clone() }),
        Sign => Some(x.signum()),
        Floor => Some(x.floor().into()),
        Ceil => Some(x.ceil().into()),
        Sqrt => rational_root(x, 2),
        Log10 => decimal_exponent(x),
        Log | Acos | Acosh => x.is_one().then_some(Rational::ZERO),
        Cbrt => rational_root(&(x * x.signum()), 3).map(|root| root * x.signum()),
        Gamma => factorial(&(x - Rational::ONE)),
        Lgamma => (x.is_one() || *x == 2.into()).then_some(Rational::ZERO),
        Ordered(family, order) => {
            (family.is_total() && x.is_zero()).then(|| u8::from(order == 0).into())
        }
        Exp | Cos | Cosh | Erfc => x.is_zero().then_some(Rational::ONE),
        Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Erf => {
            x.is_zero().then_some(Rational::ZERO)
        }
    }
}

fn factorial(n: &Rational) -> Option<Rational> {
    let n = u8::try_from(n.numerator()).ok().filter(|_| n.is_int())?;
    Some((1..=n).map(dashu_int::UBig::from).product::<dashu_int::UBig>().into())
}

fn rational_root(x: &Rational, degree: usize) -> Option<Rational> {
    if *x <= Rational::ZERO {
        return x.is_zero().then_some(Rational::ZERO);
    }
    let numerator = x.numerator().unsigned_abs();
    let (top, bottom) = (numerator.nth_root(degree), x.denominator().nth_root(degree));
    let is_exact = top.pow(degree) == numerator && bottom.pow(degree) == *x.denominator();
    is_exact.then(|| Rational::from_parts(top.into(), bottom))
}

fn decimal_exponent(x: &Rational) -> Option<Rational> {
    let guess = x.to_f64_fast().log10().round() as i32;
    (Number::from(10).power(guess)?.exact()? == x).then(|| guess.into())
}

fn rational_power(base: &Rational, exponent: &Rational) -> Option<Number> {
    if base.is_zero() && exponent.is_zero() {
        return None;
    }
    let degree = u8::try_from(exponent.denominator()).ok()?;
    let root = rational_root(base, degree.into())?;
    Number::Exact(root).power(i32::try_from(exponent.numerator()).ok()?)
}
