//! Symbolic evaluation in closed forms, which knows that `sin(pi)` is 0 and `sqrt(2)^2` is 2.
//!
//! It runs beside [`Value`]'s evaluation, which alone says whether something is defined. Unlike a
//! computer algebra system's simplifier it only ever concludes that two things are equal, so it needs
//! no canonical form and no theorem of independence: an identity that it misses costs a proof.

mod atoms;
mod basis;
mod form;
mod functions;
#[cfg(test)]
mod tests;

use qmod_interval::{Interval, Unary};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, NodeId};
use super::number::Number;
use super::value::Value;
use crate::limits::Limits;
use crate::tuning::symbolic::*;
use atoms::{Atom, Atoms};
pub use basis::{Basis, Weights};
pub use form::ClosedForm;

/// What is known of an expression.
#[derive(Clone, Debug)]
pub struct Known {
    pub value: Value,
    /// Equals the expression wherever that is defined.
    pub form: ClosedForm,
}

impl Known {
    /// The value and the form each become exact if the other is.
    pub fn new(value: Value, form: ClosedForm) -> Self {
        match (&value, form.as_rational()) {
            (Value::Defined(Number::Exact(exact)), _) => {
                Self { form: ClosedForm::constant(exact.clone()), value }
            }
            (Value::Defined(_), Some(exact)) => {
                Self { value: Value::Defined(Number::Exact(exact)), form }
            }
            _ => Self { value, form },
        }
    }
}

pub struct Symbolic<'a> {
    graph: &'a Graph,
    limits: &'a Limits,
    pub atoms: Atoms,
}

impl<'a> Symbolic<'a> {
    pub fn new(graph: &'a Graph, limits: &'a Limits) -> Self {
        Self { graph, limits, atoms: Atoms::default() }
    }

    /// Counts work that was done with its forms against its budget.
    pub fn charge(&mut self, work: usize) {
        self.atoms.work += work;
    }

    /// A variable that may be anywhere in `range`. Each variable is given one range only.
    pub fn variable(&mut self, index: usize, range: Interval) -> Known {
        Known::new(Value::Defined(Number::within(range)), self.atoms.variable(index, range))
    }

    /// `None` if it is too much work, or a limit was reached.
    pub fn evaluate(&mut self, roots: &[NodeId], variables: &[Known]) -> Option<Vec<Known>> {
        self.charge(self.graph.len() / NODES_PER_WORK);
        let mut known = FxHashMap::<NodeId, Known>::default();
        for id in self.graph.reachable(roots.iter().copied()) {
            if self.atoms.work > MAX_WORK || self.limits.is_reached() {
                return None;
            }
            let node = self.graph.node(id);
            let result = match (node, self.graph.as_rational(id)) {
                (Node::Variable(index), _) => variables.get(index as usize)?.clone(),
                (_, Some(exact)) => {
                    Known::new(Value::Defined(Number::Exact(exact.clone())), ClosedForm::default())
                }
                _ => {
                    let form = self.form_of(node, &known)?;
                    let value = Value::of(node, |operand| &known[&operand].value);
                    Known::new(value, self.atoms.limited(form))
                }
            };
            known.insert(id, result);
        }
        Some(roots.iter().map(|root| self.sharpened(known[root].clone())).collect())
    }

    /// With all that the form tells of the value.
    pub fn sharpened(&mut self, known: Known) -> Known {
        let form =
            if self.atoms.vanishes(&known.form) { ClosedForm::default() } else { known.form };
        let value = match known.value {
            Value::Defined(Number::Enclosed(range)) => {
                Value::Defined(Number::Enclosed(range.intersect(self.atoms.enclosure(&form))))
            }
            value => value,
        };
        Known::new(value, form)
    }

    /// `None` for a rational or a variable, which the node alone does not tell.
    fn form_of(&mut self, node: Node, known: &FxHashMap<NodeId, Known>) -> Option<ClosedForm> {
        let (atoms, form) = (&mut self.atoms, |id: NodeId| &known[&id].form);
        Some(match node {
            Node::Rational | Node::Variable(_) => return None,
            Node::Pi => atoms.pi(),
            Node::Neg(a) => form(a).negated(),
            Node::Add(a, b) => form(a).plus(form(b)),
            Node::Sub(a, b) => form(a).minus(form(b)),
            Node::Mul(a, b) => atoms.times(form(a), form(b)),
            Node::Div(a, b) => atoms.over(form(a), form(b)),
            Node::Power(a, exponent) => atoms.power(form(a), &exponent.into()),
            Node::Unary(function, a) => match (function, self.graph.node(a)) {
                (Unary::Sqrt, Node::Power(base, 2)) => atoms.unary(Unary::Abs, form(base)),
                _ => atoms.unary(function, form(a)),
            },
            Node::Binary(function, a, b) => atoms.binary(function, form(a), form(b)),
            Node::If(condition, then, otherwise) => {
                match known[&condition.value].value.satisfies(condition.relation) {
                    Some(holds) => form(if holds { then } else { otherwise }).clone(),
                    None => {
                        let operands =
                            [condition.value, then, otherwise].map(|id| form(id).clone());
                        atoms.form_of(Atom::If(condition.relation, operands))
                    }
                }
            }
        })
    }
}
