//! A model without its expressions, which takes next to no memory.

use super::{Displayed, Goal, Graph, Model, Rational, Variable};

impl Model {
    /// What a table of results needs: the variables with their domains rounded outward, the sense of
    /// the goal, and the labels. Every expression is zero, so it must not be searched or evaluated.
    pub fn outline(&self) -> Self {
        let mut graph = Graph::default();
        let zero = graph.integer(0);
        let mut constant = |end: f64| Rational::try_from(end).ok().map(|end| graph.rational(end));
        let variables = self.variables.iter().zip(self.outer_box()).map(|(variable, domain)| {
            Variable { lower: constant(domain.lo), upper: constant(domain.hi), ..variable.clone() }
        });
        let variables = variables.collect();
        let goal = match self.goal {
            Goal::Optimize(sense, _) => Goal::Optimize(sense, zero),
            goal => goal,
        };
        let labelled = |label: &str| Displayed { label: label.into(), value: zero };
        let displays = self.display_labels().map(labelled).collect();
        Self { graph, variables, constraints: Vec::new(), goal, displays }
    }
}
