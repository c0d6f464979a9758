//! `base^exponent` for a real exponent: defined for a positive base, and for a zero base with a
//! positive exponent.

use pxfm::{f_log, f_pow};

use super::estimate::{above_positive, below};
use super::exponential::{exp, log};
use super::round::greater;
use super::{Interval, Regularity};

pub(super) fn image(base: Interval, exponent: Interval) -> Interval {
    if base.hi <= 0.0 {
        return if base.hi == 0.0 && exponent.hi > 0.0 { Interval::ZERO } else { Interval::EMPTY };
    }
    let (small, large) = (greater(base.lo, 0.0), base.hi);
    // The power grows with the exponent above a base of 1, and shrinks below it.
    let least = |x: f64| corner(x, if x >= 1.0 { exponent.lo } else { exponent.hi }).lo;
    let most = |x: f64| corner(x, if x >= 1.0 { exponent.hi } else { exponent.lo }).hi;
    if exponent.lo >= 0.0 {
        Interval::new(least(small), most(large))
    } else if exponent.hi <= 0.0 {
        Interval::new(least(large), most(small))
    } else {
        Interval::new(least(small).min(least(large)), most(small).max(most(large)))
    }
}

/// The power at one corner of the box, or its limit there.
fn corner(base: f64, exponent: f64) -> Interval {
    if base == 1.0 || exponent == 0.0 {
        return Interval::ONE;
    }
    let exceeds_one = (base > 1.0) == (exponent > 0.0);
    if base == 0.0 || base.is_infinite() || exponent.is_infinite() {
        return if exceeds_one { Interval::new(f64::MAX, f64::INFINITY) } else { Interval::ZERO };
    }
    let power = f_pow(base, exponent);
    let (lo, hi) = (below(power), above_positive(power));
    if exceeds_one { Interval::new(lo.max(1.0), hi) } else { Interval::new(lo, hi.min(1.0)) }
}

pub(super) fn preimage(base: Interval, exponent: Interval, y: Interval) -> (Interval, Interval) {
    let (bases, exponents) = positive_preimage(base, exponent, y).unwrap_or(Interval::EMPTY_PAIR);
    if base.contains(0.0) && exponent.hi > 0.0 && y.contains(0.0) {
        (bases.hull(Interval::ZERO), exponents.hull(exponent.intersect(Interval::NON_NEGATIVE)))
    } else {
        (bases, exponents)
    }
}

/// For a positive base, `exponent * log(base) = log(y)`.
fn positive_preimage(
    base: Interval,
    exponent: Interval,
    y: Interval,
) -> Option<(Interval, Interval)> {
    let product = log(y).non_empty()?;
    let log_base = log(base).non_empty()?.narrow_factor(exponent, product).non_empty()?;
    let exponent = exponent.narrow_factor(log_base, product).non_empty()?;
    Some((base.intersect(exp(log_base)).non_empty()?, exponent))
}

pub(super) fn regularity(base: Interval, exponent: Interval) -> Regularity {
    if base.lo > 0.0 || (base.lo == 0.0 && exponent.lo >= 1.0) {
        Regularity::Lipschitz
    } else if base.lo == 0.0 && exponent.lo > 0.0 {
        Regularity::of(true, base.is_point())
    } else {
        Regularity::Partial
    }
}

pub(super) fn derivatives(base: Interval, exponent: Interval, y: Interval) -> (Interval, Interval) {
    if regularity(base, exponent) != Regularity::Lipschitz {
        return (Interval::ENTIRE, Interval::ENTIRE);
    }
    if base.hi == 0.0 && exponent.lo < 1.0 {
        return (Interval::ENTIRE, Interval::ZERO);
    }
    if base.hi == 0.0 {
        // The derivative at a zero base is 1 for an exponent of 1, and 0 above it.
        return (Interval::new(0.0, if exponent.lo > 1.0 { 0.0 } else { 1.0 }), Interval::ZERO);
    }
    let by_base = exponent * image(base, exponent - Interval::ONE);
    let by_exponent = y * log(base);
    if exponent.lo >= 1.0 {
        // Then `x^e * log(x) >= min(x * log(x), 0) >= -exp(-1)`, though `log(x)` is unbounded.
        (by_base, Interval::new(by_exponent.lo.max(-0.37), by_exponent.hi))
    } else {
        (by_base, by_exponent)
    }
}

pub(super) fn approximate(base: f64, exponent: f64) -> Option<(f64, f64, f64)> {
    if base > 0.0 {
        let power = f_pow(base, exponent);
        return Some((power, exponent * power / base, power * f_log(base)));
    }
    (base == 0.0 && exponent > 0.0).then(|| (0.0, exponent * f_pow(0.0, exponent - 1.0), 0.0))
}
