//! Models from expressions. The operators and their messages are in `qmod/_expression.py`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pyclass(frozen, module = "qmod._native")]
pub struct Expr(qmod::Expr);

#[pymethods]
impl Expr {
    #[staticmethod]
    fn number(text: &str) -> Self {
        Self(qmod::Expr::number(text))
    }

    #[staticmethod]
    fn pi() -> Self {
        Self(qmod::Expr::pi())
    }

    #[staticmethod]
    fn call(function: &str, arguments: Vec<PyRef<Self>>) -> Self {
        Self(qmod::Expr::call(function, arguments.iter().map(|argument| &argument.0)))
    }

    fn negate(&self) -> Self {
        Self(-&self.0)
    }

    fn apply(&self, sign: &str, right: &Self) -> PyResult<Self> {
        let (left, right) = (&self.0, &right.0);
        Ok(Self(match sign {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            "^" => left.pow(right),
            _ => return Err(unknown(sign)),
        }))
    }

    fn compare(&self, sign: &str, right: &Self) -> PyResult<Condition> {
        let (left, right) = (&self.0, &right.0);
        Ok(Condition(match sign {
            "==" => left.equals(right),
            "!=" => !left.equals(right),
            "<" => left.less_than(right),
            "<=" => left.at_most(right),
            ">" => left.greater_than(right),
            ">=" => left.at_least(right),
            _ => return Err(unknown(sign)),
        }))
    }
}

fn unknown(sign: &str) -> PyErr {
    PyValueError::new_err(format!("there is no operator {sign}"))
}

#[pyclass(frozen, module = "qmod._native")]
pub struct Condition(qmod::Condition);

#[pymethods]
impl Condition {
    fn both(&self, other: &Self) -> Self {
        Self(self.0.clone() & other.0.clone())
    }

    fn either(&self, other: &Self) -> Self {
        Self(self.0.clone() | other.0.clone())
    }

    fn negate(&self) -> Self {
        Self(!self.0.clone())
    }

    fn select(&self, if_true: &Expr, if_false: &Expr) -> Expr {
        Expr(self.0.select(&if_true.0, &if_false.0))
    }
}

#[pyclass(module = "qmod._native")]
pub struct Builder(pub qmod::ModelBuilder);

#[pymethods]
impl Builder {
    #[new]
    fn new() -> Self {
        Self(qmod::ModelBuilder::new())
    }

    /// A model with the same variables, and the constraints so far.
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn variable(&mut self, name: &str, lo: &Expr, hi: &Expr, is_integer: bool) -> Expr {
        Expr(match is_integer {
            true => self.0.integer_variable(name, &lo.0, &hi.0),
            false => self.0.variable(name, &lo.0, &hi.0),
        })
    }

    fn constrain(&mut self, condition: &Condition) {
        self.0.constrain(condition.0.clone());
    }

    fn minimize(&mut self, objective: &Expr) {
        self.0.minimize(&objective.0);
    }

    fn maximize(&mut self, objective: &Expr) {
        self.0.maximize(&objective.0);
    }
}
