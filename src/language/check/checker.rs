//! Checks the statements of one entry in turn, and gathers their errors.

use rustc_hash::FxHashMap;

use super::builder::{Builder, Entry, EntryItem, Role};
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::limits::{Budget, ESSENTIAL_DEFINITION_STEPS, MAX_STEPS};
use super::modules::ModuleKey;
use super::pairs::Pairs;
use super::value::Value;
use crate::language::source::{Code, Diagnostic, FileId, Need, Sources, Span};
use crate::language::syntax::tree::{Item, ItemKind, Name, Symbol};
use crate::language::syntax::{Context, MAX_ERRORS, Reader, Section};

pub(super) struct Checker<'a> {
    pub builder: &'a mut Builder,
    pub sources: &'a mut Sources,
    pub role: Role,
    pub entry: Entry,
    pub errors: Vec<Diagnostic>,
    pub budget: Budget,
    pub pairs: Pairs,
    /// The files whose `use` statements lead to the one being checked, and that one.
    pub open_files: Vec<(ModuleKey, FileId)>,
    /// Every name that a file declares, gathered at its first unknown name.
    pub names_in_files: FxHashMap<FileId, Vec<Span>>,
    /// The indices of the current statement whose scopes have ended.
    pub former_indices: Vec<Name>,
    /// An unknown name may belong to a module that could not be read.
    pub has_failed_use: bool,
    pub body: Option<Span>,
    pub goal: Option<Span>,
    pub constraint_names: FxHashMap<Symbol, Span>,
    pub default_domain: Option<Value>,
    /// Variables' own precisions, which take effect only if the entry is sound.
    pub precisions: Vec<(usize, f64)>,
    /// A statement was left out, so the model as a whole cannot be judged.
    pub is_incomplete: bool,
    needs_large_stack: bool,
    is_exhausted: bool,
    /// A statement that may declare variables failed, or went unread.
    has_lost_variables: bool,
}

impl<'a> Checker<'a> {
    pub fn new(
        builder: &'a mut Builder,
        sources: &'a mut Sources,
        role: Role,
        is_on_large_stack: bool,
    ) -> Self {
        let budget = Budget::new(builder.patience.clone(), is_on_large_stack);
        Self {
            builder,
            sources,
            role,
            entry: Entry::default(),
            errors: Vec::new(),
            budget,
            pairs: Pairs::default(),
            open_files: Vec::new(),
            names_in_files: FxHashMap::default(),
            former_indices: Vec::new(),
            has_failed_use: false,
            body: None,
            goal: None,
            constraint_names: FxHashMap::default(),
            default_domain: None,
            precisions: Vec::new(),
            is_incomplete: false,
            needs_large_stack: false,
            is_exhausted: false,
            has_lost_variables: false,
        }
    }

    /// `None` when the entry is too deep for this stack.
    pub fn run(mut self, file: FileId) -> Option<Result<Entry, Vec<Diagnostic>>> {
        if let Err(fault) = self.read_default_domain() {
            self.report(fault);
        }
        self.check_file(ModuleKey::Entry, file);
        if self.needs_large_stack {
            return None;
        }
        self.entry.warnings.append(&mut self.builder.outside.warnings);
        // What was left out might have cleared a pair of suspicion.
        if !self.is_incomplete {
            self.entry.warnings.extend(std::mem::take(&mut self.pairs).into_warnings());
        }
        if self.budget.patience.stop().is_some() {
            let lacks_variables =
                self.has_lost_variables || self.builder.model.variables.is_empty();
            if lacks_variables && self.errors.is_empty() {
                return Some(Err(vec![self.budget.patience.give_up(Span::new(file, 0..0))]));
            }
        } else if self.role != Role::Typed && !self.is_incomplete {
            self.check_whole(file);
        }
        self.entry.warnings.truncate(MAX_ERRORS);
        if !self.errors.is_empty() {
            self.errors.truncate(MAX_ERRORS);
            self.errors.append(&mut self.entry.warnings);
            return Some(Err(self.errors));
        }
        for (variable, precision) in self.precisions {
            self.builder.model.variables[variable].precision = Some(precision);
        }
        Some(Ok(self.entry))
    }

    pub fn check_file(&mut self, key: ModuleKey, file: FileId) {
        let is_typed = key == ModuleKey::Entry && self.role == Role::Typed;
        let context = match is_typed {
            true => Context::Prompt(self.builder.pasted_section),
            false => Context::File,
        };
        let text = self.sources.file(file).text.clone();
        let mut reader = Reader::new(file, &text, context);
        reader.patience = self.budget.patience.clone();
        let mut syntax_errors = 0;
        self.open_files.push((key, file));
        while !self.needs_large_stack && !self.is_exhausted && self.errors.len() < MAX_ERRORS {
            let expressions = self.builder.tree.expression_count();
            if !reader.advance(&mut self.builder.tree) {
                break;
            }
            if self.budget.patience.is_spent(Need::Essential) {
                (self.has_lost_variables, self.is_exhausted) = (true, true);
                break;
            }
            self.errors.extend_from_slice(&reader.parsed.errors[syntax_errors..]);
            syntax_errors = reader.parsed.errors.len();
            self.is_incomplete |= syntax_errors > 0;
            // Only an editor looks at a statement again, unless it brought functions.
            let mut is_needed = self.role == Role::Draft;
            for item in reader.parsed.items.drain(..) {
                is_needed |= item.may_declare_functions();
                self.budget.essential_steps =
                    self.budget.steps.saturating_add(essential_steps(&item));
                if let Err(fault) = self.check_item(&item) {
                    self.has_lost_variables |= matches!(
                        item.kind,
                        ItemKind::Variables(_) | ItemKind::UseFile(_) | ItemKind::Input(_)
                    );
                    self.report(fault);
                    self.declare_broken(&item);
                }
            }
            if !is_needed {
                self.builder.forget_expressions(expressions);
            }
        }
        self.open_files.pop();
        if is_typed {
            self.builder.pasted_section = reader.parsed.section;
        }
    }

    fn check_item(&mut self, item: &Item) -> Checked<()> {
        let span = item.span;
        let section = match &item.kind {
            ItemKind::Heading(Section::Body) => return self.begin_body(span),
            ItemKind::Heading(_) | ItemKind::SubjectTo => return Ok(()),
            ItemKind::Broken { .. } => return Err(Fault::AlreadyReported),
            ItemKind::UseStandard(name) => self.use_standard(*name).map(|()| None)?,
            ItemKind::UseFile(path) => self.use_file(*path).map(|()| None)?,
            ItemKind::Input(input) => self.input(input, span).map(|()| Some(Section::Input))?,
            ItemKind::Definition(definition) => {
                self.define(definition, span).map(|()| Some(definition.section))?
            }
            ItemKind::Variables(variables) => {
                self.variables(variables, span).map(|()| Some(Section::Variable))?
            }
            ItemKind::Solve { all } => self.solve(*all, span).map(|()| Some(Section::Body))?,
            ItemKind::Objective { maximize, value } => {
                self.objective(*maximize, *value, span).map(|()| Some(Section::Body))?
            }
            ItemKind::Constraint(constraint) => {
                self.constraint(constraint, span).map(|()| Some(Section::Body))?
            }
            ItemKind::Bare(expression) => match self.bare(*expression, span)? {
                true => Some(Section::Body),
                false => return Ok(()),
            },
            ItemKind::Display(values) => self.display(values).map(|()| Some(Section::Display))?,
            ItemKind::Pragma(pragma) => self.pragma(pragma).map(|()| Some(Section::Pragma))?,
        };
        if self.role != Role::Model && !self.is_in_module() {
            let is_goal = matches!(item.kind, ItemKind::Solve { .. } | ItemKind::Objective { .. });
            self.entry.items.push(EntryItem { section, span, is_goal });
        }
        Ok(())
    }

    pub fn is_in_module(&self) -> bool {
        self.open_files.len() > 1
    }

    pub fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator::new(self.builder, self.sources, &mut self.budget, &mut self.pairs)
    }

    pub fn report(&mut self, fault: Fault) {
        self.is_incomplete = true;
        match fault {
            Fault::Error(report) => {
                let error = report.finish();
                self.is_exhausted = error.code == Code::LimitExceeded
                    && (self.budget.steps > MAX_STEPS || self.evaluator().is_model_full());
                // A faulty function would repeat its error at each call.
                let is_new = |old: &Diagnostic| {
                    (old.code, old.primary.span) != (error.code, error.primary.span)
                };
                if self.errors.iter().all(is_new) {
                    self.errors.push(error);
                }
            }
            Fault::AlreadyReported | Fault::Stopped => {}
            Fault::NeedsLargeStack => self.needs_large_stack = true,
        }
    }
}

/// How much work on a statement is worth doing for the sake of the variables alone.
fn essential_steps(item: &Item) -> usize {
    match item.kind {
        ItemKind::Objective { .. } | ItemKind::Constraint(_) | ItemKind::Display(_) => 0,
        ItemKind::Definition(_) | ItemKind::Pragma(_) => ESSENTIAL_DEFINITION_STEPS,
        _ => usize::MAX,
    }
}
