//! Evaluates the same expressions at many points or boxes, exactly where it can.

use qmod_interval::Interval;

use super::graph::{Graph, Node, NodeId};
use super::number::Number;
use super::value::Value;
use crate::limits::{Limits, Stop};

pub struct Evaluation<'a> {
    graph: &'a Graph,
    roots: Vec<NodeId>,
    /// What the roots are made of, constants aside, operands first.
    nodes: Vec<NodeId>,
    /// By [`NodeId::index`].
    values: Vec<Value>,
}

impl<'a> Evaluation<'a> {
    pub fn new(graph: &'a Graph, roots: Vec<NodeId>) -> Self {
        let mut nodes =
            if roots.is_empty() { Vec::new() } else { graph.reachable(roots.iter().copied()) };
        nodes.retain(|&id| graph.as_constant(id).is_none());
        let values = vec![Value::Undefined; nodes.last().map_or(0, |last| last.index() + 1)];
        Self { graph, roots, nodes, values }
    }

    /// How many operations one evaluation takes.
    #[expect(clippy::len_without_is_empty, reason = "only the size is ever asked for")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The value of each root.
    pub fn at(&mut self, variables: &[Number], limits: &Limits) -> Result<Vec<Value>, Stop> {
        self.run(|index| variables[index].clone(), limits)
    }

    /// The value of each root over a box.
    pub fn over(&mut self, bounds: &[Interval], limits: &Limits) -> Result<Vec<Value>, Stop> {
        self.run(|index| Number::within(bounds[index]), limits)
    }

    fn run(
        &mut self,
        variable: impl Fn(usize) -> Number,
        limits: &Limits,
    ) -> Result<Vec<Value>, Stop> {
        limits.check()?;
        for &id in &self.nodes {
            let node = self.graph.node(id);
            let own = if let Node::Unary(function, _) = node { function.work().into() } else { 0 };
            let work = node.operands().map(|operand| self.value(operand).work()).sum::<u64>();
            if limits.is_reached_before(own + work) {
                limits.check()?;
            }
            self.values[id.index()] = match node {
                Node::Variable(index) => Value::Defined(variable(index as usize)),
                node => Value::of(node, |operand| self.value(operand)),
            };
        }
        Ok(self.roots.iter().map(|&root| self.value(root).clone()).collect())
    }

    fn value(&self, id: NodeId) -> &Value {
        self.graph.as_constant(id).unwrap_or_else(|| &self.values[id.index()])
    }
}

impl Graph {
    /// The value of one expression over a box.
    pub fn value_over(&self, expression: NodeId, bounds: &[Interval]) -> Value {
        let values = Evaluation::new(self, vec![expression]).over(bounds, &Limits::default());
        values.ok().and_then(|mut values| values.pop()).unwrap_or(Value::Doubtful(Interval::ENTIRE))
    }
}
