//! Random models in the whole language, and what `lang/reference.md` says that they mean.

mod expression;
mod plain;
mod term;
mod writer;

use std::path::Path;

use dashu_ratio::RBig;
use fastrand::Rng;

use crate::seeded::{fraction, pick};
use expression::Expression;
use term::Term;
use writer::{Type, Writer};

/// Few, so that poles, edges and ties are often met.
const COORDINATES: [(i64, i64); 6] = [(-2, 1), (-1, 1), (0, 1), (1, 2), (1, 1), (2, 1)];

#[derive(Clone, Copy, PartialEq)]
enum Domain {
    Real,
    Integer,
    FixedReal,
    FixedInteger,
    FixedBesideInteger,
}

/// A model of `x[1]` and `x[2]`, whose constraints hold at a planted point if they are defined there.
pub struct Structured {
    pub planted: Vec<RBig>,
    domains: [Domain; 2],
    declarations: Vec<String>,
    /// So many of the declarations stand in a file of their own.
    in_module: usize,
    constraints: Vec<String>,
    /// The constraints written out: each is zero at a solution.
    residuals: Vec<Term>,
}

impl Structured {
    pub fn new(random: &mut Rng) -> Self {
        let planted = pick(random, &grid());
        let domains = [0, 1].map(|index| match random.u8(..16) {
            0 | 1 => Domain::FixedReal,
            2 | 3 if planted[index].is_int() => Domain::Integer,
            4 if planted[index].is_int() => Domain::FixedInteger,
            // Beside zero, the compiler itself sees that the domain is empty.
            5 if planted[index].is_int() && !planted[index].is_zero() => Domain::FixedBesideInteger,
            _ => Domain::Real,
        });
        let (declared, in_module) = (random.usize(2..=6), random.usize(..3));
        let mut writer = Writer::new(random);
        let declarations = (0..declared).map(|_| writer.declaration()).collect();
        let (mut constraints, mut residuals) = (Vec::new(), Vec::new());
        for kind in [Type::Number, writer.pick(&[Type::Number, Type::Condition])] {
            let (expression, term) = writer.constraint(kind);
            let value = term.value_at(&planted);
            constraints.push(match kind {
                Type::Condition if value.is_zero() => {
                    Expression::Not(expression.into()).to_string()
                }
                Type::Condition => expression.to_string(),
                _ => format!("{expression} = {value}"),
            });
            residuals.push(Term::number(value).negated().plus(&term));
        }
        Self { planted, domains, declarations, in_module, constraints, residuals }
    }

    /// The same constraints, with the planted point for their whole domain.
    pub fn pinned(self) -> Self {
        let domains = self.domains.map(|domain| match domain {
            Domain::Real => Domain::FixedReal,
            Domain::Integer => Domain::FixedInteger,
            fixed => fixed,
        });
        Self { domains, ..self }
    }

    pub fn is_solution(&self, point: &[RBig]) -> bool {
        let is_in_domain = |index: usize| match self.domains[index] {
            Domain::Real => true,
            Domain::Integer => point[index].is_int(),
            Domain::FixedReal | Domain::FixedInteger => point[index] == self.planted[index],
            Domain::FixedBesideInteger => false,
        };
        let is_met = |term: &Term| term.is_defined_at(point) && term.value_at(point).is_zero();
        (0..2).all(is_in_domain) && self.residuals.iter().all(is_met)
    }

    /// The text of the model, and that of the module which it expects at `module`.
    pub fn texts(&self, module: &Path) -> [String; 2] {
        let (first, rest) = self.declarations.split_at(self.in_module);
        let module_text = format!(
            "use linear; use complex;\n{}Function:\n  x = [x1, x2];\n{}",
            self.variables(),
            first.concat()
        );
        let text = format!(
            "use \"{}\";\nFunction:\n{}Body: solve system all\n  {};\n",
            module.display(),
            rest.concat(),
            self.constraints.join(";\n  ")
        );
        [text, module_text]
    }

    /// The same model, in nothing but arithmetic on scalars and `if`.
    pub fn written_out(&self) -> String {
        let equations: Vec<_> =
            self.residuals.iter().map(|term| format!("  {term} = 0;\n")).collect();
        format!("{}Body: solve system all\n{}", self.variables(), equations.concat())
    }

    fn variables(&self) -> String {
        let declarations = [0, 1].map(|index| {
            let (name, at) = (format!("x{}", index + 1), &self.planted[index]);
            match self.domains[index] {
                Domain::Real => format!("{name} in [-2..2]"),
                Domain::Integer => format!("int {name} in [-2..2]"),
                Domain::FixedReal => format!("{name} in [{at}..{at}]"),
                Domain::FixedInteger => format!("int {name} in [{at}..{at}]"),
                Domain::FixedBesideInteger => {
                    let beside = format!("{at} + exp(-50)");
                    format!("int {name} in [{beside}..{beside}]")
                }
            }
        });
        format!("Variable: {};\n", declarations.join("; "))
    }
}

/// The points at which models are planted and sampled.
pub fn grid() -> Vec<Vec<RBig>> {
    let line = COORDINATES.map(|(numerator, denominator)| fraction(numerator, denominator));
    line.iter().flat_map(|a| line.iter().map(move |b| vec![a.clone(), b.clone()])).collect()
}
