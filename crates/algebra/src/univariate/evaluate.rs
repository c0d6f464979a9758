//! Horner's rule in fixed-point arithmetic, with a bound on its error.

use dashu_base::BitTest;
use dashu_int::{IBig, Sign};

use super::Univariate;
use super::fixed::Fixed;
use crate::integer::bits;
use crate::meter::{Meter, product_work};

/// The numbers within `2^error_bits` of `centre`, all times `2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub centre: IBig,
    pub exponent: isize,
    pub(super) error_bits: usize,
}

impl Ball {
    /// The error is at most `2^-accuracy` of the centre. The sign is certain if this is positive.
    pub fn accuracy(&self) -> usize {
        bits(&self.centre).saturating_sub(self.error_bits + 1)
    }
}

impl Univariate {
    /// Encloses the values at all `x` that differ from `mantissa * 2^exponent` by a relative
    /// `2^-precision` or less.
    pub(super) async fn near(
        &self,
        mantissa: &IBig,
        exponent: isize,
        precision: usize,
        meter: &Meter,
    ) -> Ball {
        // With `x = y * 2^scale` and `|y| <= 1`, no coefficient of `y` reaches `2^precision` units.
        let point = bits(mantissa);
        let scale = point as isize + exponent;
        let len = if mantissa.is_zero() { self.0.len().min(1) } else { self.0.len() };
        let terms = self.0[..len].iter().enumerate().filter(|(_, c)| !c.is_zero());
        let sizes = terms.map(|(power, c)| bits(c) as isize + power as isize * scale);
        let unit = sizes.max().unwrap_or(0) - precision as isize;

        meter.spend(200 + len * product_work(precision, point)).await;
        let mut sum = Fixed::new(precision + len.bit_len() + 1, mantissa, point);
        for (power, coefficient) in self.0[..len].iter().enumerate().rev() {
            let sign = if power % 2 == 1 { mantissa.sign() } else { Sign::Positive };
            sum.multiply();
            sum.add(sign, coefficient, power as isize * scale - unit);
        }
        // Rounding costs two units a term. Moving `y` costs the derivative, which is less than
        // `len^2` units while `precision` is well above the bits of `len`.
        Ball { centre: sum.value(), exponent: unit, error_bits: (len * len + 2 * len).bit_len() }
    }

    /// Whether `mantissa * 2^exponent` is a root, exactly.
    pub(super) async fn has_root(&self, mantissa: &IBig, exponent: isize, meter: &Meter) -> bool {
        let (numerator, places) =
            (mantissa << exponent.max(0) as usize, (-exponent).max(0) as usize);
        let mut value = IBig::ZERO;
        for (step, coefficient) in self.0.iter().rev().enumerate() {
            meter.spend(30 + product_work(bits(&value), bits(&numerator))).await;
            value = value * &numerator + (coefficient << (step * places));
        }
        value.is_zero()
    }
}
