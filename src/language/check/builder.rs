//! The incremental model builder that the command line, the REPL and the language server share.

use std::path::PathBuf;

use qmod_model::{Displayed, Goal, Model};

use super::checker::Checker;
use super::limits::LARGE_STACK_BYTES;
use super::modules::Module;
use super::options::Options;
use super::outside::Outside;
use super::resolve::Meaning;
use super::scope::{Declaration, Scope};
use crate::language::source::{Code, Diagnostic, FileId, Patience, Sources, Span, Stamp};
use crate::language::syntax::tree::Tree;
use crate::language::syntax::{Context, Section, skim};

/// A model under construction. Its lists only grow, so undoing an entry is cutting them short.
#[derive(Clone, Default)]
pub(crate) struct Builder {
    pub(super) options: Options,
    pub(super) patience: Patience,
    pub(super) tree: Tree,
    /// What each name in `tree` refers to, by expression.
    pub(super) meanings: Vec<Meaning>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) scope: Scope,
    pub(super) modules: Vec<Module>,
    /// Each `use`, and the file that it names.
    pub(super) uses: Vec<(Span, FileId)>,
    pub(super) outside: Outside,
    pub(super) model: Model,
    /// The section that lines pasted into the REPL have left open.
    pub(super) pasted_section: Option<Section>,
}

/// What a text added, beyond what the model shows.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub warnings: Vec<Diagnostic>,
    /// The bare expressions, arrays element by element.
    pub values: Vec<Displayed>,
    pub pragmas: Vec<Pragma>,
    pub items: Vec<EntryItem>,
}

/// A statement, and where it would stand in a file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryItem {
    /// `None` for `use`.
    pub section: Option<Section>,
    /// Without `var`, `let` and `;`.
    pub span: Span,
    /// It is `solve system`, `minimize` or `maximize`.
    pub is_goal: bool,
}

/// A solver setting, as text: the command line's table of flags gives it meaning.
#[derive(Clone, Debug)]
pub(crate) struct Pragma {
    pub name: String,
    pub value: String,
    pub span: Span,
    pub value_span: Span,
}

/// What a text is to the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// All of it.
    Model,
    /// A file that more may follow.
    Part,
    /// An entry at the REPL.
    Typed,
    /// A file in an editor: what is sound in it is kept, and inputs may lack values.
    Draft,
}

/// The lengths of the builder's lists.
#[derive(Clone, Copy)]
struct Mark {
    expressions: usize,
    declarations: usize,
    bindings: usize,
    modules: usize,
    uses: usize,
    tables: usize,
    columns: usize,
    nodes: usize,
    variables: usize,
    constraints: usize,
    displays: usize,
    goal: Goal,
    pasted_section: Option<Section>,
}

impl Builder {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// For retracting constraints. Nodes and variables must stay, since names refer to them.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.model
    }

    /// Changes apply to later entries.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// The inputs that were given or asked for, as text.
    pub fn inputs(&self) -> &[(String, String)] {
        &self.options.inputs
    }

    /// The names of the inputs that have been declared, in order.
    pub fn input_names(&self) -> Vec<String> {
        let inputs = self.declarations.iter().filter(|one| one.section == Section::Input);
        inputs.map(|input| self.tree[input.name.symbol].to_owned()).collect()
    }

    /// The modules and tables that have been read, as they were then.
    pub fn texts_read(&self, sources: &Sources) -> Vec<(PathBuf, String)> {
        let modules = self.modules.iter().map(|module| sources.file(module.file));
        let modules = modules.filter_map(|file| Some((file.path.clone()?, file.text.to_string())));
        let tables = self.outside.tables.iter();
        modules.chain(tables.map(|file| (file.path.clone(), file.text.to_string()))).collect()
    }

    /// The modules and tables that have been looked for, found or not.
    pub fn files_wanted(&self) -> &[Stamp] {
        &self.outside.wanted
    }

    pub fn pasted_section(&self) -> Option<Section> {
        self.pasted_section
    }

    pub fn set_pasted_section(&mut self, section: Option<Section>) {
        self.pasted_section = section;
    }

    /// Adds a file, which need have no `Body`. A faulty one changes nothing.
    pub fn load(&mut self, sources: &mut Sources, file: FileId) -> Result<Entry, Vec<Diagnostic>> {
        self.add(sources, file, Role::Part)
    }

    /// Adds what was typed at the REPL. A faulty entry changes nothing.
    pub fn enter(&mut self, sources: &mut Sources, file: FileId) -> Result<Entry, Vec<Diagnostic>> {
        self.add(sources, file, Role::Typed)
    }

    /// Checks a file for an editor, keeping every declaration that can be understood. Once the
    /// limits are reached it stops at once, and leaves nothing of use.
    pub fn draft(&mut self, sources: &mut Sources, file: FileId) -> Vec<Diagnostic> {
        self.patience = Patience::without_grace(self.options.limits.clone());
        self.add(sources, file, Role::Draft).map_or_else(|errors| errors, |entry| entry.warnings)
    }

    /// Whether the REPL should read another line before it enters `text`.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let context = Context::Prompt(self.pasted_section);
        skim(FileId::default(), text, context).is_unfinished
    }

    pub(super) fn add(
        &mut self,
        sources: &mut Sources,
        file: FileId,
        role: Role,
    ) -> Result<Entry, Vec<Diagnostic>> {
        let mark = self.mark();
        // Evaluation recurses. Nearly every model is shallow; the others start again on a
        // thread whose stack is known to be large enough.
        let result = Checker::new(self, sources, role, false).run(file).unwrap_or_else(|| {
            self.roll_back(mark);
            self.add_on_large_stack(sources, file, role)
        });
        if result.is_err() && role != Role::Draft {
            self.roll_back(mark);
        }
        result
    }

    fn add_on_large_stack(
        &mut self,
        sources: &mut Sources,
        file: FileId,
        role: Role,
    ) -> Result<Entry, Vec<Diagnostic>> {
        let result = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(LARGE_STACK_BYTES);
            let check = || Checker::new(self, sources, role, true).run(file);
            let joined = thread.spawn_scoped(scope, check).ok()?.join();
            joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        result.unwrap_or_else(|| {
            let message = "the system's limits allow no stack for a model that is nested so deeply";
            Err(vec![Diagnostic::new(Code::LimitExceeded, Span::new(file, 0..0), message)])
        })
    }

    pub(super) fn forget_expressions(&mut self, kept: usize) {
        self.tree.truncate(kept);
        self.meanings.truncate(kept);
    }

    fn mark(&self) -> Mark {
        Mark {
            expressions: self.tree.expression_count(),
            declarations: self.declarations.len(),
            bindings: self.scope.len(),
            modules: self.modules.len(),
            uses: self.uses.len(),
            tables: self.outside.tables.len(),
            columns: self.outside.columns.len(),
            nodes: self.model.graph.len(),
            variables: self.model.variables.len(),
            constraints: self.model.constraints.len(),
            displays: self.model.displays.len(),
            goal: self.model.goal,
            pasted_section: self.pasted_section,
        }
    }

    fn roll_back(&mut self, mark: Mark) {
        self.forget_expressions(mark.expressions);
        self.declarations.truncate(mark.declarations);
        self.scope.truncate(mark.bindings);
        self.modules.truncate(mark.modules);
        self.uses.truncate(mark.uses);
        self.outside.tables.truncate(mark.tables);
        self.outside.columns.truncate(mark.columns);
        self.model.graph.truncate(mark.nodes);
        self.model.variables.truncate(mark.variables);
        self.model.constraints.truncate(mark.constraints);
        self.model.displays.truncate(mark.displays);
        self.model.goal = mark.goal;
        self.pasted_section = mark.pasted_section;
    }
}
