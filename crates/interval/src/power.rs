//! Whole powers and roots.

use pxfm::{f_cbrt, f_exp, f_log, f_pow};

use super::estimate::{above, above_positive, below, increasing};
use super::round::{UNDERFLOW, greater, lesser};
use super::unary::Facts;
use super::{Curvature, Interval, Regularity};
use crate::tuning::power::*;

pub(super) const SQRT: Facts = Facts {
    name: "sqrt",
    description: "The square root, for x >= 0.",
    is_total: false,
    image: sqrt,
    preimage: |x, y| x.intersect(y.intersect(Interval::NON_NEGATIVE).and_then(Interval::square)),
    regularity: |x| Regularity::of(x.lo >= 0.0, x.lo > 0.0 || x.is_point()),
    derivative: |_, y| y.and_then(|y| Interval::point(0.5).div(y)),
    curvature: |x, _| Curvature::Concave.only_if(x.lo >= 0.0),
    approximate: |x| (x.sqrt(), 0.5 / x.abs().sqrt()),
};

pub(super) const CBRT: Facts = Facts {
    name: "cbrt",
    description: "The cube root, also of a negative number.",
    is_total: true,
    image: |x| increasing(f_cbrt, x),
    preimage: |x, y| x.intersect(y.powi(3)),
    regularity: |x| Regularity::of(true, !x.contains(0.0) || x.is_point()),
    derivative: |_, y| Interval::ONE.div(y.square().scaled(3.0)),
    curvature: |x, _| Curvature::by_sign(-x),
    approximate: |x| (f_cbrt(x), f_cbrt(x).powi(-2) / 3.0),
};

impl Interval {
    /// The hull of `x^k` where it is defined. `x^0` is 1 everywhere.
    #[inline]
    pub fn powi(self, k: i32) -> Self {
        match k {
            2 => self.square(),
            0 => Self::ONE,
            1.. => self.natural_power(k.unsigned_abs()),
            _ => Self::ONE.div(self.natural_power(k.unsigned_abs())),
        }
    }

    #[inline]
    fn natural_power(self, k: u32) -> Self {
        if k == 1 {
            self
        } else if k.is_multiple_of(2) {
            Self::new(power_down(self.mignitude(), k), power_up(self.magnitude(), k))
        } else {
            Self::new(
                if self.lo >= 0.0 { power_down(self.lo, k) } else { -power_up(-self.lo, k) },
                if self.hi >= 0.0 { power_up(self.hi, k) } else { -power_down(-self.hi, k) },
            )
        }
    }

    /// Narrows `self` to the `x` with `x^k` defined and in `power`.
    #[inline]
    pub fn narrow_base(self, k: i32, power: Self) -> Self {
        if k == 2 { self.narrow_magnitude(sqrt(power)) } else { self.narrow_any_base(k, power) }
    }

    fn narrow_any_base(self, k: i32, power: Self) -> Self {
        if k == 0 {
            return if power.contains(1.0) { self } else { Self::EMPTY };
        }
        let mirrored = if k % 2 == 0 { power } else { -power };
        narrow_non_negative_base(self, k, power).hull(-narrow_non_negative_base(-self, k, mirrored))
    }
}

#[inline]
fn narrow_non_negative_base(base: Interval, k: i32, power: Interval) -> Interval {
    if base.hi < 0.0 || power.hi < 0.0 {
        return Interval::EMPTY;
    }
    let (least, degree) = (greater(base.lo, 0.0), k.unsigned_abs());
    let (base, power) =
        (Interval::new(least, base.hi), Interval::new(greater(power.lo, 0.0), power.hi));
    if k < 0 {
        let roots = Interval::new(root(power.lo, degree).lo, root(power.hi, degree).hi);
        return base.intersect(Interval::ONE.div(roots)).unless_zero();
    }
    // A root is dearer than a power, and keeping a bound is always safe.
    let keeps_lo = repeated_product(base.lo, degree) > power.lo;
    let keeps_hi = repeated_product(base.hi, degree) < power.hi;
    base.intersect(Interval::new(
        if keeps_lo { base.lo } else { root(power.lo, degree).lo },
        if keeps_hi { base.hi } else { root(power.hi, degree).hi },
    ))
}

/// `x^k` for `k >= 1`, with the error of `k - 1` roundings unless the result underflows.
#[inline(always)]
fn repeated_product(x: f64, k: u32) -> f64 {
    let square = x * x;
    match k {
        1 => x,
        2 => square,
        3 => square * x,
        4 => square * square,
        _ => (0..k.ilog2()).rev().fold(x, |power, bit| {
            if k >> bit & 1 == 1 { power * power * x } else { power * power }
        }),
    }
}

/// A lower bound on `x^k`, for `x >= 0`. It allows for `2k` roundings, where there are `k`.
#[inline(always)]
fn power_down(x: f64, k: u32) -> f64 {
    if k > LONGEST_PRODUCT {
        return below(f_pow(x.abs(), f64::from(k)));
    }
    let power = lesser(repeated_product(x, k), f64::MAX);
    if power > 2.0 * UNDERFLOW { power * (1.0 - f64::from(k) * f64::EPSILON) } else { 0.0 }
}

/// An upper bound on `x^k`, for `x >= 0`.
#[inline(always)]
fn power_up(x: f64, k: u32) -> f64 {
    if x == 0.0 {
        0.0
    } else if k > LONGEST_PRODUCT {
        above_positive(f_pow(x, f64::from(k)))
    } else {
        greater(repeated_product(x, k), UNDERFLOW) * (1.0 + f64::from(k) * f64::EPSILON)
    }
}

/// Exact at zero and at the squares of short numbers.
#[inline]
pub(super) fn sqrt(x: Interval) -> Interval {
    if x.hi < 0.0 {
        return Interval::EMPTY;
    }
    let (least, most) = (greater(x.lo, 0.0), x.hi.abs());
    let (lo, hi) = (least.sqrt(), most.sqrt());
    // A square root is correctly rounded, and never subnormal.
    Interval::new(
        if is_exact_root(lo, least) { lo } else { lo - lo * f64::EPSILON },
        if is_exact_root(hi, most) { hi } else { hi + hi * f64::EPSILON },
    )
}

/// A root of at most 26 significant bits has an exact square, underflow aside.
#[inline(always)]
fn is_exact_root(root: f64, square: f64) -> bool {
    root.to_bits().trailing_zeros() >= 27 && root * root == square && square > UNDERFLOW
}

/// Bounds on the `k`-th root of `y >= 0`, which may be infinite.
fn root(y: f64, k: u32) -> Interval {
    if k == 1 || y == 0.0 || y == f64::INFINITY {
        Interval::new(y, y)
    } else {
        let estimate = estimate_root(y, k);
        Interval::new(below(estimate), above(estimate))
    }
}

/// The `k`-th root within two `EPSILON`, relatively, of a positive, finite `y`.
fn estimate_root(y: f64, k: u32) -> f64 {
    // Each square root halves the error that it inherits, and adds half an `EPSILON`.
    let halvings = k.trailing_zeros();
    let y = (0..halvings).fold(y, |y, _| y.sqrt());
    match k >> halvings {
        1 => y,
        3 => f_cbrt(y),
        odd => {
            // The guess has twelve digits, so one Newton step leaves only its own rounding:
            // `odd` roundings divided by `odd`, and that of the last sum.
            let guess = f_exp(f_log(y) / f64::from(odd));
            // Dividing by the power in parts keeps clear of overflow and underflow.
            let half_power = repeated_product(guess, odd / 2);
            let excess = y / half_power / (half_power * guess) - 1.0;
            guess + guess * (excess / f64::from(odd))
        }
    }
}
