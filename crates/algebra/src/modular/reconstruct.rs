//! Maximal quotient rational reconstruction (Monagan, 2004).
//!
//! Ours stops at the first quotient that is too large for chance, and takes Euclid's steps many at
//! a time, by Lehmer's method (Knuth, TAOCP 2, section 4.5.2).

use dashu_base::{Abs, DivRem};
use dashu_int::IBig;

use crate::integer::bits;
use crate::meter::Meter;
use crate::tuning::modular_reconstruct::*;

/// Lehmer's steps look at so many leading bits, and their cofactors then fit in a word.
const LEADING_BITS: usize = 120;

/// A numerator and a positive denominator whose quotient is `residue`, if they are small.
pub(super) async fn reconstruct(
    residue: &IBig,
    modulus: &IBig,
    meter: &Meter,
) -> Option<(IBig, IBig)> {
    // Each remainder is its cofactor times the magnitude of the residue.
    let mut remainders = [modulus.clone(), residue.abs()];
    let mut cofactors = [IBig::ZERO, IBig::ONE];
    while bits(&remainders[0]) > SPARE_BITS {
        if bits(&remainders[0]) > bits(&remainders[1]) + SPARE_BITS {
            let ([_, remainder], [_, cofactor]) = (remainders, cofactors);
            return Some((remainder * cofactor.sign() * residue.sign(), cofactor.abs()));
        }
        meter.spend(1200 + bits(modulus) / 8).await;
        if let Some(steps) = leading_steps(&remainders) {
            let apply = |[a, b]: &[IBig; 2]| steps.map(|[x, y]| a * x + b * y);
            (remainders, cofactors) = (apply(&remainders), apply(&cofactors));
        } else {
            let ([a, b], [s, t]) = (remainders, cofactors);
            let (quotient, remainder) = a.div_rem(&b);
            let next = s - quotient * &t;
            (remainders, cofactors) = ([b, remainder], [t, next]);
        }
    }
    None
}

/// The matrix of those steps that the leading bits decide, short of any large quotient.
fn leading_steps(remainders: &[IBig; 2]) -> Option<[[i128; 2]; 2]> {
    let shift = bits(&remainders[0]).saturating_sub(LEADING_BITS);
    let leading = |value: &IBig| i128::try_from(value >> shift).ok();
    let (mut a, mut b) = (leading(&remainders[0])?, leading(&remainders[1])?);
    let mut steps = [[1_i128, 0], [0, 1]];
    while b > 0 {
        let quotient = a / b;
        let [previous, last] = steps;
        let (remainder, next) =
            (a - quotient * b, [0, 1].map(|i| previous[i] - quotient * last[i]));
        // Jebelean's condition, for the bits that were dropped to leave the quotient unchanged.
        let is_decided = remainder >= next[1].abs() && b - remainder >= (next[1] - last[1]).abs();
        if !is_decided || quotient >> (SPARE_BITS - 1) != 0 {
            break;
        }
        (a, b, steps) = (b, remainder, [last, next]);
    }
    (steps[0][1] != 0).then_some(steps)
}
