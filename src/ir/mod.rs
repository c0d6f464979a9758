//! The typed model: a shared expression graph, and the passes over it.

mod differentiate;
mod evaluation;
mod fold;
mod graph;
mod linear_parts;
mod model;
mod number;
mod outline;
pub(crate) mod print;
mod symbolic;
mod value;

pub(crate) use differentiate::differentiate;
pub(crate) use evaluation::Evaluation;
pub(crate) use graph::{Condition, Graph, Node, NodeId, Relation};
pub(crate) use linear_parts::LinearParts;
pub use model::Model;
pub(crate) use model::{Constraint, Displayed, Goal, Sense, Variable};
pub(crate) use number::{Number, Rational, bits, enclose};
pub(crate) use symbolic::{Basis, Form, Known, Symbolic, Weights};
pub(crate) use value::Value;
