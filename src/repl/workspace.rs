//! The model so far, and the box that propagation has narrowed it to.

use std::rc::Rc;

use qmod_interval::Interval;
use qmod_model::{Model, NodeId};
use qmod_solver::{Settings, narrow};
use rustc_hash::FxHashSet;

use super::history::Step;
use super::statement::{Role, Statement};
use crate::language::check::{Builder, EntryItem};
use crate::language::source::{Sources, Span};
use crate::run::interrupt::until_ctrl_c;

/// Every change is made to a copy, which replaces the original only if all goes well.
#[derive(Clone, Default)]
pub(super) struct Workspace {
    pub builder: Builder,
    pub statements: Vec<Statement>,
    /// The defaults, as changed by pragmas.
    pub settings: Settings,
    /// Holds every solution, unless propagation has shown that there is none.
    pub bounds: Vec<Interval>,
    pub is_infeasible: bool,
    /// What `:pop` returns to, the latest last.
    pub pushed: Vec<Rc<Workspace>>,
    /// A retracted constraint's number is not used again.
    pub last_number: usize,
    pub history: Vec<Rc<Step>>,
}

impl Workspace {
    pub fn new(builder: Builder) -> Self {
        Self { builder, ..Self::default() }
    }

    pub fn model(&self) -> &Model {
        self.builder.model()
    }

    pub fn constraints(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().filter(|statement| statement.number().is_some())
    }

    /// Takes in the items that the builder has just accepted, and propagates from the current box.
    /// Returns the numbers of the new constraints.
    pub fn record(
        &mut self,
        sources: &Sources,
        items: &[EntryItem],
        domain: Option<&str>,
    ) -> Vec<usize> {
        let mut numbers = Vec::new();
        for &item in items {
            let statement =
                Statement::new(sources, item, self.last_number + 1, self.builder.inputs(), domain);
            if statement.role == Role::Goal {
                self.statements.retain(|old| old.role != Role::Goal);
            }
            self.last_number = statement.number().unwrap_or(self.last_number);
            numbers.extend(statement.number());
            self.statements.push(statement);
        }
        self.bounds.extend_from_slice(&self.builder.model().outer_box()[self.bounds.len()..]);
        if !numbers.is_empty() {
            self.propagate();
        }
        numbers
    }

    /// Propagation starts again from the domains, since the constraints' work cannot be told apart.
    pub fn retract(&mut self, numbers: &[usize]) {
        let is_retracted =
            |statement: &mut Statement| statement.number().is_some_and(|n| numbers.contains(&n));
        let spans: FxHashSet<Span> =
            self.statements.extract_if(.., is_retracted).map(|old| old.span).collect();
        self.builder.model_mut().constraints.retain(|constraint| !spans.contains(&constraint.span));
        (self.bounds, self.is_infeasible) = (self.model().outer_box(), false);
        self.propagate();
    }

    /// Encloses an expression over the current box; `None` if it has no value there.
    pub fn range(&self, value: NodeId) -> Option<Interval> {
        if self.is_infeasible {
            return None;
        }
        self.model().graph.value_over(value, &self.bounds).enclosure().non_empty()
    }

    fn propagate(&mut self) {
        self.is_infeasible =
            self.is_infeasible || !propagate(self.builder.model(), &mut self.bounds);
    }
}

/// Narrows `bounds` without search. False when they hold no solution.
pub(super) fn propagate(model: &Model, bounds: &mut [Interval]) -> bool {
    narrow(model, bounds, &until_ctrl_c())
}
