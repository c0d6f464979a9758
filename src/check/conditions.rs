//! Comparisons, logic and `if`. What constants decide for certain is decided here; the rest is
//! left in the graph for the solver.

use std::sync::Arc;

use super::arithmetic::same_size;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::value::Value;
use crate::interval::Binary;
use crate::ir::{Condition, Relation};
use crate::source::{Code, Span};
use crate::syntax::tree::{Comparison, ExprId, ExprKind, Operator};

/// Conditions that must all hold, while they are being gathered.
#[derive(Default)]
struct Conjunction {
    open: Vec<Condition>,
    is_false: bool,
}

impl Evaluator<'_> {
    pub fn chain(&mut self, first: ExprId, rest: &[(Comparison, ExprId)]) -> Checked<Value> {
        let mut all = Conjunction::default();
        let (mut left, mut left_span) = (self.evaluate(first)?, self.span(first));
        for &(comparison, operand) in rest {
            let right = self.evaluate(operand)?;
            self.compare(&left, comparison, &right, left_span.to(self.span(operand)), &mut all)?;
            (left, left_span) = (right, self.span(operand));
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
        match (left, right) {
            (Value::Integer(a), Value::Integer(b)) => all.is_false |= !comparison.holds(a.cmp(b)),
            (Value::Array(_), _) | (_, Value::Array(_)) if comparison == Comparison::NotEqual => {
                let fault = Fault::new(Code::WrongType, span, "`<>` does not compare arrays");
                return Err(fault.with_help("write `not a = b`, or compare the elements"));
            }
            (Value::Array(a), Value::Array(b)) => {
                same_size(a, b, span)?;
                for (a, b) in a.elements.iter().zip(&b.elements) {
                    if matches!(a, Value::Array(_)) != matches!(b, Value::Array(_)) {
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
                return Err(Fault::new(Code::ShapeMismatch, span, message));
            }
            (Value::Array(array), number) if number.is_scalar() => {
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
            return Value::Truth(!all.is_false);
        }
        Value::Conditions(Arc::new(all.open))
    }

    fn condition_value(&self, condition: Condition) -> Value {
        let decided = self.model.graph.decide(condition);
        decided.map_or_else(|| Value::Conditions(Arc::new(vec![condition])), Value::Truth)
    }

    /// A condition of any form, as one test.
    fn single_condition(&mut self, value: &Value, span: Span) -> Checked<Condition> {
        match value {
            Value::Truth(holds) => {
                let value = self.model.graph.integer(if *holds { -1 } else { 1 });
                Ok(Condition { value, relation: Relation::LessOrEqual })
            }
            Value::Conditions(all) => {
                self.spend(all.len(), span)?;
                Ok(all[1..].iter().fold(all[0], |a, &b| self.join(Operator::And, a, b)))
            }
            _ => Err(self.wrong_type("a condition", value, span)),
        }
    }

    /// Keeps the operands' values in sight where it can, since the solver prunes by them.
    fn join(&mut self, operator: Operator, a: Condition, b: Condition) -> Condition {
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
        if let Value::Truth(holds) = value {
            return Ok(Value::Truth(!holds));
        }
        let condition = self.single_condition(&value, self.span(operand))?;
        let negation = self.model.graph.not(condition);
        Ok(self.condition_value(negation))
    }

    /// `and` and `or`. When a constant left side settles the result, the right goes unevaluated,
    /// as `i > 1 and x[i - 1] > 0` needs.
    pub fn connect(
        &mut self,
        operator: Operator,
        left: Value,
        left_id: ExprId,
        right_id: ExprId,
    ) -> Checked<Value> {
        let settling = operator == Operator::Or;
        match left {
            Value::Truth(holds) if holds == settling => return Ok(left),
            Value::Truth(_) | Value::Conditions(_) => {}
            _ => return Err(self.wrong_type("a condition", &left, self.span(left_id))),
        }
        let (right, span) = (self.evaluate(right_id)?, self.span(right_id));
        match (left, right) {
            (Value::Truth(_), right @ (Value::Truth(_) | Value::Conditions(_))) => Ok(right),
            (Value::Conditions(open), Value::Truth(holds)) if holds == settling => {
                self.spend(open.len(), span)?;
                self.require_conditions_defined(&open);
                Ok(Value::Truth(holds))
            }
            (left, Value::Truth(_)) => Ok(left),
            (Value::Conditions(mut all), Value::Conditions(more)) if operator == Operator::And => {
                let copied = if Arc::strong_count(&all) > 1 { all.len() } else { 0 };
                self.spend(2 * (copied + more.len()), span)?;
                Arc::make_mut(&mut all).extend(more.iter());
                Ok(Value::Conditions(all))
            }
            (left, right) => {
                let (a, b) =
                    (self.single_condition(&left, span)?, self.single_condition(&right, span)?);
                let joined = self.join(operator, a, b);
                Ok(self.condition_value(joined))
            }
        }
    }

    /// A range that is written out holds all numbers between its ends; a named one, whole numbers.
    pub fn membership(&mut self, member_id: ExprId, set_id: ExprId) -> Checked<Value> {
        let (member, set) = (self.evaluate(member_id)?, self.evaluate(set_id)?);
        let span = self.span(member_id);
        let is_written_out = matches!(self.tree[set_id].kind, ExprKind::Range(..));
        match (&set, self.as_integer(&member), &member) {
            (Value::Set(set), Some(integer), _) => {
                Ok(Value::Truth(set.position(integer).is_some()))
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
                let mut all = Conjunction::default();
                if !matches!(lower, Value::Infinity { is_negative: true }) {
                    self.compare(&lower, Comparison::LessEqual, &member, span, &mut all)?;
                }
                if !matches!(upper, Value::Infinity { is_negative: false }) {
                    self.compare(&member, Comparison::LessEqual, &upper, span, &mut all)?;
                }
                self.require_defined(member_id, &member)?;
                Ok(self.conclude(all))
            }
            _ => Err(self.not_a_set(&set, self.span(set_id))),
        }
    }

    /// A condition that must be decided now, as a filter's must.
    pub fn evaluate_truth(&mut self, id: ExprId) -> Checked<bool> {
        let span = self.span(id);
        match self.evaluate(id)? {
            Value::Truth(holds) => Ok(holds),
            Value::Conditions(all)
                if all.iter().all(|one| self.model.graph.as_constant(one.value).is_some()) =>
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

    pub fn conditional(
        &mut self,
        test: ExprId,
        yes: ExprId,
        no: ExprId,
        span: Span,
    ) -> Checked<Value> {
        let condition = match self.evaluate(test)? {
            Value::Truth(holds) => return self.evaluate(if holds { yes } else { no }),
            other => self.single_condition(&other, self.span(test))?,
        };
        self.undecided_branches += 1;
        let (yes, no) = (self.evaluate_whole(yes)?, self.evaluate_whole(no)?);
        self.undecided_branches -= 1;
        self.choose(condition, &yes, &no, span)
    }

    fn choose(
        &mut self,
        condition: Condition,
        yes: &Value,
        no: &Value,
        span: Span,
    ) -> Checked<Value> {
        match (yes, no) {
            (Value::Array(yes), Value::Array(no)) => {
                self.zip(yes, no, span, |this, yes, no| this.choose(condition, yes, no, span))
            }
            (Value::Truth(_) | Value::Conditions(_), Value::Truth(_) | Value::Conditions(_)) => {
                let (mut yes, mut no) =
                    (self.single_condition(yes, span)?, self.single_condition(no, span)?);
                let graph = &mut self.model.graph;
                if yes.relation != no.relation {
                    // A condition joined with itself is a number that is negative where it holds.
                    (yes, no) = (graph.and(yes, yes), graph.and(no, no));
                }
                let value = graph.choose(condition, yes.value, no.value);
                Ok(self.condition_value(Condition { value, ..yes }))
            }
            _ if yes.is_scalar() && no.is_scalar() => {
                let (a, b) = (self.scalar(yes, span)?, self.scalar(no, span)?);
                let node = self.model.graph.choose(condition, a, b);
                let is_constant = self.model.graph.as_constant(condition.value).is_some();
                self.scalar_value(
                    node,
                    !(is_constant && yes.is_constant() && no.is_constant()),
                    span,
                )
            }
            _ => {
                let (yes, no) = (yes.type_name(), no.type_name());
                let message =
                    format!("an `if` that is not constant cannot choose between {yes} and {no}");
                Err(Fault::new(Code::WrongType, span, message))
            }
        }
    }
}
