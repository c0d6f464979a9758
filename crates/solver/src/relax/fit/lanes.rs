//! Passes over all the residuals, written so that the compiler can use vector instructions.

const LANES: usize = 16;

/// The longest chain of roundings in a [`dot`] product of this length.
pub(super) fn depth(len: usize) -> usize {
    len / LANES + LANES + 2
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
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
    sums[0] + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline(always)]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// A length that leaves [`dot`] no remainder.
pub(super) fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}
