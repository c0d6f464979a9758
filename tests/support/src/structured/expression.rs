//! Expressions as a model writes them. Every array has the indices 1 and 2.

use std::fmt;

type Part = Box<Expression>;

pub enum Expression {
    Number(i8),
    Name(String),
    /// Arithmetic, a comparison, `and` or `or`.
    Infix(Part, &'static str, Part),
    Not(Part),
    Reciprocal(Part),
    /// `0*log(e)`: a rational value, that is defined only where `e` is positive.
    NoughtIfPositive(Part),
    Pair(Part, Part),
    /// `[body for index in indices(over)]`
    Each {
        index: String,
        over: Part,
        body: Part,
    },
    Sum {
        index: String,
        over: Part,
        body: Part,
    },
    Element(Part, Part),
    /// Of a built-in function, one of the standard library, or the model's own.
    Call(String, Vec<Expression>),
    /// By `x1` or `x2`, counted from 0.
    Diff(Part, usize),
    If(Part, Part, Part),
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "({number})"),
            Self::Name(name) => write!(out, "{name}"),
            Self::Infix(a, operator, b) => write!(out, "({a} {operator} {b})"),
            Self::Not(a) => write!(out, "(not {a})"),
            Self::Reciprocal(a) => write!(out, "(1/{a})"),
            Self::NoughtIfPositive(a) => write!(out, "(0*log({a}))"),
            Self::Pair(a, b) => write!(out, "[{a}, {b}]"),
            Self::Each { index, over, body } => {
                write!(out, "[{body} for {index} in indices({over})]")
            }
            Self::Sum { index, over, body } => {
                write!(out, "(Sum({index} in indices({over})) {body})")
            }
            Self::Element(array, index) => write!(out, "{array}[{index}]"),
            Self::Call(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Self::to_string).collect();
                write!(out, "{name}({})", arguments.join(", "))
            }
            Self::Diff(a, variable) => write!(out, "diff({a}, x{})", variable + 1),
            Self::If(test, yes, no) => write!(out, "(if {test} then {yes} else {no})"),
        }
    }
}
