//! Ties each name in a statement to its declaration, whether or not evaluation will reach it.

use qmod_interval::Binary;

use super::builtins::Builtin;
use super::checker::Checker;
use super::data::as_option;
use super::fault::{Checked, Fault};
use super::limits::{MAX_LOCALS, exceeded};
use super::modules::standard_module_defining;
use super::pairs::COUNTERPARTS;
use super::scope::{Content, DeclarationId};
use super::whole_indices::Repeated;
use crate::language::source::{Code, Span, closest_name};
use crate::language::syntax::tree::{ExprId, ExprKind, Gather, Indices, Name};
use crate::language::syntax::{
    BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS, MAX_ERRORS, declared_names, intended_goal,
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Meaning {
    #[default]
    None,
    /// A parameter or an index: its place among its function's, and the offset of its declaration.
    Local {
        slot: u16,
        declared_at: u32,
    },
    Declared(DeclarationId),
    Builtin(Builtin),
}

enum Task {
    Visit(ExprId),
    /// Brings a name into scope, which must differ from so many of the latest.
    Bind(Name, usize),
    Unbind(usize),
    /// Looks at the indices of a loop whose names are resolved, and which `min` or `max` may take.
    Review {
        repetition: ExprId,
        is_extremum: bool,
    },
}

/// Schedules `body` inside the scope of `indices`. Tasks run from the last.
fn schedule(tasks: &mut Vec<Task>, indices: &Indices, body: &[ExprId]) {
    tasks.push(Task::Unbind(indices.binders.len()));
    tasks.extend(body.iter().rev().chain(&indices.filter).copied().map(Task::Visit));
    for (position, binder) in indices.binders.iter().enumerate().rev() {
        tasks.extend([Task::Bind(binder.name, position), Task::Visit(binder.set)]);
    }
}

impl Checker<'_> {
    pub fn resolve(&mut self, expression: ExprId) -> Checked<()> {
        self.resolve_under(&[], &Indices::default(), &[expression])
    }

    /// Returns the first error instead of reporting it.
    pub fn resolve_quietly(&mut self, expression: ExprId) -> Checked<()> {
        let (errors, was_incomplete) = (std::mem::take(&mut self.errors), self.is_incomplete);
        let outcome = self.resolve(expression);
        self.is_incomplete = was_incomplete;
        let first = std::mem::replace(&mut self.errors, errors).into_iter().next();
        first.map_or(outcome, |error| Err(error.into()))
    }

    /// Reports every faulty name, not just the first.
    pub fn resolve_under(
        &mut self,
        parameters: &[Name],
        indices: &Indices,
        body: &[ExprId],
    ) -> Checked<()> {
        let count = self.builder.tree.expression_count();
        self.builder.meanings.resize(count, Meaning::None);
        let mut tasks = Vec::with_capacity(64);
        schedule(&mut tasks, indices, body);
        let numbered = parameters.iter().enumerate().rev();
        tasks.extend(numbered.map(|(position, name)| Task::Bind(*name, position)));
        let mut locals: Vec<Name> = Vec::new();
        self.former_indices.clear();
        let mut outcome = Ok(());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id) => {
                    if let Err(fault) = self.visit(id, &locals, &mut tasks) {
                        self.report(fault);
                        outcome = Err(Fault::AlreadyReported);
                        if self.errors.len() >= MAX_ERRORS {
                            break;
                        }
                    }
                }
                Task::Bind(name, siblings) => {
                    let siblings = &locals[locals.len() - siblings..];
                    if let Some(first) = siblings.iter().find(|other| other.symbol == name.symbol) {
                        return Err(self.declared_twice(name, first.span));
                    }
                    if locals.len() == MAX_LOCALS {
                        return Err(exceeded(
                            name.span,
                            "this is past",
                            MAX_LOCALS,
                            "parameters and indices",
                        ));
                    }
                    locals.push(name);
                }
                Task::Review { repetition, is_extremum } => {
                    if let ExprKind::Loop(gather, indices, body) =
                        self.builder.tree[repetition].kind.clone()
                    {
                        let repeated = if is_extremum {
                            Repeated::Extremum
                        } else {
                            Repeated::Gathered(gather)
                        };
                        self.warn_about_whole_indices(&indices, body, repeated);
                    }
                }
                Task::Unbind(count) => {
                    self.former_indices.extend(locals.drain(locals.len() - count..))
                }
            }
        }
        outcome
    }

    fn visit(&mut self, id: ExprId, locals: &[Name], tasks: &mut Vec<Task>) -> Checked<()> {
        let all = |ids: &[ExprId], tasks: &mut Vec<Task>| {
            for &id in ids.iter().rev() {
                tasks.push(Task::Visit(id));
            }
        };
        match &self.builder.tree[id].kind {
            ExprKind::Integer(_) | ExprKind::Decimal(_) | ExprKind::Text(_) => {}
            ExprKind::Name(_) => return self.resolve_name(id, None, locals),
            &ExprKind::Call(function, ref arguments) => {
                let outcome = self.resolve_name(function, Some(arguments.len()), locals);
                self.schedule_arguments(id, tasks);
                return outcome;
            }
            ExprKind::Index(array, indices) => {
                all(indices, tasks);
                all(&[*array], tasks);
            }
            ExprKind::Negate(a) | ExprKind::Not(a) => all(&[*a], tasks),
            ExprKind::Binary(_, a, b) | ExprKind::In(a, b) | ExprKind::Range(a, b) => {
                all(&[*a, *b], tasks);
            }
            ExprKind::Chain(first, rest) => {
                tasks.extend(rest.iter().rev().map(|link| Task::Visit(link.1)));
                all(&[*first], tasks);
            }
            ExprKind::If(test, yes, no) => all(&[*test, *yes, *no], tasks),
            ExprKind::Array(elements) | ExprKind::Set(elements) => all(elements, tasks),
            ExprKind::Loop(_, indices, body) => {
                tasks.push(Task::Review { repetition: id, is_extremum: false });
                schedule(tasks, indices, &[*body]);
            }
        }
        Ok(())
    }

    fn schedule_arguments(&self, call: ExprId, tasks: &mut Vec<Task>) {
        let tree = &self.builder.tree;
        let ExprKind::Call(function, arguments) = &tree[call].kind else { return };
        let meaning = self.builder.meanings[function.index()];
        for (position, &argument) in arguments.iter().enumerate().rev() {
            match (meaning, &tree[argument].kind) {
                // An option's name refers to nothing.
                (Meaning::Builtin(Builtin::Column), _) if position >= 2 => {
                    tasks.extend(as_option(tree, argument).map(|(_, value)| Task::Visit(value)));
                }
                (
                    Meaning::Builtin(Builtin::Binary(Binary::Min | Binary::Max)),
                    ExprKind::Loop(Gather::Array, indices, body),
                ) => {
                    tasks.push(Task::Review { repetition: argument, is_extremum: true });
                    schedule(tasks, indices, &[*body]);
                }
                _ => tasks.push(Task::Visit(argument)),
            }
        }
    }

    /// `arguments` is their number, if the name is called.
    fn resolve_name(
        &mut self,
        id: ExprId,
        arguments: Option<usize>,
        locals: &[Name],
    ) -> Checked<()> {
        let builder = &mut *self.builder;
        let span = builder.tree[id].span;
        let ExprKind::Name(symbol) = builder.tree[id].kind else {
            return Ok(());
        };
        let (meaning, arity) = if let Some(slot) =
            locals.iter().rposition(|local| local.symbol == symbol)
        {
            let declared_at = locals[slot].span.start;
            (Meaning::Local { slot: slot as u16, declared_at }, None)
        } else if let Some(declaration) = builder.scope.get(symbol) {
            let arity = match &builder.declarations[declaration as usize].content {
                Content::Function { parameters, .. } => Some(parameters.len()..=parameters.len()),
                Content::Value(_) => None,
                Content::Broken => {
                    builder.meanings[id.index()] = Meaning::Declared(declaration);
                    return Err(Fault::AlreadyReported);
                }
            };
            (Meaning::Declared(declaration), arity)
        } else if let Some(builtin) = Builtin::named(&builder.tree[symbol]) {
            (Meaning::Builtin(builtin), builtin.arity())
        } else {
            return Err(self.unknown_name(Name { symbol, span }, arguments.is_some(), locals));
        };
        builder.meanings[id.index()] = meaning;
        match (arity, arguments) {
            (None, None) => Ok(()),
            (Some(arity), Some(given)) if arity.contains(&given) => Ok(()),
            (arity, _) => {
                let expected = arity.map(|arity| (*arity.start(), arity.start() < arity.end()));
                Err(self.wrong_use(span, meaning, expected, arguments))
            }
        }
    }

    /// `expected` is the least number of arguments, and whether more may follow.
    fn wrong_use(
        &self,
        span: Span,
        meaning: Meaning,
        expected: Option<(usize, bool)>,
        given: Option<usize>,
    ) -> Fault {
        let name = self.sources.snippet(span);
        let fault = match (expected, given) {
            (Some((least, more)), Some(given)) => {
                let plural = if least == 1 { "" } else { "s" };
                let bound = if more { "at least " } else { "" };
                let message =
                    format!("`{name}` takes {bound}{least} argument{plural}, but has {given} here");
                Fault::new(Code::WrongArgumentCount, span, message)
            }
            (Some(_), None) => Fault::new(Code::WrongType, span, format!("`{name}` is a function"))
                .with_help(format!("call it with its arguments in brackets: `{name}(…)`")),
            (None, _) => Fault::new(Code::WrongType, span, format!("`{name}` is not a function"))
                .with_help(format!(
                    "write `{name}*(…)` for a product, or `{name}[…]` for an element"
                )),
        };
        match meaning {
            Meaning::Declared(id) => {
                let declared = self.builder.declarations[id as usize].name.span;
                fault.with_related(declared, "declared here")
            }
            _ => fault,
        }
    }

    fn unknown_name(&mut self, name: Name, is_called: bool, locals: &[Name]) -> Fault {
        if self.has_failed_use {
            return Fault::AlreadyReported;
        }
        let builder = &*self.builder;
        let text = &builder.tree[name.symbol];
        let noun = if is_called { "function" } else { "name" };
        let fault = Fault::new(Code::UnknownName, name.span, format!("unknown {noun} `{text}`"));
        let file = name.span.file;
        let gather = || declared_names(file, &self.sources.file(file).text);
        let declared = self.names_in_files.entry(file).or_insert_with(gather);
        if let Some(&later) = declared
            .iter()
            .find(|&&other| other != name.span && self.sources.snippet(other) == text)
        {
            return fault
                .with_related(later, "it is declared here")
                .with_help("declare a name before using it");
        }
        if let Some(index) = self.former_indices.iter().rfind(|index| index.symbol == name.symbol) {
            return fault.with_related(index.span, "this index has gone out of scope").with_help(
                "`Sum` and `Prod` stop at `+` and `-`: put brackets around all their terms",
            );
        }
        if let Some(module) = standard_module_defining(text).filter(|_| is_called) {
            return fault.with_help(match COUNTERPARTS.iter().find(|names| names.1 == text) {
                Some((real, _)) => format!("did you mean `{real}`? `{text}` is for complex numbers, and needs `use {module};`"),
                None => format!("it is in the standard library: add `use {module};`"),
            });
        }
        if let Some(goal) = intended_goal(text).filter(|_| text.len() > "maximum".len()) {
            return fault.with_help(format!("did you mean `{goal}`?"));
        }
        if text == "e" {
            return fault.with_help("write `exp(x)` for `e^x`, and `exp(1)` for the constant");
        }
        let fits = |&(_, id): &(_, DeclarationId)| {
            is_called
                == matches!(builder.declarations[id as usize].content, Content::Function { .. })
        };
        let declared = builder.scope.bindings().filter(fits).map(|(symbol, _)| symbol);
        let own = declared.chain(locals.iter().map(|local| local.symbol));
        let builtin = if is_called { BUILTIN_FUNCTIONS } else { BUILTIN_CONSTANTS };
        let candidates = own.map(|symbol| &builder.tree[symbol]).chain(builtin.iter().copied());
        // Other languages write `arcsin` for `asin`.
        let inverse = text.strip_prefix("arc").and_then(|direct| {
            builtin.iter().copied().find(|name| name.strip_prefix('a') == Some(direct))
        });
        match inverse.or_else(|| closest_name(text, candidates)) {
            Some(closest) => fault.with_help(format!("did you mean `{closest}`?")),
            None => fault,
        }
    }
}
