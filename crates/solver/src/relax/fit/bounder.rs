//! One thread's bounds on a fit: on its sum of squares over a box, and on its linear parameters.

use std::sync::Arc;

use pulp::{Simd, WithSimd};
use qmod_interval::{Infeasible, Interval};
use qmod_linear::lanes::instruction_set;
use qmod_linear::vector::add_multiple;
use qmod_model::limits::{Limits, Meter};
use rustc_hash::FxHashMap;

use super::dual::Dual;
use super::enclosure::{Enclosure, HOPELESS, enclose};
use super::rational::{Cleared, Rational};
use super::relaxed::Relaxed;
use super::{Fit, Term};
use crate::tuning::relax::fit_bounder::*;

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
        let scores = vec![0.0; bounds.len()];
        let verdict = Verdict { lower_bound: 0.0, bounds: bounds.to_vec(), point: start, scores };
        if let Some(rational) = &self.fit.rational {
            return self.bound_rational(rational, most, verdict, meter);
        }
        let enclosures = self.enclosures(&verdict.bounds, meter)?;
        let mut terms = Vec::new();
        for (cluster, enclosures) in enclosures.iter().enumerate() {
            let bases = self.fit.clusters[cluster].bases.iter().zip(enclosures.iter());
            terms.extend(
                bases.map(|(basis, enclosure)| {
                    Term::new(basis, cluster, enclosure, &verdict.bounds)
                }),
            );
        }
        Job { relaxed: &mut self.relaxed, terms, most, verdict, always_narrows: false, work: 0 }
            .finish(meter)
    }

    /// A first linear fit finds the point about which a second is close.
    fn bound_rational(
        &mut self,
        rational: &Rational,
        most: f64,
        mut verdict: Verdict,
        meter: &mut Meter,
    ) -> Result<Verdict, Infeasible> {
        for has_point in [false, true] {
            let Cleared { terms, offset } =
                rational.over(&verdict.bounds, has_point.then_some(&verdict.point));
            let terms = terms.iter().zip(0..).map(|((basis, enclosure), cluster)| {
                Term::new(basis, cluster, enclosure, &verdict.bounds)
            });
            let (terms, known) = (terms.collect(), std::mem::take(&mut verdict.lower_bound));
            let most =
                (Interval::new(0.0, most.max(0.0)) + Interval::new(f64::NEG_INFINITY, offset)).hi;
            let job = Job {
                relaxed: &mut self.relaxed,
                terms,
                most,
                verdict,
                always_narrows: true,
                work: 0,
            };
            meter.add((40 * job.len() * job.terms.len()) as u64);
            verdict = job.finish(meter)?;
            verdict.lower_bound = known.max(
                (Interval::point(verdict.lower_bound) - Interval::new(f64::NEG_INFINITY, offset))
                    .lo,
            );
            verdict.scores = rational.spreads(&verdict.bounds);
            if verdict.scores.iter().sum::<f64>() > UNSTEADY_DIVISORS {
                break;
            }
        }
        Ok(verdict)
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
                let (enclosures, work) =
                    enclose(cluster, &self.fit.templates, bounds, meter.limits())?;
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

/// The bounding of one box.
pub(super) struct Job<'j> {
    pub relaxed: &'j mut Relaxed,
    pub terms: Vec<Term<'j>>,
    pub most: f64,
    pub verdict: Verdict,
    always_narrows: bool,
    pub work: u64,
}

/// Runs a job in the processor's widest vector instructions.
struct Dispatched<'d, 'j>(&'d mut Job<'j>, &'d Limits);

impl WithSimd for Dispatched<'_, '_> {
    type Output = Result<(), Infeasible>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        self.0.run(self.1)
    }
}

impl Job<'_> {
    fn finish(mut self, meter: &mut Meter) -> Result<Verdict, Infeasible> {
        let outcome = instruction_set().dispatch(Dispatched(&mut self, meter.limits()));
        meter.add(self.work + std::mem::take(&mut self.relaxed.problem.work));
        outcome.map(|()| self.verdict)
    }

    fn len(&self) -> usize {
        self.terms[0].enclosure.centres.len()
    }

    pub fn is_bounded(&self) -> bool {
        self.terms.iter().all(|term| term.range.magnitude() < LARGEST_COEFFICIENT)
    }

    #[inline(always)]
    fn run(&mut self, limits: &Limits) -> Result<(), Infeasible> {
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
        for _ in (0..MAX_STEPS).take_while(|_| !limits.is_reached()) {
            (sum, gain) = self.relaxed.problem.step(RIDGE * gain.min(sum));
            if gain < sum - self.most {
                let dual = self.dual(&mut u);
                self.raise(dual.lower_bound(&self.terms))?;
            }
            // A wide `b` magnifies what is left of the gradient, so excluding a box takes every digit.
            let enough = match sum > self.most {
                true => f64::EPSILON * sum,
                false => WORTHWHILE_GAIN * (self.most - sum).min(sum + 0.01 * self.most),
            };
            if gain.is_nan()
                || gain <= enough
                || sum < HOPELESSLY_LOW * self.most && !self.always_narrows
            {
                break;
            }
        }
        let dual = self.dual(&mut u);
        self.raise(dual.lower_bound(&self.terms))?;
        self.read_hints(&u, &dual);
        let is_shared = self.terms.windows(2).any(|pair| pair[0].cluster == pair[1].cluster);
        let is_inexact =
            sum - self.verdict.lower_bound > 0.5 * (self.most - self.verdict.lower_bound);
        if self.always_narrows || (is_inexact || is_shared) && sum > NEARLY_EXCLUDED * self.most {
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
}
