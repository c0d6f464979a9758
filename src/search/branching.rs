//! Which variable to split, and where.

use super::precision::relative_width;
use super::worker::Worker;
use crate::eval::Slot;
use crate::interval::Interval;
use crate::ir::Relation;
use crate::prove::Prover;

/// Off centre, so that round numbers, where roots like to be, do not fall on a cut.
const CUT: f64 = 0.48;
/// A domain whose far end is this many times its near end is cut by magnitude.
const HUGE_RATIO: f64 = 20.0;
/// Beyond this, doubles cannot tell neighbouring integers apart.
const LARGEST_INTEGER: f64 = 9e15;
/// What the relaxation's blame weighs beside the smears, and the blame that is mere noise.
const BLAME_WEIGHT: f64 = 2.0;
const BLAME_NOISE: f64 = 0.3;
/// A variable this much narrower than the widest loses its claim, so that none waits for ever.
const STARVATION_RATIO: f64 = 1e4;

impl Worker<'_> {
    /// A variable and its two parts; `None` if the box is too narrow to split.
    pub(super) fn choose_split(&mut self, bounds: &[Interval]) -> Option<(Slot, [Interval; 2])> {
        let (precision, tape) = (&self.plan.precision, &self.plan.system.tape);
        let has_choices =
            |bound: Interval| bound.width() >= 1.0 && bound.magnitude() < LARGEST_INTEGER;
        let candidates = (0..bounds.len()).filter(|&slot| {
            precision.is_wide(slot, bounds[slot])
                || tape.is_integer(slot) && has_choices(bounds[slot])
        });
        let widest =
            candidates.clone().map(|slot| relative_width(bounds[slot])).reduce(f64::max)?;
        let scores = if widest.is_finite() { self.scores(bounds) } else { vec![0.0; bounds.len()] };
        let score = |slot: Slot| match relative_width(bounds[slot]) / widest {
            // Unbounded variables go first, and among them the one that is least far out.
            share if share.is_nan() => 1.0 / (1.0 + bounds[slot].mignitude().ln_1p()),
            share => {
                (scores[slot] + 0.01 * share / bounds.len() as f64)
                    * (STARVATION_RATIO * share).min(1.0)
            }
        };
        let best = candidates.rev().max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        Some((best, halves(bounds[best], tape.is_integer(best))))
    }

    fn scores(&mut self, bounds: &[Interval]) -> Vec<f64> {
        let has_equation_slopes = self.strategy.has_tried_newton && self.prover.is_linearized;
        let mut scores = smears(bounds, &mut self.prover, has_equation_slopes);
        normalize(&mut scores, 0.0);
        if let Some(quad) = self.strategy.used_quad() {
            let mut blame = quad.blame(&self.domains);
            normalize(&mut blame, BLAME_NOISE);
            scores.iter_mut().zip(blame).for_each(|(score, blame)| *score += BLAME_WEIGHT * blame);
        }
        scores
    }
}

/// Each undecided formula shares one point among its variables, by how much each spreads it.
fn smears(bounds: &[Interval], prover: &mut Prover, has_equation_slopes: bool) -> Vec<f64> {
    let Prover { evaluator, jacobian, .. } = prover;
    let constraints = &evaluator.tape.constraints;
    let is_known = |row: usize| {
        has_equation_slopes && constraints.get(row).is_some_and(|c| c.1 == Relation::Equal)
    };
    if !(0..jacobian.formulas.len()).all(is_known) {
        evaluator.evaluate(bounds);
    }
    let mut scores = vec![0.0; bounds.len()];
    for row in 0..jacobian.formulas.len() {
        if !is_known(row) {
            if row < constraints.len() && evaluator.decide(row).is_some() {
                continue;
            }
            jacobian.update(row, evaluator);
        }
        let smear = |(slot, slope): (Slot, Interval)| {
            (slot, slope.magnitude().min(1e150) * bounds[slot].width().min(1e150))
        };
        let total: f64 = jacobian.row(row).map(|entry| smear(entry).1).sum();
        if total > 0.0 {
            jacobian.row(row).map(smear).for_each(|(slot, smear)| scores[slot] += smear / total);
        }
    }
    scores
}

fn normalize(scores: &mut [f64], noise: f64) {
    let total = noise + scores.iter().sum::<f64>();
    let is_usable = total > 0.0 && total.is_finite();
    scores.iter_mut().for_each(|score| *score = if is_usable { *score / total } else { 0.0 });
}

fn halves(bound: Interval, is_integer: bool) -> [Interval; 2] {
    let cut = cut_point(bound).max(bound.lo.next_up()).min(bound.hi.next_down());
    if is_integer && cut.abs() < LARGEST_INTEGER {
        let cut = cut.floor().max(bound.lo);
        return [Interval::new(bound.lo, cut), Interval::new(cut + 1.0, bound.hi)];
    }
    [Interval::new(bound.lo, cut), Interval::new(cut, bound.hi)]
}

fn cut_point(bound: Interval) -> f64 {
    let near = bound.mignitude().max(1.0);
    if bound.hi < -bound.lo {
        -cut_point(-bound)
    } else if bound.hi / near <= HUGE_RATIO {
        (1.0 - CUT) * bound.lo + CUT * bound.hi
    } else if bound.lo < -1.0 {
        0.0
    } else if bound.hi == f64::INFINITY {
        (16.0 * near * near).min(f64::MAX)
    } else {
        near.sqrt() * bound.hi.sqrt()
    }
}
