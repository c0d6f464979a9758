//! Finds each variable's natural size, by equilibration in the manner of Curtis and Reid (1972) and
//! of Morgan's scaling of polynomial systems (1987): the parts of each sum should be of one size, in
//! the sense of least squares on their logarithms.
//!
//! Ours also works through functions, lets the domains have a say, and reweights so that a
//! negligible part counts little. Rescaling a variable shifts its estimate by just as much. Any
//! scaling is sound.

use qmod_interval::{Binary, Family, Interval, Unary};
use qmod_model::Number;
use qmod_model::limits::{Limits, Stop};
use smallvec::{SmallVec, smallvec};

use super::problem::{Draft, Rewritten};
use crate::terms::{Linear, Normalized, Scaling, Term, TermId, Terms, Unit};
use crate::tuning::presolve::equilibrate::*;

/// The logarithm of a size: a constant, plus multiples of the unknown ones.
#[derive(Clone, Default)]
struct LogSize {
    constant: f64,
    unknowns: SmallVec<[(usize, f64); 4]>,
}

impl LogSize {
    fn constant(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        self.unknowns
            .extend(other.unknowns.iter().map(|&(unknown, weight)| (unknown, factor * weight)));
        self
    }

    fn change(&self, step: &[f64]) -> f64 {
        self.unknowns.iter().map(|&(unknown, weight)| weight * step[unknown]).sum()
    }

    fn at(&self, values: &[f64]) -> f64 {
        self.constant + self.change(values)
    }
}

/// A difference of two sizes that should be zero.
struct Wish {
    difference: LogSize,
    weight: f64,
    /// The misses that may pass for outliers, and so lose weight.
    excusable: Interval,
}

impl Wish {
    fn weight_at(&self, values: &[f64]) -> f64 {
        let miss = self.difference.at(values).max(self.excusable.lo).min(self.excusable.hi);
        self.weight / (1.0 + (miss / OUTLIER_DOUBLINGS).powi(2))
    }
}

#[derive(Default)]
struct Estimate {
    wishes: Vec<Wish>,
    /// The unknown sizes, as far as they have been found.
    values: Vec<f64>,
}

pub(super) fn choose_units(draft: &Draft, limits: &Limits) -> Result<Option<Rewritten>, Stop> {
    let (model, Normalized { terms, objective, .. }) = (draft.model(), draft.normalized(limits)?);
    if terms.len() > MAX_TERMS {
        return Ok(None);
    }
    let domains = model.outer_box();
    let mut estimate = Estimate::default();
    let mut sizes: Vec<_> = domains.iter().map(|&domain| estimate.variable(domain)).collect();
    for id in terms.ids().skip(domains.len()) {
        limits.check()?;
        sizes.push(estimate.term(terms, id, &sizes));
    }
    estimate.solve(&sizes, &domains, limits)?;

    let unit = |log_size: f64| match log_size.abs() > TOLERATED_DOUBLINGS {
        true => Unit::nearest(log_size),
        false => Unit::default(),
    };
    let mut variables = Vec::new();
    for ((variable, domain), size) in model.variables.iter().zip(&domains).zip(&sizes) {
        let is_scalable = !variable.is_integer && !variable.is_fixed() && domain.magnitude() > 0.0;
        let log_size = confined(size.at(&estimate.values), *domain);
        variables.push(if is_scalable { unit(log_size) } else { Unit::default() });
    }
    let objective = objective.map_or(0.0, |term| sizes[term.index()].at(&estimate.values));
    let scaling = Scaling { variables, objective: unit(objective) };
    Ok((!scaling.is_identity()).then_some(Rewritten::InUnits(scaling)))
}

fn confined(log_size: f64, domain: Interval) -> f64 {
    log_size.max(domain.mignitude().log2()).min(domain.magnitude().log2())
}

/// `None` for zero, and beyond the doubles.
fn log_size(x: f64) -> Option<f64> {
    Some(x.abs().log2()).filter(|log| log.is_finite())
}

impl Estimate {
    fn unknown(&mut self, guess: f64) -> LogSize {
        self.values.push(guess);
        LogSize { constant: 0.0, unknowns: smallvec![(self.values.len() - 1, 1.0)] }
    }

    fn wish(&mut self, a: &LogSize, b: &LogSize, weight: f64) {
        self.insist(a, b, weight, Interval::ENTIRE);
    }

    fn insist(&mut self, a: &LogSize, b: &LogSize, weight: f64, excusable: Interval) {
        self.wishes.push(Wish { difference: a.clone().plus(-1.0, b), weight, excusable });
    }

    /// A size of its own, which all the parts should have.
    fn common(&mut self, parts: &[LogSize]) -> LogSize {
        if let [] | [_] = parts {
            return parts.first().cloned().unwrap_or_default();
        }
        let total: f64 = parts.iter().map(|part| part.at(&self.values)).sum();
        let common = self.unknown(total / parts.len() as f64);
        for part in parts {
            // A part may be negligible, but one that towers over the rest has nothing to cancel it.
            self.insist(part, &common, 1.0, Interval::new(f64::NEG_INFINITY, 0.0));
        }
        common
    }

    fn variable(&mut self, domain: Interval) -> LogSize {
        let (least, most) = (log_size(domain.mignitude()), log_size(domain.magnitude()));
        let (hint, weight) = match (least, most) {
            (Some(least), Some(most)) if most - least < TIGHT_DOUBLINGS => {
                (0.5 * (least + most), TIGHT_DOMAIN_WEIGHT)
            }
            (_, Some(bound)) | (Some(bound), None) => (bound, BOUND_WEIGHT),
            (None, None) => return self.unknown(0.0),
        };
        let size = self.unknown(hint);
        self.wish(&size, &LogSize::constant(hint), weight);
        size
    }

    fn term(&mut self, terms: &Terms, id: TermId, sizes: &[LogSize]) -> LogSize {
        let of = |term: TermId| &sizes[term.index()];
        let power = |term, exponent: f64| LogSize::default().plus(exponent, of(term));
        let size = match *terms.get(id) {
            Term::Variable | Term::Univariate(..) | Term::Entropy(..) => LogSize::default(),
            Term::Sum(Linear { ref constant, ref parts }) => {
                let constant = log_size(constant.approximate()).map(LogSize::constant);
                let parts = parts.iter().filter_map(|(term, coefficient)| {
                    Some(
                        LogSize::constant(log_size(coefficient.approximate())?)
                            .plus(1.0, of(*term)),
                    )
                });
                self.common(&parts.chain(constant).collect::<Vec<_>>())
            }
            Term::Product(ref product) => {
                product.factors().iter().fold(LogSize::default(), |size, &(term, exponent)| {
                    size.plus(exponent.into(), of(term))
                })
            }
            Term::Quotient(a, b) => of(a).clone().plus(-1.0, of(b)),
            Term::InversePower(a, exponent) => power(a, exponent.into()),
            Term::Unary(function, a) => self.function(function, of(a)),
            Term::Binary(Binary::Pow, a, b) => match terms.get(b) {
                Term::Sum(sum)
                    if sum.parts.is_empty() && sum.constant.approximate().is_finite() =>
                {
                    power(a, sum.constant.approximate())
                }
                _ => self.function(Unary::Exp, of(b)),
            },
            Term::Binary(Binary::Atan2, a, b) => {
                self.wish(of(a), of(b), ARGUMENT_WEIGHT);
                LogSize::default()
            }
            Term::Binary(Binary::Min | Binary::Max, a, b)
            | Term::If { then: a, otherwise: b, .. } => {
                let is_zero = |term| terms.as_constant(term).is_some_and(Number::is_zero);
                let parts = [a, b].into_iter().filter(|&term| !is_zero(term));
                self.common(&parts.map(|term| of(term).clone()).collect::<Vec<_>>())
            }
        };
        if size.unknowns.len() <= LONGEST_PRODUCT {
            return size;
        }
        let named = self.unknown(size.at(&self.values));
        self.wish(&size, &named, TIGHT_DOMAIN_WEIGHT);
        named
    }

    fn function(&mut self, function: Unary, argument: &LogSize) -> LogSize {
        let one = LogSize::default();
        match function {
            Unary::Sqrt => one.plus(0.5, argument),
            Unary::Cbrt => one.plus(1.0 / 3.0, argument),
            Unary::Abs | Unary::Floor | Unary::Ceil => argument.clone(),
            Unary::Sign => one,
            // People take the logarithm of anything, and an exponential may come to anything.
            Unary::Log | Unary::Log10 => {
                self.wish(argument, &one, EXPONENTIAL_WEIGHT);
                one
            }
            Unary::Exp
            | Unary::Sinh
            | Unary::Cosh
            | Unary::Erfc
            | Unary::Gamma
            | Unary::Ordered(Family::BesselI | Family::BesselK, _) => {
                let value = self.unknown(0.0);
                self.wish(argument, &one, ARGUMENT_WEIGHT);
                self.wish(&value, &one, EXPONENTIAL_WEIGHT);
                value
            }
            _ => {
                self.wish(argument, &one, ARGUMENT_WEIGHT);
                one
            }
        }
    }

    /// Iteratively reweighted least squares. The first `sizes` are those of the variables.
    fn solve(
        &mut self,
        sizes: &[LogSize],
        domains: &[Interval],
        limits: &Limits,
    ) -> Result<(), Stop> {
        let mut weights: Vec<_> = self.wishes.iter().map(|wish| wish.weight).collect();
        for _ in 0..ROUNDS {
            limits.check()?;
            self.minimise(&weights);
            for (size, &domain) in sizes.iter().zip(domains) {
                self.confine(size, domain);
            }
            weights = self.wishes.iter().map(|wish| wish.weight_at(&self.values)).collect();
        }
        Ok(())
    }

    /// A bound may be a mere guess at the size, but it is a true limit on it.
    fn confine(&mut self, size: &LogSize, domain: Interval) {
        let estimate = size.at(&self.values);
        let confined = confined(estimate, domain);
        if confined.is_finite() && (estimate - confined).abs() > TRESPASS_DOUBLINGS {
            self.insist(size, &LogSize::constant(confined), TIGHT_DOMAIN_WEIGHT, Interval::ZERO);
        }
    }

    /// Conjugate gradients on the normal equations, preconditioned by their diagonal.
    fn minimise(&mut self, weights: &[f64]) {
        let Self { wishes, values } = self;
        let size = values.len();
        let gather = |row: &dyn Fn(&LogSize) -> f64, entry: fn(f64) -> f64| {
            let mut total = vec![0.0; size];
            for (wish, weight) in wishes.iter().zip(weights) {
                let factor = weight * row(&wish.difference);
                for &(unknown, coefficient) in &wish.difference.unknowns {
                    total[unknown] += factor * entry(coefficient);
                }
            }
            total
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let diagonal = gather(&|_| 1.0, |entry| entry * entry);
        let mut residual = gather(&|row| -row.at(values), |entry| entry);
        let (mut direction, mut last_progress) = (vec![0.0; size], f64::INFINITY);
        let entries: usize = wishes.iter().map(|wish| 1 + wish.difference.unknowns.len()).sum();
        for _ in 0..(2 * size).min(MAX_ENTRIES_READ / (1 + entries)) {
            let step: Vec<_> =
                residual.iter().zip(&diagonal).map(|(r, d)| r / d.max(f64::MIN_POSITIVE)).collect();
            let progress = dot(&residual, &step);
            for (direction, step) in direction.iter_mut().zip(&step) {
                *direction = step + progress / last_progress * *direction;
            }
            let image = gather(&|row| row.change(&direction), |entry| entry);
            let length = progress / dot(&direction, &image);
            if dot(&step, &step) <= CONVERGED * size as f64 || !length.is_finite() {
                return;
            }
            for unknown in 0..size {
                values[unknown] += length * direction[unknown];
                residual[unknown] -= length * image[unknown];
            }
            last_progress = progress;
        }
    }
}
