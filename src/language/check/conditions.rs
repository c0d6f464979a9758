//! Comparisons and negation. What constants decide for certain is decided here; the rest is
//! left in the graph for the solver.

use std::sync::Arc;

use qmod_interval::Binary;
use qmod_model::{Condition, Relation};

use super::arrays::same_size;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::value::{Conjunction, Value};
use crate::language::source::{Code, Span};
use crate::language::syntax::tree::{Comparison, ExprId, ExprKind, Operator};

impl Evaluator<'_> {
    pub fn chain(&mut self, first: ExprId, rest: &[(Comparison, ExprId)]) -> Checked<Value> {
        let mut all = Conjunction::default();
        let (mut left, mut left_id) = (self.evaluate(first)?, first);
        for &(comparison, operand) in rest {
            let right = self.evaluate(operand)?;
            let span = self.span(left_id).to(self.span(operand));
            self.compare(&left, comparison, &right, span, &mut all)?;
            if comparison == Comparison::Equal {
                self.note_equation([(&left, left_id), (&right, operand)], span);
            }
            (left, left_id) = (right, operand);
        }
        Ok(self.conclude(all))
    }

    fn compare(
        &mut self,
        left: &Value,
        comparison: Comparison,
        right: &Value,
        span: Span,
        all: &mut Conjunction,
    ) -> Checked<()> {
        self.spend(1, span)?;
        let (left, right) = (self.open(left), self.open(right));
        all.has_variable |= [left, right].iter().any(|side| matches!(side, Value::Expression(_)));
        match (left, right) {
            (Value::Integer(a), Value::Integer(b)) => all.is_false |= !comparison.holds(a.cmp(b)),
            (Value::Array(_), _) | (_, Value::Array(_)) if comparison == Comparison::NotEqual => {
                let fault = Fault::new(Code::WrongType, span, "`<>` does not compare arrays");
                return Err(fault.with_help("write `not a = b`, or compare the elements"));
            }
            (Value::Array(a), Value::Array(b)) => {
                same_size(a, b, span)?;
                for (a, b) in a.elements.iter().zip(&b.elements) {
                    let is_row = |element: &Value| matches!(element.unsealed(), Value::Array(_));
                    if is_row(a) != is_row(b) {
                        let message = format!(
                            "the arrays differ in shape: {} against {}",
                            left.type_name(),
                            right.type_name()
                        );
                        return Err(Fault::new(Code::ShapeMismatch, span, message));
                    }
                    self.compare(a, comparison, b, span, all)?;
                }
            }
            (Value::Array(array), Value::Expression(_)) if comparison == Comparison::Equal => {
                let message =
                    format!("cannot equate an array of {} and a single expression", array.shape());
                let fault = Fault::new(Code::ShapeMismatch, span, message);
                return Err(fault.with_help("`sum(…)` adds up the elements, also of a product"));
            }
            (Value::Array(array), number) if number.is_scalar() => {
                self.require_if_unpaired(array, number, span)?;
                for element in &array.elements {
                    self.compare(element, comparison, number, span, all)?;
                }
            }
            (number, Value::Array(_)) if number.is_scalar() => {
                self.compare(right, comparison.reversed(), left, span, all)?;
            }
            _ => {
                let condition = self.compare_scalars(left, comparison, right, span)?;
                match self.model.graph.decide(condition) {
                    Some(holds) => all.is_false |= !holds,
                    None => all.open.push(condition),
                }
            }
        }
        Ok(())
    }

    fn compare_scalars(
        &mut self,
        left: &Value,
        comparison: Comparison,
        right: &Value,
        span: Span,
    ) -> Checked<Condition> {
        let (a, b) = (self.scalar(left, span)?, self.scalar(right, span)?);
        let graph = &mut self.model.graph;
        Ok(match comparison {
            Comparison::Equal => graph.compare(a, Relation::Equal, b),
            Comparison::NotEqual => {
                let equal = graph.compare(a, Relation::Equal, b);
                graph.not(equal)
            }
            Comparison::Less => graph.compare(a, Relation::Less, b),
            Comparison::LessEqual => graph.compare(a, Relation::LessOrEqual, b),
            Comparison::Greater => graph.compare(b, Relation::Less, a),
            Comparison::GreaterEqual => graph.compare(b, Relation::LessOrEqual, a),
        })
    }

    fn conclude(&mut self, all: Conjunction) -> Value {
        if all.is_false {
            self.require_conditions_defined(&all.open);
        }
        if all.is_false || all.open.is_empty() {
            return Value::decided(!all.is_false, all.has_variable);
        }
        Value::Conditions(Arc::new(all))
    }

    pub fn condition_value(&self, condition: Condition, has_variable: bool) -> Value {
        if let Some(holds) = self.model.graph.decide(condition) {
            return Value::decided(holds, has_variable);
        }
        let all = Conjunction { open: vec![condition], is_false: false, has_variable };
        Value::Conditions(Arc::new(all))
    }

    /// A condition of any form, as one test.
    pub fn single_condition(&mut self, value: &Value, span: Span) -> Checked<Condition> {
        match (value.as_truth(), value) {
            (Some(holds), _) => Ok(self.guarded_truth(holds, &[])),
            (None, Value::Conditions(all)) => {
                self.spend(all.open.len(), span)?;
                Ok(all.open[1..].iter().fold(all.open[0], |a, &b| self.join(Operator::And, a, b)))
            }
            _ => Err(self.wrong_type("a condition", value, span)),
        }
    }

    /// Keeps the operands' values in sight where it can, since the solver prunes by them.
    pub fn join(&mut self, operator: Operator, a: Condition, b: Condition) -> Condition {
        let graph = &mut self.model.graph;
        let value = match (operator, a.relation, a.relation == b.relation) {
            (Operator::Or, Relation::Equal, true) => graph.mul(a.value, b.value),
            (Operator::Or, _, true) => graph.binary(Binary::Min, a.value, b.value),
            (Operator::Or, _, false) => return graph.or(a, b),
            (_, Relation::Equal, _) | (_, _, false) => return graph.and(a, b),
            (_, _, true) => graph.binary(Binary::Max, a.value, b.value),
        };
        Condition { value, ..a }
    }

    pub fn not(&mut self, operand: ExprId) -> Checked<Value> {
        let value = self.evaluate(operand)?;
        if let Some(holds) = value.as_truth() {
            return Ok(Value::decided(!holds, !value.is_constant()));
        }
        let condition = self.single_condition(&value, self.span(operand))?;
        let negation = self.model.graph.not(condition);
        Ok(self.condition_value(negation, !value.is_constant()))
    }

    /// A range that is written out holds all numbers between its ends; a named one, whole numbers.
    pub fn membership(&mut self, member_id: ExprId, set_id: ExprId) -> Checked<Value> {
        let (member, set) = (self.evaluate(member_id)?, self.evaluate(set_id)?);
        let span = self.span(member_id);
        let is_written_out = matches!(self.tree[set_id].kind, ExprKind::Range(..));
        match (&set, self.as_integer(&member), &member) {
            (Value::Set(set), Some(integer), _) => {
                Ok(Value::decided(set.position(integer).is_some(), !member.is_constant()))
            }
            (Value::Set(_), None, &Value::Constant(node))
                if !is_written_out
                    && !self.may_be_whole(node)
                    && self.model.graph.is_total(node) =>
            {
                Ok(Value::Truth(false))
            }
            (Value::Set(_), None, _) if !is_written_out => {
                Err(self.not_integer(&member, "a member of a set", span))
            }
            (Value::Set(_) | Value::Bounds(_), ..) => {
                let [lower, upper] = self.ends(&set, self.span(set_id))?;
                let has_variable = !member.is_constant();
                let mut all = Conjunction { has_variable, ..Conjunction::default() };
                if !matches!(lower, Value::Infinity { is_negative: true }) {
                    self.compare(&lower, Comparison::LessEqual, &member, span, &mut all)?;
                }
                if !matches!(upper, Value::Infinity { is_negative: false }) {
                    self.compare(&member, Comparison::LessEqual, &upper, span, &mut all)?;
                }
                self.require_defined(&member, span)?;
                Ok(self.conclude(all))
            }
            _ => Err(self.not_a_set(&set, self.span(set_id))),
        }
    }

    /// A condition that must be decided now, as a filter's must.
    pub fn evaluate_truth(&mut self, id: ExprId) -> Checked<bool> {
        let span = self.span(id);
        let value = self.evaluate(id)?;
        if let Some(holds) = value.as_truth() {
            return Ok(holds);
        }
        match value {
            Value::Conditions(all)
                if all.open.iter().all(|one| self.model.graph.as_constant(one.value).is_some()) =>
            {
                Err(Fault::new(Code::UndecidedConstant, span, "cannot decide this condition")
                    .with_help("irrational constants are only enclosed, and these are too close"))
            }
            Value::Conditions(_) => {
                let message = "a filter must be constant, but this depends on a variable";
                Err(Fault::new(Code::NotConstant, span, message)
                    .with_help("use `if … then … else …`"))
            }
            other => Err(self.wrong_type("a condition", &other, span)),
        }
    }
}
