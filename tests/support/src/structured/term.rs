//! Scalar formulas, evaluated exactly and never simplified. A condition is 1 or 0.

use std::fmt;
use std::rc::Rc;

use dashu_ratio::RBig;

#[derive(Clone)]
pub struct Term {
    form: Rc<Form>,
    /// Of the formula as a tree.
    pub size: usize,
    /// No variable has a say in its value, even one that would cancel.
    pub is_constant: bool,
}

pub enum Form {
    Number(RBig),
    Variable(usize),
    Sum(Term, Term),
    Product(Term, Term),
    Reciprocal(Term),
    NoughtIfPositive(Term),
    Abs(Term),
    Comparison(Term, &'static str, Term),
    If(Term, Term, Term),
    /// The first, where the second is defined.
    Given(Term, Term),
}

impl Form {
    fn parts(&self) -> Vec<&Term> {
        match self {
            Self::Number(_) | Self::Variable(_) => vec![],
            Self::Reciprocal(a) | Self::NoughtIfPositive(a) | Self::Abs(a) => vec![a],
            Self::Sum(a, b)
            | Self::Product(a, b)
            | Self::Comparison(a, _, b)
            | Self::Given(a, b) => vec![a, b],
            Self::If(test, yes, no) => vec![test, yes, no],
        }
    }
}

impl Term {
    pub fn new(form: Form) -> Self {
        let size = form.parts().iter().fold(1_usize, |size, part| size.saturating_add(part.size));
        let is_constant = match &form {
            Form::Variable(_) => false,
            Form::Given(value, _) => value.is_constant,
            _ => form.parts().iter().all(|part| part.is_constant),
        };
        Self { form: Rc::new(form), size, is_constant }
    }

    pub fn number(value: impl Into<RBig>) -> Self {
        Self::new(Form::Number(value.into()))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new(Form::Sum(self.clone(), other.clone()))
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(Form::Product(self.clone(), other.clone()))
    }

    pub fn negated(&self) -> Self {
        Self::number(-1).times(self)
    }

    pub fn not(&self) -> Self {
        Self::number(1).plus(&self.negated())
    }

    pub fn given(&self, needed: &Self) -> Self {
        let is_leaf = needed.size == 1;
        if is_leaf { self.clone() } else { Self::new(Form::Given(self.clone(), needed.clone())) }
    }

    pub fn constant_value(&self) -> Option<RBig> {
        self.is_constant.then(|| self.value_at(&[RBig::ZERO, RBig::ZERO]))
    }

    /// Where the term is undefined, the value that a careless evaluator would find.
    pub fn value_at(&self, point: &[RBig]) -> RBig {
        let of = |part: &Term| part.value_at(point);
        match &*self.form {
            Form::Number(number) => number.clone(),
            Form::Variable(index) => point[*index].clone(),
            Form::Sum(a, b) => of(a) + of(b),
            Form::Product(a, b) => of(a) * of(b),
            Form::Reciprocal(a) => {
                let divisor = of(a);
                if divisor.is_zero() { divisor } else { RBig::ONE / divisor }
            }
            Form::NoughtIfPositive(_) => RBig::ZERO,
            Form::Abs(a) => {
                let value = of(a);
                value.signum() * value
            }
            Form::Comparison(a, relation, b) => RBig::from(u8::from(match *relation {
                "=" => of(a) == of(b),
                "<>" => of(a) != of(b),
                "<" => of(a) < of(b),
                ">=" => of(a) >= of(b),
                _ => unreachable!("no model is written with `{relation}`"),
            })),
            Form::If(test, yes, no) => of(if of(test).is_one() { yes } else { no }),
            Form::Given(value, _) => of(value),
        }
    }

    pub fn is_defined_at(&self, point: &[RBig]) -> bool {
        match &*self.form {
            Form::If(test, yes, no) => {
                let taken = if test.value_at(point).is_one() { yes } else { no };
                test.is_defined_at(point) && taken.is_defined_at(point)
            }
            Form::Reciprocal(a) if a.value_at(point).is_zero() => false,
            Form::NoughtIfPositive(a) if a.value_at(point) <= RBig::ZERO => false,
            form => form.parts().iter().all(|part| part.is_defined_at(point)),
        }
    }

    /// For a term without kinks and jumps. It is defined where the term is.
    pub fn derivative(&self, variable: usize) -> Self {
        Self { is_constant: false, ..self.slope(variable).given(self) }
    }

    fn slope(&self, variable: usize) -> Self {
        let of = |part: &Term| part.slope(variable);
        match &*self.form {
            Form::Number(_) | Form::NoughtIfPositive(_) => Self::number(0),
            Form::Variable(index) => Self::number(u8::from(*index == variable)),
            Form::Sum(a, b) => of(a).plus(&of(b)),
            Form::Product(a, b) => of(a).times(b).plus(&a.times(&of(b))),
            Form::Reciprocal(a) => of(a).negated().times(self).times(self),
            Form::Given(value, _) => of(value),
            Form::Abs(_) | Form::Comparison(..) | Form::If(..) => {
                unreachable!("{self} is not smooth")
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.form {
            Form::Number(number) => write!(out, "({number})"),
            Form::Variable(index) => write!(out, "x{}", index + 1),
            Form::Sum(a, b) => write!(out, "({a} + {b})"),
            Form::Product(a, b) => write!(out, "({a}*{b})"),
            Form::Reciprocal(a) => write!(out, "(1/{a})"),
            Form::NoughtIfPositive(a) => write!(out, "(0*log({a}))"),
            Form::Abs(a) => write!(out, "abs({a})"),
            Form::Comparison(a, relation, b) => {
                write!(out, "(if {a} {relation} {b} then 1 else 0)")
            }
            Form::If(test, yes, no) => write!(out, "(if {test} > 1/2 then {yes} else {no})"),
            Form::Given(value, needed) => write!(out, "({value} + 0*{needed})"),
        }
    }
}
