//! Variables and their domains.

use std::sync::Arc;

use qmod_interval::Unary;
use qmod_model::{NodeId, Number, Relation, Variable};

use super::checker::Checker;
use super::describe::show;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::limits::{MAX_DIMENSIONS, MAX_VARIABLES, exceeded};
use super::scope::Content;
use super::value::{Set, Value, element_name};
use crate::language::source::{Code, Span};
use crate::language::syntax::Section;
use crate::language::syntax::tree::{ExprId, Name, NumberType, VariableName, Variables};

impl Checker<'_> {
    pub fn variables(&mut self, variables: &Variables, statement: Span) -> Checked<()> {
        let mut parts = variables.dimensions.clone();
        parts.extend(variables.domain.into_iter().chain(variables.start));
        let default_domain = self.default_domain.clone();
        for VariableName { name, indices } in &variables.names {
            self.ensure_new(*name)?;
            self.resolve_under(&[], indices, &parts)?;
            let mut evaluator = self.evaluator();
            let value = evaluator.tabulate(indices, &mut |evaluator, path| {
                evaluator.declare_variables(*name, path, variables, default_domain.as_ref())
            })?;
            evaluator.post_obligations(statement)?;
            self.declare(*name, statement, Section::Variable, Content::Value(value.named()));
        }
        Ok(())
    }
}

impl Evaluator<'_> {
    /// Declares one variable, or one `array[…]` of them.
    fn declare_variables(
        &mut self,
        name: Name,
        path: &[i64],
        variables: &Variables,
        default_domain: Option<&Value>,
    ) -> Checked<Value> {
        if let Some(&extra) = variables.dimensions.get(MAX_DIMENSIONS) {
            return Err(exceeded(
                self.span(extra),
                "this array has more than",
                MAX_DIMENSIONS,
                "dimensions",
            ));
        }
        let dimensions = variables.dimensions.iter().map(|&id| self.evaluate_set(id));
        let dimensions = dimensions.collect::<Checked<Vec<_>>>()?;
        let count = dimensions.iter().fold(1_usize, |count, set| count.saturating_mul(set.len()));
        if count.saturating_add(self.model.variables.len()) > MAX_VARIABLES {
            return Err(exceeded(name.span, "the model grows past", MAX_VARIABLES, "variables"));
        }
        let ([lower, upper], moving) = match (variables.domain, default_domain) {
            (Some(id), _) => {
                let (domain, span) = (self.evaluate(id)?, self.span(id));
                let (domain, moving) = self.widest_domain(&domain, span)?;
                (self.domain(&domain, variables.number_type, span)?, moving)
            }
            (None, Some(domain)) => {
                (self.domain(domain, variables.number_type, name.span)?, [None; 2])
            }
            (None, None) => Default::default(),
        };
        let pattern = Variable {
            lower,
            upper,
            is_integer: variables.number_type == NumberType::Int,
            span: name.span,
            ..Variable::default()
        };
        let first = self.model.variables.len();
        let value = self.variable_array(name, &mut path.to_vec(), &dimensions, &pattern)?;
        self.confine(first, moving, name.span);
        if let Some(start) = variables.start {
            self.set_starts(first, start)?;
        }
        Ok(value)
    }

    fn variable_array(
        &mut self,
        name: Name,
        path: &mut Vec<i64>,
        dimensions: &[Arc<Set>],
        pattern: &Variable,
    ) -> Checked<Value> {
        let Some((indices, rest)) = dimensions.split_first() else {
            let full_name = element_name(&self.tree[name.symbol], path);
            self.spend(full_name.len(), name.span)?;
            self.model.variables.push(Variable { name: full_name, ..pattern.clone() });
            return Ok(Value::Expression(
                self.model.graph.variable(self.model.variables.len() - 1),
            ));
        };
        let mut elements = Vec::with_capacity(indices.len());
        for index in indices.members() {
            path.push(index);
            elements.push(self.variable_array(name, path, rest, pattern)?);
            path.pop();
        }
        self.array(indices.clone(), elements, name.span)
    }

    /// The bounds of a domain, `None` where infinite.
    pub fn domain(
        &mut self,
        domain: &Value,
        number_type: NumberType,
        span: Span,
    ) -> Checked<[Option<NodeId>; 2]> {
        let [lower, upper] = self.ends(domain, span)?;
        let bounds = [self.bound(&lower, span)?, self.bound(&upper, span)?];
        let is_empty = matches!(lower, Value::Infinity { is_negative: false })
            || matches!(upper, Value::Infinity { is_negative: true })
            || matches!(bounds, [Some(lower), Some(upper)] if self.holds_nothing(lower, upper, number_type));
        if !is_empty {
            return Ok(bounds);
        }
        let (lower, upper) = (show(self.model, &lower), show(self.model, &upper));
        let what = if number_type == NumberType::Int { "whole number" } else { "number" };
        let message =
            format!("the domain is empty: no {what} is at least {lower} and at most {upper}");
        Err(Fault::new(Code::EmptyDomain, span, message))
    }

    fn holds_nothing(&mut self, mut lower: NodeId, upper: NodeId, number_type: NumberType) -> bool {
        let graph = &mut self.model.graph;
        if number_type == NumberType::Int {
            lower = graph.unary(Unary::Ceil, lower);
        }
        let is_reversed = graph.compare(upper, Relation::Less, lower);
        graph.decide(is_reversed) == Some(true)
    }

    fn bound(&mut self, bound: &Value, span: Span) -> Checked<Option<NodeId>> {
        match bound {
            Value::Infinity { .. } => Ok(None),
            _ => self.defined_constant(bound, "the bound of a domain", span).map(Some),
        }
    }

    fn defined_constant(&mut self, value: &Value, role: &str, span: Span) -> Checked<NodeId> {
        let node = self.scalar(value, span)?;
        if self.model.graph.as_constant(node).is_none() {
            let message = format!("{role} must be constant, but this depends on a variable");
            return Err(Fault::new(Code::NotConstant, span, message));
        }
        if self.model.graph.as_number(node).is_none() {
            let message = format!("cannot decide whether {role} is defined");
            return Err(Fault::new(Code::UndecidedConstant, span, message));
        }
        Ok(node)
    }

    /// The double nearest to a constant, for hints and settings.
    pub fn approximate(&mut self, value: &Value, role: &str, span: Span) -> Checked<f64> {
        let node = self.defined_constant(value, role, span)?;
        let nearest = self.model.graph.as_number(node).map_or(0.0, Number::nearest_double);
        Ok(nearest.clamp(f64::MIN, f64::MAX))
    }

    /// One hint serves all the variables from `first` on; an array gives one to each.
    fn set_starts(&mut self, first: usize, start: ExprId) -> Checked<()> {
        let (value, span) = (self.evaluate(start)?, self.span(start));
        let mut hints = Vec::new();
        value.for_each_element(&mut |_, hint| {
            self.approximate(hint, "a starting value", span).map(|hint| hints.push(hint))
        })?;
        let variables = &mut self.model.variables[first..];
        if matches!(value, Value::Array(_)) && hints.len() != variables.len() {
            let message =
                format!("{} starting values for {} variables", hints.len(), variables.len());
            return Err(Fault::new(Code::ShapeMismatch, span, message));
        }
        for (variable, hint) in variables.iter_mut().zip(hints.into_iter().cycle()) {
            variable.start = Some(hint);
        }
        Ok(())
    }
}
