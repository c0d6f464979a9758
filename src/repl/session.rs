//! Entries and files go into the workspace, and the replies say what came of them.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;

use qmod_interval::Interval;
use qmod_model::answer::Outcome;
use qmod_model::{Displayed, Goal, Sense};

use super::advice::suggest_declaration;
use super::history::Redefinition;
use super::settings::Choices;
use super::statement::Statement;
use super::workspace::Workspace;
use super::{conflict, reply};
use crate::language::check::{Builder, Entry};
use crate::language::source::{FileId, Sources};
use crate::language::syntax::Context;
use crate::report::decimal::{USUAL_DIGITS, counted, enclosure};
use crate::run::{Failure, Job, ModelOptions, read_source, say};

/// `:undo` keeps copies: as many as fit in this many graph nodes, and at least one.
const UNDO_NODES: usize = 5_000_000;
const MOST_UNDOS: usize = 1000;
const MOST_LINES: usize = 20;

pub(super) struct Session {
    pub sources: Sources,
    pub workspace: Rc<Workspace>,
    pub choices: Choices,
    /// The workspace as it would be with the constraint that was last refused.
    pub refused: Option<Workspace>,
    /// The last search, while it is a search of this workspace.
    pub solved: Option<(Job, Outcome)>,
    pub has_quit: bool,
    earlier: VecDeque<Rc<Workspace>>,
    entries: usize,
}

impl Session {
    pub fn new(options: ModelOptions) -> Self {
        Self {
            sources: Sources::default(),
            workspace: Rc::new(Workspace::new(Builder::new(options.for_compiler()))),
            choices: Choices::new(options),
            refused: None,
            solved: None,
            has_quit: false,
            earlier: VecDeque::new(),
            entries: 0,
        }
    }

    pub fn empty_workspace(&self) -> Workspace {
        Workspace::new(Builder::new(self.choices.options.model.for_compiler()))
    }

    /// Whether the model has no such name.
    pub fn is_free(&self, word: &str) -> bool {
        !self.workspace.builder.names().iter().any(|name| name == word)
    }

    /// Makes a change that `:undo` can take back.
    pub fn commit(&mut self, workspace: impl Into<Rc<Workspace>>) {
        self.earlier.push_back(std::mem::replace(&mut self.workspace, workspace.into()));
        let most = (UNDO_NODES / (self.workspace.model().graph.len() + 1)).clamp(1, MOST_UNDOS);
        self.earlier.drain(..self.earlier.len().saturating_sub(most));
        (self.refused, self.solved) = (None, None);
    }

    pub fn undo(&mut self) -> Result<(), Failure> {
        let earlier =
            self.earlier.back().ok_or(Failure::Input("there is nothing to undo".into()))?;
        let earlier = self.updated(earlier.clone())?;
        self.earlier.pop_back();
        let undone = std::mem::replace(&mut self.workspace, earlier);
        (self.refused, self.solved) = (None, None);
        self.reply_with_changes("undone", &undone)
    }

    pub fn enter(&mut self, text: &str) -> Result<(), Failure> {
        if text.trim().is_empty() {
            return Ok(());
        }
        self.entries += 1;
        let name = format!("<entry {}>", self.entries);
        if let Some(redefinition) = self.workspace.redefinition(text) {
            return self.redefine(&redefinition, name);
        }
        let file = self.sources.add(name, None, text.trim_end());
        let before = self.workspace.clone();
        let mut next = Workspace::clone(&before);
        let context = Context::Prompt(before.builder.pasted_section());
        let (entry, numbers) = self.add(&mut next, file, context)?;
        if next.is_infeasible && !before.is_infeasible {
            return self.refuse(next, &numbers);
        }
        if entry.items.is_empty() {
            // Only a heading or a question: nothing to undo.
            self.workspace = Rc::new(next);
        } else {
            self.commit(next);
        }
        if !numbers.is_empty() {
            self.reply_with_changes(&format!("{} posted", listed(&numbers)), &before)?;
        }
        if entry.items.iter().any(|item| item.is_goal) {
            self.reply_with_goal()?;
        }
        self.reply_with_values(&entry.values)
    }

    /// All that uses the name follows, even if that leaves no solution.
    fn redefine(&mut self, redefinition: &Redefinition, entry: String) -> Result<(), Failure> {
        let (before, options) = (self.workspace.clone(), &self.choices.options.model);
        let next = before.redefined(redefinition, entry, &mut self.sources, options);
        let name = redefinition.name;
        self.commit(
            next.map_err(|_| Failure::Input(format!("`{name}` keeps its old definition")))?,
        );
        self.reply_with_changes(&format!("{name} redefined"), &before)
    }

    /// Replaces the workspace. A file is taken whole, even if it has no solution.
    pub fn load(&mut self, path: &Path) -> Result<(), Failure> {
        let mut next = self.empty_workspace();
        next.pushed.clone_from(&self.workspace.pushed);
        let file = read_source(&mut self.sources, path, &self.choices.options.model)?;
        self.add(&mut next, file, Context::File)?;
        self.commit(next);
        self.reply_with_model(&format!("loaded {}", path.display()))
    }

    /// Makes a choice, and compiles the model again if that changes it. A fault changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Failure> {
        let choices = self.choices.with(name, value).map_err(Failure::Input)?;
        let options = &choices.options.model;
        let is_outdated = self.workspace.is_outdated(options);
        if is_outdated {
            let rebuilt = self.workspace.rebuilt(&mut self.sources, options);
            let refusal = |_| format!("the model does not compile with `{name} {value}`: not set");
            self.workspace = Rc::new(rebuilt.map_err(refusal).map_err(Failure::Input)?);
            self.refused = None;
        }
        let declared = self.workspace.builder.input_names();
        for given @ (input, _) in &options.inputs {
            let is_new = !self.choices.options.model.inputs.contains(given);
            if is_new && !declared.contains(input) && !self.workspace.history.is_empty() {
                say(format_args!("note: this model has no input `{input}`, so it is unchanged"));
            }
        }
        (self.choices, self.solved) = (choices, None);
        if is_outdated { self.reply_with_model("compiled again") } else { Ok(()) }
    }

    /// An earlier workspace, with the inputs and the domain that are set now.
    pub fn updated(&mut self, workspace: Rc<Workspace>) -> Result<Rc<Workspace>, Failure> {
        let options = &self.choices.options.model;
        if !workspace.is_outdated(options) {
            return Ok(workspace);
        }
        let refusal =
            "the earlier model does not compile with the present `:set D` and `:set domain`";
        let rebuilt = workspace.rebuilt(&mut self.sources, options);
        rebuilt.map(Rc::new).map_err(|_| Failure::Input(refusal.into()))
    }

    fn add(
        &mut self,
        next: &mut Workspace,
        file: FileId,
        context: Context,
    ) -> Result<(Entry, Vec<usize>), Failure> {
        let options = &self.choices.options.model;
        let added = next.add(&mut self.sources, file, context, options, options.for_compiler());
        let (entry, numbers) = added.map_err(|mut errors| {
            if context != Context::File {
                suggest_declaration(&self.sources.file(file).text, &mut errors, |word| {
                    self.is_free(word)
                });
            }
            options.fail(&self.sources, &errors)
        })?;
        options.show(&self.sources, &entry.warnings);
        Ok((entry, numbers))
    }

    fn reply_with_model(&self, event: &str) -> Result<(), Failure> {
        let variables = counted(self.workspace.bounds.len(), "variable", "variables");
        let constraints =
            counted(self.workspace.constraints().count(), "constraint", "constraints");
        let heading = format!("{event}: {variables}, {constraints}");
        self.reply_with_changes(&heading, &Workspace::default())
    }

    /// A conflict is an answer, not a fault.
    fn refuse(&mut self, refused: Workspace, numbers: &[usize]) -> Result<(), Failure> {
        let culprits = conflict::by_propagation(&refused).into_iter().filter_map(Statement::number);
        let others: Vec<usize> = culprits.filter(|number| !numbers.contains(number)).collect();
        let others = if others.is_empty() { "the domains".into() } else { listed(&others) };
        self.refused = Some(refused);
        let verb = if numbers.len() == 1 { "conflicts" } else { "conflict" };
        reply(format_args!("{} {verb} with {others}: not posted", listed(numbers)))
    }

    /// Lists the variables that look different than they did in `before`.
    pub fn reply_with_changes(&self, heading: &str, before: &Workspace) -> Result<(), Failure> {
        let Workspace { bounds, is_infeasible, .. } = &*self.workspace;
        if *is_infeasible {
            return reply(format_args!("{heading}\n  there is no solution; :why says why"));
        }
        let model = self.workspace.model();
        let declared = model.outer_box();
        let mut lines = model.variable_names().enumerate().filter_map(|(index, name)| {
            let old = *before
                .bounds
                .get(index)
                .filter(|_| !before.is_infeasible)
                .unwrap_or(&declared[index]);
            let line = (old != bounds[index]).then(|| range_of(name, bounds[index]))?;
            (line != range_of(name, old)).then(|| format!("\n  {line}"))
        });
        let shown: String = lines.by_ref().take(MOST_LINES).collect();
        match lines.count() {
            0 => reply(format_args!("{heading}{shown}")),
            more => {
                reply(format_args!("{heading}{shown}\n  and {more} more; :show lists them all"))
            }
        }
    }

    fn reply_with_goal(&self) -> Result<(), Failure> {
        let Goal::Optimize(sense, objective) = self.workspace.model().goal else {
            return Ok(());
        };
        let optimum = if sense == Sense::Minimize { "minimum" } else { "maximum" };
        let range = self
            .workspace
            .range(objective)
            .map(|range| format!("\n  {}", range_of("objective", range)));
        reply(format_args!(
            "objective set; :solve finds its {optimum}{}",
            range.unwrap_or_default()
        ))
    }

    pub fn reply_with_values(&self, values: &[Displayed]) -> Result<(), Failure> {
        values.iter().try_for_each(|Displayed { label, value }| {
            match (self.workspace.range(*value), values.len()) {
                _ if self.workspace.is_infeasible => {
                    reply(format_args!("{label} has no value: there is no solution"))
                }
                (None, _) => reply(format_args!("{label} is undefined on these domains")),
                (Some(range), 1) => reply(enclosure(range, USUAL_DIGITS)),
                (Some(range), _) => reply(range_of(label, range)),
            }
        })
    }
}

/// `x in [1, 2]`, or `x = 1`.
pub(super) fn range_of(name: &str, range: Interval) -> String {
    let text = enclosure(range, USUAL_DIGITS);
    format!("{name} {} {text}", if text.starts_with('[') { "in" } else { "=" })
}

/// `#1, #2`.
pub(super) fn listed(numbers: &[usize]) -> String {
    let texts: Vec<String> =
        numbers.iter().take(MOST_LINES).map(|number| format!("#{number}")).collect();
    match numbers.len() - texts.len() {
        0 => texts.join(", "),
        more => format!("{} and {more} more", texts.join(", ")),
    }
}
