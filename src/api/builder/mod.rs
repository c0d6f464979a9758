//! Models built from expressions. They are written as qmod text and compiled like any other, so
//! they mean what that text means.

mod expression;
mod names;
mod operators;
mod writer;

pub use expression::{Condition, Expr};

use qmod_model::Sense;

use super::compiler::UNNAMED;
use super::{CompileError, Compiled, Compiler};
use crate::language::source::Code;
use expression::Operation;

/// Builds a model without a file. Its goal is every solution, unless it is given an objective.
///
/// No step can fail: a fault is reported by [`compile`](Self::compile).
///
/// ```
/// let mut builder = qmod::ModelBuilder::new();
/// let x = builder.variable("x", -10, 10);
/// let y = builder.variable("y", 0, f64::INFINITY);
/// builder.constrain((x.pow(2) + y.pow(2)).equals(25));
/// builder.constrain(y.equals(&x + 0.1));
///
/// assert_eq!(
///     builder.text()?,
///     "Variable:
///   x in [-10..10];
///   y in [0..inf];
/// Body: solve system all
///   x^2 + y^2 = 25;
///   y = x + 0.1;
/// "
/// );
/// let compiled = builder.compile()?;
/// assert_eq!(qmod::solve(&compiled.model, &compiled.settings).boxes.len(), 1);
/// # Ok::<(), qmod::CompileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    variables: Vec<Variable>,
    constraints: Vec<Expr>,
    objective: Option<(Sense, Expr)>,
}

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    expression: Expr,
    bounds: [Expr; 2],
    is_integer: bool,
}

impl ModelBuilder {
    /// A builder that has no variables yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a real variable between two constants, which may be infinite.
    ///
    /// The name is any one line that no other variable has, and results show it as it is. Where
    /// the language would not take it, the text has a stand-in.
    ///
    /// ```
    /// let mut builder = qmod::ModelBuilder::new();
    /// let flow = builder.variable("flow (m/s)", 0, 9);
    /// builder.constrain(flow.pow(2).equals(2));
    /// assert!(builder.text()?.contains("flow_m_s^2 = 2;"));
    /// assert!(builder.compile()?.model.variable_names().eq(["flow (m/s)"]));
    /// # Ok::<(), qmod::CompileError>(())
    /// ```
    pub fn variable(&mut self, name: &str, lo: impl Into<Expr>, hi: impl Into<Expr>) -> Expr {
        self.declare(name, [lo.into(), hi.into()], false)
    }

    /// As [`variable`](Self::variable), for one that takes whole numbers only.
    pub fn integer_variable(
        &mut self,
        name: &str,
        lo: impl Into<Expr>,
        hi: impl Into<Expr>,
    ) -> Expr {
        self.declare(name, [lo.into(), hi.into()], true)
    }

    /// Adds a constraint.
    pub fn constrain(&mut self, condition: Condition) {
        self.constraints.push(condition.0);
    }

    /// Asks for the global minimum, in place of any earlier goal.
    ///
    /// ```
    /// let mut builder = qmod::ModelBuilder::new();
    /// let k = builder.integer_variable("k", -9, 9);
    /// builder.minimize((k - 2.5).pow(2));
    /// let compiled = builder.compile()?;
    /// let outcome = qmod::solve(&compiled.model, &compiled.settings);
    /// assert!(outcome.objective.unwrap().contains(0.25));
    /// # Ok::<(), qmod::CompileError>(())
    /// ```
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        self.objective = Some((Sense::Minimize, objective.into()));
    }

    /// Asks for the global maximum, in place of any earlier goal.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.objective = Some((Sense::Maximize, objective.into()));
    }

    /// The model in the qmod language. What is shared or long is written once, under a name, so
    /// the text grows in proportion to the number of operations. Its layout may change between
    /// releases.
    pub fn text(&self) -> Result<String, CompileError> {
        writer::write(self)
    }

    /// Compiles the [`text`](Self::text), into which any diagnostics point.
    pub fn compile(&self) -> Result<Compiled, CompileError> {
        Compiler::new().compile_built(self)
    }

    pub(super) fn variable_names(&self) -> impl Iterator<Item = &String> {
        self.variables.iter().map(|variable| &variable.name)
    }

    fn declare(&mut self, name: &str, bounds: [Expr; 2], is_integer: bool) -> Expr {
        let expression = Expr::new(Operation::Variable(name.into()), []);
        let name = name.into();
        self.variables.push(Variable { name, expression: expression.clone(), bounds, is_integer });
        expression
    }
}

fn fault(code: Code, message: String) -> CompileError {
    CompileError::without_text(code, UNNAMED, message)
}
