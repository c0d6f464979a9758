//! Small helpers for big integers.

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig, Word};
use qmod_interval::Interval;
use qmod_model::{Rational, enclose};

pub(super) const DIGITS_PER_WORD: usize = Word::BITS as usize / 32;

/// The least `n` with `|value| < 2^n`.
pub(super) fn bits(value: &IBig) -> usize {
    let words = value.as_sign_words().1;
    words.last().map_or(0, |top| (words.len() - 1) * Word::BITS as usize + top.bit_len())
}

/// The least `n` with every magnitude below `2^n`.
pub(super) fn height(values: &[IBig]) -> usize {
    values.iter().map(bits).max().unwrap_or(0)
}

/// The digits of the magnitude in base 2^32, from the lowest. The last may be zero.
pub(super) fn digits(value: &IBig) -> impl Iterator<Item = u32> {
    let words = value.as_sign_words().1;
    let digit = move |position: usize| {
        words[position / DIGITS_PER_WORD] >> (position % DIGITS_PER_WORD * 32)
    };
    (0..words.len() * DIGITS_PER_WORD).map(move |position| digit(position) as u32)
}

/// Divides the values by their greatest common divisor.
pub(super) fn remove_content(values: &mut [IBig]) {
    let mut content = UBig::ZERO;
    for value in values.iter().filter(|value| !value.is_zero()) {
        content = (&content).gcd(value);
        if content.is_one() {
            return;
        }
    }
    for value in values.iter_mut().filter(|value| !value.is_zero()) {
        *value /= &content;
    }
}

/// The least common multiple of two integers other than zero, up to sign.
pub(super) fn lcm(a: &IBig, b: &IBig) -> IBig {
    a * (b / a.gcd(b))
}

/// `value * 2^exponent`, rounded down.
pub(super) fn shifted(value: &IBig, exponent: isize) -> IBig {
    if exponent >= 0 { value << exponent as usize } else { value >> exponent.unsigned_abs() }
}

/// `mantissa * 2^exponent`, exactly.
pub(super) fn dyadic(mantissa: &IBig, exponent: isize) -> Rational {
    let denominator = UBig::ONE << (-exponent).max(0) as usize;
    Rational::from_parts(mantissa << exponent.max(0) as usize, denominator)
}

/// The narrowest interval of doubles that holds `mantissa * 2^exponent`.
pub(super) fn enclose_dyadic(mantissa: &IBig, exponent: isize) -> Interval {
    let dropped = bits(mantissa) as isize - f64::MANTISSA_DIGITS as isize;
    let unit = exponent + dropped;
    if unit.abs() > 900 {
        return enclose(&dyadic(mantissa, exponent));
    }
    // Far from overflow and underflow, each of these steps is exact.
    let scale = f64::from_bits(((unit + 1023) as u64) << 52);
    let floor = |value: &IBig| shifted(value, -dropped).to_f64().value() * scale;
    Interval::new(floor(mantissa), -floor(&-mantissa))
}

/// A fixed sequence that looks random (the SplitMix64 mixer). It only ever shapes guesses.
pub(super) fn scrambled(index: usize) -> u32 {
    let mut state = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (state >> 32) as u32
}
