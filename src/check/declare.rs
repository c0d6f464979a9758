//! Inputs, constants, ranges, sets and functions.

use super::builder::Role;
use super::checker::Checker;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::modules::ModuleKey;
use super::scope::{Content, Declaration, DeclarationId};
use super::value::Value;
use crate::source::{Code, Need, Span};
use crate::syntax::tree::{Definition, Input, Item, ItemKind, Name, NumberType};
use crate::syntax::{Section, parse_expression};

impl Checker<'_> {
    pub fn declare(&mut self, name: Name, statement: Span, section: Section, content: Content) {
        let is_standard = matches!(self.open_files.last(), Some((ModuleKey::Standard(_), _)));
        let builder = &mut *self.builder;
        builder.scope.bind(name.symbol, builder.declarations.len() as DeclarationId);
        builder.declarations.push(Declaration { name, statement, section, content, is_standard });
    }

    /// A name may hide a built-in one or one of the standard library, but no other.
    pub fn ensure_new(&self, name: Name) -> Checked<()> {
        let earlier = self.builder.scope.get(name.symbol);
        match earlier.map(|id| &self.builder.declarations[id as usize]) {
            Some(first) if !first.is_standard && !matches!(first.content, Content::Broken) => {
                Err(self.declared_twice(name, first.name.span))
            }
            _ => Ok(()),
        }
    }

    pub fn declared_twice(&self, name: Name, first: Span) -> Fault {
        let message = format!("`{}` is already declared", &self.builder.tree[name.symbol]);
        Fault::new(Code::DeclaredTwice, name.span, message)
            .with_related(first, "first declared here")
    }

    /// Declares the names of a faulty statement, so that their uses bring no more errors.
    pub fn declare_broken(&mut self, item: &Item) {
        let section = match &item.kind {
            ItemKind::Input(_) => Section::Input,
            ItemKind::Definition(definition) => definition.section,
            ItemKind::UseFile(_)
            | ItemKind::UseStandard(_)
            | ItemKind::Broken { is_use: true, .. } => return self.has_failed_use = true,
            _ => Section::Variable,
        };
        for name in item.declared_names() {
            if self.ensure_new(name).is_ok() {
                self.declare(name, item.span, section, Content::Broken);
            }
        }
    }

    pub fn define(&mut self, definition: &Definition, statement: Span) -> Checked<()> {
        let Definition { name, section, value: body, ref indices, .. } = *definition;
        self.ensure_new(name)?;
        if let Some(parameters) = &definition.parameters {
            // Declared first, so that it can call itself.
            let id = self.builder.declarations.len();
            let function = Content::Function { parameters: parameters.clone(), body };
            self.declare(name, statement, Section::Function, function);
            return self
                .resolve_under(parameters, indices, &[body])
                .inspect_err(|_| self.builder.declarations[id].content = Content::Broken);
        }
        self.resolve_under(&[], indices, &[body])?;
        let mut evaluator = self.evaluator();
        let span = evaluator.span(body);
        let mut element = |evaluator: &mut Evaluator, _: &[i64]| {
            let kept = evaluator.seal(span, |evaluator| {
                let value = evaluator.evaluate(body)?;
                if section == Section::Function {
                    Ok(value)
                } else {
                    evaluator.as_constant(&value, span)
                }
            })?;
            let value = kept.unsealed();
            if let Value::Array(array) = value {
                evaluator.spend(array.total_size, span)?;
            }
            match (section, value) {
                (Section::Range | Section::Set, Value::Set(_)) | (Section::Function, _) => {}
                (Section::Set, _) => return Err(evaluator.not_a_set(value, span)),
                (Section::Range, _) if !matches!(value, Value::Bounds(_)) => {
                    return Err(evaluator.wrong_type("a range such as `[1..n]`", value, span));
                }
                _ if value.is_constant() => {}
                _ => {
                    let message = "a constant cannot depend on a variable";
                    let fault = Fault::new(Code::NotConstant, span, message);
                    return Err(fault.with_help("name an expression under `Function:`"));
                }
            }
            if definition.number_type == Some(NumberType::Int) {
                value.for_each_element(&mut |_, element| match evaluator.as_integer(element) {
                    Some(_) => Ok(()),
                    None => Err(evaluator.not_integer(element, "an `int`", span)),
                })?;
            }
            Ok(kept)
        };
        let kept = evaluator.tabulate(indices, &mut element)?;
        // What the indices need, every element needs.
        let shared = evaluator.take_obligations(0);
        let value = evaluator.share_out(&kept, &shared, span)?;
        self.declare(name, statement, section, Content::Value(value));
        Ok(())
    }

    pub fn input(&mut self, input: &Input, statement: Span) -> Checked<()> {
        self.ensure_new(input.name)?;
        if let Some(default) = input.default {
            self.resolve(default)?;
        }
        let name = self.builder.tree[input.name.symbol].to_owned();
        let given = self.builder.options.inputs.iter().rfind(|given| given.0 == name);
        let value = match (given.cloned(), input.default) {
            (Some((_, text)), _) => self.given_input(input, &text).map_err(|reason| {
                if self.budget.patience.is_spent(Need::Essential) {
                    return Fault::Stopped;
                }
                let message = format!("`-D {name}={text}` is not valid: {reason}");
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
        let value = self.outside_value(text)?;
        self.typed_input(input, value, input.name.span).map_err(reason)
    }

    fn typed_input(&mut self, input: &Input, value: Value, span: Span) -> Checked<Value> {
        let mut evaluator = self.evaluator();
        let value = evaluator.as_constant(&value, span)?;
        match (input.number_type, evaluator.as_integer(&value), &value) {
            (_, Some(integer), _) => Ok(Value::Integer(integer)),
            (NumberType::Int, None, _) => {
                Err(evaluator.not_integer(&value, "an `int` input", span))
            }
            (NumberType::Real, None, Value::Constant(_) | Value::Infinity { .. }) => Ok(value),
            (NumberType::Real, None, _) => {
                Err(evaluator.wrong_type("a constant number", &value, span))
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
