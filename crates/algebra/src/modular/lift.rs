//! Guesses a vector of fractions from its images modulo primes.
//!
//! Rational reconstruction of one combination of the entries finds their common denominator. The
//! numerators are then integers, and need only half of the primes.

use std::sync::Arc;

use dashu_int::IBig;

use super::chinese::{Combiner, Images, batches};
use super::field::{Field, Residue};
use super::reconstruct::reconstruct;
use crate::integer::{bits, scrambled};
use crate::meter::{Attempt, Meter};
use crate::tuning::modular_chinese::MAX_FIELDS;
use crate::tuning::modular_lift::*;
use crate::tuning::modular_reconstruct::SPARE_BITS;

/// Numerators over one positive denominator. They are unproved.
pub(crate) struct Guess {
    pub numerators: Vec<IBig>,
    pub denominator: IBig,
}

/// Collects images of one vector.
#[derive(Default)]
pub(crate) struct Lifter {
    images: Images,
    /// The images of one fixed combination of the entries.
    combinations: Vec<Vec<Residue>>,
    next_try: usize,
}

impl Lifter {
    /// Adds an image, and returns a guess if the images now suggest one.
    ///
    /// An image of another length shows that primes were unlucky, and the earlier ones are dropped.
    pub async fn push(
        &mut self,
        field: &Arc<Field>,
        image: Vec<Residue>,
        meter: &Meter,
    ) -> Attempt<Option<Guess>> {
        if self.images.vectors.last().is_some_and(|last| last.len() != image.len()) {
            *self = Self::default();
        }
        meter.spend(200 + 6 * image.len()).await;
        self.combinations.push(vec![field.combination(&image, |index| scrambled(index) >> 8)]);
        self.images.push(field, image)?;
        let count = self.combinations.len();
        if count < self.next_try {
            return Ok(None);
        }
        self.next_try = (count + 1 + count / 4).min(MAX_FIELDS);
        Ok(self.guess(meter).await)
    }

    async fn guess(&self, meter: &Meter) -> Option<Guess> {
        let Images { fields, vectors } = &self.images;
        let mut combiner = Combiner::new(fields, meter).await;
        let combination = combiner.combine(&self.combinations, 0..1, meter).await;
        let (numerator, mut denominator) =
            reconstruct(&combination[0], &combiner.modulus, meter).await?;
        let needed = (bits(&numerator) + SPARE_BITS + HIDDEN_BITS).div_ceil(Field::BITS);
        if needed < fields.len() {
            combiner = Combiner::new(&fields[..needed], meter).await;
        }
        combiner.scale(&denominator);

        let is_large =
            |value: &&IBig| bits(value) + SPARE_BITS > needed.min(fields.len()) * Field::BITS;
        let mut numerators: Vec<IBig> = Vec::with_capacity(vectors[0].len());
        for entries in batches(vectors[0].len()) {
            let mut batch = combiner.combine(vectors, entries.clone(), meter).await;
            while let Some(fraction) = batch.iter().find(is_large) {
                let (_, factor) = reconstruct(fraction, &combiner.modulus, meter).await?;
                if factor.is_one() || bits(&denominator) > self.images.modulus_bits() {
                    return None;
                }
                for earlier in numerators.iter_mut().chain([&mut denominator]) {
                    *earlier *= &factor;
                }
                combiner.scale(&factor);
                batch = combiner.combine(vectors, entries.clone(), meter).await;
            }
            numerators.extend(batch);
        }
        Some(Guess { numerators, denominator })
    }
}
