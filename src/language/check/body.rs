//! The goal, the constraints, and what to display and set.

use qmod_model::{Condition, Displayed, Goal, Sense};

use super::builder::{self, Role};
use super::checker::Checker;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::limits::{MAX_CONSTRAINTS, exceeded};
use super::value::{Value, element_name};
use super::whole_indices::Repeated;
use crate::language::source::{Code, Span};
use crate::language::syntax::tree::{Comparison, Constraint, ExprId, ExprKind, Pragma};

/// What the instances of a constraint came to.
#[derive(Default)]
pub(super) struct Posted {
    pub open: usize,
    pub always_true: usize,
    /// The indices of the first instance that is always false.
    pub always_false: Option<Vec<i64>>,
}

impl Checker<'_> {
    pub fn begin_body(&mut self, heading: Span) -> Checked<()> {
        if self.is_in_module() {
            return Err(Fault::new(Code::MisplacedItem, heading, "a module cannot have a `Body`"));
        }
        match self.body.replace(heading) {
            Some(first) => {
                Err(Fault::new(Code::MisplacedItem, heading, "a model has only one `Body`")
                    .with_related(first, "the first is here"))
            }
            None => Ok(()),
        }
    }

    fn set_goal(&mut self, span: Span) -> Checked<()> {
        match self.goal.replace(span) {
            _ if self.is_in_module() => Err(Fault::AlreadyReported),
            Some(first) if self.role != Role::Typed && !self.is_incomplete => {
                Err(Fault::new(Code::MisplacedItem, span, "the model already has a goal")
                    .with_related(first, "it is stated here"))
            }
            _ => Ok(()),
        }
    }

    pub fn solve(&mut self, all: bool, span: Span) -> Checked<()> {
        self.set_goal(span)?;
        self.builder.model.goal = if all { Goal::AllSolutions } else { Goal::FirstSolution };
        Ok(())
    }

    pub fn objective(&mut self, maximize: bool, objective: ExprId, span: Span) -> Checked<()> {
        self.set_goal(span)?;
        self.resolve(objective)?;
        let mut evaluator = self.evaluator();
        let value = evaluator.evaluate_whole(objective)?;
        let node = evaluator.scalar(&value, evaluator.span(objective))?;
        let sense = if maximize { Sense::Maximize } else { Sense::Minimize };
        self.builder.model.goal = Goal::Optimize(sense, node);
        Ok(())
    }

    pub fn constraint(&mut self, constraint: &Constraint, span: Span) -> Checked<()> {
        if let Some(name) = constraint.name
            && let Some(first) = self.constraint_names.insert(name.symbol, name.span)
        {
            return Err(self.declared_twice(name, first));
        }
        self.resolve_under(&[], &constraint.indices, &[constraint.condition])?;
        self.warn_about_whole_indices(
            &constraint.indices,
            constraint.condition,
            Repeated::Constraint,
        );
        let mut posted = Posted::default();
        let mut evaluator = self.evaluator();
        evaluator.for_each(&constraint.indices, &mut |evaluator, path| {
            let value = evaluator.evaluate_whole(constraint.condition)?;
            if value.as_truth() == Some(false) {
                posted.always_false.get_or_insert_with(|| path.to_vec());
            }
            let name = constraint.name.map(|name| element_name(&evaluator.tree[name.symbol], path));
            evaluator.post(&value, name.as_deref(), span, &mut posted)
        })?;
        evaluator.post_obligations(span)?;
        self.warn_about_constraint(constraint.condition, &constraint.indices, span, &posted);
        Ok(())
    }

    /// An expression at the REPL. Returns whether it was a constraint.
    pub fn bare(&mut self, expression: ExprId, span: Span) -> Checked<bool> {
        self.resolve(expression)?;
        let mut evaluator = self.evaluator();
        let value = evaluator.evaluate_whole(expression)?;
        if !is_condition(&value) {
            let values = evaluator.labelled(&value, None, span)?;
            self.entry.values.extend(values);
            return Ok(false);
        }
        let mut posted = Posted::default();
        evaluator.post(&value, None, span, &mut posted)?;
        self.warn_about_constraint(expression, &Default::default(), span, &posted);
        Ok(true)
    }

    pub fn display(&mut self, expressions: &[ExprId]) -> Checked<()> {
        let items = expressions.iter().map(|&item| self.label_and_value(item));
        let (labels, expressions): (Vec<_>, Vec<_>) = items.collect::<Checked<_>>()?;
        self.resolve_under(&[], &Default::default(), &expressions)?;
        let mut evaluator = self.evaluator();
        for (label, expression) in labels.into_iter().zip(expressions) {
            let value = evaluator.evaluate_whole(expression)?;
            let values = evaluator.labelled(&value, label, evaluator.span(expression))?;
            evaluator.model.displays.extend(values);
        }
        Ok(())
    }

    /// `pH = -log10(h)` is no condition here. Its label may also be text in quotes.
    fn label_and_value(&self, item: ExprId) -> Checked<(Option<String>, ExprId)> {
        let (tree, model) = (&self.builder.tree, &self.builder.model);
        let ExprKind::Chain(left, ref rest) = tree[item].kind else { return Ok((None, item)) };
        let (ExprKind::Name(label) | ExprKind::Text(label), &[(Comparison::Equal, value)]) =
            (&tree[left].kind, &rest[..])
        else {
            return Ok((None, item));
        };
        let label = &tree[*label];
        let is_taken = |other: &str| other.split('[').next() == Some(label);
        if model.variable_names().chain(model.display_labels()).any(is_taken) {
            let message = format!("results already have a column `{label}`");
            return Err(Fault::new(Code::DeclaredTwice, tree[left].span, message)
                .with_help("choose another label"));
        }
        Ok((Some(label.into()), value))
    }

    pub fn pragma(&mut self, pragma: &Pragma) -> Checked<()> {
        let name = self.builder.tree[pragma.name.symbol].to_owned();
        let value_span = self.builder.tree[pragma.value].span;
        let value = match self.builder.tree[pragma.value].kind {
            ExprKind::Text(text) if pragma.variables.is_empty() => {
                self.builder.tree[text].to_owned()
            }
            _ if pragma.variables.is_empty() => self.setting(pragma.value)?,
            ref kind if name == "precision" && !matches!(kind, ExprKind::Text(_)) => {
                return self.own_precision(&pragma.variables, pragma.value);
            }
            _ => {
                let message = "only `precision` can be set for single variables, and to a number";
                return Err(Fault::new(Code::InvalidPragma, pragma.name.span, message));
            }
        };
        let span = pragma.name.span;
        self.entry.pragmas.push(builder::Pragma { name, value, span, value_span });
        Ok(())
    }

    /// A setting is a constant such as `10^-n`, or else words such as `box+quad`.
    fn setting(&mut self, id: ExprId) -> Checked<String> {
        let span = self.builder.tree[id].span;
        let is_literal = matches!(self.builder.tree[id].kind, ExprKind::Decimal(_));
        let written: String = self.sources.snippet(span).split_whitespace().collect();
        if (is_literal && written.is_ascii()) || self.resolve_quietly(id).is_err() {
            return Ok(written);
        }
        let mut evaluator = self.evaluator();
        match evaluator.evaluate(id)? {
            Value::Integer(integer) => Ok(integer.to_string()),
            Value::Text(text) => Ok(text.content.clone()),
            value @ Value::Constant(_) => {
                Ok(evaluator.approximate(&value, "a setting", span)?.to_string())
            }
            _ => Ok(written),
        }
    }

    fn own_precision(&mut self, variables: &[ExprId], value: ExprId) -> Checked<()> {
        self.resolve_under(&[], &Default::default(), &[variables, &[value]].concat())?;
        let mut evaluator = self.evaluator();
        let (precision, span) = (evaluator.evaluate(value)?, evaluator.span(value));
        let precision = evaluator.approximate(&precision, "a precision", span)?;
        if precision <= 0.0 {
            return Err(Fault::new(Code::InvalidPragma, span, "a precision must be positive"));
        }
        let mut precisions = Vec::new();
        for &id in variables {
            evaluator.evaluate(id)?.for_each_element(&mut |_, element| {
                precisions.push((evaluator.variable(element, evaluator.span(id))?, precision));
                evaluator.spend(4, span)
            })?;
        }
        self.precisions.extend(precisions);
        Ok(())
    }
}

fn is_condition(value: &Value) -> bool {
    match value {
        Value::Array(array) => array.elements.first().is_some_and(is_condition),
        _ => value.is_condition(),
    }
}

impl Evaluator<'_> {
    /// Posts what a statement's sets, filters and domains need in order to be defined.
    pub fn post_obligations(&mut self, span: Span) -> Checked<()> {
        let obligations = self.take_obligations(0);
        if obligations.is_empty() {
            return Ok(());
        }
        let defined = self.guarded_truth(true, &obligations);
        self.push_constraint(defined, None, span)
    }

    fn post(
        &mut self,
        value: &Value,
        name: Option<&str>,
        span: Span,
        posted: &mut Posted,
    ) -> Checked<()> {
        self.spend(1, span)?;
        match (value.as_truth(), value) {
            (Some(true), _) => posted.always_true += 1,
            (Some(false), _) => {
                posted.always_false.get_or_insert_default();
                let never = self.guarded_truth(false, &[]);
                self.push_constraint(never, name, span)?;
            }
            (_, Value::Conditions(all)) => {
                posted.open += 1;
                for &condition in &all.open {
                    self.push_constraint(condition, name, span)?;
                }
            }
            (_, Value::Array(array)) if is_condition(value) => {
                array
                    .elements
                    .iter()
                    .try_for_each(|element| self.post(element, name, span, posted))?;
            }
            _ => {
                let message = format!("expected a constraint, found {}", value.type_name());
                return Err(Fault::new(Code::NotAConstraint, span, message)
                    .with_help("relate it to something with `=`, `<=` or `>=`"));
            }
        }
        Ok(())
    }

    fn push_constraint(
        &mut self,
        condition: Condition,
        name: Option<&str>,
        span: Span,
    ) -> Checked<()> {
        if self.model.constraints.len() >= MAX_CONSTRAINTS {
            return Err(exceeded(span, "the model grows past", MAX_CONSTRAINTS, "constraints"));
        }
        self.spend(name.map_or(0, str::len), span)?;
        let name = name.map(str::to_owned);
        self.model.constraints.push(qmod_model::Constraint { condition, name, span });
        Ok(())
    }

    /// The scalars in a value, each named after the label, or else the text that it came from.
    fn labelled(
        &mut self,
        value: &Value,
        label: Option<String>,
        span: Span,
    ) -> Checked<Vec<Displayed>> {
        let label = label.unwrap_or_else(|| {
            let text = crate::language::syntax::one_line(self.sources.snippet(span));
            let is_compound =
                text.contains(['+', '-', '*', '/', ' ']) && !text.ends_with([')', ']']);
            if matches!(value, Value::Array(_)) && is_compound { format!("({text})") } else { text }
        });
        let mut values = Vec::new();
        value.for_each_element(&mut |path, element| {
            let value = self.scalar(element, span)?;
            values.push(Displayed { label: element_name(&label, path), value });
            self.spend(label.len() + 16, span)
        })?;
        Ok(values)
    }
}
