//! Narrows a fit's linear parameters to where the sum of squares can be low enough.

use qmod_interval::{Infeasible, Interval, Unary};
use qmod_linear::cholesky::Cholesky;
use qmod_linear::vector::{add_multiple, dot};

use super::bounder::Job;
use super::dual::Dual;

impl Job<'_> {
    /// Each `b` is singled out by a vector that is orthogonal to the other basis functions. Added to `u`,
    /// whose sum of squares is `sum`, it bounds `b` as a confidence ellipsoid does.
    #[inline(always)]
    pub(super) fn narrow_coefficients(&mut self, u: &[f64], sum: f64) -> Result<(), Infeasible> {
        let linear: Vec<_> = (0..self.terms.len())
            .filter(|&index| self.terms[index].basis.coefficient.is_some())
            .collect();
        if !self.most.is_finite() || linear.is_empty() {
            return Ok(());
        }
        let mut doubts = vec![(self.most / u.len() as f64).sqrt() + 1e-100; u.len()];
        for term in &self.terms {
            add_multiple(&mut doubts, term.range.mignitude().max(1e-40), &term.enclosure.errors);
        }
        let least = doubts.iter().copied().fold(f64::INFINITY, f64::min);
        let centres = |at: usize| &self.terms[linear[at]].enclosure.centres;
        let weighted = |at: usize| {
            centres(at)
                .iter()
                .zip(&doubts)
                .map(|(centre, doubt)| centre * (least / doubt).powi(2))
                .collect()
        };
        let weighted: Vec<Vec<f64>> = (0..linear.len()).map(weighted).collect();
        let equations = Cholesky::new(
            linear.len(),
            #[inline(always)]
            |row, column| dot(&weighted[row], centres(column)),
        );
        self.work += (linear.len()
            * (2 * self.terms.len() * (300 + u.len()) + linear.len() * u.len()))
            as u64;
        let mut singles = Vec::new();
        for at in 0..linear.len() {
            let (mut weights, mut single) = (vec![0.0; linear.len()], vec![0.0; u.len()]);
            weights[at] = 1.0;
            equations.solve(&mut weights);
            for (weight, column) in weights.into_iter().zip(&weighted) {
                add_multiple(&mut single, weight, column);
            }
            singles.push(single);
        }
        if !self.is_bounded() {
            self.bound_all_coefficients(&linear, &mut singles.clone());
        }
        for (&index, single) in linear.iter().zip(singles) {
            let length = ((self.most - sum).max(0.01 * (self.most - self.verdict.lower_bound))
                / dot(&single, &single))
            .sqrt();
            for length in [length, -length] {
                let mut moved = u.to_vec();
                add_multiple(&mut moved, length, &single);
                let range =
                    Dual::new(&mut moved, &self.terms).coefficient(index, &self.terms, self.most);
                self.terms[index].range = range.non_empty().ok_or(Infeasible)?;
            }
        }
        for term in &self.terms {
            term.basis
                .coefficient
                .into_iter()
                .for_each(|slot| self.verdict.bounds[slot] = term.range);
        }
        Ok(())
    }

    /// With `v·r = Σ b * (v·φ)`, each `|b|` is at most a constant plus a share of the largest, in units
    /// of its own. If every share is below 1, the largest is bounded.
    fn bound_all_coefficients(&mut self, linear: &[usize], singles: &mut [Vec<f64>]) {
        let duals: Vec<_> =
            singles.iter_mut().map(|single| Dual::new(single, &self.terms)).collect();
        let root = Unary::Sqrt.image(Interval::new(0.0, self.most.max(0.0)));
        let mut largest = 0.0_f64;
        for (&index, dual) in linear.iter().zip(&duals) {
            let size = |other: usize| Interval::point(dual.range(other).magnitude().min(f64::MAX));
            let mut margin = Interval::point(dual.range(index).mignitude()).scaled(dual.norm);
            for (&other, unit) in linear.iter().zip(&duals).filter(|other| *other.0 != index) {
                margin = margin - size(other).scaled(unit.norm);
            }
            let fixed = (0..self.terms.len()).filter(|other| !linear.contains(other));
            let constant = fixed.fold(root.scaled(dual.norm), |sum, other| sum + size(other));
            largest =
                largest.max(if margin.lo > 0.0 { constant.div(margin).hi } else { f64::INFINITY });
        }
        for (&index, dual) in linear.iter().zip(&duals) {
            let range = self.terms[index]
                .range
                .intersect(Interval::new(-largest, largest).scaled(dual.norm));
            self.terms[index].range = range.non_empty().unwrap_or(self.terms[index].range);
        }
    }
}
