//! The texts that a workspace was made from, so that it can be made again with other inputs.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::statement::Statement;
use super::workspace::Workspace;
use crate::check::{Builder, Entry, Options};
use crate::load::{ModelText, apply_pragmas};
use crate::run::{Failure, ModelOptions};
use crate::source::{Diagnostic, FileId, Sources};
use crate::syntax::{Context, Section};

/// A file that was loaded, or an entry that was typed.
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

impl Workspace {
    /// Compiles a text, and propagates. Returns it with the numbers of its constraints.
    /// After an error the workspace is of no use.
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
        let files = self.builder.module_texts(sources);
        let mut next = Self::new(Builder::default());
        let mut retracted = Vec::new();
        for step in &self.history {
            if step.has_only_constraints && !step.numbers.clone().any(is_posted) {
                continue;
            }
            let inputs = [step.answers.clone(), step.given(options)].concat();
            let compiler = Options { inputs, files: files.clone(), ..options.for_compiler() };
            next.last_number = step.numbers.start - 1;
            next.add(sources, step.file, step.context, options, compiler)
                .map_err(|errors| options.fail(sources, &errors))?;
            retracted.extend(step.numbers.clone().filter(|&number| !is_posted(number)));
        }
        if !retracted.is_empty() {
            next.retract(&retracted);
        }
        next.builder.set_pasted_section(self.builder.pasted_section());
        next.pushed.clone_from(&self.pushed);
        next.last_number = self.last_number;
        Ok(next)
    }
}
