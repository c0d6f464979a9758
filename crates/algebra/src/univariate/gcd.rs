//! The modular greatest common divisor (Brown, 1971), with rational reconstruction in place of a
//! bound on the coefficients, and checked by division.

use super::Univariate;
use crate::meter::{Attempt, GaveUp, Meter};
use crate::modular::dense::trimmed;
use crate::modular::{Field, Lifter};

impl Univariate {
    /// The greatest common divisor with `other`, and the quotient by it. `self` must not be zero.
    ///
    /// Modulo a prime that keeps the degree of `self`, the divisor's degree can only rise. So a
    /// common divisor of the degree that was seen there is the greatest.
    pub async fn split_by(&self, other: &Self, meter: &Meter) -> Attempt<(Self, Self)> {
        let mut lifter = Lifter::default();
        for field in Field::all() {
            let Some(image) = field.monic(self.image(&field, meter).await) else { continue };
            let other_image = trimmed(other.image(&field, meter).await);
            let Some(divisor) = field.gcd(other_image, image, meter).await else { continue };
            if divisor.len() == 1 {
                return Ok((Self::one(), self.clone()));
            }
            let Some(guess) = lifter.push(&field, divisor, meter).await? else { continue };
            let divisor = Self::new(guess.numerators).primitive();
            if let Some(quotient) = self.divided_by(&divisor, meter).await?
                && other.divided_by(&divisor, meter).await?.is_some()
            {
                return Ok((divisor, quotient));
            }
        }
        Err(GaveUp)
    }
}
