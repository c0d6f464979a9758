//! Vectors in blocks that the compiler turns into vector instructions, chosen at run time.
//!
//! Every width does the same operations in the same order, so results do not depend on it.

use crate::interval::round::lesser;

pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Block(pub [f64; LANES]);

impl Block {
    #[inline(always)]
    pub fn from_fn(lane: impl Fn(usize) -> f64) -> Self {
        let mut block = Self::default();
        for index in 0..LANES {
            block.0[index] = lane(index);
        }
        block
    }

    #[inline(always)]
    fn fold(self, join: impl Fn(f64, f64) -> f64) -> f64 {
        let x = self.0;
        let half = [join(x[0], x[4]), join(x[1], x[5]), join(x[2], x[6]), join(x[3], x[7])];
        join(join(half[0], half[2]), join(half[1], half[3]))
    }
}

#[inline(always)]
pub(super) fn get(vector: &[Block], index: usize) -> f64 {
    vector[index / LANES].0[index % LANES]
}

#[inline(always)]
pub(super) fn at(vector: &mut [Block], index: usize) -> &mut f64 {
    &mut vector[index / LANES].0[index % LANES]
}

/// `target += factor * source`.
#[inline(always)]
pub(super) fn add_multiple(target: &mut [Block], factor: f64, source: &[Block]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target = Block::from_fn(|lane| target.0[lane] + factor * source.0[lane]);
        keep_blocks_whole();
    }
}

#[inline(always)]
pub(super) fn scale(target: &mut [Block], factor: f64) {
    for target in target {
        *target = Block::from_fn(|lane| factor * target.0[lane]);
        keep_blocks_whole();
    }
}

#[inline(always)]
pub(super) fn dot(a: &[Block], b: &[Block]) -> f64 {
    let mut sum = Block::default();
    for (a, b) in a.iter().zip(b) {
        sum = Block::from_fn(|lane| sum.0[lane] + a.0[lane] * b.0[lane]);
        keep_blocks_whole();
    }
    sum.fold(|a, b| a + b)
}

#[inline(always)]
pub(super) fn minimum(vector: &[Block]) -> f64 {
    let mut least = Block([f64::INFINITY; LANES]);
    for block in vector {
        least = Block::from_fn(|lane| lesser(block.0[lane], least.0[lane]));
        keep_blocks_whole();
    }
    least.fold(lesser)
}

/// Emits nothing, but stops the compiler from vectorising across blocks, which takes gathers.
#[inline(always)]
pub(super) fn keep_blocks_whole() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}

/// The vector instructions to use. Only [`Width::available`] makes one, so they are supported.
#[derive(Clone, Copy, Debug)]
pub(super) struct Width(Instructions);

#[derive(Clone, Copy, Debug)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Width {
    /// Narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let supported = [
            Some(Instructions::Portable),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(Instructions::Avx2),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(Instructions::Avx512),
        ];
        supported.into_iter().flatten().map(Self)
    }

    pub fn detect() -> Self {
        Self::available().last().unwrap_or(Self(Instructions::Portable))
    }

    /// Runs `work`, compiled for these instructions as far as it is inlined.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Instructions::Portable => work(),
            // SAFETY: `available` saw that the processor has these vector instructions.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}
