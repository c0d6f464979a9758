//! A real solution as an algebraic point: exact signs there, and its coordinates as doubles.
//!
//! A value that is not zero shows its sign at some precision. One that is zero is a root of the
//! greatest common divisor with the eliminant, and then the other factor shows that it is not.

use std::cmp::Ordering;

use dashu_base::Abs;
use dashu_int::{IBig, Sign};
use qmod_interval::Interval;
use qmod_model::Rational;
use rustc_hash::FxHashMap;

use super::integer::{bits, dyadic, enclose_dyadic};
use super::meter::{Attempt, GaveUp, Meter};
use super::representation::Representation;
use super::univariate::{Ball, Root, Univariate};
use crate::tuning::point::*;

/// The accuracy of a coordinate, in bits. Above 56, its enclosure holds at most one double.
const COORDINATE_BITS: usize = 68;

/// For each polynomial that may be zero somewhere, the factors of the eliminant on whose roots it
/// is and is not.
pub(super) type Factors = FxHashMap<Univariate, (Univariate, Univariate)>;

pub(super) struct Point<'a> {
    representation: &'a Representation,
    root: Root,
    factors: &'a mut Factors,
    precision: usize,
    denominator: Ball,
}

impl<'a> Point<'a> {
    pub async fn new(
        representation: &'a Representation,
        mut root: Root,
        factors: &'a mut Factors,
        meter: &Meter,
    ) -> Attempt<Self> {
        let Representation { eliminant, denominator, .. } = representation;
        let mut precision = FIRST_PRECISION;
        loop {
            let denominator = root.value(eliminant, denominator, precision, meter).await?;
            if denominator.accuracy() >= COORDINATE_BITS + 16 {
                return Ok(Self { representation, root, factors, precision, denominator });
            }
            precision = raised(precision, &denominator, COORDINATE_BITS + 16);
        }
    }

    /// The sign of `numerator / denominator^exponent`.
    pub async fn sign(
        &mut self,
        numerator: &Univariate,
        exponent: usize,
        meter: &Meter,
    ) -> Attempt<Ordering> {
        let Some(value) = self.value(numerator, 1, meter).await? else {
            return Ok(Ordering::Equal);
        };
        let divisor =
            if exponent % 2 == 1 { self.denominator.centre.sign() } else { Sign::Positive };
        Ok(if value.centre.sign() == divisor { Ordering::Greater } else { Ordering::Less })
    }

    /// The narrowest interval of doubles that holds an unknown.
    pub async fn coordinate(&mut self, unknown: usize, meter: &Meter) -> Attempt<Interval> {
        let numerator = &self.representation.numerators[unknown];
        let Some(value) = self.value(numerator, COORDINATE_BITS, meter).await? else {
            return Ok(Interval::ZERO);
        };
        meter.spend(600).await;
        let (ends, exponent) = quotient(&value, &self.denominator, COORDINATE_BITS);
        let [low, high] = ends.map(|end| enclose_dyadic(&end, exponent));
        if low == high {
            return Ok(low);
        }
        let between = low.hi;
        let exact = Rational::try_from(between).map_err(|_| GaveUp)?;
        Ok(match self.compare(unknown, &exact, meter).await? {
            Ordering::Less => Interval::new(low.lo, between),
            Ordering::Equal => Interval::point(between),
            Ordering::Greater => Interval::new(between, high.hi),
        })
    }

    /// Whether an unknown is a whole number, however large.
    pub async fn is_whole(&mut self, unknown: usize, meter: &Meter) -> Attempt<bool> {
        let Representation { numerators, denominator, .. } = self.representation;
        let mut accuracy = COORDINATE_BITS;
        loop {
            let Some(value) = self.value(&numerators[unknown], accuracy, meter).await? else {
                return Ok(true);
            };
            let divisor = self.value(denominator, accuracy, meter).await?.ok_or(GaveUp)?;
            let (ends, exponent) = quotient(&value, &divisor, accuracy);
            let [low, high] = ends.map(|end| dyadic(&end, exponent));
            match low.ceil().cmp(&high.floor()) {
                Ordering::Greater => return Ok(false),
                Ordering::Equal => {
                    return Ok(self.compare(unknown, &low.ceil().into(), meter).await?.is_eq());
                }
                Ordering::Less => accuracy *= 2,
            }
        }
    }

    async fn compare(
        &mut self,
        unknown: usize,
        number: &Rational,
        meter: &Meter,
    ) -> Attempt<Ordering> {
        let Representation { numerators, denominator, .. } = self.representation;
        let mut difference = Univariate::default();
        difference
            .add_multiple(number.denominator().as_ibig(), 0, &numerators[unknown], meter)
            .await;
        difference.add_multiple(&-number.numerator(), 0, denominator, meter).await;
        self.sign(&difference, 1, meter).await
    }

    /// The value of `g` to so many bits, or `None` if it is exactly zero.
    async fn value(
        &mut self,
        g: &Univariate,
        accuracy: usize,
        meter: &Meter,
    ) -> Attempt<Option<Ball>> {
        let (eliminant, mut precision) = (&self.representation.eliminant, self.precision);
        loop {
            let value = self.root.value(eliminant, g, precision, meter).await?;
            if value.accuracy() >= accuracy {
                return Ok(Some(value));
            }
            if value.accuracy() == 0 {
                if !self.factors.contains_key(g) {
                    self.factors.insert(g.clone(), eliminant.split_by(g, meter).await?);
                }
                let (common, rest) = &self.factors[g];
                if common.degree() > 0
                    && self.root.value(eliminant, rest, precision, meter).await?.accuracy() > 0
                {
                    return Ok(None);
                }
            }
            precision = raised(precision, &value, accuracy);
        }
    }
}

/// The precision to try next, after `value` fell short of `accuracy`.
fn raised(precision: usize, value: &Ball, accuracy: usize) -> usize {
    if value.accuracy() == 0 { 2 * precision } else { precision + accuracy - value.accuracy() + 8 }
}

/// Bounds on the quotient of two balls that both have the given accuracy, and their power of two.
fn quotient(a: &Ball, b: &Ball, accuracy: usize) -> ([IBig; 2], isize) {
    let places = (accuracy + bits(&b.centre) + 1).saturating_sub(bits(&a.centre));
    let centre = (&a.centre << places) / &b.centre;
    // The balls and the division each err by a relative `2^-accuracy`: less than four in all.
    let error = ((&centre).abs() >> (accuracy - 2)) + IBig::ONE;
    ([&centre - &error, centre + error], a.exponent - b.exponent - places as isize)
}
