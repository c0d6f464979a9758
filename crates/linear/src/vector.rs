//! Dense vectors of any length, in loops that the compiler can give vector instructions.

use qmod_interval::audit;

const LANES: usize = 16;

/// The longest chain of roundings in a [`dot`] product of this length.
pub fn depth(len: usize) -> usize {
    len / LANES + LANES + 2
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>();
    if a.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            sums[lane] += sums[lane + half];
        }
    }
    sums[0] + rest
}

#[inline(always)]
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    audit::spend(|| source.len() as u64 / 2);
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// The largest magnitude, or zero. It passes over NaN, so it may only give hints.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}

/// A length that leaves [`dot`] no remainder.
pub fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}
