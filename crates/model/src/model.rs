//! A model, lowered: scalar variables and scalar constraints over one graph.

use qmod_interval::Interval;

use super::graph::{Condition, Graph, NodeId};
use super::value::Value;
use crate::span::Span;

/// A compiled model, ready to be solved.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub graph: Graph,
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub goal: Goal,
    pub displays: Vec<Displayed>,
}

#[derive(Clone, Debug, Default)]
pub struct Variable {
    /// As results show it: `x`, `m[1,2]`.
    pub name: String,
    /// A defined constant, or `None` for no bound.
    pub lower: Option<NodeId>,
    pub upper: Option<NodeId>,
    pub is_integer: bool,
    /// It is an input that was given a range.
    pub is_parameter: bool,
    /// A hint for local search.
    pub start: Option<f64>,
    /// Replaces the search's precision for this variable.
    pub precision: Option<f64>,
    pub span: Span,
}

impl Variable {
    /// Whether it has exactly one value, which need not be a double. An integer variable never
    /// counts: its one candidate may not be whole.
    pub fn is_fixed(&self) -> bool {
        !self.is_integer && self.lower.is_some() && self.lower == self.upper
    }
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub condition: Condition,
    /// With its indices: `leg[3]`.
    pub name: Option<String>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    #[default]
    AllSolutions,
    FirstSolution,
    Optimize(Sense, NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

/// A scalar expression to enclose over each reported box.
#[derive(Clone, Debug)]
pub struct Displayed {
    pub label: String,
    pub value: NodeId,
}

impl Model {
    /// The names of the scalar variables, in the order of a box's bounds.
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The labels of the `Display` expressions, in the order of a box's `display`.
    pub fn display_labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.displays.iter().map(|displayed| displayed.label.as_str())
    }

    pub fn is_optimizing(&self) -> bool {
        matches!(self.goal, Goal::Optimize(..))
    }

    /// For a model compiled from generated text, which has stand-ins for names that the language
    /// would not take.
    pub fn rename_variables<'a>(&mut self, names: impl Iterator<Item = &'a String>) {
        for (variable, name) in self.variables.iter_mut().zip(names) {
            variable.name.clone_from(name);
        }
    }

    /// The domains rounded outward: no solution lies outside.
    pub fn outer_box(&self) -> Vec<Interval> {
        let rounded = |variable: &Variable| {
            let [lower, upper] = self.bounds(variable);
            let domain = Interval::new(lower.lo, upper.hi);
            if variable.is_integer { domain.whole_numbers() } else { domain }
        };
        self.variables.iter().map(rounded).collect()
    }

    /// The domains rounded inward: every point is allowed. Some may be empty.
    pub fn inner_box(&self) -> Vec<Interval> {
        let rounded = |variable: &Variable| {
            let [lower, upper] = self.bounds(variable);
            let lo = variable.lower.map_or(f64::NEG_INFINITY, |_| lower.hi);
            Interval::new(lo, variable.upper.map_or(f64::INFINITY, |_| upper.lo))
        };
        self.variables.iter().map(rounded).collect()
    }

    fn bounds(&self, variable: &Variable) -> [Interval; 2] {
        [variable.lower, variable.upper].map(|bound| {
            bound
                .and_then(|id| self.graph.as_constant(id))
                .map_or(Interval::ENTIRE, Value::enclosure)
        })
    }
}
