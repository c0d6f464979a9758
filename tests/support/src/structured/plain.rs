//! Writes expressions out as scalar terms, by the rules of the manual and with none of qmod's code.

use std::collections::HashMap;

use super::expression::Expression;
use super::term::{Form, Term};

#[derive(Clone)]
pub enum Value {
    Scalar(Term),
    Array {
        elements: Box<[Value; 2]>,
        /// What must be defined when the array is indexed, measured or passed to a function.
        needed: Term,
    },
}

impl Value {
    fn pair(a: Self, b: Self) -> Self {
        Self::Array {
            needed: Term::number(0).given(a.needed()).given(b.needed()),
            elements: [a, b].into(),
        }
    }

    fn from_elements(element: impl Fn(usize) -> Self) -> Self {
        Self::pair(element(0), element(1))
    }

    pub fn term(&self) -> &Term {
        let Self::Scalar(term) = self else {
            unreachable!("models are written with the right types")
        };
        term
    }

    fn element(&self, position: usize) -> &Self {
        // A number is paired with each element of an array.
        if let Self::Array { elements, .. } = self { &elements[position] } else { self }
    }

    pub fn needed(&self) -> &Term {
        let (Self::Scalar(needed) | Self::Array { needed, .. }) = self;
        needed
    }

    fn given(&self, more: &Term) -> Self {
        match self {
            Self::Scalar(term) => Self::Scalar(term.given(more)),
            Self::Array { elements, needed } => Self::Array {
                elements: elements.each_ref().map(|element| element.given(more)).into(),
                needed: needed.given(more),
            },
        }
    }

    /// The elements of a named array count only where they are used.
    pub fn named(&self) -> Self {
        let Self::Array { elements, .. } = self else { return self.clone() };
        Self::Array {
            elements: elements.each_ref().map(Self::named).into(),
            needed: Term::number(0),
        }
    }

    fn zip(&self, other: &Self, combine: &dyn Fn(&Term, &Term) -> Term) -> Self {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => Self::Scalar(combine(a, b)),
            _ => Self::from_elements(|at| self.element(at).zip(other.element(at), combine)),
        }
    }

    fn map(&self, change: &dyn Fn(&Term) -> Term) -> Self {
        self.zip(self, &|term, _| change(term))
    }
}

/// The declarations so far. No two names in a model are the same.
pub struct Evaluator {
    pub names: HashMap<String, Value>,
    pub functions: HashMap<String, (Vec<String>, Expression)>,
}

type Locals = Vec<(String, Value)>;

impl Evaluator {
    pub fn new() -> Self {
        let variables =
            Value::from_elements(|index| Value::Scalar(Term::new(Form::Variable(index))));
        Self { names: [("x".into(), variables.named())].into(), functions: HashMap::new() }
    }

    pub fn evaluate(&self, expression: &Expression, locals: &Locals) -> Value {
        let of = |part: &Expression| self.evaluate(part, locals);
        let apply =
            |form: fn(Term) -> Form, part| of(part).map(&|term| Term::new(form(term.clone())));
        let repeat = |index: &String, body| {
            Value::from_elements(|position| {
                let binding = (index.clone(), Value::Scalar(Term::number(position + 1)));
                self.evaluate(body, &[&locals[..], &[binding]].concat())
            })
        };
        match expression {
            Expression::Number(number) => Value::Scalar(Term::number(*number)),
            Expression::Name(name) => match locals.iter().find(|local| local.0 == *name) {
                Some((_, value)) => value.clone(),
                None => self.names[name].clone(),
            },
            Expression::Infix(a, operator, b) => infix(&of(a), operator, &of(b)),
            Expression::Not(a) => of(a).map(&Term::not),
            Expression::Reciprocal(a) => apply(Form::Reciprocal, a),
            Expression::NoughtIfPositive(a) => apply(Form::NoughtIfPositive, a),
            Expression::Pair(a, b) => Value::pair(of(a), of(b)),
            Expression::Each { index, over, body } => repeat(index, body).given(of(over).needed()),
            Expression::Sum { index, over, body } => {
                total(&repeat(index, body)).given(of(over).needed())
            }
            Expression::Element(array, index) => {
                let (array, index) = (of(array), of(index));
                let is_first =
                    index.term().constant_value().expect("an index is constant").is_one();
                array.element(usize::from(!is_first)).given(array.needed()).given(index.term())
            }
            Expression::Call(name, arguments) => {
                let arguments: Vec<Value> = arguments.iter().map(of).collect();
                let result = self.call(name, &arguments);
                arguments.iter().fold(result, |result, argument| result.given(argument.needed()))
            }
            Expression::Diff(a, variable) => of(a).map(&|term| term.derivative(*variable)),
            Expression::If(test, yes, no) => {
                let test = of(test).term().clone();
                match test.constant_value() {
                    Some(truth) => of(if truth.is_one() { yes } else { no }).given(&test),
                    None => of(yes).zip(&of(no), &|yes, no| {
                        Term::new(Form::If(test.clone(), yes.clone(), no.clone()))
                    }),
                }
            }
        }
    }

    fn call(&self, name: &str, arguments: &[Value]) -> Value {
        match (name, arguments) {
            ("abs", [a]) => a.map(&|term| Term::new(Form::Abs(term.clone()))),
            ("size", [_]) => Value::Scalar(Term::number(2)),
            ("re", [z]) => z.element(0).given(z.element(1).term()),
            ("dot", [a, b]) => total(&a.zip(b, &Term::times)),
            ("matvec", [m, v]) => {
                Value::from_elements(|row| total(&m.element(row).zip(v, &Term::times)))
            }
            _ => {
                let (parameters, body) = &self.functions[name];
                let values = arguments.iter().map(Value::named);
                self.evaluate(body, &parameters.iter().cloned().zip(values).collect())
            }
        }
    }
}

fn total(array: &Value) -> Value {
    array.element(0).zip(array.element(1), &Term::plus)
}

fn infix(a: &Value, operator: &'static str, b: &Value) -> Value {
    a.zip(b, &|a, b| match operator {
        "+" => a.plus(b),
        "-" => a.plus(&b.negated()),
        "*" => a.times(b),
        "and" if a.constant_value().is_some_and(|truth| truth.is_zero()) => a.clone(),
        "or" if a.constant_value().is_some_and(|truth| truth.is_one()) => a.clone(),
        "and" => a.times(b),
        "or" => a.not().times(&b.not()).not(),
        _ => Term::new(Form::Comparison(a.clone(), operator, b.clone())),
    })
}
