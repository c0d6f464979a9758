//! Bounds on the solutions, by the Collatz-Wielandt bound on a spectral radius.
//!
//! Give each standard monomial `b` a weight `w(b) > 0`, and every other monomial the weight of its
//! reducer's tail, with all coefficients made positive. At a solution, let `b` be the standard
//! monomial with the greatest `|b| / w(b)`. No other monomial has a greater one, so
//! `|x| <= w(x b) / w(b)`. That holds for any weights; the power method finds good ones.

use dashu_base::Abs;
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::groebner::Basis;
use super::integer::{bits, shifted};
use super::meter::Meter;
use super::multiplication::Multiplication;
use crate::tuning::bounds::*;

/// Covers the relative rounding error of a sum of up to 2^20 positive products. Proofs rely on it.
const ROUND_UP: f64 = 1.0 + 1e-9;
const _: () = assert!(crate::tuning::groebner_matrix::MAX_COLUMNS <= 1 << 20);

/// A bound on the magnitude of an unknown at every complex solution. It may be infinite.
pub(super) async fn magnitude(basis: &Basis, unknown: usize, limit: usize, meter: &Meter) -> f64 {
    if !basis.reduces_power(unknown) {
        return f64::INFINITY;
    }
    let form = vec![(unknown, IBig::ONE)];
    let Ok(map) = Multiplication::new(basis, form, &[], limit, meter).await else {
        return f64::INFINITY;
    };
    let mut tails = FxHashMap::default();
    for row in &map.matrix.reducers {
        meter.spend(10 * row.columns.len()).await;
        let coefficients = &basis.polynomial(row.element).coefficients;
        tails.entry(row.element).or_insert_with(|| tail_magnitudes(coefficients));
    }

    let mut weights = vec![1.0; map.matrix.monomials.len()];
    let (mut best, mut stalls) = (f64::INFINITY, 0);
    for _ in 0..MAX_ITERATIONS {
        meter.spend(map.matrix.entries() + 8 * weights.len()).await;
        for row in map.matrix.reducers.iter().rev() {
            let terms = row.tail().zip(&tails[&row.element]);
            weights[row.lead()] = rounded_up(terms.map(|(column, c)| c * weights[column]).sum());
        }
        let columns = || map.matrix.free.iter().zip(&map.products);
        let ratios: Vec<f64> =
            columns().map(|(&b, product)| rounded_up(weights[product[0]] / weights[b])).collect();
        let bound = ratios.iter().copied().fold(0.0, f64::max);
        stalls = if bound < STALLED * best { 0 } else { stalls + 1 };
        best = best.min(bound);
        if stalls == MAX_STALLS {
            break;
        }
        // Half a step, as whole ones can go round in a cycle.
        let steps: Vec<f64> = ratios.iter().map(|ratio| ratio.min(f64::MAX).sqrt()).collect();
        // The monomial 1 comes last, and keeps its weight.
        for (&column, step) in map.matrix.free.iter().zip(&steps) {
            let weight = weights[column] * (step / steps[steps.len() - 1]);
            weights[column] = weight.clamp(1.0 / MAX_WEIGHT, MAX_WEIGHT);
        }
    }
    best
}

/// Covers rounding and underflow. The result is never zero, so no product of two is NaN.
fn rounded_up(value: f64) -> f64 {
    value * ROUND_UP + f64::MIN_POSITIVE
}

/// Upper bounds on the magnitudes of the other coefficients over the leading one.
fn tail_magnitudes(coefficients: &[IBig]) -> Vec<f64> {
    // The leading 53 bits, and the power of two that they are to be multiplied by.
    let split = |value: &IBig| {
        let exponent = bits(value) as isize - 53;
        (shifted(value, -exponent).abs().to_f64().value(), exponent)
    };
    let (leading, leading_exponent) = split(&coefficients[0]);
    let ratio = |coefficient| {
        let (mantissa, exponent) = split(coefficient);
        // A biased exponent of 2047 makes infinity.
        let biased = (exponent - leading_exponent + 1023).clamp(1, 2047) as u64;
        rounded_up(mantissa / leading * f64::from_bits(biased << 52))
    };
    coefficients[1..].iter().map(ratio).collect()
}
