//! Guesses at the exact value of a coordinate from its enclosure. They are only hints.
//!
//! Boxes come in the solver's units; guesses are in the model's.

use qmod_interval::{Interval, Unary};
use qmod_model::{Graph, Model, NodeId, Number, Rational, Variable, enclose};

use crate::system::System;
use crate::terms::Unit;
use crate::tuning::prove::guess::*;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Coordinate {
    Rational(Rational),
    /// One of the model's irrational constants.
    Constant(NodeId),
    TimesPi(Rational),
    /// The square root of the rational's size, with its sign.
    SignedRoot(Rational),
    /// No guess: somewhere in the interval.
    Within(Interval),
}

impl Coordinate {
    pub fn number(&self, graph: &Graph) -> Number {
        match self {
            Self::Rational(value) => Number::Exact(value.clone()),
            Self::Constant(id) => {
                graph.as_number(*id).cloned().unwrap_or(Number::Enclosed(Interval::ENTIRE))
            }
            Self::TimesPi(factor) => Number::Enclosed(enclose(factor) * Interval::PI),
            Self::SignedRoot(square) => {
                let root = Unary::Sqrt.image(enclose(&(square * square.signum())));
                Number::Enclosed(if *square < Rational::ZERO { -root } else { root })
            }
            Self::Within(range) => Number::Enclosed(*range),
        }
    }

    fn of_constant(graph: &Graph, id: NodeId) -> Self {
        graph.as_rational(id).cloned().map_or(Self::Constant(id), Self::Rational)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Guess {
    pub value: Coordinate,
    pub is_convincing: bool,
}

/// What a guess is chosen from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// A rational end of the domain, or else the simplest fraction.
    Rationals,
    /// Any end of the domain, or else as [`Choice::Simplest`].
    Ends,
    /// The simplest fraction, or a closed form if only that is convincing.
    Simplest,
}

/// A guess for each variable; `None` if some side of the box has none.
pub(super) fn guesses(system: &System, bounds: &[Interval], choice: Choice) -> Option<Vec<Guess>> {
    let (model, scaling) = (system.model(), system.scaling());
    let graph = &model.graph;
    let is_irrational = |&id: &NodeId| matches!(graph.as_number(id), Some(Number::Enclosed(_)));
    let constants = match choice {
        Choice::Rationals => Vec::new(),
        Choice::Ends | Choice::Simplest => graph.ids().filter(is_irrational).collect(),
    };
    let guesser = Guesser { model, choice, constants };
    let sides = model.variables.iter().zip(bounds).zip(&scaling.variables);
    sides
        .map(|((variable, &bound), &unit)| guesser.guess(variable, unit.apply_outward(bound), unit))
        .collect()
}

struct Guesser<'a> {
    model: &'a Model,
    choice: Choice,
    constants: Vec<NodeId>,
}

impl Guesser<'_> {
    fn guess(&self, variable: &Variable, bound: Interval, unit: Unit) -> Option<Guess> {
        let graph = &self.model.graph;
        let convincing = |value| Guess { value, is_convincing: true };
        let is_allowed = |value: &Rational| value.is_int() || !variable.is_integer;
        let may_be_irrational = self.choice != Choice::Rationals
            && !variable.is_integer
            && !bound.is_point()
            && bound.width() < SURPRISE * bound.mignitude();
        let is_candidate = |&end: &NodeId| match graph.as_number(end) {
            _ if variable.is_fixed() => true,
            _ if self.choice == Choice::Simplest => false,
            Some(Number::Exact(value)) => is_allowed(value) && enclose(value).is_subset_of(bound),
            Some(Number::Enclosed(range)) => may_be_irrational && range.overlaps(bound),
            None => false,
        };
        if let Some(end) = [variable.lower, variable.upper].into_iter().flatten().find(is_candidate)
        {
            return Some(convincing(Coordinate::of_constant(graph, end)));
        }
        let (fraction, is_convincing) =
            simplest(bound, unit).filter(|guess| is_allowed(&guess.0))?;
        let closed = (may_be_irrational && !is_convincing).then(|| self.closed_form(bound));
        let rational = Guess { value: Coordinate::Rational(fraction), is_convincing };
        Some(closed.flatten().map_or(rational, convincing))
    }

    /// A convincing irrational number in a narrow interval that does not hold zero.
    fn closed_form(&self, bound: Interval) -> Option<Coordinate> {
        let fraction = |range| {
            let (fraction, is_convincing) = simplest(range, Unit::default())?;
            (is_convincing && !fraction.is_zero()).then_some(fraction)
        };
        let signed_square = bound * Unary::Abs.image(bound);
        let is_near = |&&id: &&NodeId| {
            self.model.graph.as_constant(id).is_some_and(|value| value.enclosure().overlaps(bound))
        };
        (fraction(bound.div(Interval::PI)).map(Coordinate::TimesPi))
            .or_else(|| fraction(signed_square).map(Coordinate::SignedRoot))
            .or_else(|| self.constants.iter().find(is_near).copied().map(Coordinate::Constant))
    }
}

/// A fraction in the interval that is too simple to be there by chance. Both are in the solver's unit.
pub(super) fn plain_fraction(bound: Interval, unit: Unit) -> Option<Number> {
    let (fraction, is_convincing) = simplest(unit.apply_outward(bound), unit)?;
    is_convincing.then(|| &Number::Exact(fraction) * &unit.inverse().exactly())
}

/// Zero if the interval holds it, or else its simplest fraction. Both are in the solver's unit.
pub(crate) fn simplest_fraction(bound: Interval, unit: Unit) -> Option<Number> {
    if bound.contains(0.0) {
        return Some(Number::ZERO);
    }
    Some(&Number::Exact(simplest(unit.apply_outward(bound), unit)?.0) * &unit.inverse().exactly())
}

/// The fraction in a bounded interval that has the least denominator when it is written in the
/// power of ten nearest to `unit`, and whether it would be a coincidence to find one so simple.
fn simplest(bound: Interval, unit: Unit) -> Option<(Rational, bool)> {
    let decade = Number::from(10).power(unit.decade())?.exact()?.clone();
    let (lo, hi) = (
        Rational::try_from(bound.lo).ok()? / &decade,
        Rational::try_from(bound.hi).ok()? / &decade,
    );
    let fraction = match (bound.is_point(), bound.contains(0.0)) {
        (true, _) => lo,
        (false, true) => Rational::ZERO,
        (false, false) => {
            let inside = Rational::simplest_in(lo.clone(), hi.clone());
            [inside, lo, hi].into_iter().min_by(|a, b| a.denominator().cmp(b.denominator()))?
        }
    };
    let chance =
        fraction.denominator().to_f64().value().powi(2) * bound.width() / decade.to_f64_fast();
    Some((fraction * decade, chance < SURPRISE || bound.is_point()))
}
