//! The texts that a workspace was made from, so that it can be made again with other inputs
//! or another definition.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::statement::{Role, Statement};
use super::workspace::Workspace;
use crate::language::check::{Builder, Entry, Options};
use crate::language::load::{ModelText, apply_pragmas};
use crate::language::source::{Diagnostic, FileId, Sources, Span};
use crate::language::syntax::{Context, Lexeme, Lexer, Section, Token};
use crate::run::{Failure, ModelOptions};

/// A file that was loaded, or an entry that was typed.
#[derive(Clone)]
pub(super) struct Step {
    file: FileId,
    context: Context,
    /// The options that it was compiled with.
    options: ModelOptions,
    /// The inputs that it declared.
    inputs: Vec<String>,
    /// The values that the user was asked for, and is not asked for again.
    answers: Vec<(String, String)>,
    /// Of its constraints.
    numbers: Range<usize>,
    has_only_constraints: bool,
}

impl Step {
    /// The values that `options` give to its inputs.
    fn given(&self, options: &ModelOptions) -> Vec<(String, String)> {
        let latest = |name| options.inputs.iter().rfind(|given| given.0 == name).cloned();
        self.inputs.iter().filter_map(|name| latest(name.as_str())).collect()
    }

    fn is_outdated(&self, options: &ModelOptions) -> bool {
        self.options.domain != options.domain || self.given(&self.options) != self.given(options)
    }
}

/// An entry `let NAME …` for a name that has a definition.
pub(super) struct Redefinition<'a> {
    pub name: &'a str,
    /// Without `let`.
    text: &'a str,
    old: Span,
}

impl Workspace {
    pub fn redefinition<'a>(&self, entry: &'a str) -> Option<Redefinition<'a>> {
        let lexemes: Vec<Lexeme> =
            Lexer::new(entry).filter(|one| one.token != Token::Comment).collect();
        let mut statements =
            lexemes.split(|one| one.token == Token::Semicolon).filter(|one| !one.is_empty());
        let (Some([keyword, first, .., last]), None) = (statements.next(), statements.next())
        else {
            return None;
        };
        let name = first_name(entry).filter(|_| keyword.token == Token::Let)?;
        let old = self.statements.iter().find(|old| {
            matches!(old.role, Role::Declaration(Section::Function | Section::Constant))
                && first_name(&old.text) == Some(name)
                && self.history.iter().any(|step| step.file == old.span.file)
        })?;
        Some(Redefinition {
            name,
            text: &entry[first.start as usize..last.end as usize],
            old: old.span,
        })
    }

    /// The workspace as if the new definition had been given in the first place.
    pub fn redefined(
        &self,
        &Redefinition { text, old, .. }: &Redefinition,
        entry: String,
        sources: &mut Sources,
        options: &ModelOptions,
    ) -> Result<Self, Failure> {
        let source = sources.file(old.file).clone();
        let mut changed = source.text.to_string();
        changed.replace_range(old.bytes(), text);
        let name = if source.path.is_some() { source.name } else { entry };
        let (file, mut edited) = (sources.add(name, source.path, &changed), self.clone());
        for step in edited.history.iter_mut().filter(|step| step.file == old.file) {
            Rc::make_mut(step).file = file;
        }
        edited.rebuilt(sources, options)
    }

    /// Compiles a text, and propagates. Returns it with the numbers of its constraints.
    /// An error in the text changes nothing.
    pub fn add(
        &mut self,
        sources: &mut Sources,
        file: FileId,
        context: Context,
        options: &ModelOptions,
        compiler: Options,
    ) -> Result<(Entry, Vec<usize>), Vec<Diagnostic>> {
        let (known_inputs, first_number) = (self.builder.input_names().len(), self.last_number + 1);
        *self.builder.options_mut() = compiler;
        let entry = match context {
            Context::Prompt(section) => {
                self.builder.set_pasted_section(section);
                self.builder.enter(sources, file)?
            }
            Context::File => {
                let text = ModelText::new(sources, file)?;
                let entry = self.builder.load(sources, text.file);
                let entry = entry.map_err(|errors| text.located(errors))?;
                Entry { warnings: text.located(entry.warnings), ..entry }
            }
        };
        apply_pragmas(&mut self.settings, &entry.pragmas)?;
        let numbers = self.record(sources, &entry.items, options.domain.as_deref());
        if !entry.items.is_empty() {
            let answers = self.builder.inputs().iter().filter(|one| !options.inputs.contains(one));
            self.history.push(Rc::new(Step {
                file,
                context,
                options: options.clone(),
                inputs: self.builder.input_names().split_off(known_inputs),
                answers: answers.cloned().collect(),
                numbers: first_number..self.last_number + 1,
                has_only_constraints: (entry.items.iter())
                    .all(|item| item.section == Some(Section::Body) && !item.is_goal),
            }));
        }
        Ok((entry, numbers))
    }

    pub fn is_outdated(&self, options: &ModelOptions) -> bool {
        self.history.iter().any(|step| step.is_outdated(options))
    }

    /// The workspace that the same texts give with these options. Constraints keep their numbers.
    pub fn rebuilt(&self, sources: &mut Sources, options: &ModelOptions) -> Result<Self, Failure> {
        let posted: FxHashSet<usize> = self.constraints().filter_map(Statement::number).collect();
        let is_posted = |number: usize| posted.contains(&number);
        let files = self.builder.texts_read(sources);
        let mut next = Self::new(Builder::default());
        let is_needed =
            |step: &&Rc<Step>| !step.has_only_constraints || step.numbers.clone().any(is_posted);
        let mut steps: Vec<&Rc<Step>> = self.history.iter().filter(is_needed).collect();
        // A step that fails waits for the others: a new definition may use names that came later.
        while !steps.is_empty() {
            let (count, mut first_errors) = (steps.len(), None);
            steps.retain(|step| {
                let inputs = [step.answers.clone(), step.given(options)].concat();
                let compiler = Options { inputs, files: files.clone(), ..options.for_compiler() };
                next.last_number = step.numbers.start - 1;
                let errors = next.add(sources, step.file, step.context, options, compiler).err();
                let has_failed = errors.is_some();
                first_errors = first_errors.take().or(errors);
                has_failed
            });
            if let Some(errors) = first_errors.filter(|_| steps.len() == count) {
                return Err(options.fail(sources, &errors));
            }
        }
        let numbers = next.constraints().filter_map(Statement::number);
        let retracted: Vec<usize> = numbers.filter(|&number| !is_posted(number)).collect();
        if !retracted.is_empty() {
            next.retract(&retracted);
        }
        next.builder.set_pasted_section(self.builder.pasted_section());
        next.pushed.clone_from(&self.pushed);
        next.last_number = self.last_number;
        Ok(next)
    }
}

fn first_name(text: &str) -> Option<&str> {
    Lexer::new(text).find(|one| one.token == Token::Name).map(|one| one.text(text))
}
