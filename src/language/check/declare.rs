//! Constants, ranges, sets and functions.

use super::checker::Checker;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::modules::ModuleKey;
use super::scope::{Content, Declaration, DeclarationId};
use super::value::Value;
use crate::language::source::{Code, Span};
use crate::language::syntax::Section;
use crate::language::syntax::tree::{Definition, Item, ItemKind, Name, NumberType};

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
                _ if value.is_constant() || evaluator.has_only_parameters(value, span)? => {}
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
}
