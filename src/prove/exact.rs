//! Settles in exact arithmetic what intervals cannot: roots on an edge, extra equations, integers.
//!
//! Boxes come and go in the solver's units; exact points are in the model's.

use std::sync::Arc;

use super::feasibility::{Verdict, granted};
use super::newton::{Isolation, Prover, Root, epsilon_inflated};
use super::square::Square;
use crate::eval::System;
use crate::interval::{Interval, boxes};
use crate::ir::{Evaluation, Model, Number, Rational, Relation, Value, Variable};
use crate::presolve::Unit;

/// A rational is taken for a coincidence unless the interval is this much narrower than the usual
/// gap between fractions of its size.
const SURPRISE: f64 = 1e-3;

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

fn domain_ends<'a>(model: &'a Model, variable: &Variable) -> [Option<&'a Number>; 2] {
    [variable.lower, variable.upper].map(|end| model.graph.as_number(end?))
}

/// The likeliest exact value of a coordinate.
struct Guess {
    value: Number,
    is_convincing: bool,
}

fn guess(model: &Model, variable: &Variable, bound: Interval, unit: Unit) -> Option<Guess> {
    let mut ends = domain_ends(model, variable).into_iter().flatten();
    let is_allowed = |value: &Rational| value.is_int() || !variable.is_integer;
    let is_candidate = |end: &&Number| {
        variable.is_fixed()
            || end.exact().is_some_and(is_allowed) && end.enclosure().is_subset_of(bound)
    };
    if let Some(end) = ends.find(is_candidate) {
        return Some(Guess { value: end.clone(), is_convincing: true });
    }
    let (fraction, is_convincing) = simplest(bound, unit).filter(|guess| is_allowed(&guess.0))?;
    Some(Guess { value: Number::Exact(fraction), is_convincing })
}

fn guesses<'a>(
    system: &'a System,
    bounds: &'a [Interval],
) -> impl Iterator<Item = Option<Guess>> + 'a {
    let sides = system.model.variables.iter().zip(bounds).zip(&system.scaling.variables);
    sides.map(|((variable, &bound), &unit)| {
        guess(system.model, variable, unit.apply_outward(bound), unit)
    })
}

fn enclose(system: &System, point: &[Number]) -> Vec<Interval> {
    point
        .iter()
        .zip(&system.scaling.variables)
        .map(|(x, unit)| unit.inverse().apply_outward(x.enclosure()))
        .collect()
}

/// Each constraint's value with the variables at `point`; `None` if a limit was reached.
fn constraint_values(prover: &Prover, point: &[Number]) -> Option<Vec<Value>> {
    let model = prover.system.model;
    let roots = model.constraints.iter().map(|constraint| constraint.condition.value).collect();
    Evaluation::new(&model.graph, roots).at(point, prover.limits()).ok()
}

fn check_point(model: &Model, point: &[Number], values: &[Value], granted: &[bool]) -> Verdict {
    let mut verdict = Verdict::Solution;
    for (variable, x) in
        model.variables.iter().zip(point).filter(|(variable, _)| !variable.is_fixed())
    {
        let [lower, upper] = domain_ends(model, variable);
        let excesses = [lower.map(|lower| lower + &-x), upper.map(|upper| x + &-upper)];
        for excess in excesses.into_iter().flatten() {
            verdict = verdict.and(Relation::LessOrEqual.decide(&excess), Verdict::NearEdge);
        }
    }
    for ((constraint, value), &is_granted) in model.constraints.iter().zip(values).zip(granted) {
        let relation = constraint.condition.relation;
        let holds =
            value.satisfies(relation).or((is_granted && value.number().is_some()).then_some(true));
        verdict = verdict.and(holds, Verdict::doubting(relation));
    }
    verdict
}

/// The verdict on the simplest point of the box, and an enclosure of that point.
pub(crate) fn check_simplest_point(
    prover: &Prover,
    bounds: &[Interval],
) -> Option<(Verdict, Vec<Interval>)> {
    let system = prover.system;
    let point: Vec<_> =
        guesses(system, bounds).map(|guess| Some(guess?.value)).collect::<Option<_>>()?;
    let verdict =
        check_point(system.model, &point, &constraint_values(prover, &point)?, &system.is_implied);
    Some((verdict, enclose(system, &point)))
}

/// Shrinks the enclosure of a root that is plainly a simple fraction to that very point.
pub(crate) fn snap_to_rational(prover: &mut Prover, root: &mut Root) {
    let convincing = |guess: Option<Guess>| Some(guess.filter(|guess| guess.is_convincing)?.value);
    let point = guesses(prover.system, &root.enclosure).map(convincing).collect();
    if let Some(point) = point {
        confirm(prover, root, point);
    }
}

/// Guesses exact values for all or some of the root's coordinates, and proves the guess.
pub(super) fn settle(prover: &mut Prover, root: &mut Root) -> Option<Verdict> {
    let System { model, scaling, .. } = prover.system;
    let guesses: Vec<_> = guesses(prover.system, &root.enclosure).collect::<Option<_>>()?;
    let everything = guesses.iter().map(|guess| guess.value.clone()).collect();
    if let Some(verdict) = confirm(prover, root, everything) {
        return Some(verdict);
    }
    // A domain's end is tried first, but the root may be a simpler number right beside it.
    let mut plain = Vec::new();
    for (slot, bound) in scaling.apply_outward(&root.enclosure).into_iter().enumerate() {
        let fraction =
            simplest(bound, scaling.variables[slot]).filter(|_| !model.variables[slot].is_fixed());
        plain.push(
            fraction
                .map_or_else(|| guesses[slot].value.clone(), |fraction| Number::Exact(fraction.0)),
        );
    }
    let is_new =
        plain.iter().zip(&guesses).any(|(plain, guess)| plain.exact() != guess.value.exact());
    if is_new && let Some(verdict) = confirm(prover, root, plain) {
        return Some(verdict);
    }
    let convincing = guesses.iter().filter(|guess| guess.is_convincing).count();
    if convincing == 0 || convincing == guesses.len() {
        return None;
    }
    let wide = scaling.apply_outward(&epsilon_inflated(&root.square, &root.enclosure));
    let mixed = guesses.into_iter().zip(wide).map(|(guess, bound)| {
        if guess.is_convincing { guess.value } else { Number::Enclosed(bound) }
    });
    confirm(prover, root, mixed.collect())
}

/// Shows that the root has the exact coordinates of `point`, and checks it there. Some equations
/// must vanish identically, and the rest must have a root in the other coordinates' intervals.
/// That is a root of the whole square system in the uniqueness box, so it is the same root.
fn confirm(prover: &mut Prover, root: &mut Root, mut point: Vec<Number>) -> Option<Verdict> {
    let is_zero = |value: &Value| value.number().is_some_and(Number::is_zero);
    let mut values = constraint_values(prover, &point)?;
    let (dropped, equations): (Vec<usize>, Vec<usize>) =
        root.square.equations.iter().partition(|&&equation| is_zero(&values[equation]));
    let mut unknowns = root.square.unknowns.clone();
    unknowns.retain(|&slot| point[slot].exact().is_none());
    if equations.len() != unknowns.len() {
        return None;
    }
    let mut enclosure = enclose(prover.system, &point);
    if !unknowns.is_empty() {
        let smaller = Square::new(equations, unknowns, prover.jacobian.formulas, point.len());
        let Isolation::Root(found) = prover.isolate_square(Arc::new(smaller), &mut enclosure)
        else {
            return None;
        };
        enclosure = found.enclosure;
        for &slot in &found.square.unknowns {
            point[slot] = Number::Enclosed(
                prover.system.scaling.variables[slot].apply_outward(enclosure[slot]),
            );
        }
        // The dropped equations must vanish where the root really is.
        values = constraint_values(prover, &point)?;
        if !dropped.iter().all(|&equation| is_zero(&values[equation])) {
            return None;
        }
    }
    if !boxes::is_inside(&enclosure, &root.uniqueness_box) {
        return None;
    }
    root.enclosure = enclosure;
    let system = prover.system;
    Some(check_point(system.model, &point, &values, &granted(system, &root.square)))
}
