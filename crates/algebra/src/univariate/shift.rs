//! The Taylor shift by Pascal's triangle, with delayed carries (Johnson, Krandick and Ruslanov,
//! "Architecture-aware classical Taylor shift by 1", 2005).
//!
//! The coefficients lie side by side as digits with room to grow, so that a whole row of the
//! triangle is one vector addition.

use dashu_int::{IBig, Sign, UBig};

use crate::integer::{digits, height};
use crate::meter::{Attempt, Meter, require};
use crate::tuning::univariate_shift::*;

/// Digits start below 2^32 in magnitude, and each row at most doubles them. They must fit an `i64`.
const ROWS_BETWEEN_CARRIES: usize = 30;

/// Substitutes `1 + x` for `x`. There must be a coefficient.
pub(super) async fn shift_by_one(f: &mut [IBig], meter: &Meter) -> Attempt<()> {
    // The shift adds at most a bit for each coefficient, and the last digit is left for the sign.
    let width = (height(f) + f.len()) / 32 + 2;
    require(32 * width * f.len() <= MAX_BITS)?;
    meter.spend(f.len() * (100 + 4 * width)).await;
    let mut table = vec![0_i64; width * f.len()];
    for (row, coefficient) in table.chunks_mut(width).zip(&*f) {
        let sign = if coefficient.sign() == Sign::Negative { -1 } else { 1 };
        for (entry, digit) in row.iter_mut().zip(digits(coefficient)) {
            *entry = sign * i64::from(digit);
        }
    }

    let arch = pulp::Arch::new();
    for row in 1..f.len() {
        let changing = &mut table[(f.len() - 1 - row) * width..];
        meter.spend(20 + changing.len() / 5).await;
        arch.dispatch(
            #[inline(always)]
            || add_next(changing, width),
        );
        if row % ROWS_BETWEEN_CARRIES == 0 {
            for coefficient in changing.chunks_mut(width) {
                carry(coefficient);
            }
        }
    }

    for (row, coefficient) in table.chunks_mut(width).zip(f) {
        *coefficient = integer(row);
    }
    Ok(())
}

/// Adds to each coefficient the old value of the next.
#[inline(always)]
fn add_next(table: &mut [i64], width: usize) {
    for position in 0..table.len() - width {
        table[position] += table[position + width];
    }
}

/// Brings every digit but the last into `0..2^32`.
fn carry(digits: &mut [i64]) {
    let (last, lower) = digits.split_last_mut().expect("a coefficient has digits");
    let mut carry = 0;
    for digit in lower {
        carry += *digit;
        (*digit, carry) = (carry & 0xffff_ffff, carry >> 32);
    }
    *last += carry;
}

fn integer(digits: &mut [i64]) -> IBig {
    carry(digits);
    let sign = if digits[digits.len() - 1] < 0 { Sign::Negative } else { Sign::Positive };
    if sign == Sign::Negative {
        for digit in digits.iter_mut() {
            *digit = -*digit;
        }
        carry(digits);
    }
    let bytes: Vec<[u8; 4]> = digits.iter().map(|&digit| (digit as u32).to_le_bytes()).collect();
    IBig::from_parts(sign, UBig::from_le_bytes(bytes.as_flattened()))
}
