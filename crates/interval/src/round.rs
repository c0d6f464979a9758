//! Directed bounds from results that were rounded to nearest.
//!
//! A result `x` is within half an ulp of the truth, and `|x| * EPSILON` is at least one ulp
//! of a normal `x`, so moving by that much passes the truth.

/// Above the absolute error of any one operation that underflows.
pub const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// The smaller of two numbers, in one instruction; `b` when either is NaN.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The larger of two numbers, in one instruction; `b` when either is NaN.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// A lower bound on the sum that was rounded to `x`. A subnormal sum is exact, so 0 stays 0.
#[inline(always)]
pub fn sum_down(x: f64) -> f64 {
    // A sum that overflowed is still a real number, somewhere above the largest double.
    let x = lesser(x, f64::MAX);
    x - x.abs() * f64::EPSILON
}

/// An upper bound on the sum that was rounded to `x`.
#[inline(always)]
pub fn sum_up(x: f64) -> f64 {
    let x = greater(x, f64::MIN);
    x + x.abs() * f64::EPSILON
}

/// A lower bound on `a * b`, where zero times infinity is zero.
#[inline]
pub fn product_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { nonzero_down(a * b) }
}

/// An upper bound on `a * b`, where zero times infinity is zero.
#[inline]
pub fn product_up(a: f64, b: f64) -> f64 {
    -product_down(-a, b)
}

/// A lower bound on `a / b`. They are not both zero, nor both infinite; a zero `b` must be `+0`.
#[inline]
pub fn quotient_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b.is_infinite() { 0.0 } else { nonzero_down(a / b) }
}

/// An upper bound on `a / b`, on the terms of [`quotient_down`].
#[inline]
pub fn quotient_up(a: f64, b: f64) -> f64 {
    -quotient_down(-a, b)
}

/// A lower bound on the nonzero number that was rounded to `x`, whose sign survives underflow.
#[inline]
fn nonzero_down(x: f64) -> f64 {
    if x.abs() > UNDERFLOW {
        sum_down(x)
    } else if x.is_sign_positive() {
        0.0
    } else {
        -2.0 * UNDERFLOW
    }
}

/// A factor that bounds the relative error of `count` operations in a row, with room to spare
/// for rounding the bound itself: twice the classical `count * u`.
///
/// Every sum of products that is computed in plain doubles rests on this (Higham, "Accuracy and Stability
/// of Numerical Algorithms", 3.1). If no term goes through more than `count` roundings, the error is at
/// most the factor times the sum of the terms' magnitudes, and [`UNDERFLOW`] for each product besides. A
/// product counts as a rounding, so the bound holds whether or not a multiply-add is fused.
#[inline]
pub fn accumulated(count: usize) -> f64 {
    (count + 2) as f64 * f64::EPSILON
}
