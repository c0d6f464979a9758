//! Values that come from outside a model's text: inputs, and the default domain.

use std::sync::Arc;

use super::builder::Role;
use super::checker::Checker;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::scope::Content;
use super::value::{Set, Value};
use crate::language::source::{Code, Need, Span};
use crate::language::syntax::tree::{Input, InputKind, NumberType};
use crate::language::syntax::{Section, parse_expression};

const LONGEST_QUOTED: usize = 200;

impl Checker<'_> {
    pub fn input(&mut self, input: &Input, statement: Span) -> Checked<()> {
        self.ensure_new(input.name)?;
        let parts: Vec<_> = input.dimensions.iter().copied().chain(input.default).collect();
        self.resolve_under(&[], &Default::default(), &parts)?;
        let name = self.builder.tree[input.name.symbol].to_owned();
        let given = self.builder.options.inputs.iter().rfind(|given| given.0 == name);
        let value = match (given.cloned(), input.default) {
            (Some((_, text)), _) => self.given_input(input, &text).map_err(|reason| {
                if self.budget.patience.is_spent(Need::Essential) {
                    return Fault::Stopped;
                }
                let shown = if text.len() <= LONGEST_QUOTED { &text } else { "…" };
                let message = format!("`-D {name}={shown}` is not valid: {reason}");
                Fault::new(Code::InvalidInput, input.name.span, message)
            })?,
            (None, Some(default)) => {
                let value = self.evaluator().evaluate_whole(default)?;
                self.typed_input(input, value, self.builder.tree[default].span)?
            }
            (None, None) => self.ask(input, name)?,
        };
        self.declare(input.name, statement, Section::Input, Content::Value(value));
        Ok(())
    }

    fn ask(&mut self, input: &Input, name: String) -> Checked<Value> {
        if self.role == Role::Draft {
            return Err(Fault::AlreadyReported);
        }
        let question = match input.prompt {
            Some(prompt) => format!("{} ({name})", &self.builder.tree[prompt]),
            None => name.clone(),
        };
        let mut asked = question.clone();
        // Nobody should answer questions about a model that is already known to be faulty.
        while let Some(prompt) = self.builder.options.prompt.clone() {
            if !self.errors.is_empty() {
                return Err(Fault::AlreadyReported);
            }
            let Some(answer) = prompt(&asked) else { break };
            match self.given_input(input, answer.trim()) {
                Ok(value) => {
                    self.builder.options.inputs.push((name, answer.trim().to_owned()));
                    return Ok(value);
                }
                Err(reason) => asked = format!("{reason}\n{question}"),
            }
        }
        let message = format!("the input `{name}` has no value");
        Err(Fault::new(Code::MissingInput, input.name.span, message)
            .with_help(format!("pass `-D {name}=VALUE`, or give it a default with `= VALUE`")))
    }

    fn given_input(&mut self, input: &Input, text: &str) -> Result<Value, String> {
        let value = match input.kind {
            InputKind::Number(_) => self.outside_value(text)?,
            InputKind::Text => {
                let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                Value::text(
                    unquoted.unwrap_or(text),
                    self.sources.add("<command line>", None, text),
                )
            }
        };
        self.typed_input(input, value, input.name.span).map_err(reason)
    }

    fn typed_input(&mut self, input: &Input, value: Value, span: Span) -> Checked<Value> {
        let mut evaluator = self.evaluator();
        let dimensions = input.dimensions.iter().map(|&id| evaluator.evaluate_set(id));
        let dimensions = dimensions.collect::<Checked<Vec<_>>>()?;
        let value = evaluator.as_constant(&value, span)?;
        let shape = (!dimensions.is_empty()).then_some(&dimensions[..]);
        match (input.kind, &value, shape) {
            (InputKind::Text, Value::Text(_), None) => Ok(value),
            (InputKind::Text, _, None) => Err(evaluator.wrong_type("text in quotes", &value, span)),
            (InputKind::Text, ..) => Err(Fault::new(
                Code::WrongType,
                input.name.span,
                "a `text` input cannot be an array",
            )),
            (InputKind::Number(NumberType::Real), Value::Set(_) | Value::Bounds(_), None) => {
                evaluator.declare_parameter(input.name, &value, span)
            }
            (InputKind::Number(_), Value::Set(_), None) => {
                let fault = evaluator.not_integer(&value, "an `int` input", span);
                Err(fault.with_help("`--sweep` solves for each of several values"))
            }
            (InputKind::Number(number_type), ..) => {
                Ok(evaluator.input_value(&value, number_type, shape, span)?.named())
            }
        }
    }

    /// Evaluates text from the command line or a prompt, which sees none of the model's names.
    fn outside_value(&mut self, text: &str) -> Result<Value, String> {
        let file = self.sources.add("<command line>", None, text);
        let expression = parse_expression(&mut self.builder.tree, file, text)
            .map_err(|error| reason((*error).into()))?;
        let scope = std::mem::take(&mut self.builder.scope);
        let resolved = self.resolve_quietly(expression);
        self.builder.scope = scope;
        resolved.and_then(|()| self.evaluator().evaluate_whole(expression)).map_err(reason)
    }

    pub fn read_default_domain(&mut self) -> Checked<()> {
        let Some(text) = self.builder.options.domain.clone() else {
            return Ok(());
        };
        let flag = format!("--domain {text}");
        let span = Span::new(self.sources.add("<command line>", None, &flag), 0..flag.len());
        let domain = self.outside_value(&text).and_then(|domain| {
            self.evaluator().domain(&domain, NumberType::Real, span).map_err(reason)?;
            Ok(domain)
        });
        if self.budget.patience.is_spent(Need::Essential) {
            return Err(Fault::Stopped);
        }
        let invalid = |reason| {
            Fault::new(Code::InvalidInput, span, format!("`{flag}` is not valid: {reason}"))
        };
        self.default_domain = Some(domain.map_err(invalid)?);
        Ok(())
    }
}

impl Evaluator<'_> {
    /// Checks each number, and gives an array the indices of its declared `shape`, if it has one.
    fn input_value(
        &mut self,
        value: &Value,
        number_type: NumberType,
        shape: Option<&[Arc<Set>]>,
        span: Span,
    ) -> Checked<Value> {
        let (indices, inner, array) = match (shape, value) {
            (None, Value::Array(array)) => (&array.indices, None, array),
            (Some([indices, inner @ ..]), Value::Array(array))
                if array.elements.len() == indices.len() =>
            {
                (indices, Some(inner), array)
            }
            (Some([indices, ..]), _) => {
                return Err(self.wrong_type(
                    &format!("an array of {}", indices.len()),
                    value,
                    span,
                ));
            }
            _ => return self.input_number(value, number_type, span),
        };
        let elements = array.elements.iter();
        let elements = elements.map(|one| self.input_value(one, number_type, inner, span));
        let elements = elements.collect::<Checked<_>>()?;
        self.array(indices.clone(), elements, span)
    }

    fn input_number(
        &mut self,
        value: &Value,
        number_type: NumberType,
        span: Span,
    ) -> Checked<Value> {
        let follows_parameters = !value.is_constant() && self.has_only_parameters(value, span)?;
        match (number_type, self.as_integer(value), value) {
            (_, Some(integer), _) => Ok(Value::Integer(integer)),
            (NumberType::Int, None, _) => Err(self.not_integer(value, "an `int` input", span)),
            (NumberType::Real, None, Value::Constant(_) | Value::Infinity { .. }) => {
                Ok(value.clone())
            }
            (NumberType::Real, None, _) if follows_parameters => Ok(value.clone()),
            (NumberType::Real, None, _) => Err(self.wrong_type("a constant number", value, span)),
        }
    }
}

/// A fault in one line, for text that is no part of a file.
fn reason(fault: Fault) -> String {
    let Fault::Error(report) = fault else {
        return "it cannot be evaluated".to_owned();
    };
    let error = report.finish();
    match error.help {
        Some(help) => format!("{} ({help})", error.message),
        None => error.message,
    }
}
