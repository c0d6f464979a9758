//! What the unit tests share.

use fastrand::Rng;
use qmod_interval::Interval;
use qmod_model::limits::Limits;
use qmod_model::{Model, Rational, enclose};
use qmod_testing::planted::Planted;
use qmod_testing::{is_between, pick, planted_optima};

use crate::presolve::{Presolved, Scope};
use crate::relax::{Lifting, Relaxation, lower};
use crate::system::System;

pub(crate) fn holds(bound: Interval, value: &Rational) -> bool {
    is_between(bound.lo, bound.hi, value)
}

pub(crate) fn compiled(text: &str) -> Model {
    qmod::compile(text).unwrap_or_else(|error| panic!("{error}\n{text}")).into()
}

/// In its own units, with nothing deduced.
pub(crate) fn presolved(model: &Model) -> Presolved<'_> {
    Presolved::as_written(model, &Limits::default()).expect("there is no limit")
}

pub(crate) fn system<'a>(presolved: &Presolved<'a>) -> System<'a> {
    System::new(presolved, &[]).expect("there is no limit").0
}

/// The model as one of the filters would see it.
pub(crate) fn lowered<'a>(model: &'a Model, random: &mut Rng) -> (System<'a>, Option<Relaxation>) {
    use Lifting::{LastFactor, Lean, Middle, NamesOnly, Rich};
    let lifting = pick(random, &[Rich, Rich, Lean, Middle, LastFactor, NamesOnly]);
    let scope = if matches!(lifting, Rich | Lean) { Scope::Full } else { Scope::AsPublished };
    lower(presolved(model), scope, Some(lifting)).expect("there is no limit")
}

/// A random model with a known solution.
pub(crate) struct Case {
    pub model: Model,
    pub solution: Vec<Rational>,
    pub text: String,
}

impl Case {
    pub fn new(random: &mut Rng) -> Self {
        let sense = (random.u8(..5) == 0).then_some("minimize");
        Self::of(Planted::new(random, sense))
    }

    /// This and the next two have an objective, which is zero at the solution.
    pub fn with_objective(random: &mut Rng) -> Self {
        Self::of(Planted::new(random, Some("minimize")))
    }

    pub fn with_shapes(random: &mut Rng) -> Self {
        Self::of(planted_optima::problem(random))
    }

    pub fn of_fit(random: &mut Rng) -> Self {
        Self::of(planted_optima::fit(random))
    }

    pub fn of(Planted { text, solution }: Planted) -> Self {
        Self { model: compiled(&text), solution, text }
    }

    /// A part of the domain that holds the solution, often on an edge or within ulps of one.
    pub fn random_box(&self, random: &mut Rng) -> Vec<Interval> {
        let size = pick(random, &[1e-15, 1e-12, 1e-8, 1e-4, 0.1, 1.0, 1e6, f64::INFINITY]);
        let around = |(x, domain): (&Rational, Interval)| {
            let tight = enclose(x);
            let scale = if random.bool() { tight.magnitude() + 1e-300 } else { 1.0 };
            let mut reach =
                || if random.bool() { 0.0 } else { size * scale * (0.1 + random.f64()) };
            Interval::new(tight.lo - reach(), tight.hi + reach()).intersect(domain)
        };
        self.solution.iter().zip(self.model.outer_box()).map(around).collect()
    }

    #[track_caller]
    pub fn assert_kept(&self, before: &[Interval], after: Option<&[Interval]>) {
        let is_kept = after.is_some_and(|after| {
            after.iter().zip(&self.solution).all(|(&bound, x)| holds(bound, x))
        });
        assert!(is_kept, "{}\nlost {:?}\nin {before:?}\nto {after:?}", self.text, self.solution);
    }
}
