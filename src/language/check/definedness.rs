//! Keeps the conditions of subexpressions whose values are dropped.
//!
//! `first(x, log(x))` and `[x, log(x)][1]` are both `x`, but only where `log(x)` is defined. Such
//! operands are noted as obligations. A value that may go unused (an element, a named expression,
//! a branch) is sealed with its own, which come back when it is opened. Nearly always the result is
//! built from them anyway, and nothing need be added to the graph.

use std::collections::VecDeque;
use std::sync::Arc;

use qmod_model::{Condition, Node, NodeId, Relation};
use rustc_hash::FxHashSet;

use super::evaluate::Evaluator;
use super::fault::Checked;
use super::value::{Conjunction, Sealed, Value};
use crate::language::source::Span;
use crate::language::syntax::tree::ExprId;

/// More obligations than this are sealed as one guard, so that opening a value takes constant time.
const MOST_SEALED: usize = 16;
/// How far a value is searched for its obligations, beyond the work that it took to make.
const SPARE_VISITS: usize = 256;

impl Evaluator<'_> {
    /// Notes that a value must be defined, though it may go unused.
    pub fn require_defined(&mut self, value: &Value, span: Span) -> Checked<()> {
        match self.open(value) {
            Value::Constant(node) | Value::Expression(node) => self.require_node(*node),
            Value::Conditions(all) => self.require_conditions_defined(&all.open),
            Value::Bounds(ends) => {
                for end in ends.iter() {
                    self.require_defined(end, span)?;
                }
            }
            Value::Array(array) if !array.is_named => {
                self.spend(array.elements.len(), span)?;
                for element in &array.elements {
                    self.require_defined(element, span)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a condition that was kept is defined everywhere.
    pub fn is_total_condition(&self, kept: &Value) -> bool {
        match kept {
            Value::Conditions(all) => {
                all.open.iter().all(|one| self.model.graph.is_total(one.value))
            }
            _ => matches!(kept, Value::Truth(_)),
        }
    }

    pub fn require_conditions_defined(&mut self, conditions: &[Condition]) {
        for condition in conditions {
            self.require_node(condition.value);
        }
    }

    pub fn require_node(&mut self, node: NodeId) {
        if !self.model.graph.is_total(node) {
            self.obligations.push(node);
        }
    }

    /// Removes all but the `earlier` obligations, and returns each of them once, in order.
    pub fn take_obligations(&mut self, earlier: usize) -> Vec<NodeId> {
        let mut obligations = self.obligations.split_off(earlier);
        obligations.sort_unstable();
        obligations.dedup();
        obligations
    }

    /// Uses a value that was kept, and so takes on its obligations.
    pub fn open<'v>(&mut self, kept: &'v Value) -> &'v Value {
        self.obligations.extend(kept.obligations());
        kept.unsealed()
    }

    /// Makes a value to keep: the obligations that arise meanwhile count only once it is opened.
    pub fn seal(
        &mut self,
        span: Span,
        make: impl FnOnce(&mut Self) -> Checked<Value>,
    ) -> Checked<Value> {
        let (earlier, steps) = (self.obligations.len(), self.budget.steps);
        let value = make(self)?;
        if self.obligations.len() == earlier {
            return Ok(value);
        }
        let mut obligations = self.take_obligations(earlier);
        let most_visits = 4 * (self.budget.steps - steps) + SPARE_VISITS;
        self.remove_implied(&mut obligations, &value, most_visits, span)?;
        if obligations.len() > MOST_SEALED {
            obligations = vec![self.guard(&obligations)];
        }
        Ok(match obligations.is_empty() {
            true => value,
            false => Value::Sealed(Arc::new(Sealed { value, obligations })),
        })
    }

    pub fn evaluate_sealed(&mut self, id: ExprId) -> Checked<Value> {
        self.seal(self.span(id), |this| this.evaluate(id))
    }

    /// Drops the obligations that are met wherever `value` is defined. One that stays in vain
    /// changes no meaning, so the search may be cut short.
    fn remove_implied(
        &mut self,
        obligations: &mut Vec<NodeId>,
        value: &Value,
        most_visits: usize,
        span: Span,
    ) -> Checked<()> {
        // An element implies nothing for its array, since it may go unused.
        let mut pending: VecDeque<NodeId> = match value {
            Value::Conditions(all) => all.open.iter().map(|one| one.value).collect(),
            _ => value.node().into_iter().collect(),
        };
        let (graph, mut implied) = (&self.model.graph, FxHashSet::default());
        let (roots, mut missing) = (pending.len(), obligations.len());
        // Breadth first, and only until all are found: they mostly lie near the top.
        while missing > 0
            && implied.len() < most_visits
            && let Some(node) = pending.pop_front()
        {
            if node >= obligations[0] && !graph.is_total(node) && implied.insert(node) {
                missing -= usize::from(obligations.binary_search(&node).is_ok());
                match graph.node(node) {
                    Node::If(condition, ..) => pending.push_back(condition.value),
                    operation => pending.extend(operation.operands()),
                }
            }
        }
        obligations.retain(|node| !implied.contains(node));
        self.spend(roots + implied.len(), span)
    }

    /// A node that is zero where the obligations are met, and undefined elsewhere.
    pub fn guard(&mut self, obligations: &[NodeId]) -> NodeId {
        let graph = &mut self.model.graph;
        let zero = graph.integer(0);
        obligations.iter().fold(zero, |guard, &node| graph.where_defined(guard, node))
    }

    /// A condition that has the truth `holds`, but only where the obligations are met.
    pub fn guarded_truth(&mut self, holds: bool, obligations: &[NodeId]) -> Condition {
        let guard = self.guard(obligations);
        let graph = &mut self.model.graph;
        let truth = graph.integer(if holds { -1 } else { 1 });
        Condition { value: graph.add(truth, guard), relation: Relation::LessOrEqual }
    }

    /// Hands the obligations of each array down to its elements, which then stand alone.
    pub fn share_out(&mut self, kept: &Value, inherited: &[NodeId], span: Span) -> Checked<Value> {
        let obligations = [inherited, kept.obligations()].concat();
        match kept.unsealed() {
            Value::Array(array) if !array.is_named || !obligations.is_empty() => {
                self.spend(array.elements.len(), span)?;
                let shared = array
                    .elements
                    .iter()
                    .map(|element| self.share_out(element, &obligations, span));
                Ok(array.named_with(shared.collect::<Checked<_>>()?))
            }
            _ if inherited.is_empty() => Ok(kept.clone()),
            value => self.seal(span, |this| {
                this.obligations.extend(obligations);
                Ok(value.clone())
            }),
        }
    }

    /// Evaluates for the solver: each number or condition has its obligations built into it.
    pub fn evaluate_whole(&mut self, id: ExprId) -> Checked<Value> {
        let (kept, span) = (self.evaluate_sealed(id)?, self.span(id));
        self.built_in(&kept, span)
    }

    fn built_in(&mut self, kept: &Value, span: Span) -> Checked<Value> {
        let kept = self.share_out(kept, &[], span)?;
        let (value, obligations) = (kept.unsealed(), kept.obligations());
        match value {
            Value::Array(array) => {
                self.spend(array.elements.len(), span)?;
                let elements = array.elements.iter().map(|element| self.built_in(element, span));
                Ok(array.named_with(elements.collect::<Checked<_>>()?))
            }
            _ if obligations.is_empty() => Ok(value.clone()),
            Value::Truth(_) | Value::Conditions(_) => {
                let mut open = match value {
                    Value::Conditions(all) => all.open.clone(),
                    _ => Vec::new(),
                };
                open.push(self.guarded_truth(value.as_truth() != Some(false), obligations));
                let all = Conjunction { open, is_false: false, has_variable: true };
                Ok(Value::Conditions(Arc::new(all)))
            }
            _ if value.is_scalar() => {
                let (node, guard) = (self.scalar(value, span)?, self.guard(obligations));
                let has_variable =
                    !value.is_constant() || self.model.graph.as_constant(guard).is_none();
                let node = self.model.graph.add(node, guard);
                self.scalar_value(node, has_variable, span)
            }
            _ => Ok(value.clone()),
        }
    }
}
