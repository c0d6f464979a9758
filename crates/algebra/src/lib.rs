//! Exact algebra: all real solutions of a polynomial or rational system, with no need of bounds.
//!
//! It imports `qmod-interval` and `qmod-model`. What is computed modulo primes is a guess; every other
//! file carries a proof. `docs/internals/algebra.md` gives the method and its proofs.
//!
//! The steps, which [`solver`] takes in turn:
//!
//! | Step | Where |
//! |---|---|
//! | Expressions become polynomials | [`system`] |
//! | Exact consequences, which bound the number of solutions | [`groebner`] |
//! | A box around all the solutions | [`bounds`], [`parametric`] |
//! | The solutions as functions of the roots of one polynomial | [`representation`] |
//! | Its real roots, and the signs and coordinates there | [`univariate`], [`point`] |
//! | The rest of the model, at each point | [`judge`] |

mod bounds;
mod groebner;
mod integer;
mod judge;
mod krylov;
mod meter;
mod modular;
mod monomial;
mod multiplication;
mod parametric;
mod point;
mod polynomial;
mod radical;
mod representation;
mod solver;
mod substitution;
mod system;
#[cfg(test)]
mod tests;
mod tuning;
mod univariate;

use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll, Waker};

use qmod_interval::Interval;
use qmod_model::{Model, Relation};

use crate::tuning::entry::*;
use meter::{Attempt, Meter};
use monomial::MAX_UNKNOWNS;
use solver::Solver;
use system::{Constants, algebraic_nodes};

/// What a time slice came to.
#[derive(Clone, Debug, PartialEq)]
pub enum Progress {
    Working,
    /// Every solution lies in this part of the domains. A side may be infinite. Work can go on.
    Bounded(Vec<Interval>),
    /// These are all the solutions of the whole model, each a distinct point.
    Solved(Vec<Solution>),
    /// Nothing more will come.
    Finished,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// For each variable, the double that it equals, or else the two on either side of it.
    pub enclosure: Vec<Interval>,
    /// False if some condition could not be decided here, so that the point may be no solution.
    pub is_certain: bool,
}

/// A computation that proceeds in turns of counted work.
pub struct Algebra<'a> {
    channel: Arc<Channel>,
    /// `None` once it has ended.
    task: Option<Task<'a>>,
}

type Task<'a> = Pin<Box<dyn Future<Output = Attempt<Vec<Solution>>> + Send + 'a>>;

impl<'a> Algebra<'a> {
    /// `None` when algebra has nothing to offer this model. This only glances at it.
    pub fn new(model: &'a Model) -> Option<Self> {
        let constants = approach(model)?;
        let channel = Arc::new(Channel::default());
        let shared = Arc::clone(&channel);
        let task = Box::pin(async move { Solver::new(model, &shared).run(constants).await });
        Some(Self { channel, task: Some(task) })
    }

    /// Works for about `work` units, each about a nanosecond, or until there is news.
    pub fn advance(&mut self, work: u64) -> Progress {
        let Some(task) = &mut self.task else { return Progress::Finished };
        self.channel.meter.allow(work);
        match task.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => self.channel.swap(None).map_or(Progress::Working, Progress::Bounded),
            Poll::Ready(result) => {
                self.task = None;
                result.map_or(Progress::Finished, Progress::Solved)
            }
        }
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.channel.meter.spent()
    }
}

/// How to treat the constants, if the equations could fix all the variables or bound some.
fn approach(model: &Model) -> Option<Constants> {
    if !(1..=MAX_UNKNOWNS).contains(&model.variables.len()) || model.graph.len() > MAX_NODES {
        return None;
    }
    let conditions = model.constraints.iter().map(|constraint| constraint.condition);
    let equations = conditions.filter(|condition| condition.relation == Relation::Equal);
    let needed = model.variables.iter().filter(|variable| !variable.is_fixed()).count();
    if equations.clone().count() < needed {
        return None;
    }
    let expressible = |constants| {
        let is_algebraic = algebraic_nodes(&model.graph, constants);
        let values = model
            .variables
            .iter()
            .filter(|variable| variable.is_fixed())
            .flat_map(|variable| variable.lower);
        values
            .chain(equations.clone().map(|equation| equation.value))
            .filter(|id| is_algebraic[id.index()])
            .count()
    };
    if expressible(Constants::Exact) >= model.variables.len() {
        return Some(Constants::Exact);
    }
    let count = expressible(Constants::Parameters);
    let is_bounded = model.outer_box().iter().all(|domain| domain.is_bounded());
    (count >= model.variables.len() || count > 0 && !is_bounded).then_some(Constants::Parameters)
}

/// What an [`Algebra`] shares with its task.
#[derive(Default)]
struct Channel {
    meter: Meter,
    bounds: Mutex<Option<Vec<Interval>>>,
}

impl Channel {
    /// Ends the time slice with [`Progress::Bounded`].
    async fn report(&self, bounds: Vec<Interval>) {
        self.swap(Some(bounds));
        self.meter.end_turn().await;
    }

    fn swap(&self, bounds: Option<Vec<Interval>>) -> Option<Vec<Interval>> {
        std::mem::replace(&mut self.bounds.lock().unwrap_or_else(PoisonError::into_inner), bounds)
    }
}
