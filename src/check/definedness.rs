//! Keeps the conditions of subexpressions whose values are dropped.
//!
//! `first(x, log(x))` and `[x, log(x)][1]` are both `x`, but only where `log(x)` is defined. Such
//! operands are noted as obligations. Nearly always the result is built from them anyway, and
//! nothing need be added to the graph.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::evaluate::Evaluator;
use super::fault::Checked;
use super::value::Value;
use crate::ir::{Condition, Node, NodeId, Relation};
use crate::source::Span;
use crate::syntax::tree::{ExprId, ExprKind};

impl Evaluator<'_> {
    /// Notes that the value of `id` must be defined, though it may go unused.
    pub fn require_defined(&mut self, id: ExprId, value: &Value) -> Checked<()> {
        // A named array is a family of definitions, each of which counts only where it is used.
        if let Value::Array(array) = value {
            if matches!(self.tree[id].kind, ExprKind::Name(_) | ExprKind::Index(..)) {
                return Ok(());
            }
            self.spend(array.total_size, self.span(id))?;
        }
        let graph = &self.model.graph;
        nodes_of(value, &mut |node| {
            self.obligations.extend((!graph.is_total(node)).then_some(node))
        });
        Ok(())
    }

    pub fn require_conditions_defined(&mut self, conditions: &[Condition]) {
        let values = conditions.iter().map(|condition| condition.value);
        self.obligations.extend(values.filter(|&node| !self.model.graph.is_total(node)));
    }

    /// Removes all but the `earlier` obligations, and returns each of them once, in order.
    pub fn take_obligations(&mut self, earlier: usize) -> Vec<NodeId> {
        let mut obligations = self.obligations.split_off(earlier);
        obligations.sort_unstable();
        obligations.dedup();
        obligations
    }

    /// Evaluates to a value that carries all its obligations with it.
    pub fn evaluate_whole(&mut self, id: ExprId) -> Checked<Value> {
        let earlier = self.obligations.len();
        let value = self.evaluate(id)?;
        match self.unmet_obligations(earlier, &value, self.span(id))? {
            Some(guard) => self.guarded(&value, guard, self.span(id)),
            None => Ok(value),
        }
    }

    /// A node that is zero where the obligations that `value` does not imply are met.
    fn unmet_obligations(
        &mut self,
        earlier: usize,
        value: &Value,
        span: Span,
    ) -> Checked<Option<NodeId>> {
        let mut obligations = self.take_obligations(earlier);
        let Some(&oldest) = obligations.first() else {
            return Ok(None);
        };
        let graph = &mut self.model.graph;
        // Breadth first, and only until all are found: they mostly lie near the top.
        let (mut implied, mut pending) = (FxHashSet::default(), VecDeque::new());
        nodes_of(value, &mut |node| pending.push_back(node));
        let (mut steps, mut missing) = (pending.len(), obligations.len());
        while let Some(node) = pending.pop_front().filter(|_| missing > 0) {
            if node >= oldest && !graph.is_total(node) && implied.insert(node) {
                steps += 1;
                missing -= usize::from(obligations.binary_search(&node).is_ok());
                match graph.node(node) {
                    Node::If(condition, ..) => pending.push_back(condition.value),
                    operation => pending.extend(operation.operands()),
                }
            }
        }
        obligations.retain(|node| !implied.contains(node));
        let zero = graph.integer(0);
        let guard = obligations.iter().fold(zero, |guard, &node| graph.where_defined(guard, node));
        self.spend(steps, span)?;
        Ok((guard != zero).then_some(guard))
    }

    fn guarded(&mut self, value: &Value, guard: NodeId, span: Span) -> Checked<Value> {
        let mut conditions = match value {
            Value::Array(array) => {
                return self.map(array, span, |this, element| this.guarded(element, guard, span));
            }
            Value::Conditions(all) => all.to_vec(),
            Value::Truth(_) => Vec::new(),
            _ if value.is_scalar() => {
                let node = self.scalar(value, span)?;
                let has_variable =
                    !value.is_constant() || self.model.graph.as_constant(guard).is_none();
                let node = self.model.graph.add(node, guard);
                return self.scalar_value(node, has_variable, span);
            }
            _ => return Ok(value.clone()),
        };
        let graph = &mut self.model.graph;
        let truth = graph.integer(if matches!(value, Value::Truth(false)) { 1 } else { -1 });
        conditions
            .push(Condition { value: graph.add(truth, guard), relation: Relation::LessOrEqual });
        Ok(Value::Conditions(Arc::new(conditions)))
    }
}

fn nodes_of(value: &Value, visit: &mut impl FnMut(NodeId)) {
    match value {
        Value::Constant(node) | Value::Expression(node) => visit(*node),
        Value::Conditions(all) => all.iter().for_each(|condition| visit(condition.value)),
        Value::Array(array) => array.elements.iter().for_each(|element| nodes_of(element, visit)),
        _ => {}
    }
}
