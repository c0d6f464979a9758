//! Settles in exact arithmetic what intervals cannot: roots on an edge, extra equations, integers.

use std::sync::Arc;

use super::feasibility::{Verdict, granted};
use super::newton::{Isolation, Prover, Root, epsilon_inflated};
use super::square::Square;
use crate::interval::{Interval, boxes};
use crate::ir::{Evaluation, Model, Number, Rational, Relation, Value, Variable};

/// A rational is taken for a coincidence unless the interval is this much narrower than the usual
/// gap between fractions of its size.
const SURPRISE: f64 = 1e-3;

/// The fraction with the least denominator in a bounded interval.
fn simplest(bound: Interval) -> Option<Rational> {
    let (lo, hi) = (Rational::try_from(bound.lo).ok()?, Rational::try_from(bound.hi).ok()?);
    if bound.contains(0.0) || bound.is_point() {
        return Some(if bound.is_point() { lo } else { Rational::ZERO });
    }
    let inside = Rational::simplest_in(lo.clone(), hi.clone());
    [inside, lo, hi].into_iter().min_by(|a, b| a.denominator().cmp(b.denominator()))
}

fn domain_ends<'a>(model: &'a Model, variable: &Variable) -> [Option<&'a Number>; 2] {
    [variable.lower, variable.upper].map(|end| model.graph.as_number(end?))
}

/// The likeliest exact value of a coordinate.
struct Guess {
    value: Number,
    is_convincing: bool,
}

fn guess(model: &Model, variable: &Variable, bound: Interval) -> Option<Guess> {
    let mut ends = domain_ends(model, variable).into_iter().flatten();
    let is_allowed = |value: &Rational| value.is_int() || !variable.is_integer;
    let is_candidate = |end: &&Number| {
        variable.is_fixed()
            || end.exact().is_some_and(is_allowed) && end.enclosure().is_subset_of(bound)
    };
    if let Some(end) = ends.find(is_candidate) {
        return Some(Guess { value: end.clone(), is_convincing: true });
    }
    let fraction = simplest(bound).filter(is_allowed)?;
    let is_surprising = fraction.denominator().to_f64().value().powi(2) * bound.width() < SURPRISE;
    Some(Guess { value: Number::Exact(fraction), is_convincing: is_surprising || bound.is_point() })
}

fn guesses<'a>(
    model: &'a Model,
    bounds: &'a [Interval],
) -> impl Iterator<Item = Option<Guess>> + 'a {
    model.variables.iter().zip(bounds).map(|(variable, &bound)| guess(model, variable, bound))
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
        guesses(system.model, bounds).map(|guess| Some(guess?.value)).collect::<Option<_>>()?;
    let verdict =
        check_point(system.model, &point, &constraint_values(prover, &point)?, &system.is_implied);
    Some((verdict, point.iter().map(Number::enclosure).collect()))
}

/// Shrinks the enclosure of a root that is plainly a simple fraction to that very point.
pub(crate) fn snap_to_rational(prover: &mut Prover, root: &mut Root) {
    let convincing = |guess: Option<Guess>| Some(guess.filter(|guess| guess.is_convincing)?.value);
    let point = guesses(prover.system.model, &root.enclosure).map(convincing).collect();
    if let Some(point) = point {
        confirm(prover, root, point);
    }
}

/// Guesses exact values for all or some of the root's coordinates, and proves the guess.
pub(super) fn settle(prover: &mut Prover, root: &mut Root) -> Option<Verdict> {
    let model = prover.system.model;
    let guesses: Vec<_> = guesses(model, &root.enclosure).collect::<Option<_>>()?;
    let everything = guesses.iter().map(|guess| guess.value.clone()).collect();
    if let Some(verdict) = confirm(prover, root, everything) {
        return Some(verdict);
    }
    // A domain's end is tried first, but the root may be a simpler number right beside it.
    let mut plain = Vec::new();
    for ((guess, &bound), variable) in guesses.iter().zip(&root.enclosure).zip(&model.variables) {
        let fraction = simplest(bound).filter(|_| !variable.is_fixed());
        plain.push(fraction.map_or_else(|| guess.value.clone(), Number::Exact));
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
    let wide = epsilon_inflated(&root.square, &root.enclosure);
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
    let mut enclosure: Vec<_> = point.iter().map(Number::enclosure).collect();
    if !unknowns.is_empty() {
        let smaller = Square::new(equations, unknowns, prover.jacobian.formulas, point.len());
        let Isolation::Root(found) = prover.isolate_square(Arc::new(smaller), &mut enclosure)
        else {
            return None;
        };
        enclosure = found.enclosure;
        for &slot in &found.square.unknowns {
            point[slot] = Number::Enclosed(enclosure[slot]);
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
