//! Random models that are built around a known solution.
//!
//! Each expression is written twice: in the variables, and as a constant with the solution put in
//! their place. Their difference is exactly zero at the solution, whatever the functions, so an
//! argument can be pinned to a kink, a jump or the very edge of a function's domain.

use dashu_ratio::RBig;
use fastrand::Rng;

use super::seeded::{exact, fraction, pick, signed_unit};

/// Functions that are defined everywhere.
const TOTAL: [&str; 16] = [
    "exp", "sin", "cos", "atan", "sinh", "cosh", "tanh", "asinh", "abs", "sign", "floor", "ceil",
    "sqr", "cbrt", "erf", "erfc",
];
/// The other functions, with arguments at which they are defined.
const PARTIAL: [(&str, [&str; 3]); 11] = [
    ("gamma", ["-2.5", "1e-9", "1.46163"]),
    ("lgamma", ["-0.999999", "1", "30"]),
    ("digamma", ["-0.5", "1e-6", "4"]),
    ("sqrt", ["0", "1/4", "2"]),
    ("log", ["1e-9", "1", "3"]),
    ("log10", ["1e-30", "1", "7"]),
    ("tan", ["0", "1.5707963", "-11"]),
    ("asin", ["-1", "1/3", "1"]),
    ("acos", ["-1", "0", "1"]),
    ("acosh", ["1", "1.000001", "5"]),
    ("atanh", ["-0.999999", "0", "1/2"]),
];

pub struct Planted {
    pub text: String,
    /// Satisfies every constraint. An objective is zero here.
    pub solution: Vec<RBig>,
}

impl Planted {
    /// A system, or else a problem with `sense` (`minimize` or `maximize`) for its goal.
    pub fn new(random: &mut Rng, sense: Option<&str>) -> Self {
        let mut writer = Writer {
            is_polynomial: random.bool(),
            is_badly_scaled: random.u8(..3) == 0,
            solution: Vec::new(),
            random,
        };
        let count = writer.random.usize(1..=4);
        let variables: String = (0..count).map(|_| writer.variable()).collect();
        let goal = match sense {
            Some(sense) => format!("{sense} {} subject to", writer.expression(3).pinned("0")),
            None => "solve system all".into(),
        };
        let spare = if sense.is_some() { [0, 0, 1] } else { [count, count - 1, count + 1] };
        let equations = if writer.random.bool() { spare[0] } else { pick(writer.random, &spare) };
        let constraints = writer.constraints(equations);
        let text = format!("Variable:\n{variables}Body: {goal}\n{constraints}");
        Self { text, solution: writer.solution }
    }

    /// A system whose equations all write out one long sum, each without its own variable.
    pub fn with_shared_sum(random: &mut Rng) -> Self {
        let mut writer =
            Writer { is_polynomial: true, is_badly_scaled: false, solution: Vec::new(), random };
        let count = writer.random.usize(8..12);
        let mut text: String = (0..count).map(|_| writer.variable()).collect();
        text = format!("Variable:\n{text}Body: solve system all\n");
        for own in 0..count {
            let cube = writer.coordinate(own).map(|x| format!("{x}^3"));
            let others =
                (0..count).filter(|&other| other != own).map(|other| writer.coordinate(other));
            let sum = others.fold(cube, |sum, other| sum.zip(&other, |a, b| format!("{a} + {b}")));
            text += &format!("  {} = {};\n", sum.text, sum.value);
        }
        Self { text, solution: writer.solution }
    }
}

struct Expression {
    text: String,
    /// A constant: the value at the solution.
    value: String,
}

impl Expression {
    fn map(&self, write: impl Fn(&str) -> String) -> Self {
        Self { text: write(&self.text), value: write(&self.value) }
    }

    fn zip(&self, other: &Self, write: impl Fn(&str, &str) -> String) -> Self {
        Self { text: write(&self.text, &other.text), value: write(&self.value, &other.value) }
    }

    /// The text, shifted so that it equals `target` at the solution.
    fn pinned(&self, target: &str) -> String {
        format!("({} - {} + {target})", self.text, self.value)
    }
}

struct Writer<'a> {
    random: &'a mut Rng,
    is_polynomial: bool,
    is_badly_scaled: bool,
    solution: Vec<RBig>,
}

impl Writer<'_> {
    fn number(&mut self) -> RBig {
        let random = &mut *self.random;
        let number = match random.u8(..3) {
            0 => RBig::from(random.i8(-3..=3)),
            1 => fraction(random.i64(-20..=20), pick(random, &[2, 3, 7, 10])),
            _ => exact(4.0 * signed_unit(random)),
        };
        let exponents = [0, 0, 0, -20, 20, -45, 45, -110, 110, -520, 400];
        let exponent = if self.is_badly_scaled { pick(random, &exponents) } else { 0 };
        number * exact(2.0_f64.powi(exponent))
    }

    fn coefficient(&mut self) -> String {
        match self.number() {
            number if number.is_zero() => "1".into(),
            number => format!("({number})"),
        }
    }

    /// The solution may lie on an edge, in the middle, or where the first cut falls.
    fn variable(&mut self) -> String {
        let is_integer = self.random.u8(..10) == 0;
        let x = if is_integer { RBig::from(self.random.i8(-9..=9)) } else { self.number() };
        let reaches = ["0", "1e-13", "1e-4", "0.3", "1", "1", "5", "1e8", "1e200"];
        let (below, above) = match self.random.u8(..8) {
            0 => ("0.48", "0.52"),
            1 => ("2", "2"),
            _ => (pick(self.random, &reaches), pick(self.random, &reaches)),
        };
        let domain = match self.random.u8(..16) {
            0 => String::new(),
            1 => format!(" in [{x} - {below}..inf]"),
            _ => format!(" in [{x} - {below}..{x} + {above}]"),
        };
        self.solution.push(x);
        format!("  {}x{}{domain};\n", if is_integer { "int " } else { "" }, self.solution.len())
    }

    fn constraints(&mut self, equation_count: usize) -> String {
        let is_chain = self.random.u8(..6) == 0;
        let mut equation = |index| if is_chain { self.balance(index) } else { self.sum(2) };
        let mut zeros: Vec<_> = (0..equation_count).map(|i| equation(i).pinned("0")).collect();
        if !zeros.is_empty() && self.random.u8(..5) == 0 {
            let (first, second) = (pick(self.random, &zeros), pick(self.random, &zeros));
            zeros.push(format!("{}*{first} + x1*{second}", self.coefficient()));
        }
        let forms = ["#", "#", "#", "#", "#", "#", "#", "#", "#", "(#)^2", "-3*(#)^3", "(#)*(#)/7"];
        let mut written =
            |zero| format!("  {} = 0;\n", pick(self.random, &forms).replace('#', zero));
        let mut text: String = zeros.iter().map(String::as_str).map(&mut written).collect();
        if self.solution.len() > 1 && self.random.u8(..6) == 0 {
            text += &self.forbidden_root();
        }
        for _ in 0..self.random.usize(..2) + usize::from(zeros.is_empty()) {
            let cases = [("0", "<="), ("0", ">="), ("-1", "<="), ("-1e-25", "<"), ("2", ">")];
            let (target, relation) = pick(self.random, &cases);
            text += &format!("  {} {relation} 0;\n", self.expression(2).pinned(target));
        }
        text
    }

    /// Two equations that say the same on a hyperplane, which a strict inequality forbids. One is a
    /// power, so that a rewrite of it meets the deflation of both.
    fn forbidden_root(&mut self) -> String {
        let (x, y) = (self.coordinate(0), self.coordinate(1));
        let [gap, height] = [(); 2].map(|()| pick(self.random, &["0.25", "1", "3", "1e-3"]));
        let (offset, base) = (x.pinned(gap), y.pinned(height));
        let power = pick(self.random, &[2, 2, 3, 4]);
        format!(
            "  ({base} - {height}/{gap}*{offset})^{power} = 0;
               {base}^{power} = {height}^{power}/{gap}*{offset};
               {offset} {} 0;\n",
            pick(self.random, &[">", "<>"])
        )
    }

    fn coordinate(&self, index: usize) -> Expression {
        let index = index % self.solution.len();
        Expression { text: format!("x{}", index + 1), value: format!("({})", self.solution[index]) }
    }

    /// A variable against its neighbours, as in a discretised problem.
    fn balance(&mut self, index: usize) -> Expression {
        let [left, centre, right] = [0, 1, 2].map(|offset| self.coordinate(index + offset));
        let sides = left.zip(&right, |left, right| format!("0.7*{left} + 1.3*{right}"));
        let balance = centre.zip(&sides, |centre, sides| format!("{sides} - 2*{centre}"));
        balance.zip(&self.expression(1), |balance, source| format!("({balance} + {source}/50)"))
    }

    fn expression(&mut self, depth: usize) -> Expression {
        let kinds = if self.is_polynomial { 4 } else { 10 };
        match if depth == 0 { 0 } else { self.random.u8(..kinds) } {
            0 => {
                let index = self.random.usize(..self.solution.len());
                self.coordinate(index)
            }
            1 => self.sum(depth - 1),
            2 => {
                let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
                a.zip(&b, |a, b| format!("({a}*{b})"))
            }
            3 => {
                let exponent = pick(self.random, &[2, 2, 2, 3, 4, 5, 9]);
                self.expression(depth - 1).map(|base| format!("({base}^{exponent})"))
            }
            4 => {
                let name = pick(self.random, &TOTAL);
                self.expression(depth - 1).map(|argument| format!("{name}({argument})"))
            }
            5..=6 => self.call(depth - 1),
            7..=8 => self.operation(depth - 1),
            _ => self.conditional(depth - 1),
        }
    }

    fn sum(&mut self, depth: usize) -> Expression {
        let constant = self.coefficient();
        let mut sum = Expression { text: constant.clone(), value: constant };
        for _ in 0..self.random.usize(1..=3) {
            let (weight, term) = (self.coefficient(), self.expression(depth));
            sum = sum.zip(&term, |sum, term| format!("{sum} + {weight}*{term}"));
        }
        sum.map(|sum| format!("({sum})"))
    }

    /// An expression that takes one of `targets` at the solution.
    fn hitting(&mut self, depth: usize, targets: &[&str]) -> Expression {
        let target = pick(self.random, targets);
        Expression { text: self.expression(depth).pinned(target), value: format!("({target})") }
    }

    fn call(&mut self, depth: usize) -> Expression {
        let (name, targets) = match self.random.bool() {
            true => pick(self.random, &PARTIAL),
            false => (pick(self.random, &TOTAL), ["0", "-2", "pi/2"]),
        };
        self.hitting(depth, &targets).map(|argument| format!("{name}({argument})"))
    }

    fn operation(&mut self, depth: usize) -> Expression {
        let operations: [(&str, &[&str], &[&str]); 11] = [
            ("(besselj(0, A) + bessely(2, B))", &["0", "2.404825557695773", "-30"], &["1e-3", "5"]),
            ("(besseli(1, A) + besselk(0, B))", &["0", "-3"], &["1e-9", "2"]),
            ("(sin(A)^2*B + cos(A)^2*B - sin(A)^3)", &["0", "2"], &["1", "-3"]),
            ("(A/B)", &["0", "1", "-3"], &["1e-12", "-1/3", "2"]),
            ("(A*B^-2)", &["1", "-3"], &["1e-6", "-1/3"]),
            ("(A^B)", &["0", "1/2", "3"], &["1/2", "2"]),
            ("(A^B)", &["1", "1e-3"], &["0", "-3/2"]),
            ("(A^1.5 + B^-0.3)", &["0", "2"], &["1e-5", "2"]),
            ("atan2(A, B)", &["0", "-1e-20", "1"], &["-1", "2"]),
            ("min(A, B)", &["0", "1"], &["0", "2"]),
            ("max(A, B)", &["0", "1"], &["1", "-2"]),
        ];
        let (pattern, left, right) = pick(self.random, &operations);
        let (a, b) = (self.hitting(depth, left), self.hitting(depth, right));
        a.zip(&b, |a, b| pattern.replace('A', a).replace('B', b))
    }

    /// The branch that is not taken may be undefined at the solution.
    fn conditional(&mut self, depth: usize) -> Expression {
        let cases = [
            ("0", "<=", true),
            ("0", "<", false),
            ("0", "=", true),
            ("0", "<>", false),
            ("1e-20", ">", true),
            ("-1", ">=", false),
        ];
        let (target, relation, holds) = pick(self.random, &cases);
        let (test, taken) = (self.expression(depth).pinned(target), self.expression(depth));
        let other = self.expression(depth);
        let other = match self.random.u8(..3) {
            0 => format!("sqrt({})", other.pinned("-1e-3")),
            1 => format!("1/{}", other.pinned("0")),
            _ => other.text,
        };
        let (then, otherwise) = if holds { (&taken.text, &other) } else { (&other, &taken.text) };
        let text = format!("(if {test} {relation} 0 then {then} else {otherwise})");
        Expression { text, value: taken.value }
    }
}
