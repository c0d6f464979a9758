//! Settles in exact arithmetic what intervals cannot: roots on an edge, extra equations, integers.

use super::Prover;
use super::judge::Verdict;
use super::newton::{Isolation, Root};
use super::square::Square;
use crate::interval::Interval;
use crate::ir::{Evaluation, Number, Rational, Value, Variable};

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

impl Prover<'_> {
    fn domain_ends(&self, variable: &Variable) -> [Option<&Number>; 2] {
        [variable.lower, variable.upper].map(|end| self.system.model.graph.as_number(end?))
    }

    /// The likeliest exact value of a variable within `bound`, and whether it is convincing.
    fn guess(&self, slot: usize, bound: Interval) -> Option<(Number, bool)> {
        let variable = &self.system.model.variables[slot];
        let mut ends = self.domain_ends(variable).into_iter().flatten();
        let is_allowed = |value: &Rational| value.is_int() || !variable.is_integer;
        let is_candidate = |end: &&Number| {
            end.exact().is_some_and(is_allowed) && end.enclosure().is_subset_of(bound)
        };
        if variable.is_fixed() {
            return Some((ends.next()?.clone(), true));
        }
        if let Some(end) = ends.find(is_candidate) {
            return Some((end.clone(), true));
        }
        let fraction = simplest(bound).filter(is_allowed)?;
        let is_convincing =
            fraction.denominator().to_f64().value().powi(2) * bound.width() < SURPRISE;
        Some((Number::Exact(fraction), is_convincing || bound.is_point()))
    }

    /// Each constraint's value with the variables at `point`; `None` if a limit was reached.
    fn constraint_values(&self, point: &[Number]) -> Option<Vec<Value>> {
        let model = self.system.model;
        let roots = model.constraints.iter().map(|constraint| constraint.condition.value).collect();
        Evaluation::new(&model.graph, roots).at(point, self.evaluator.meter.limits()).ok()
    }

    fn judge_point(&self, point: &[Number], values: &[Value], granted: &[bool]) -> Verdict {
        let model = self.system.model;
        let mut verdict = Verdict::Solution;
        for (variable, x) in
            model.variables.iter().zip(point).filter(|(variable, _)| !variable.is_fixed())
        {
            let [lower, upper] = self.domain_ends(variable);
            for excess in [lower.map(|lower| lower + &-x), upper.map(|upper| x + &-upper)]
                .into_iter()
                .flatten()
            {
                verdict = verdict
                    .and(crate::ir::Relation::LessOrEqual.decide(&excess), Verdict::NearEdge);
            }
        }
        for ((constraint, value), &is_granted) in model.constraints.iter().zip(values).zip(granted)
        {
            let relation = constraint.condition.relation;
            let holds = value
                .satisfies(relation)
                .or((is_granted && value.number().is_some()).then_some(true));
            verdict = verdict.and(holds, Verdict::doubting(relation));
        }
        verdict
    }

    /// The verdict on the simplest point of the box, and an enclosure of that point.
    pub fn judge_simplest_point(&self, bounds: &[Interval]) -> Option<(Verdict, Vec<Interval>)> {
        let guesses =
            bounds.iter().enumerate().map(|(slot, &bound)| Some(self.guess(slot, bound)?.0));
        let point: Vec<_> = guesses.collect::<Option<_>>()?;
        let verdict =
            self.judge_point(&point, &self.constraint_values(&point)?, &self.system.is_implied);
        Some((verdict, point.iter().map(Number::enclosure).collect()))
    }

    /// An enclosure of the simplest point of the box, if that is a solution.
    pub fn solution_at_simplest_point(&self, bounds: &[Interval]) -> Option<Vec<Interval>> {
        let (verdict, point) =
            self.judge_simplest_point(bounds).filter(|_| self.system.are_integers_fixed(bounds))?;
        (verdict == Verdict::Solution).then_some(point)
    }

    /// Shrinks the enclosure of a root that is plainly a simple fraction to that very point.
    pub fn sharpen(&mut self, root: &mut Root) {
        let guesses = root
            .enclosure
            .iter()
            .enumerate()
            .map(|(slot, &bound)| self.guess(slot, bound).filter(|guess| guess.1));
        if let Some(point) = guesses.map(|guess| Some(guess?.0)).collect() {
            self.confirm(root, point);
        }
    }

    /// Guesses exact values for all or some of the root's coordinates, and proves the guess.
    pub(super) fn settle(&mut self, root: &mut Root) -> Option<Verdict> {
        let guesses =
            root.enclosure.iter().enumerate().map(|(slot, &bound)| self.guess(slot, bound));
        let guesses: Vec<_> = guesses.collect::<Option<_>>()?;
        let everything = guesses.iter().map(|guess| guess.0.clone()).collect();
        if let Some(verdict) = self.confirm(root, everything) {
            return Some(verdict);
        }
        // A domain's end is tried first, but the root may be a simpler number right beside it.
        let plain = guesses.iter().zip(&root.enclosure).zip(&self.system.model.variables).map(
            |((guess, &bound), variable)| {
                simplest(bound)
                    .filter(|_| !variable.is_fixed())
                    .map_or_else(|| guess.0.clone(), Number::Exact)
            },
        );
        let plain: Vec<_> = plain.collect();
        let is_new =
            plain.iter().zip(&guesses).any(|(plain, guess)| plain.exact() != guess.0.exact());
        if is_new && let Some(verdict) = self.confirm(root, plain) {
            return Some(verdict);
        }
        let is_mixed = guesses.iter().any(|guess| guess.1) && guesses.iter().any(|guess| !guess.1);
        let wide = self.inflated(&root.enclosure);
        let convincing = guesses.into_iter().zip(wide).map(|((number, is_convincing), bound)| {
            if is_convincing { number } else { Number::Enclosed(bound) }
        });
        is_mixed.then(|| self.confirm(root, convincing.collect()))?
    }

    /// Shows that the root has the exact coordinates of `point`, and judges it. Some equations must
    /// vanish identically there, and the rest must have a root in the other coordinates' intervals.
    /// That is a root of the whole square system inside the region, so it is the same root.
    fn confirm(&mut self, root: &mut Root, mut point: Vec<Number>) -> Option<Verdict> {
        let granted = self.granted();
        let mut values = self.constraint_values(&point)?;
        let is_open = |&equation: &usize| !values[equation].number().is_some_and(Number::is_zero);
        let equations: Vec<_> = self.square.equations.iter().copied().filter(is_open).collect();
        let unknowns: Vec<_> = self
            .square
            .unknowns
            .iter()
            .copied()
            .filter(|&slot| point[slot].exact().is_none())
            .collect();
        if equations.len() != unknowns.len() {
            return None;
        }
        let mut enclosure: Vec<_> = point.iter().map(Number::enclosure).collect();
        if !unknowns.is_empty() {
            let smaller = Square::new(equations, unknowns, self.jacobian.formulas, point.len());
            let whole = std::mem::replace(&mut self.square, smaller);
            let isolation = self.isolate_square(&mut enclosure);
            let smaller = std::mem::replace(&mut self.square, whole);
            let Isolation::Root(found) = isolation else { return None };
            enclosure = found.enclosure;
            smaller
                .unknowns
                .iter()
                .for_each(|&slot| point[slot] = Number::Enclosed(enclosure[slot]));
            // The dropped equations must vanish where the root really is.
            values = self.constraint_values(&point)?;
            let mut dropped = self
                .square
                .equations
                .iter()
                .filter(|equation| !smaller.equations.contains(equation));
            dropped
                .all(|&equation| values[equation].number().is_some_and(Number::is_zero))
                .then_some(())?;
        }
        enclosure
            .iter()
            .zip(&root.region)
            .all(|(found, region)| found.is_subset_of(*region))
            .then_some(())?;
        root.enclosure = enclosure;
        Some(self.judge_point(&point, &values, &granted))
    }
}
