//! One thread's bounds on a fit: on its sum of squares over a box, and on its linear parameters.

use std::sync::Arc;

use pulp::{Simd, WithSimd};
use rustc_hash::FxHashMap;

use super::dual::Dual;
use super::enclosure::{Enclosure, HOPELESS, enclose};
use super::lanes::{add_multiple, dot};
use super::normal_equations::NormalEquations;
use super::relaxed::Relaxed;
use super::{Fit, Term};
use crate::contract::cutting_planes::tune;
use crate::eval::Infeasible;
use crate::interval::{Interval, Unary};
use crate::limits::Meter;

/// Most boxes share the sides of some clusters with earlier ones.
const CACHE_BYTES: usize = 48 << 20;
const MAX_STEPS: usize = 40;
/// A linear parameter beyond this counts as unbounded.
const LARGEST_COEFFICIENT: f64 = 1e30;

pub(crate) struct Bounder<'a> {
    fit: &'a Fit,
    /// By a cluster's number, and the bits of its sides.
    cache: FxHashMap<Vec<u64>, Arc<Vec<Enclosure>>>,
    cached_bytes: usize,
    relaxed: Relaxed,
}

/// What is known of the points of a box whose sum of squares is low enough.
pub(crate) struct Verdict {
    pub lower_bound: f64,
    pub bounds: Vec<Interval>,
    /// Hints: where the sum looks least, and how much splitting each variable would help.
    pub point: Vec<f64>,
    pub scores: Vec<f64>,
}

impl<'a> Bounder<'a> {
    pub fn new(fit: &'a Fit) -> Self {
        Self { fit, cache: FxHashMap::default(), cached_bytes: 0, relaxed: Relaxed::default() }
    }

    /// For the points whose sum of squares is at most `most`. `start` is a hint.
    pub fn bound(
        &mut self,
        bounds: &[Interval],
        most: f64,
        start: Vec<f64>,
        meter: &mut Meter,
    ) -> Result<Verdict, Infeasible> {
        let enclosures = self.enclosures(bounds, meter)?;
        let mut terms = Vec::new();
        for (cluster, enclosures) in enclosures.iter().enumerate() {
            terms.extend(self.fit.clusters[cluster].bases.iter().zip(enclosures.iter()).map(
                |(basis, enclosure)| Term {
                    basis,
                    cluster,
                    range: basis.coefficient.map_or(Interval::ONE, |slot| bounds[slot]),
                    enclosure,
                },
            ));
        }
        let verdict = Verdict {
            lower_bound: 0.0,
            bounds: bounds.to_vec(),
            point: start,
            scores: vec![0.0; bounds.len()],
        };
        let mut job = Job { relaxed: &mut self.relaxed, terms, most, verdict, work: 0 };
        let outcome = crate::lp::lanes::instruction_set().dispatch(&mut job);
        meter.add(job.work + std::mem::take(&mut job.relaxed.problem.work));
        outcome.map(|()| job.verdict)
    }

    fn enclosures(
        &mut self,
        bounds: &[Interval],
        meter: &mut Meter,
    ) -> Result<Vec<Arc<Vec<Enclosure>>>, Infeasible> {
        let mut all = Vec::new();
        for (cluster, number) in self.fit.clusters.iter().zip(0..) {
            let sides =
                cluster.parameters.iter().flat_map(|&slot| [bounds[slot].lo, bounds[slot].hi]);
            let key: Vec<_> = sides.map(f64::to_bits).chain([number]).collect();
            if !self.cache.contains_key(&key) {
                let (enclosures, work) = enclose(cluster, &self.fit.templates, bounds)?;
                meter.add(work);
                if self.cached_bytes > CACHE_BYTES {
                    self.cache.clear();
                    self.cached_bytes = 0;
                }
                self.cached_bytes += enclosures.iter().map(Enclosure::bytes).sum::<usize>();
                self.cache.insert(key.clone(), Arc::new(enclosures));
            }
            all.push(self.cache[&key].clone());
        }
        Ok(all)
    }
}

struct Job<'j> {
    relaxed: &'j mut Relaxed,
    terms: Vec<Term<'j>>,
    most: f64,
    verdict: Verdict,
    work: u64,
}

impl WithSimd for &mut Job<'_> {
    type Output = Result<(), Infeasible>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        self.run()
    }
}

impl Job<'_> {
    fn len(&self) -> usize {
        self.terms[0].enclosure.centres.len()
    }

    fn is_bounded(&self) -> bool {
        self.terms.iter().all(|term| term.range.magnitude() < LARGEST_COEFFICIENT)
    }

    #[inline(always)]
    fn run(&mut self) -> Result<(), Infeasible> {
        self.raise(self.by_ranges())?;
        let mut u = vec![0.0; self.len()];
        if !self.is_bounded() {
            self.narrow_coefficients(&u, 0.0)?;
        }
        if !self.is_bounded() {
            self.score_unbounded();
            return Ok(());
        }
        let (point, bounds) = (&self.verdict.point, &self.verdict.bounds);
        self.relaxed.write(&self.terms, |slot| point[slot], bounds, self.most);
        let mut sum = self.relaxed.problem.start();
        let mut gain = sum;
        for _ in 0..MAX_STEPS {
            (sum, gain) = self.relaxed.problem.step(tune("ridge", 0.1) * gain.min(sum));
            if tune("v", 0.0) > 0.0 {
                let d = self.dual(&mut u).lower_bound(&self.terms);
                eprintln!("  sum {sum:.4e} promise {gain:.2e} dual {d:.4e} most {:.4e}", self.most);
            }
            if sum > self.most && gain < tune("try", 1.0) * (sum - self.most) {
                let dual = self.dual(&mut u);
                self.raise(dual.lower_bound(&self.terms))?;
            }
            let enough = if sum > self.most {
                tune("e1", 1e-15) * sum
            } else {
                tune("e2", 0.1) * (self.most - sum).min(sum + 0.01 * self.most)
            };
            if !(gain > enough) || sum < tune("low", 0.3) * self.most {
                break;
            }
        }
        let dual = self.dual(&mut u);
        self.raise(dual.lower_bound(&self.terms))?;
        self.read_hints(&u, &dual);
        let is_shared = self.terms.windows(2).any(|pair| pair[0].cluster == pair[1].cluster);
        let is_inexact =
            sum - self.verdict.lower_bound > 0.5 * (self.most - self.verdict.lower_bound);
        if is_inexact && sum > tune("inex", 0.9) * self.most
            || is_shared && self.verdict.lower_bound > tune("sh", 0.8) * self.most
        {
            self.narrow_coefficients(&u, sum)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn dual(&mut self, u: &mut [f64]) -> Dual {
        u.copy_from_slice(&self.relaxed.problem.excesses[..u.len()]);
        self.work += (self.terms.len() * (300 + u.len())) as u64;
        Dual::new(u, &self.terms)
    }

    fn raise(&mut self, lower_bound: f64) -> Result<(), Infeasible> {
        self.verdict.lower_bound = self.verdict.lower_bound.max(lower_bound);
        if lower_bound > self.most { Err(Infeasible) } else { Ok(()) }
    }

    /// Plain intervals still tell something beside a pole or an overflow.
    #[inline(always)]
    fn by_ranges(&self) -> f64 {
        let residual = |row: usize| {
            self.terms
                .iter()
                .fold(Interval::ZERO, |sum, term| sum + term.range * term.enclosure.ranges[row])
        };
        let mut errors = vec![0.0; self.len()];
        for term in &self.terms {
            add_multiple(&mut errors, term.range.magnitude().min(HOPELESS), &term.enclosure.errors);
        }
        let wild = 1e3 * self.most.sqrt();
        (0..self.len())
            .filter(|&row| errors[row] > wild)
            .fold(Interval::ZERO, |sum, row| sum + residual(row).square())
            .lo
    }

    /// Each `b` is singled out by a vector that is orthogonal to the other basis functions. Added to `u`,
    /// whose sum of squares is `sum`, it bounds `b` as a confidence ellipsoid does.
    #[inline(always)]
    fn narrow_coefficients(&mut self, u: &[f64], sum: f64) -> Result<(), Infeasible> {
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
        let equations = NormalEquations::new(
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

    /// The parameters of the vaguest basis function go first, until the coefficients can be bounded.
    fn score_unbounded(&mut self) {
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
    fn read_hints(&mut self, u: &[f64], dual: &Dual) {
        let Verdict { point, scores, bounds, .. } = &mut self.verdict;
        let typical = (self.most.min(HOPELESS) / u.len() as f64).sqrt();
        let (floor, cap) = (
            tune("floor", 0.3) * (dual.norm / (u.len() as f64).sqrt()).max(1e-3 * typical),
            tune("cap", 100.0) * typical,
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
                scores[slot] += dot(&losses, blames) + tune("st", 0.5) * stray * slope.abs();
                own += stray * slope.abs();
            }
            if let Some(slot) = term.basis.coefficient {
                (point[slot], scores[slot]) = (b, tune("sb", 2.0) * own);
            }
        }
        self.work += (4 * self.terms.len() * u.len()) as u64;
    }
}
