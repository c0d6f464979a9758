//! A model compiled to one flat tape, and the passes that run on it: values, gradients and
//! backward projection.

mod arithmetic;
pub(crate) mod blocks;
mod compile;
mod domains;
mod enclosures;
mod evaluator;
mod jacobian;
mod second_order;
mod slot_set;
mod sum;
mod tape;
mod tearing;
#[cfg(test)]
mod tests;
mod univariate;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use compile::Source;
pub(crate) use domains::{Domains, Reach};
pub(crate) use enclosures::Evaluated;
pub(crate) use evaluator::{Evaluator, Sampler};
pub(crate) use jacobian::Jacobian;
pub(crate) use second_order::SecondOrder;
pub(crate) use tape::{Formula, Op, Slot, Tape};
pub(crate) use tearing::{Definition, Tearing};
