//! `if`, `and` and `or`: the constructs that may excuse a part from being defined.
//!
//! What they excuse follows from how the model is written, never from what folding finds out.

use std::sync::Arc;

use qmod_model::Condition;

use super::arrays::same_size;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::value::Value;
use crate::language::source::{Code, Span};
use crate::language::syntax::tree::{ExprId, Operator};

impl Evaluator<'_> {
    /// `and` and `or`. When a constant left side settles the result, the right goes unevaluated,
    /// as `i > 1 and x[i - 1] > 0` needs.
    pub fn connect(
        &mut self,
        operator: Operator,
        left: Value,
        left_id: ExprId,
        right_id: ExprId,
    ) -> Checked<Value> {
        if !left.is_condition() {
            return Err(self.wrong_type("a condition", &left, self.span(left_id)));
        }
        let (settling, span) = (operator == Operator::Or, self.span(right_id));
        if left.as_truth() == Some(settling) {
            if !left.is_constant() {
                self.require_if_expandable(right_id)?;
            }
            return Ok(left);
        }
        // Only the solver can tell whether such a constant excuses the right side.
        let may_excuse = left.is_constant() && left.as_truth().is_none();
        let right =
            if may_excuse { self.evaluate_branch(right_id)? } else { self.evaluate(right_id)? };
        if !right.unsealed().is_condition() {
            return Err(self.wrong_type("a condition", &right, span));
        }
        if may_excuse && !self.is_total_condition(&right) {
            let (test, settled) = (self.single_condition(&left, span)?, Value::Truth(settling));
            let (yes, no) = if settling { (&settled, &right) } else { (&right, &settled) };
            return self.choose(test, false, yes, no, span);
        }
        let has_variable = !(left.is_constant() && right.is_constant());
        let joined = match (left.as_truth(), right.as_truth(), left, right) {
            (Some(_), _, _, right) => right,
            (_, Some(holds), Value::Conditions(all), right) if holds == settling => {
                self.spend(all.open.len(), span)?;
                self.require_conditions_defined(&all.open);
                right
            }
            (_, Some(_), left, _) => left,
            (.., Value::Conditions(mut all), Value::Conditions(more)) if !settling => {
                let copied = if Arc::strong_count(&all) > 1 { all.open.len() } else { 0 };
                self.spend(2 * (copied + more.open.len()), span)?;
                Arc::make_mut(&mut all).open.extend(&more.open);
                Value::Conditions(all)
            }
            (.., left, right) => {
                let (a, b) =
                    (self.single_condition(&left, span)?, self.single_condition(&right, span)?);
                let joined = self.join(operator, a, b);
                self.condition_value(joined, has_variable)
            }
        };
        if has_variable { self.as_variable(&joined, span) } else { Ok(joined) }
    }

    /// The right side of a result that folding has settled must still be defined. But it may hold an
    /// index out of range or a recursion without end, and then there is nothing to ask of it.
    fn require_if_expandable(&mut self, id: ExprId) -> Checked<()> {
        let lengths = (self.locals.len(), self.pending.len(), self.obligations.len());
        let undecided_branches = self.undecided_branches;
        let is_nested = std::mem::replace(&mut self.is_attempting, true);
        let outcome =
            self.evaluate(id).and_then(|value| self.require_defined(&value, self.span(id)));
        self.is_attempting = is_nested;
        match outcome.as_ref().err().and_then(Fault::code) {
            None => return outcome,
            // An endless recursion unwinds to the outermost attempt, or each fork would be tried.
            Some(Code::LimitExceeded) if is_nested => return outcome,
            Some(_) => {}
        }
        self.locals.truncate(lengths.0);
        self.pending.truncate(lengths.1);
        self.obligations.truncate(lengths.2);
        self.undecided_branches = undecided_branches;
        // A model that has grown too large must not pass for one that cannot be expanded.
        self.spend(1, self.span(id))
    }

    pub fn conditional(
        &mut self,
        test_id: ExprId,
        yes: ExprId,
        no: ExprId,
        span: Span,
    ) -> Checked<Value> {
        let test = self.evaluate(test_id)?;
        if let Some(holds) = test.as_truth() {
            let taken = self.evaluate(if holds { yes } else { no })?;
            return if test.is_constant() { Ok(taken) } else { self.as_variable(&taken, span) };
        }
        let condition = self.single_condition(&test, self.span(test_id))?;
        let (yes, no) = (self.evaluate_branch(yes)?, self.evaluate_branch(no)?);
        self.choose(condition, !test.is_constant(), &yes, &no, span)
    }

    fn evaluate_branch(&mut self, id: ExprId) -> Checked<Value> {
        self.undecided_branches += 1;
        let branch = self.evaluate_sealed(id)?;
        self.undecided_branches -= 1;
        Ok(branch)
    }

    /// The same value, as one that was written with a variable.
    fn as_variable(&mut self, value: &Value, span: Span) -> Checked<Value> {
        match value {
            Value::Array(array) => self.map(array, span, |this, one| this.as_variable(one, span)),
            Value::Truth(holds) => Ok(Value::decided(*holds, true)),
            Value::Conditions(all) if !all.has_variable => {
                let mut all = all.clone();
                Arc::make_mut(&mut all).has_variable = true;
                Ok(Value::Conditions(all))
            }
            _ if value.is_scalar() => self.scalar(value, span).map(Value::Expression),
            _ => Ok(value.clone()),
        }
    }

    /// The branches may be sealed: the obligations of each count where it is taken.
    fn choose(
        &mut self,
        test: Condition,
        test_has_variable: bool,
        yes: &Value,
        no: &Value,
        span: Span,
    ) -> Checked<Value> {
        if !yes.obligations().is_empty() || !no.obligations().is_empty() {
            let guards = [yes, no].map(|branch| self.guard(branch.obligations()));
            let guard = self.model.graph.choose(test, guards[0], guards[1]);
            self.require_node(guard);
        }
        let (yes, no) = (yes.unsealed(), no.unsealed());
        if let (Value::Array(yes), Value::Array(no)) = (yes, no) {
            same_size(yes, no, span)?;
            if yes.elements.is_empty() {
                self.require_node(test.value);
            }
            let elements = yes.elements.iter().zip(&no.elements).map(|(yes, no)| {
                self.seal(span, |this| this.choose(test, test_has_variable, yes, no, span))
            });
            let elements = elements.collect::<Checked<_>>()?;
            return self.array(yes.indices.clone(), elements, span);
        }
        let has_variable = test_has_variable || !yes.is_constant() || !no.is_constant();
        if yes.is_condition() && no.is_condition() {
            let (mut yes, mut no) =
                (self.single_condition(yes, span)?, self.single_condition(no, span)?);
            let graph = &mut self.model.graph;
            if yes.relation != no.relation {
                // A condition joined with itself is a number that is negative where it holds.
                (yes, no) = (graph.and(yes, yes), graph.and(no, no));
            }
            let value = graph.choose(test, yes.value, no.value);
            return Ok(self.condition_value(Condition { value, ..yes }, has_variable));
        }
        if yes.is_scalar() && no.is_scalar() {
            let (a, b) = (self.scalar(yes, span)?, self.scalar(no, span)?);
            let node = self.model.graph.choose(test, a, b);
            return self.scalar_value(node, has_variable, span);
        }
        let (yes, no) = (yes.type_name(), no.type_name());
        let message = format!("an `if` that is not constant cannot choose between {yes} and {no}");
        Err(Fault::new(Code::WrongType, span, message))
    }
}
