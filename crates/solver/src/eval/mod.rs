//! A model compiled to one flat tape, and the passes that run on it: values, gradients and
//! backward projection.

mod blocks;
mod compile;
mod domains;
mod evaluator;
mod exact;
mod jacobian;
mod precision;
mod sampler;
mod second_order;
mod slot_set;
mod sum;
mod system;
mod tape;
mod tearing;
#[cfg(test)]
mod tests;
mod univariate;

pub(crate) use domains::{Domains, Reach};
pub(crate) use evaluator::{Evaluated, Evaluator};
pub(crate) use exact::Exact;
pub(crate) use jacobian::Jacobian;
pub(crate) use precision::Precision;
pub(crate) use sampler::Sampler;
pub(crate) use second_order::SecondOrder;
pub(crate) use system::System;
pub(crate) use tape::{Formula, Op, Slot, Tape};
