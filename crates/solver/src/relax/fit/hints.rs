//! Where in a box a fit looks best, and which side to split: the one whose errors cost the bound most.

use qmod_linear::vector::dot;

use super::Term;
use super::bounder::{Job, Verdict};
use super::dual::Dual;
use super::enclosure::HOPELESS;
use crate::tuning::relax::fit_hints::*;

impl Job<'_> {
    /// The parameters of the vaguest basis function go first, until the coefficients can be bounded.
    pub(super) fn score_unbounded(&mut self) {
        for Term { basis, enclosure, .. } in &self.terms {
            let size: f64 = enclosure.centres.iter().map(|centre| centre.abs()).sum();
            for ((&slot, blames), slopes) in
                basis.parameters.iter().zip(&enclosure.blames).zip(&enclosure.slopes)
            {
                let spread = dot(blames, &enclosure.errors)
                    + slopes.iter().map(|slope| slope.abs()).sum::<f64>();
                self.verdict.scores[slot] +=
                    if spread > 0.01 * size { spread / (size + spread) } else { 0.0 };
            }
        }
    }

    #[inline(always)]
    pub(super) fn read_hints(&mut self, u: &[f64], dual: &Dual) {
        let Verdict { point, scores, bounds, .. } = &mut self.verdict;
        let typical = (self.most.min(HOPELESS) / u.len() as f64).sqrt();
        let (floor, cap) = (
            IDLE_WEIGHT * (dual.norm / (u.len() as f64).sqrt()).max(1e-3 * typical),
            LARGEST_LOSS * typical,
        );
        let mut losses = vec![0.0; u.len()];
        for (index, (term, projection)) in self.terms.iter().zip(&dual.projections).enumerate() {
            let (b, size) = self.relaxed.coefficient(index, term);
            let size = size.max(1e-3 * term.range.magnitude());
            for ((loss, u), error) in losses.iter_mut().zip(u).zip(&term.enclosure.errors) {
                *loss = (u.abs() + floor) * (size * error).min(cap);
            }
            let mut own = projection.error * (size - b.abs());
            for ((&slot, blames), slope) in
                term.basis.parameters.iter().zip(&term.enclosure.blames).zip(&projection.slopes)
            {
                let (t, stray) = self.relaxed.parameter(index, term, slot);
                let (centre, radius) = bounds[slot].centred();
                point[slot] = if radius.is_finite() { centre + radius * t } else { centre };
                scores[slot] += dot(&losses, blames) + 0.5 * stray * slope.abs();
                own += stray * slope.abs();
            }
            if let Some(slot) = term.basis.coefficient {
                (point[slot], scores[slot]) = (b, COEFFICIENT_WEIGHT * own);
            }
        }
        self.work += (4 * self.terms.len() * u.len()) as u64;
    }
}
