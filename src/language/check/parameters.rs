//! A real input that is given a range is a parameter: a variable, which constants and domains may
//! depend on.

use qmod_interval::Interval;
use qmod_model::{Constraint, Model, Node, NodeId, Rational, Relation, Variable};

use super::evaluate::Evaluator;
use super::fault::Checked;
use super::value::Value;
use crate::language::source::Span;
use crate::language::syntax::tree::{Name, NumberType};

impl Evaluator<'_> {
    pub fn declare_parameter(&mut self, name: Name, range: &Value, span: Span) -> Checked<Value> {
        let [lower, upper] = self.domain(range, NumberType::Real, span)?;
        let (span, name) = (name.span, self.tree[name.symbol].to_owned());
        let variable =
            Variable { name, lower, upper, span, is_parameter: true, ..Variable::default() };
        self.model.variables.push(variable);
        Ok(Value::Expression(self.model.graph.variable(self.model.variables.len() - 1)))
    }

    /// Whether the value would be constant if the parameters had values.
    pub fn has_only_parameters(&mut self, value: &Value, span: Span) -> Checked<bool> {
        let mut pending = Vec::new();
        let are_numbers = value.for_each_element(&mut |_, element| {
            pending.extend(element.node());
            element.is_scalar().then_some(()).ok_or(())
        });
        let (graph, mut seen) = (&self.model.graph, rustc_hash::FxHashSet::default());
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if graph.as_constant(id).is_some() || !seen.insert(id) => {}
                Node::Variable(index) if !self.model.variables[index as usize].is_parameter => {
                    return Ok(false);
                }
                node => pending.extend(node.operands()),
            }
        }
        self.spend(seen.len(), span)?;
        Ok(are_numbers.is_ok())
    }

    /// The domain for all values of the parameters, and the ends that depend on one.
    pub fn widest_domain(
        &mut self,
        domain: &Value,
        span: Span,
    ) -> Checked<(Value, [Option<NodeId>; 2])> {
        let (mut ends, mut moving) = (self.ends(domain, span)?, [None; 2]);
        for (side, end) in ends.iter_mut().enumerate() {
            let &mut Value::Expression(node) = end else { continue };
            if self.model.graph.as_constant(node).is_some()
                || !self.has_only_parameters(end, span)?
            {
                continue;
            }
            self.spend(self.model.graph.len(), span)?;
            let values = self.model.graph.value_over(node, &self.model.outer_box()).enclosure();
            let Interval { lo, hi } = values.non_empty().unwrap_or(Interval::ENTIRE);
            *end = match Rational::try_from([lo, hi][side]) {
                Ok(bound) => Value::Constant(self.model.graph.rational(bound)),
                Err(_) => Value::Infinity { is_negative: side == 0 },
            };
            moving[side] = Some(node);
        }
        Ok((Value::Bounds(ends.into()), moving))
    }

    /// Keeps the variables from `first` on between the ends that depend on a parameter.
    pub fn confine(&mut self, first: usize, [lower, upper]: [Option<NodeId>; 2], span: Span) {
        let Model { graph, variables, constraints, .. } = self.model;
        for index in first..variables.len() {
            let variable = graph.variable(index);
            for (left, right) in
                [lower.zip(Some(variable)), Some(variable).zip(upper)].into_iter().flatten()
            {
                let condition = graph.compare(left, Relation::LessOrEqual, right);
                constraints.push(Constraint { condition, name: None, span });
            }
        }
    }
}

/// Inputs are declared first, but the model's own variables keep their places in a result.
pub(super) fn move_parameters_last(model: &mut Model) {
    if !model.variables.iter().any(|variable| variable.is_parameter) {
        return;
    }
    let mut numbered: Vec<_> =
        std::mem::take(&mut model.variables).into_iter().enumerate().collect();
    numbered.sort_by_key(|(_, variable)| variable.is_parameter);
    let mut places = vec![0; numbered.len()];
    for (place, (old, variable)) in (0..).zip(numbered) {
        places[old] = place;
        model.variables.push(variable);
    }
    model.graph.renumber_variables(&places);
}
