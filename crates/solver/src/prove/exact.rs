//! Settles in exact arithmetic what intervals cannot: roots on an edge, extra equations, integers.
//!
//! Boxes come and go in the solver's units; exact points are in the model's.

use std::sync::Arc;

use qmod_interval::{Interval, boxes};

use super::deflation::breaks_a_strict_inequality;
use super::feasibility::{Verdict, granted};
use super::guess::{Choice, Coordinate, Guess, guesses};
use super::newton::{Isolation, Prover, Root, epsilon_inflated};
use super::point::FeasiblePoint;
use super::square::Square;
use super::trial::Trial;
use crate::system::System;

/// Closed forms cost more than rationals, so they are kept for guesses that look right.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arithmetic {
    Rationals,
    ClosedForms,
}

impl Arithmetic {
    fn closed_forms_if(is_promising: bool) -> Self {
        if is_promising { Self::ClosedForms } else { Self::Rationals }
    }
}

fn are_convincing(guesses: &[Guess]) -> bool {
    guesses.iter().all(|guess| guess.is_convincing)
}

fn whole_point(guesses: &[Guess]) -> Vec<Coordinate> {
    guesses.iter().map(|guess| guess.value.clone()).collect()
}

/// The convincing guesses, and room for Newton's method in the other coordinates.
fn partial_point(system: &System, root: &Root, guesses: &[Guess]) -> Vec<Coordinate> {
    let wide = system.scaling().apply_outward(&epsilon_inflated(&root.square, &root.enclosure));
    let coordinate = |(guess, bound): (&Guess, Interval)| {
        if guess.is_convincing { guess.value.clone() } else { Coordinate::Within(bound) }
    };
    guesses.iter().zip(wide).map(coordinate).collect()
}

/// The verdict on the simplest point of the box, and an enclosure of that point. It is rational,
/// unless a closed form there is a solution.
pub(crate) fn check_simplest_point(
    prover: &Prover,
    bounds: &[Interval],
) -> Option<(Verdict, Vec<Interval>)> {
    let (system, limits) = (prover.system, prover.limits());
    let check = |guesses: &[Guess]| {
        let mut trial = Trial::new(system.model(), whole_point(guesses), limits)?;
        if trial.verdict(&system.is_implied) != Verdict::NoSolution {
            trial.sharpen(limits);
        }
        Some((trial.verdict(&system.is_implied), trial.enclosure(system)))
    };
    let rational = guesses(system, bounds, Choice::Rationals)?;
    let outcome = check(&rational)?;
    if outcome.0 == Verdict::Solution || are_convincing(&rational) {
        return Some(outcome);
    }
    let closed = guesses(system, bounds, Choice::Ends).filter(|closed| *closed != rational);
    let solution = closed.and_then(|closed| check(&closed));
    Some(solution.filter(|found| found.0 == Verdict::Solution).unwrap_or(outcome))
}

/// The best of a box's simplest points that is a solution, with the objective evaluated exactly.
pub(crate) fn simplest_feasible_point(
    prover: &Prover,
    bounds: &[Interval],
) -> Option<FeasiblePoint> {
    let (system, limits) = (prover.system, prover.limits());
    let choices = [Choice::Rationals, Choice::Ends, Choice::Simplest].into_iter();
    let mut attempts: Vec<_> =
        choices.filter_map(|choice| guesses(system, bounds, choice)).collect();
    attempts.dedup();
    let check = |guesses: &Vec<Guess>| {
        let mut trial = Trial::new(system.model(), whole_point(guesses), limits)?;
        if trial.verdict(&system.is_implied) != Verdict::NoSolution {
            trial.sharpen(limits);
        }
        (trial.verdict(&system.is_implied) == Verdict::Solution).then_some(())?;
        let objective = system.scaling().objective.inverse().apply_up(trial.cost(limits)?.hi);
        objective.is_finite().then(|| FeasiblePoint { bounds: trial.enclosure(system), objective })
    };
    attempts.iter().filter_map(check).min_by(|a, b| a.objective.total_cmp(&b.objective))
}

/// Shrinks each side of a root's enclosure that is plainly a simple fraction to that very number.
pub(crate) fn snap_to_rational(prover: &mut Prover, root: &mut Root) {
    let Some(guesses) = guesses(prover.system, &root.enclosure, Choice::Rationals) else { return };
    let would_shrink =
        |&slot: &usize| guesses[slot].is_convincing && !root.enclosure[slot].is_point();
    if root.square.unknowns.iter().any(would_shrink) {
        let point = partial_point(prover.system, root, &guesses);
        confirm(prover, root, point, Arithmetic::closed_forms_if(are_convincing(&guesses)));
    }
}

/// Decides a root that intervals leave in doubt, mostly by guessing exact values for all or some of
/// its coordinates and proving the guess.
pub(super) fn settle(prover: &mut Prover, root: &mut Root) -> Option<Verdict> {
    if breaks_a_strict_inequality(prover, &root.enclosure) {
        return Some(Verdict::NoSolution);
    }
    // A domain's end is tried first, but the root may be a simpler number right beside it.
    let choices = [Choice::Ends, Choice::Simplest].into_iter();
    let mut attempts: Vec<_> =
        choices.filter_map(|choice| guesses(prover.system, &root.enclosure, choice)).collect();
    attempts.dedup();
    for guesses in &attempts {
        let arithmetic = Arithmetic::closed_forms_if(are_convincing(guesses));
        if let Some(verdict) = confirm(prover, root, whole_point(guesses), arithmetic) {
            return Some(verdict);
        }
    }
    for guesses in attempts.iter().filter(|guesses| !are_convincing(guesses)) {
        if root.square.unknowns.iter().any(|&slot| guesses[slot].is_convincing) {
            let point = partial_point(prover.system, root, guesses);
            if let Some(verdict) = confirm(prover, root, point, Arithmetic::ClosedForms) {
                return Some(verdict);
            }
        }
    }
    None
}

/// Shows that the root has the exact coordinates of `point`, and checks it there. Some equations
/// must vanish identically or follow from the rest, which must have a root in the other coordinates'
/// intervals. That is a root of the whole square system in the uniqueness box, so it is the same root.
fn confirm(
    prover: &mut Prover,
    root: &mut Root,
    mut point: Vec<Coordinate>,
    arithmetic: Arithmetic,
) -> Option<Verdict> {
    let (system, limits, square) = (prover.system, prover.limits().clone(), root.square.clone());
    let try_point = |point: &[Coordinate]| {
        let mut trial = Trial::new(system.model(), point.to_vec(), &limits)?;
        if square.equations.iter().any(|&equation| trial.is_violated(equation)) {
            return None;
        }
        if arithmetic == Arithmetic::ClosedForms {
            trial.sharpen(&limits);
        }
        Some(trial)
    };
    let mut trial = try_point(&point)?;
    let equations = trial.independent(&square.equations);
    let mut unknowns = square.unknowns.clone();
    unknowns.retain(|&slot| matches!(point[slot], Coordinate::Within(_)));
    if equations.len() != unknowns.len() {
        return None;
    }
    let mut enclosure = trial.enclosure(system);
    if !unknowns.is_empty() {
        let smaller = Square::new(equations, unknowns, prover.jacobian.formulas, point.len());
        let Isolation::Root(found) = prover.isolate_square(Arc::new(smaller), &mut enclosure)
        else {
            return None;
        };
        enclosure = found.enclosure;
        for &slot in &found.square.unknowns {
            let range = system.scaling().variables[slot].apply_outward(enclosure[slot]);
            point[slot] = Coordinate::Within(range);
        }
        // The other equations must vanish where the root really is.
        trial = try_point(&point)?;
        trial.assume(&found.square.equations);
    }
    let is_root = square.equations.iter().all(|&equation| trial.is_zero(equation));
    if !is_root || !boxes::is_inside(&enclosure, &root.uniqueness_box) {
        return None;
    }
    boxes::intersect_into(&mut root.enclosure, &enclosure);
    Some(trial.verdict(&granted(system, &square)))
}
