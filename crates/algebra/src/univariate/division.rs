//! Exact division, by way of primes (von zur Gathen and Gerhard, "Modern Computer Algebra", 6.7).
//!
//! If `a = b q` modulo primes whose product exceeds the coefficients of `a` and of `b q` together,
//! then `a = b q`. So a dividend need never be computed: its images and a bound on it will do.

use std::sync::Arc;

use dashu_base::BitTest;

use super::Univariate;
use crate::meter::{Attempt, GaveUp, Meter};
use crate::modular::dense::Dense;
use crate::modular::{Field, Images};

/// Divides several polynomials by one that is primitive.
pub(crate) struct Division<'a> {
    divisor: &'a Univariate,
    /// The size of modulus at which to look at the quotients, in bits.
    wanted_bits: usize,
    quotients: Images,
}

pub(crate) enum Quotients {
    /// More images are needed.
    Unknown,
    /// Some remainder is not zero.
    Inexact,
    Exact(Vec<Univariate>),
}

impl<'a> Division<'a> {
    /// Every coefficient of the dividends must be below `2^height`.
    pub fn new(divisor: &'a Univariate, height: usize) -> Self {
        Self { divisor, wanted_bits: height + 1, quotients: Images::default() }
    }

    /// Takes the dividends' images over a new field. Each must always come with the same length.
    pub async fn push(
        &mut self,
        field: &Arc<Field>,
        dividends: Vec<Dense>,
        meter: &Meter,
    ) -> Attempt<Quotients> {
        let divisor = self.divisor.image(field, meter).await;
        let mut quotients = Vec::new();
        for dividend in dividends {
            meter.spend(Field::INVERSE_WORK + dividend.len() * (20 + 2 * divisor.len())).await;
            match field.divide(dividend, &divisor) {
                None => return Ok(Quotients::Unknown),
                Some((quotient, remainder)) if remainder.is_empty() => quotients.push(quotient),
                Some(_) => return Ok(Quotients::Inexact),
            }
        }
        self.quotients.push(field, quotients.concat())?;
        if self.quotients.modulus_bits() < self.wanted_bits {
            return Ok(Quotients::Unknown);
        }

        let mut coefficients = self.quotients.integers(meter).await.into_iter();
        let lifted =
            |image: &Dense| Univariate::new(coefficients.by_ref().take(image.len()).collect());
        let quotients: Vec<_> = quotients.iter().map(lifted).collect();
        let height = quotients.iter().map(Univariate::height).max().unwrap_or(0);
        let product_height = height + self.divisor.height() + self.divisor.0.len().bit_len();
        if product_height < self.quotients.modulus_bits() {
            return Ok(Quotients::Exact(quotients));
        }
        self.wanted_bits = product_height + 1;
        Ok(Quotients::Unknown)
    }
}

impl Univariate {
    /// The quotient, if there is no remainder. `divisor` must be primitive.
    pub async fn divided_by(&self, divisor: &Self, meter: &Meter) -> Attempt<Option<Self>> {
        let mut division = Division::new(divisor, self.height());
        for field in Field::all() {
            match division.push(&field, vec![self.image(&field, meter).await], meter).await? {
                Quotients::Unknown => {}
                Quotients::Inexact => return Ok(None),
                Quotients::Exact(mut quotients) => return Ok(quotients.pop()),
            }
        }
        Err(GaveUp)
    }
}
