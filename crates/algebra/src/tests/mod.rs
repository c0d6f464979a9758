//! Properties of the whole, on models whose solutions are known, and of each exact check.

mod models;
mod planted;

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use dashu_int::IBig;
use fastrand::Rng;
use qmod_interval::Interval;
use qmod_model::Model;

use super::meter::Meter;
use super::polynomial::Polynomial;
use super::system::{Constants, System};
use super::{Algebra, Progress, Solution};

/// Runs a computation to its end in one time slice.
pub(super) fn run<T>(task: impl AsyncFnOnce(&Meter) -> T) -> T {
    let meter = Meter::default();
    meter.allow(u64::MAX);
    match pin!(task(&meter)).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => panic!("the time slice has no end"),
    }
}

/// A number of up to `max_bits` bits, with long runs of zeros and ones to provoke carries.
pub(super) fn random_integer(random: &mut Rng, max_bits: usize) -> IBig {
    let (mut value, mut left) = (IBig::ZERO, random.usize(..=max_bits));
    while left > 0 {
        let longest = if random.u8(..8) == 0 { 150 } else { 3 };
        let run = random.usize(1..=longest).min(left);
        value = if random.bool() { value << run } else { ((value + 1) << run) - 1 };
        left -= run;
    }
    if random.bool() { value } else { -value }
}

fn compiled(text: &str) -> Model {
    qmod::compile(text).unwrap_or_else(|error| panic!("{error}\n{text}")).into()
}

pub(super) fn model(variables: &str, body: &str) -> Model {
    compiled(&format!("Variable: {variables}; Body: solve system all {body};"))
}

pub(super) fn equations(variables: &str, body: &str) -> Vec<Polynomial> {
    let Model { graph, variables, constraints, .. } = model(variables, body);
    let conditions: Vec<_> = constraints.iter().map(|constraint| constraint.condition).collect();
    let system = run(async |meter| {
        System::new(&graph, variables.len(), &conditions, Constants::Exact, meter).await
    });
    system.unwrap().equations
}

/// All that the algebra says of a model.
#[derive(Debug, Default, PartialEq)]
struct Report {
    bounds: Option<Vec<Interval>>,
    solutions: Option<Vec<Solution>>,
    work: u64,
}

impl Report {
    /// Gives time slices of `slice` units, until `limit` is passed.
    fn within(model: &Model, slice: u64, limit: u64) -> Self {
        let mut report = Self::default();
        let Some(mut algebra) = Algebra::new(model) else { return report };
        while algebra.work() < limit {
            match algebra.advance(slice) {
                Progress::Working => {}
                Progress::Bounded(bounds) => report.bounds = Some(bounds),
                Progress::Solved(solutions) => report.solutions = Some(solutions),
                Progress::Finished => break,
            }
        }
        Self { work: algebra.work(), ..report }
    }

    fn of(variables: &str, body: &str) -> Self {
        Self::within(&model(variables, body), 1_000_000, u64::MAX)
    }
}
