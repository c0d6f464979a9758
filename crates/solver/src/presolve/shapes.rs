//! Terms of several arguments that are convex or concave as a whole, though their parts do not show
//! it: norms, relative entropies and signomials.

use std::collections::BTreeMap;

use qmod_interval::{Binary, Curvature, Interval, Unary};
use qmod_model::{Number, Value};

use super::Presolved;
use crate::terms::{Monomial, Polynomial, Term, TermId};
use crate::tuning::presolve::shapes::*;

/// A function that is convex or concave wherever it is defined. Its arguments are listed beside it.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// `sqrt(constant + Σ weight * x²)`, in which no number is negative.
    Norm { constant: Interval, weights: Vec<Interval> },
    /// `x * log(x / y)`.
    Entropy,
    /// `factor * Π x^exponent`, for a positive factor and no negative `x`.
    Signomial { factor: Interval, exponents: Vec<Interval>, curvature: Curvature },
}

/// `exp(log_factor + Σ weight * exponent) * Π base^power`, where no base is negative.
pub(crate) struct Signomial {
    log_factor: Number,
    exponents: Vec<(TermId, Number)>,
    powers: BTreeMap<TermId, Number>,
}

impl Presolved<'_> {
    /// The shape of a term, and its arguments.
    pub fn shape(&self, term: TermId) -> Option<(Shape, Vec<TermId>)> {
        match *self.terms.get(term) {
            Term::Entropy(x, y) if self.terms.as_constant(y).is_none() => {
                Some((Shape::Entropy, vec![x, y]))
            }
            _ => self.norm(term).or_else(|| self.signomial(&Monomial::power(term, 1))?.shape()),
        }
    }

    fn norm(&self, term: TermId) -> Option<(Shape, Vec<TermId>)> {
        let is_half = |b| self.terms.as_constant(b).is_some_and(|b| (b + b).is_one());
        let inside = match *self.terms.get(term) {
            Term::Unary(Unary::Sqrt, a) => a,
            Term::Binary(Binary::Pow, a, b) if is_half(b) => a,
            _ => return None,
        };
        let Term::Sum(sum) = self.terms.get(inside) else { return None };
        let non_negative = |number: &Number| Some(number.enclosure()).filter(|x| x.lo >= 0.0);
        let square = |(part, weight): &(TermId, Number)| match self.terms.get(*part) {
            Term::Product(power) => match *power.factors() {
                [(base, 2)] => Some((base, non_negative(weight)?)),
                _ => None,
            },
            _ => None,
        };
        let (bases, weights) = sum.parts.iter().map(square).collect::<Option<_>>()?;
        Some((Shape::Norm { constant: non_negative(&sum.constant)?, weights }, bases))
    }

    /// `None` unless it has several factors, and is more than a monomial.
    pub fn signomial(&self, product: &Monomial) -> Option<Signomial> {
        let mut signomial =
            Signomial { log_factor: Number::ZERO, exponents: Vec::new(), powers: BTreeMap::new() };
        for &(term, exponent) in product.factors() {
            self.gather(term, &i32::try_from(exponent).ok()?.into(), MAX_DEPTH, &mut signomial)?;
        }
        let is_natural =
            |power: &Number| power.exact().is_some_and(|x| x.is_int()) && power.approximate() > 0.0;
        let is_monomial =
            signomial.exponents.is_empty() && signomial.powers.values().all(is_natural);
        (signomial.len() > 1 && !is_monomial).then_some(signomial)
    }

    /// Multiplies the signomial by a power of a term. `None` if the term may be negative.
    fn gather(
        &self,
        term: TermId,
        power: &Number,
        depth: usize,
        into: &mut Signomial,
    ) -> Option<()> {
        let log = |x: &Number| Value::unary(Unary::Log, x).number().map(|log| log * power);
        let (factor, term) = self.terms.as_positive_multiple(term);
        into.log_factor = &into.log_factor + &log(&factor)?;
        let constant = |term| self.terms.as_constant(term);
        let factors: Vec<(TermId, Number)> = match *self.terms.get(term) {
            Term::Unary(Unary::Exp, a) => {
                into.exponents.push((a, power.clone()));
                return Some(());
            }
            Term::Binary(Binary::Pow, a, b) => match (constant(a), constant(b)) {
                (Some(base), _) => {
                    into.exponents.push((b, log(base)?));
                    return Some(());
                }
                (_, exponent) => {
                    exponent.map(|exponent| (a, exponent.clone())).into_iter().collect()
                }
            },
            Term::Unary(Unary::Sqrt, a) => vec![(a, Number::from_double(0.5))],
            Term::InversePower(a, exponent) => vec![(a, exponent.into())],
            Term::Quotient(a, b) => vec![(a, 1.into()), (b, (-1).into())],
            Term::Product(ref product) => product
                .factors()
                .iter()
                .map(|&(a, exponent)| (a, (exponent as i32).into()))
                .collect(),
            _ => Vec::new(),
        };
        if depth > 0
            && !factors.is_empty()
            && factors.iter().all(|factor| self.is_non_negative(factor.0))
        {
            let mut factors = factors.iter();
            return factors.try_for_each(|(a, exponent)| {
                self.gather(*a, &(power * exponent), depth - 1, into)
            });
        }
        let total = into.powers.entry(term).or_insert(Number::ZERO);
        *total = &*total + power;
        self.is_non_negative(term).then_some(())
    }
}

impl Signomial {
    /// How many factors it has.
    pub fn len(&self) -> usize {
        self.powers.len() + self.exponents.len()
    }

    /// The conditions are those of Lundell and Westerlund, "Convex underestimation strategies for
    /// signomial functions", 2009.
    pub fn shape(&self) -> Option<(Shape, Vec<TermId>)> {
        let exponents: Vec<_> = self.powers.values().map(Number::enclosure).collect();
        let excess =
            self.powers.values().fold(Number::from(-1), |sum, power| &sum + power).sign()?;
        let positive = exponents.iter().filter(|exponent| exponent.hi > 0.0).count();
        let curvature = match positive {
            _ if !self.exponents.is_empty() => return None,
            0 => Curvature::Convex,
            1 if excess.is_ge() => Curvature::Convex,
            _ if excess.is_le() && exponents.iter().all(|exponent| exponent.lo > 0.0) => {
                Curvature::Concave
            }
            _ => return None,
        };
        let factor = Unary::Exp.image(self.log_factor.enclosure());
        Some((
            Shape::Signomial { factor, exponents, curvature },
            self.powers.keys().copied().collect(),
        ))
    }

    /// Whether its logarithm is defined, and likely tells more than the envelopes of its products.
    pub fn suits_logarithms(&self, presolved: &Presolved) -> bool {
        let is_log_convex = self.powers.values().all(|power| power.approximate() < 0.0);
        (is_log_convex || self.len() > 2)
            && self.powers.keys().all(|&base| presolved.range(base).lo > 0.0)
    }

    /// What is zero once both sides of `own = self` are taken in logarithms, which it must suit.
    pub fn in_logarithms(&self, own: TermId, presolved: &mut Presolved) -> Polynomial {
        let powers = self.powers.iter().map(|(&base, power)| (base, power.clone()));
        let logs = powers
            .chain([(own, Number::from(-1))])
            .map(|(base, power)| (presolved.terms.intern(Term::Unary(Unary::Log, base)), power));
        let parts = logs.chain(self.exponents.iter().cloned());
        let parts = parts.map(|(atom, weight)| (Monomial::power(atom, 1), weight));
        Polynomial::new(parts.chain([(Monomial::default(), self.log_factor.clone())]))
    }
}
