//! The typed model, which is all that the solver sees of the language: a shared expression graph with
//! exact constants, and the passes over it. Beside it stand the limits of a run and the plain types of
//! an answer.
//!
//! It imports `qmod-interval` alone. The files that carry a proof are those that compute or rewrite a
//! value: `number`, `value`, `graph`, `fold`, `evaluation`, `differentiate`, `linear_parts`, `model` and
//! all of `symbolic`.

pub mod answer;
mod differentiate;
mod evaluation;
mod fold;
mod graph;
pub mod groups;
pub mod limits;
mod linear_parts;
mod model;
mod number;
mod outline;
pub mod print;
pub mod span;
mod symbolic;
mod tuning;
mod value;

pub use differentiate::differentiate;
pub use evaluation::Evaluation;
pub use graph::{Condition, Graph, Node, NodeId, Relation};
pub use linear_parts::LinearParts;
pub use model::Model;
pub use model::{Constraint, Displayed, Goal, Sense, Variable};
pub use number::{Number, Rational, bits, enclose, work_on};
pub use symbolic::{Basis, ClosedForm, Known, Symbolic, Weights};
pub use value::Value;
