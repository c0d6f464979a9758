//! Dense vector kernels, for whichever vector instructions `pulp` finds at run time.
//!
//! They serve only to find multipliers, so their rounding decides nothing.

use std::sync::LazyLock;

use aligned_vec::AVec;
use pulp::{Arch, Simd};
use qmod_interval::audit;

/// Vectors are padded to a multiple of this, which every instruction set's width divides.
const LANES: usize = 8;
/// A score's low bits are replaced by its position, so that one maximum finds both.
const POSITION_BITS: u64 = 0xfffff;

/// Doubles, aligned for vector loads.
pub type Vector = AVec<f64>;

/// The widest that the processor has, unless `QMOD_SCALAR` is set. Each rounds in its own way, so
/// only then does a search repeat on every processor.
pub fn instruction_set() -> Arch {
    static IS_SCALAR: LazyLock<bool> = LazyLock::new(|| std::env::var_os("QMOD_SCALAR").is_some());
    if *IS_SCALAR { Arch::Scalar } else { Arch::new() }
}

/// Each one that the processor has. Only in the scalar one is `mul_add_e` not fused.
pub fn every_instruction_set() -> [Arch; 3] {
    [Arch::Scalar, narrowed(Arch::new()), Arch::new()]
}

/// With at most four doubles to a vector.
pub fn narrowed(instructions: Arch) -> Arch {
    match instructions {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(wide) => Arch::V3(*wide),
        narrow => narrow,
    }
}

pub fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

pub fn zeros(len: usize) -> Vector {
    AVec::from_iter(0, std::iter::repeat_n(0.0, padded(len)))
}

/// The tags for [`tagged`].
pub fn positions(len: usize) -> Vector {
    AVec::from_iter(0, (0..padded(len) as u64).map(f64::from_bits))
}

#[inline(always)]
pub fn packs<S: Simd>(vector: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(vector).0
}

/// The first `len` packs. Saying so once spares a check at every use.
#[inline(always)]
pub fn first<S: Simd>(vector: &[f64], len: usize) -> &[S::f64s] {
    &packs::<S>(vector)[..len]
}

#[inline(always)]
pub fn packs_mut<S: Simd>(vector: &mut [f64]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(vector).0
}

#[inline(always)]
pub fn tagged<S: Simd>(simd: S, scores: S::f64s, tags: S::f64s) -> S::f64s {
    simd.or_f64s(simd.and_f64s(scores, simd.splat_f64s(f64::from_bits(!POSITION_BITS))), tags)
}

#[inline(always)]
pub fn position_of(score: f64) -> usize {
    (score.to_bits() & POSITION_BITS) as usize
}

/// `target += factor * source`.
#[inline(always)]
pub fn add_multiple<S: Simd>(simd: S, target: &mut [f64], factor: f64, source: &[f64]) {
    audit::spend(|| source.len() as u64 / 4);
    let factor = simd.splat_f64s(factor);
    for (target, &source) in packs_mut::<S>(target).iter_mut().zip(packs::<S>(source)) {
        *target = simd.mul_add_e_f64s(factor, source, *target);
    }
}

#[inline(always)]
pub fn scale<S: Simd>(simd: S, target: &mut [f64], factor: f64) {
    let factor = simd.splat_f64s(factor);
    for target in packs_mut::<S>(target) {
        *target = simd.mul_f64s(factor, *target);
    }
}

#[inline(always)]
pub fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for (&a, &b) in packs::<S>(a).iter().zip(packs::<S>(b)) {
        sum = simd.mul_add_e_f64s(a, b, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// The greatest entry below `limit`, or zero.
#[inline(always)]
pub fn greatest_below<S: Simd>(simd: S, vector: &[f64], limit: f64) -> f64 {
    let (limit, zero) = (simd.splat_f64s(limit), simd.splat_f64s(0.0));
    let mut greatest = zero;
    for &entries in packs::<S>(vector) {
        greatest = simd.max_f64s(
            greatest,
            simd.select_f64s(simd.less_than_f64s(entries, limit), entries, zero),
        );
    }
    simd.reduce_max_f64s(greatest)
}
