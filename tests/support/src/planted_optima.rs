//! Random optimisation problems around a known feasible point, at which the objective is zero. Their
//! terms are those that have bounds and cuts of their own.
//!
//! Each expression is written twice, as in `planted.rs`, so that a constraint can be exactly tight.

use dashu_ratio::RBig;
use fastrand::Rng;

use super::planted::Planted;
use super::seeded::{fraction, pick};

/// `A`, `B` and `C` stand for positive variables, `X`, `Y` and `Z` for any, and `K` for a number.
const TERMS: [&str; 35] = [
    "X",
    "X",
    "X",
    "X*Y",
    "X*Y*Z",
    "X^2",
    "X^3",
    "X^4",
    "(X - K*Y)^2",
    "abs(X - K)",
    "max(X, Y)",
    "(3*X^2 - 2*X*Y + 2*Y^2 + Y*Z + Z^2)",
    "(X^2 + 2*X*Y + Y^2)",
    "(X^2 + 2.000001*X*Y + Y^2)",
    "(log(2*A + 1) + (2*A + 1)^2 + (2*A + 1)*Y + Y^2)",
    "exp(K*X/9)",
    "log(A)",
    "sqrt(A)",
    "1/A",
    "A^2.5",
    "0.9^X*0.8^Y",
    "A*log(A)",
    "A*log10(3*A)",
    "A*log(A/B)",
    "A*(K + log(B/A))",
    "(A + 2*B)*log(A + 2*B)",
    "A*log(A/(A + B))",
    "sqrt(1 + X^2 + 2*(Y - K)^2)",
    "A^0.3*B^0.5",
    "A^-0.4*B^-1.5*C^-1",
    "A^2/B",
    "A^1.5*B^-0.2*C^0.7",
    "(2*A + K)/(A + 3)",
    "sin(A)/A",
    "(exp(A*X/50) - 1)/A",
];

/// `T` stands for a datum.
const CURVES: [&str; 12] = [
    "X*exp(-A*T)",
    "X + Y*T",
    "X*T/(A + T)",
    "X*sin(Y*T) + Z*cos(Y*T)",
    "X*exp(-(T - Y)^2/A^2) + Z",
    "X*(A + T)^(-1/B)",
    "X*T^A",
    "(X + Y*T)/(1 + A*T + B*T^2)",
    "atan(X*T) + Y*log(A + T)",
    "X/(1 + exp(Y - Z*T))",
    "sqrt(A*T)*X + Y^3*T",
    "X*Y*T + tanh(Z + T) + abs(X)",
];

/// A problem with constraints and, often, integers.
pub fn problem(random: &mut Rng) -> Planted {
    let share_of_integers = pick(random, &[0.0, 0.5, 0.5, 1.0]);
    let mut writer = Writer::new(random, share_of_integers);
    let is_linear = writer.random.u8(..3) == 0;
    let mut constraints = String::new();
    for _ in 0..writer.random.usize(..6) {
        let is_linear = is_linear || writer.random.bool();
        let sum = writer.sum(if is_linear { &TERMS[..1] } else { &TERMS });
        let relation = pick(writer.random, &["<= 0", "<= 0", ">= 0", "= 0", "<= 0.3", "<= 7/2"]);
        constraints += &format!("  {} {relation};\n", writer.pinned(&sum));
    }
    let objective = writer.sum(if is_linear { &TERMS[..4] } else { &TERMS });
    writer.finish(&objective, &constraints)
}

/// A sum of squares, whose data the point fits exactly, well or badly.
pub fn fit(random: &mut Rng) -> Planted {
    let mut writer = Writer::new(random, 0.0);
    let curve = pick(writer.random, &CURVES);
    let curve = writer.instance(curve);
    let noise = pick(writer.random, &["0", "1e-9", "0.01", "3"]);
    let mut squares = Vec::new();
    for datum in 0..writer.random.usize(8..40) {
        let residual = writer.pinned(&curve.replace('T', &format!("({datum}/8)")));
        let (weight, error) = (pick(writer.random, &["", "", "3*"]), writer.random.i8(-9..=9));
        squares.push(format!("{weight}({residual} + {error}*{noise})^2"));
    }
    let constraints = pick(writer.random, &["", "", "", "x1 + x2 <= 100;"]);
    writer.finish(&squares.join(" + "), constraints)
}

struct Writer<'a> {
    random: &'a mut Rng,
    declarations: Vec<String>,
    /// The first three are positive.
    solution: Vec<RBig>,
}

impl<'a> Writer<'a> {
    fn new(random: &'a mut Rng, share_of_integers: f64) -> Self {
        let (mut declarations, mut solution) = (Vec::new(), Vec::new());
        for index in 1..=random.usize(4..=8) {
            let is_integer = random.f64() < share_of_integers;
            let steps = if index <= 3 { random.i64(1..=12) } else { random.i64(-9..=9) };
            let x = if is_integer {
                RBig::from(steps)
            } else {
                fraction(steps, pick(random, &[1, 3, 7, 10]))
            };
            let reaches = if is_integer {
                ["0", "0", "1", "1", "3", "inf"]
            } else {
                ["0", "1e-9", "0.05", "1", "9", "inf"]
            };
            let [below, above] = [(); 2].map(|()| pick(random, &reaches));
            let end = |sign, reach| {
                if reach == "inf" { format!("{sign}inf") } else { format!("{x} {sign} {reach}") }
            };
            let lower = if index <= 3 && random.bool() { "0".into() } else { end("-", below) };
            let kind = if is_integer { "int " } else { "" };
            declarations.push(format!("  {kind}x{index} in [{lower}..{}];\n", end("+", above)));
            solution.push(x);
        }
        Self { random, declarations, solution }
    }

    fn instance(&mut self, pattern: &str) -> String {
        let mut text = pattern.replace('K', &format!("({}/4)", self.random.i8(-9..=9)));
        for (letter, index) in ['A', 'B', 'C', 'X', 'Y', 'Z'].into_iter().zip(0..) {
            let most = if index < 3 { 3 } else { self.solution.len() };
            text = text.replace(letter, &format!("x{}", self.random.usize(1..=most)));
        }
        text
    }

    fn sum(&mut self, patterns: &[&str]) -> String {
        let count = self.random.usize(1..=5);
        let term = |_| {
            let (weight, pattern) = (
                pick(self.random, &["1", "1", "2", "-1", "-3", "0.7", "20"]),
                pick(self.random, patterns),
            );
            format!("({weight})*{}", self.instance(pattern))
        };
        (0..count).map(term).collect::<Vec<_>>().join(" + ")
    }

    /// Less its value at the solution.
    fn pinned(&self, expression: &str) -> String {
        let values = self.solution.iter().zip(1..);
        let value = values.fold(expression.to_owned(), |text, (x, index)| {
            text.replace(&format!("x{index}"), &format!("({x})"))
        });
        format!("{expression} - ({value})")
    }

    /// A variable that is in nothing is fixed, so that a fit stays a plain one.
    fn finish(mut self, objective: &str, constraints: &str) -> Planted {
        for (index, x) in self.solution.iter().enumerate() {
            let name = format!("x{}", index + 1);
            if !objective.contains(&name) && !constraints.contains(&name) {
                self.declarations[index] = format!("  {name} in [{x}..{x}];\n");
            }
        }
        let tail = if constraints.is_empty() { ";" } else { " subject to" };
        let (variables, objective) = (self.declarations.concat(), self.pinned(objective));
        Planted {
            text: format!("Variable:\n{variables}Body: minimize {objective}{tail}\n{constraints}"),
            solution: self.solution,
        }
    }
}

/// A problem whose objective is a sum of terms that cannot be negative, and are all zero at the planted
/// point. That lies on ends of domains, on kinks, and against inequalities.
pub fn with_known_optimiser(random: &mut Rng) -> Planted {
    let (mut variables, mut terms, mut constraints) = (String::new(), Vec::new(), String::new());
    let mut solution = Vec::new();
    for number in 1..=random.usize(1..=4) {
        let is_integer = random.u8(..5) == 0;
        let at =
            fraction(random.i64(-9..=9), if is_integer { 1 } else { pick(random, &[1, 3, 4]) });
        let (x, sign) = (format!("x{number}"), pick(random, &["1", "-1"]));
        // How far the variable is from its best value, on the side that is allowed.
        let rise = format!("({sign})*({x} - ({at}))");
        let other = format!("(x1 - ({}))", solution.first().unwrap_or(&at));
        let (mut below, mut above) = (pick(random, &["1", "7"]), pick(random, &["2", "1e6"]));
        let rising = ["#", "3*#", "(#)^3", "exp(#) - 1", "# + abs(#)/7"];
        let term = match random.u8(..3) {
            0 => pick(random, &["(#)^2", "abs(#)", "cosh(#) - 1", "max(#, -2*#)"]),
            1 => {
                *if sign == "1" { &mut below } else { &mut above } = "0";
                pick(random, &rising)
            }
            _ => {
                let floors = if number == 1 { &["0"][..] } else { &["0", "@^2", "abs(@)"] };
                constraints +=
                    &format!("{rise} >= {};\n", pick(random, floors).replace('@', &other));
                if number > 1 && random.bool() {
                    constraints += &format!("{rise} + 1 >= {other}/3;\n");
                }
                pick(random, &rising)
            }
        };
        let kind = if is_integer { "int " } else { "" };
        variables += &format!("{kind}{x} in [{at} - {below}..{at} + {above}];\n");
        terms.push(term.replace('#', &rise));
        solution.push(at);
    }
    let body =
        if constraints.is_empty() { ";".into() } else { format!(" subject to\n{constraints}") };
    Planted {
        text: format!("Variable:\n{variables}Body: minimize {}{body}", terms.join(" + ")),
        solution,
    }
}
