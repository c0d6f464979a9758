//! Arithmetic modulo sixteen primes at once, one in each vector lane.
//!
//! Residues are in Montgomery's form ("Modular multiplication without trial division", 1985). The
//! primes are small enough that long sums of products need only one reduction.

use std::array::from_fn;
use std::sync::{Arc, Mutex, PoisonError};

use dashu_int::{IBig, Sign};

use super::primes::primes_below;
use crate::integer::DIGITS_PER_WORD;

pub(super) const LANES: usize = 16;
/// Every prime is below `2^PRIME_BITS`.
const PRIME_BITS: u32 = 28;
/// So many products of residues fit in 64 bits. Exactness depends on it.
pub(super) const MAX_PRODUCTS: usize = 1 << (64 - 2 * PRIME_BITS);
/// So many products of a residue and a 32-bit digit fit in 64 bits, with a carry.
const BLOCK_DIGITS: usize = 14;
/// How many fields a computation may use. Tunable, while all the primes exceed 2^27.99.
const MAX_FIELDS: usize = 4096;

/// A number modulo each prime of a [`Field`], times 2^32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Residue([u32; LANES]);

impl Residue {
    pub const ZERO: Self = Self([0; LANES]);

    /// Whether it is zero modulo every prime.
    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) == 0
    }
}

/// A sum of products, not yet reduced.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Sum([u64; LANES]);

impl Sum {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub fn plus_product(mut self, a: &Residue, b: &Residue) -> Self {
        for lane in 0..LANES {
            self.0[lane] += u64::from(a.0[lane]) * u64::from(b.0[lane]);
        }
        self
    }
}

/// Stops the compiler from vectorising the enclosing loop. It would gather one lane from each of
/// several residues, which is many times slower than taking a residue at a time.
#[inline(always)]
pub(super) fn keep_to_lanes() {
    std::hint::black_box(());
}

/// Sixteen prime fields side by side.
///
/// An algorithm takes the same steps in each. Where they would differ, as when a pivot is zero
/// modulo only some of the primes, it returns `None` and its caller takes the next `Field`.
pub(crate) struct Field {
    /// The position in [`Field::all`].
    pub index: usize,
    pub(super) primes: [u32; LANES],
    /// The product of the primes.
    pub modulus: IBig,
    /// `-1/p` modulo 2^32.
    negated_inverses: [u32; LANES],
    pub one: Residue,
    /// `2^(32*(k + 2))` modulo each prime.
    digit_weights: [Residue; BLOCK_DIGITS],
    arch: pulp::Arch,
}

impl Field {
    /// The product of a field's primes exceeds `2^BITS`. Proofs depend on it.
    pub const BITS: usize = LANES * PRIME_BITS as usize - 1;
    /// The work of [`Field::inverse`].
    pub const INVERSE_WORK: usize = 600;

    /// A fixed sequence of fields that share no prime.
    pub fn all() -> impl Iterator<Item = Arc<Self>> {
        static KNOWN: Mutex<Vec<Arc<Field>>> = Mutex::new(Vec::new());
        (0..MAX_FIELDS).map(|index| {
            let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
            while known.len() <= index {
                let limit = known.last().map_or(1 << PRIME_BITS, |last| last.primes[LANES - 1]);
                let next = Self::below(limit, known.len());
                known.push(Arc::new(next));
            }
            Arc::clone(&known[index])
        })
    }

    fn below(limit: u32, index: usize) -> Self {
        let mut found = primes_below(limit);
        let primes: [u32; LANES] =
            from_fn(|_| found.next().expect("there are far more primes than fields"));
        // Each of Newton's steps doubles the number of right bits.
        let refine = |p: u32, x: u32| x.wrapping_mul(2_u32.wrapping_add(p.wrapping_mul(x)));
        let negated_inverses = primes.map(|p| (0..5).fold(1, |x, _| refine(p, x)));
        let mut power = [1_u32; LANES];
        let mut next_power = || {
            power = from_fn(|i| ((u64::from(power[i]) << 32) % u64::from(primes[i])) as u32);
            Residue(power)
        };
        let (one, digit_weights) = (next_power(), from_fn(|_| next_power()));
        let modulus = primes.into_iter().map(IBig::from).product();
        Self {
            index,
            primes,
            modulus,
            negated_inverses,
            one,
            digit_weights,
            arch: pulp::Arch::new(),
        }
    }

    /// Runs `kernel`, which must be inlined, with the best vector instructions there are.
    #[inline(always)]
    pub fn vectorized<T>(&self, kernel: impl FnOnce() -> T) -> T {
        self.arch.dispatch(kernel)
    }

    #[inline(always)]
    pub fn small(&self, value: u32) -> Residue {
        self.mul(&Residue([value; LANES]), &self.digit_weights[0])
    }

    pub fn integers(&self, values: &[IBig]) -> Vec<Residue> {
        let mut residues = Vec::with_capacity(values.len());
        self.vectorized(
            #[inline(always)]
            || {
                for value in values {
                    residues.push(self.integer(value));
                }
            },
        );
        residues
    }

    /// The work of [`Field::integers`] for each value of so many bits.
    pub fn integer_work(bits: usize) -> usize {
        10 + bits / 32
    }

    #[inline(always)]
    pub fn integer(&self, value: &IBig) -> Residue {
        let (sign, words) = value.as_sign_words();
        let mut residue = Residue::ZERO;
        for block in words.chunks(BLOCK_DIGITS / DIGITS_PER_WORD).rev() {
            let mut sum = Sum::ZERO.plus_product(&residue, &self.digit_weights[BLOCK_DIGITS - 1]);
            for (position, weight) in self.digit_weights.iter().enumerate() {
                let Some(word) = block.get(position / DIGITS_PER_WORD) else { break };
                let digit = (word >> (32 * (position % DIGITS_PER_WORD))) as u32;
                sum = sum.plus_product(&Residue([digit; LANES]), weight);
            }
            residue = self.reduce(&sum);
        }
        if sign == Sign::Negative { self.neg(&residue) } else { residue }
    }

    /// The least number that `a` stands for, modulo each prime.
    #[inline(always)]
    pub(super) fn plain(&self, a: &Residue) -> [u32; LANES] {
        self.mul(a, &Residue([1; LANES])).0
    }

    #[inline(always)]
    pub fn sub(&self, a: &Residue, b: &Residue) -> Residue {
        keep_to_lanes();
        let mut difference = Residue::ZERO;
        for lane in 0..LANES {
            let wrapped = a.0[lane].wrapping_sub(b.0[lane]);
            difference.0[lane] = wrapped.min(wrapped.wrapping_add(self.primes[lane]));
        }
        difference
    }

    #[inline(always)]
    pub fn neg(&self, a: &Residue) -> Residue {
        self.sub(&Residue::ZERO, a)
    }

    #[inline(always)]
    pub fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        self.montgomery(&Sum::ZERO.plus_product(a, b))
    }

    pub fn scale(&self, values: &mut [Residue], factor: &Residue) {
        self.vectorized(
            #[inline(always)]
            || {
                for value in values {
                    *value = self.mul(value, factor);
                }
            },
        );
    }

    /// The sum of the products of the pairs.
    #[inline(always)]
    pub fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Residue, &'a Residue)>) -> Residue {
        let (mut sum, mut count) = (Sum::ZERO, 0);
        for (a, b) in pairs {
            if count == MAX_PRODUCTS {
                (sum, count) = (self.shrink(&sum), 1);
            }
            (sum, count) = (sum.plus_product(a, b), count + 1);
        }
        self.reduce(&sum)
    }

    /// Minus the sum of the values, each times a weight.
    pub(super) fn combination(&self, values: &[Residue], weight: impl Fn(usize) -> u32) -> Residue {
        self.vectorized(
            #[inline(always)]
            || {
                let mut sum = Residue::ZERO;
                for (index, value) in values.iter().enumerate() {
                    sum = self.sub(&sum, &self.mul(value, &Residue([weight(index); LANES])));
                }
                self.mul(&sum, &self.digit_weights[0])
            },
        )
    }

    /// By Fermat's little theorem. `None` if `a` is zero modulo any of the primes.
    pub fn inverse(&self, a: &Residue) -> Option<Residue> {
        if a.0.contains(&0) {
            return None;
        }
        self.vectorized(
            #[inline(always)]
            || {
                let (mut inverse, mut square) = (self.one, *a);
                for bit in 0..PRIME_BITS {
                    let product = self.mul(&inverse, &square);
                    for lane in 0..LANES {
                        let is_set = ((self.primes[lane] - 2) >> bit) & 1 == 1;
                        inverse.0[lane] = if is_set { product.0[lane] } else { inverse.0[lane] };
                    }
                    square = self.mul(&square, &square);
                }
                Some(inverse)
            },
        )
    }

    /// A congruent sum that is no larger than one product.
    #[inline(always)]
    pub(super) fn shrink(&self, sum: &Sum) -> Sum {
        Sum::ZERO.plus_product(&self.reduce(sum), &self.one)
    }

    #[inline(always)]
    pub(super) fn reduce(&self, sum: &Sum) -> Residue {
        let mut folded = Sum::ZERO;
        for lane in 0..LANES {
            let (high, low) = (sum.0[lane] >> 32, sum.0[lane] & 0xffff_ffff);
            folded.0[lane] = high * u64::from(self.one.0[lane]) + low;
        }
        self.montgomery(&folded)
    }

    /// Divides by 2^32. Each lane must be below 2^32 times its prime.
    #[inline(always)]
    fn montgomery(&self, sum: &Sum) -> Residue {
        keep_to_lanes();
        let mut residue = Residue::ZERO;
        for lane in 0..LANES {
            let prime = self.primes[lane];
            let multiple = (sum.0[lane] as u32).wrapping_mul(self.negated_inverses[lane]);
            let high = ((sum.0[lane] + u64::from(multiple) * u64::from(prime)) >> 32) as u32;
            residue.0[lane] = high.min(high.wrapping_sub(prime));
        }
        residue
    }
}
