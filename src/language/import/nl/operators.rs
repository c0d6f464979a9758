//! The operators, by the numbers that files give them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    /// One of `+ - * / ^`.
    Infix(char),
    Negate,
    Square,
    Sum,
    /// A function of the language, with its arguments as they come.
    Function(&'static str),
    /// `min` or `max`.
    Extreme(&'static str),
    /// `max(a - b, 0)`.
    Excess,
    /// `a/b`, rounded towards zero.
    Quotient,
    /// What is left after the quotient.
    Remainder,
    /// Slopes and breakpoints in turn, and then the argument.
    PiecewiseLinear,
    If,
    /// An `if` whose branches are conditions.
    Implies,
    Compare(&'static str),
    /// `and` or `or`.
    Connect(&'static str),
    Not,
    Equivalent,
    /// How many of its operands hold.
    Count,
    /// How many of its later operands equal the first.
    NumberOf,
    /// The language has nothing like it. It goes by its name in AMPL.
    Refused(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operands {
    Exactly(usize),
    /// The next line has their number.
    Counted,
    /// The next line has half their number.
    Pairs,
}

pub(super) fn operator(code: usize) -> Option<(Operator, Operands)> {
    use Operands::{Counted, Exactly, Pairs};
    use Operator::*;
    let function = |name| (Function(name), Exactly(1));
    let binary = |operator| (operator, Exactly(2));
    Some(match code {
        0 => binary(Infix('+')),
        1 => binary(Infix('-')),
        2 => binary(Infix('*')),
        3 => binary(Infix('/')),
        4 => binary(Remainder),
        5 | 76 | 78 => binary(Infix('^')),
        6 => binary(Excess),
        11 => (Extreme("min"), Counted),
        12 => (Extreme("max"), Counted),
        13 => function("floor"),
        14 => function("ceil"),
        15 => function("abs"),
        16 => (Negate, Exactly(1)),
        20 => binary(Connect("or")),
        21 => binary(Connect("and")),
        // From 62 on, these compare a number with a count: `atleast`, `atmost`, `exactly` and
        // their negations.
        22 | 68 => binary(Compare("<")),
        23 | 62 => binary(Compare("<=")),
        24 | 66 => binary(Compare("=")),
        28 | 63 => binary(Compare(">=")),
        29 | 67 => binary(Compare(">")),
        30 | 69 => binary(Compare("<>")),
        34 => (Not, Exactly(1)),
        35 => (If, Exactly(3)),
        37 => function("tanh"),
        38 => function("tan"),
        39 => function("sqrt"),
        40 => function("sinh"),
        41 => function("sin"),
        42 => function("log10"),
        43 => function("log"),
        44 => function("exp"),
        45 => function("cosh"),
        46 => function("cos"),
        47 => function("atanh"),
        48 => binary(Function("atan2")),
        49 => function("atan"),
        50 => function("asinh"),
        51 => function("asin"),
        52 => function("acosh"),
        53 => function("acos"),
        54 => (Sum, Counted),
        55 => binary(Quotient),
        56 => binary(Refused("precision")),
        57 => binary(Refused("round")),
        58 => binary(Refused("trunc")),
        59 => (Count, Counted),
        60 => (NumberOf, Counted),
        61 => (Refused("numberof on strings"), Counted),
        64 => (PiecewiseLinear, Pairs),
        65 => (Refused("if on strings"), Exactly(3)),
        70 => (Connect("and"), Counted),
        71 => (Connect("or"), Counted),
        72 => (Implies, Exactly(3)),
        73 => binary(Equivalent),
        74 => (Refused("alldiff"), Counted),
        75 => (Refused("!alldiff"), Counted),
        77 => (Square, Exactly(1)),
        _ => return None,
    })
}
