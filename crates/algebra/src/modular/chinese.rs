//! Chinese remaindering of many integers at once, by Lagrange's formula (von zur Gathen and
//! Gerhard, "Modern Computer Algebra", section 5.4).
//!
//! Each integer is a sum of multiples of the cofactors `modulus / prime`, so all together are one
//! matrix product, on 32-bit digits.

use std::ops::Range;
use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::field::{Field, LANES, Residue, keep_to_lanes};
use crate::integer::digits;
use crate::meter::{Attempt, Meter, require};
use crate::tuning::modular_chinese::*;

/// The images of one vector over several fields.
#[derive(Default)]
pub(crate) struct Images {
    pub(super) fields: Vec<Arc<Field>>,
    pub(super) vectors: Vec<Vec<Residue>>,
}

impl Images {
    /// The field must be new, and the vector as long as the others.
    pub fn push(&mut self, field: &Arc<Field>, vector: Vec<Residue>) -> Attempt<()> {
        require(
            self.fields.len() < MAX_FIELDS && self.fields.len() * vector.len() <= MAX_RESIDUES,
        )?;
        self.fields.push(Arc::clone(field));
        self.vectors.push(vector);
        Ok(())
    }

    /// The product of the primes exceeds two to this power.
    pub fn modulus_bits(&self) -> usize {
        self.fields.len() * Field::BITS
    }

    /// Integers that have these images, and are the smallest such or nearly.
    pub async fn integers(&self, meter: &Meter) -> Vec<IBig> {
        let combiner = Combiner::new(&self.fields, meter).await;
        let mut integers = Vec::new();
        for entries in batches(self.vectors[0].len()) {
            integers.extend(combiner.combine(&self.vectors, entries, meter).await);
        }
        integers
    }
}

pub(super) fn batches(len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(BATCH).map(move |start| start..len.min(start + BATCH))
}

/// A run of digits of each cofactor of one field.
type Block = [[u32; LANES]; LANES];

/// Sums for a run of digits, in a low and a high half that cannot overflow.
type Sums = [[u64; LANES]; 2];

pub(super) struct Combiner<'a> {
    fields: &'a [Arc<Field>],
    pub modulus: IBig,
    /// For each field, the inverses of the cofactors, times any [`Combiner::scale`].
    weights: Vec<Residue>,
    /// For each field, the blocks from the lowest digits up.
    cofactors: Vec<Vec<Block>>,
}

impl<'a> Combiner<'a> {
    pub async fn new(fields: &'a [Arc<Field>], meter: &Meter) -> Self {
        let modulus: IBig = fields.iter().map(|field| &field.modulus).product();
        let runs = digits(&modulus).count().div_ceil(LANES);
        let (mut weights, mut cofactors) = (Vec::new(), Vec::new());
        for field in fields {
            meter.spend(2500 + 1200 * runs).await;
            let mut blocks = vec![Block::default(); runs];
            let mut sum = IBig::ZERO;
            for (lane, &prime) in field.primes.iter().enumerate() {
                let cofactor = &modulus / prime;
                for (position, digit) in digits(&cofactor).enumerate() {
                    blocks[position / LANES][lane][position % LANES] = digit;
                }
                sum += cofactor;
            }
            // Modulo each prime, all cofactors but its own are zero.
            weights.push(field.inverse(&field.integers(&[sum])[0]).expect("the primes all differ"));
            cofactors.push(blocks);
        }
        Self { fields, modulus, weights, cofactors }
    }

    /// Multiplies all later results by `factor`.
    pub fn scale(&mut self, factor: &IBig) {
        for (weight, field) in self.weights.iter_mut().zip(self.fields) {
            *weight = field.mul(weight, &field.integers(std::slice::from_ref(factor))[0]);
        }
    }

    /// Some entries of the vector that has these images, one for each field.
    pub async fn combine(
        &self,
        vectors: &[Vec<Residue>],
        entries: Range<usize>,
        meter: &Meter,
    ) -> Vec<IBig> {
        let runs = self.cofactors[0].len();
        let mut sums = vec![Sums::default(); entries.len() * runs];
        // How often each sum passes the modulus. An error here only makes the result larger.
        let mut wraps = [0.0; BATCH];
        let mut work = 0;
        for (index, field) in self.fields.iter().enumerate() {
            field.vectorized(
                #[inline(always)]
                || {
                    for (entry, residue) in vectors[index][entries.clone()].iter().enumerate() {
                        if residue.is_zero() {
                            continue;
                        }
                        let factors = field.plain(&field.mul(residue, &self.weights[index]));
                        let shares: [f32; LANES] = std::array::from_fn(|lane| {
                            factors[lane] as f32 / field.primes[lane] as f32
                        });
                        wraps[entry] += f64::from(shares.iter().sum::<f32>());
                        add_multiples(&mut sums[entry * runs..], &factors, &self.cofactors[index]);
                        work += 150 + 25 * runs;
                    }
                },
            );
        }
        meter.spend(work).await;
        let integer =
            |(sums, wraps): (&[Sums], f64)| carried(sums) - &self.modulus * (wraps + 0.5) as u32;
        sums.chunks(runs).zip(wraps).map(integer).collect()
    }
}

#[inline(always)]
fn add_multiples(sums: &mut [Sums], factors: &[u32; LANES], blocks: &[Block]) {
    for ([low, high], block) in sums.iter_mut().zip(blocks) {
        // Sixteen products of 28 and 32 bits fit.
        let mut sum = [0_u64; LANES];
        for (&factor, run) in factors.iter().zip(block) {
            keep_to_lanes();
            for digit in 0..LANES {
                sum[digit] += u64::from(factor) * u64::from(run[digit]);
            }
        }
        for digit in 0..LANES {
            low[digit] += sum[digit] & 0xffff_ffff;
            high[digit] += sum[digit] >> 32;
        }
    }
}

fn carried(sums: &[Sums]) -> IBig {
    let (mut bytes, mut carry) = (Vec::with_capacity(4 * LANES * sums.len() + 8), 0);
    for [low, high] in sums {
        let mut digits = [[0; 4]; LANES];
        for digit in 0..LANES {
            carry += low[digit];
            digits[digit] = (carry as u32).to_le_bytes();
            carry = (carry >> 32) + high[digit];
        }
        bytes.extend_from_slice(digits.as_flattened());
    }
    bytes.extend_from_slice(&carry.to_le_bytes());
    UBig::from_le_bytes(&bytes).into()
}
