//! Which variable to split, and where.

use super::plan::Plan;
use super::precision::relative_width;
use super::strategy::Strategy;
use crate::eval::{Domains, Slot};
use crate::interval::Interval;
use crate::prove::Prover;

/// Off centre, so that round numbers, where roots like to be, do not fall on a cut.
const CUT: f64 = 0.48;

#[derive(Default)]
pub(super) struct Brancher {
    scores: Vec<f64>,
    blame: Vec<f64>,
}

impl Brancher {
    /// A variable and its two parts; `None` if the box is narrow. `prover` has evaluated the box.
    pub fn choose(
        &mut self,
        plan: &Plan,
        bounds: &[Interval],
        prover: &mut Prover,
        strategy: &mut Strategy,
        domains: &Domains,
    ) -> Option<(Slot, [Interval; 2])> {
        let is_wide = |&slot: &Slot| plan.precision.is_wide(slot, bounds[slot]) || plan.system.tape.is_integer(slot) && bounds[slot].width() >= 1.0 && bounds[slot].magnitude() < 9e15;
        let candidates = (0..bounds.len()).filter(is_wide);
        let widest = candidates.clone().map(|slot| size(bounds[slot])).reduce(f64::max)?;
        self.scores.clear();
        self.scores.resize(bounds.len(), 0.0);
        if widest.is_finite() {
            if knob!(BLAME, 10.0) < 100.0 || !strategy.has_relaxed { self.add_smears(bounds, prover, strategy.has_tried_newton && prover.is_linearized); }
            self.add_blame(strategy, domains);
        }
        // Width counts too, so that no variable is passed over for ever.
        let score = |slot: Slot| match size(bounds[slot]) / widest {
            share if share.is_nan() => 1.0 / (1.0 + bounds[slot].mignitude().ln_1p()),
            share => (self.scores[slot] + knob!(WIDTH, 0.01) / bounds.len() as f64) * share.powf(knob!(WPOW, 0.0)) * (1e4 * share).min(1.0),
        };
        let best = candidates.rev().max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        Some((best, halves(bounds[best], plan.system.tape.is_integer(best))))
    }

    /// Each undecided formula shares one point among its variables, by how much each spreads it.
    fn add_smears(&mut self, bounds: &[Interval], prover: &mut Prover, has_equation_slopes: bool) {
        let Prover { evaluator, jacobian, .. } = prover;
        let constraints = &evaluator.tape.constraints;
        let is_known = |row: usize| has_equation_slopes && constraints.get(row).is_some_and(|c| c.1 == crate::ir::Relation::Equal);
        if !(0..jacobian.formulas.len()).all(is_known) {
            evaluator.evaluate(bounds);
        }
        for row in 0..jacobian.formulas.len() {
            if !is_known(row) {
                if row < constraints.len() && evaluator.decide(row).is_some() {
                    continue;
                }
                jacobian.update(row, evaluator);
            }
            let smears = jacobian.row(row).map(|(slot, slope)| {
                let slope = if knob!(SWIDTH, 0.0) > 0.0 { slope.width() + knob!(SWIDTH, 0.0) * slope.magnitude() } else { slope.magnitude() };
                (slot, slope.min(1e150) * bounds[slot].width().min(1e150))
            });
            let total: f64 = smears.clone().map(|smear| smear.1).sum();
            if total > 0.0 {
                smears.for_each(|(slot, smear)| self.scores[slot] += smear / total);
            }
        }
        normalize(&mut self.scores, 0.0);
    }

    fn add_blame(&mut self, strategy: &mut Strategy, domains: &Domains) {
        let Some(quad) = strategy.quad.as_mut().filter(|_| strategy.has_relaxed && knob!(BLAME, 10.0) > 0.0) else { return };
        self.blame.clear();
        self.blame.resize(self.scores.len(), 0.0);
        quad.add_blame(domains, &mut self.blame);
        normalize(&mut self.blame, knob!(BFLOOR, 0.3));
        self.scores.iter_mut().zip(&self.blame).for_each(|(score, blame)| *score += knob!(BLAME, 10.0) * blame);
    }
}

fn normalize(scores: &mut [f64], floor: f64) {
    let total = floor + scores.iter().sum::<f64>();
    scores.iter_mut().for_each(|score| *score = if total > 0.0 && total.is_finite() { *score / total } else { 0.0 });
}

fn size(bound: Interval) -> f64 {
    relative_width(bound)
}

fn halves(bound: Interval, is_integer: bool) -> [Interval; 2] {
    let cut = if bound.hi <= 0.0 { -cut_point(-bound) } else { cut_point(bound) };
    let cut = cut.max(bound.lo.next_up()).min(bound.hi.next_down());
    if is_integer && cut.abs() < 9e15 {
        let cut = cut.floor().max(bound.lo);
        return [Interval::new(bound.lo, cut), Interval::new(cut + 1.0, bound.hi)];
    }
    [Interval::new(bound.lo, cut), Interval::new(cut, bound.hi)]
}

/// A huge domain is cut by magnitude. `bound.hi` is positive.
fn cut_point(bound: Interval) -> f64 {
    let near = bound.mignitude().max(1.0);
    if bound.magnitude() <= knob!(HUGE, 20.0) * near {
        (1.0 - CUT) * bound.lo + CUT * bound.hi
    } else if bound.lo < -knob!(ZERO, 1.0) && bound.hi > knob!(ZERO, 1.0) {
        -knob!(ZCUT, 0.0)
    } else if bound.hi < -bound.lo {
        -cut_point(-bound)
    } else if bound.hi == f64::INFINITY {
        (16.0 * near * near).min(f64::MAX)
    } else {
        near.sqrt() * bound.hi.sqrt()
    }
}
