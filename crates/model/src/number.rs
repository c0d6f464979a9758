//! Constants that stay exact for as long as they can, and their outward rounding.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg};

use dashu_base::{BitTest, UnsignedAbs};
use qmod_interval::{Interval, audit};

use crate::tuning::number::*;

pub type Rational = dashu_ratio::RBig;

/// A real number: known exactly, or only enclosed.
///
/// Two enclosures that are equal may hold different numbers, so there is no `Eq`.
#[derive(Clone, Debug)]
pub enum Number {
    Exact(Rational),
    Enclosed(Interval),
}

/// The narrowest interval of doubles that holds `value`.
pub fn enclose(value: &Rational) -> Interval {
    if let Some(interval) = enclose_small(value) {
        return interval;
    }
    // The library's conversion is only a starting point: exact comparisons place the bounds.
    let order = |x: f64| match Rational::try_from(x) {
        Ok(exact) => exact.cmp(value),
        Err(_) => x.total_cmp(&0.0),
    };
    let mut x = value.to_f64().value();
    let side = order(x);
    loop {
        let next = match side {
            Ordering::Equal => return Interval::point(x),
            Ordering::Less => x.next_up(),
            Ordering::Greater => x.next_down(),
        };
        match order(next) {
            Ordering::Equal => return Interval::point(next),
            found if found == side => x = next,
            _ => return Interval::new(x.min(next), x.max(next)),
        }
    }
}

/// When both parts are doubles, the quotient's residual is one too and tells the side.
fn enclose_small(value: &Rational) -> Option<Interval> {
    if bits(value) > f64::MANTISSA_DIGITS as usize {
        return None;
    }
    let numerator = i64::try_from(value.numerator()).ok()? as f64;
    let denominator = u64::try_from(value.denominator()).ok()? as f64;
    let quotient = numerator / denominator;
    Some(match quotient.mul_add(denominator, -numerator).partial_cmp(&0.0)? {
        Ordering::Equal => Interval::point(quotient),
        Ordering::Less => Interval::new(quotient, quotient.next_up()),
        Ordering::Greater => Interval::new(quotient.next_down(), quotient),
    })
}

/// The size of the larger part of a fraction.
pub fn bits(value: &Rational) -> usize {
    let numerator = match i64::try_from(value.numerator()) {
        Ok(small) => small.unsigned_abs().bit_len(),
        Err(_) => value.numerator().unsigned_abs().bit_len(),
    };
    numerator.max(value.denominator().bit_len())
}

/// Roughly the work of one operation on fractions of this size, most of which is their gcd.
pub fn work_on(value: &Rational) -> u64 {
    let bits = bits(value) as u64;
    LEAST_WORK + bits + bits * bits / 2000
}

impl Number {
    pub const ZERO: Self = Self::Exact(Rational::ZERO);
    pub const ONE: Self = Self::Exact(Rational::ONE);

    fn limited(value: Rational) -> Self {
        audit::spend(|| work_on(&value));
        if bits(&value) > MAX_BITS { Self::Enclosed(enclose(&value)) } else { Self::Exact(value) }
    }

    /// The number in a non-empty `enclosure`, which is exact when that is one point.
    pub fn within(enclosure: Interval) -> Self {
        match enclosure.is_point().then(|| Rational::try_from(enclosure.lo)) {
            Some(Ok(exact)) => Self::Exact(exact),
            _ => Self::Enclosed(enclosure),
        }
    }

    /// `x` must be finite.
    pub fn from_double(x: f64) -> Self {
        Self::within(Interval::point(x))
    }

    /// A nearby double, as a hint.
    pub fn approximate(&self) -> f64 {
        match self {
            Self::Exact(value) => value.to_f64_fast(),
            Self::Enclosed(interval) => interval.midpoint(),
        }
    }

    pub fn exact(&self) -> Option<&Rational> {
        match self {
            Self::Exact(value) => Some(value),
            Self::Enclosed(_) => None,
        }
    }

    pub fn nearest_double(&self) -> f64 {
        match self {
            Self::Exact(exact) => exact.to_f64().value(),
            Self::Enclosed(interval) => {
                interval.lo.max(f64::MIN).midpoint(interval.hi.min(f64::MAX))
            }
        }
    }

    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Exact(value) => enclose(value),
            Self::Enclosed(interval) => *interval,
        }
    }

    /// Roughly the work of one operation on numbers of this size.
    pub fn work(&self) -> u64 {
        self.exact().map_or(LEAST_WORK, work_on)
    }

    pub fn is_zero(&self) -> bool {
        self.exact().is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.exact().is_some_and(Rational::is_one)
    }

    /// How the number compares with zero, when that is certain.
    pub fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Exact(value) => Some(value.cmp(&Rational::ZERO)),
            Self::Enclosed(interval) if interval.lo > 0.0 => Some(Ordering::Greater),
            Self::Enclosed(interval) if interval.hi < 0.0 => Some(Ordering::Less),
            Self::Enclosed(_) => None,
        }
    }

    /// `None` unless the number is certainly not zero.
    pub fn reciprocal(&self) -> Option<Self> {
        self.sign().filter(|sign| sign.is_ne())?;
        Some(match self {
            Self::Exact(value) => Self::Exact(Rational::ONE / value),
            Self::Enclosed(interval) => Self::Enclosed(Interval::ONE.div(*interval)),
        })
    }

    /// `None` for a negative power of what may be zero.
    pub fn power(&self, exponent: i32) -> Option<Self> {
        let size = exponent.unsigned_abs() as usize;
        let base = if exponent < 0 { self.reciprocal()? } else { self.clone() };
        Some(match base {
            _ if exponent == 0 => Self::ONE,
            Self::Exact(value) if bits(&value).saturating_sub(1) * size <= MAX_BITS => {
                let (numerator, denominator) = value.into_parts();
                Self::limited(Rational::from_parts(numerator.pow(size), denominator.pow(size)))
            }
            Self::Enclosed(base) if exponent == 2 => {
                let size = Interval::new(base.mignitude(), base.magnitude());
                Self::Enclosed(size.mul_tightly(size))
            }
            _ => Self::Enclosed(self.enclosure().powi(exponent)),
        })
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Self {
        Self::Exact(value.into())
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        match self {
            Number::Exact(value) => Number::Exact(-value),
            Number::Enclosed(interval) => Number::Enclosed(-*interval),
        }
    }
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: Self) -> Number {
        match (self, other) {
            (zero, rest) | (rest, zero) if zero.is_zero() => rest.clone(),
            (Number::Exact(a), Number::Exact(b)) => Number::limited(a + b),
            _ => Number::Enclosed(self.enclosure().add_tightly(other.enclosure())),
        }
    }
}

impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: Self) -> Number {
        match (self, other) {
            (one, rest) | (rest, one) if one.is_one() => rest.clone(),
            (zero, _) | (_, zero) if zero.is_zero() => Number::ZERO,
            (Number::Exact(a), Number::Exact(b)) => Number::limited(a * b),
            _ => Number::Enclosed(self.enclosure().mul_tightly(other.enclosure())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn enclosures_are_one_step_wide_and_hold_the_value() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let fraction = Rational::from(random.i64(..) >> random.u32(0..64))
                / Rational::from((random.u64(..) >> random.u32(0..64)) | 1);
            let exponent = if random.bool() { 0 } else { random.i32(-340..340) };
            let scale = Number::from(10).power(exponent).unwrap();
            let value = fraction * scale.exact().unwrap();
            let Interval { lo, hi } = enclose(&value);
            assert!(hi == lo || hi == lo.next_up());
            assert!(lo == f64::NEG_INFINITY || Rational::try_from(lo).unwrap() <= value);
            assert!(hi == f64::INFINITY || Rational::try_from(hi).unwrap() >= value);
        }
    }

    #[test]
    fn a_huge_power_is_enclosed_instead_of_computed() {
        let power = Number::from(3).power(i32::MAX).unwrap();
        assert_eq!(power.enclosure().hi, f64::INFINITY);
        assert!(power.exact().is_none());
        assert!(Number::from(-1).power(i32::MAX - 1).unwrap().is_one());
    }
}
