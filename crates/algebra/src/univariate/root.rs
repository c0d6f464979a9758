//! An isolated real root, narrowed by quadratic interval refinement (Abbott, 2006), with
//! approximate evaluation as in Kerber and Sagraloff (2011).

use dashu_base::Abs;
use dashu_int::{IBig, Sign};

use super::{Ball, Univariate};
use crate::integer::{bits, shifted};
use crate::meter::{Attempt, Meter, require};
use crate::tuning::univariate_root::*;

/// The least precision of any evaluation. The error bound of [`Univariate::near`] relies on it.
const MIN_PRECISION: usize = 48;

/// A simple root of a polynomial `f`, which each method must be given.
///
/// In units of `2^exponent`, it is `start`, or the only root strictly between that and `start + 1`.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    start: IBig,
    exponent: isize,
    is_exact: bool,
    /// The sign of `f` just above the root.
    pub(super) sign_above: Sign,
    /// The next step divides the interval into `2^step_bits` parts.
    step_bits: usize,
    /// The bits that evaluating `f` here seems to lose by cancellation.
    guard_bits: usize,
}

impl Root {
    /// The interval must not have zero at an end.
    pub(super) fn within(start: IBig, exponent: isize) -> Self {
        let sign_above = Sign::Positive;
        Self {
            start,
            exponent,
            is_exact: false,
            sign_above,
            step_bits: 2,
            guard_bits: MIN_PRECISION,
        }
    }

    pub(super) fn exact(mantissa: IBig, exponent: isize) -> Self {
        Self { is_exact: true, ..Self::within(mantissa, exponent) }
    }

    pub(super) fn negated(self) -> Self {
        Self { start: -self.start - u8::from(!self.is_exact), ..self }
    }

    /// Encloses `g` at the root, with an error of about `2^-precision` of its largest term.
    pub async fn value(
        &mut self,
        f: &Univariate,
        g: &Univariate,
        precision: usize,
        meter: &Meter,
    ) -> Attempt<Ball> {
        require((MIN_PRECISION..=MAX_PRECISION).contains(&precision))?;
        self.narrow(f, precision + 1, meter).await;
        Ok(g.near(&self.start, self.exponent, precision, meter).await)
    }

    /// Narrows the interval until `start` has `target` bits.
    async fn narrow(&mut self, f: &Univariate, target: usize, meter: &Meter) {
        let mut ends: Option<[Ball; 2]> = None;
        while !self.is_exact && bits(&self.start) < target {
            let step = self.step_bits.min(target - bits(&self.start));
            // The values will steer the next step too, which is twice as long.
            let precision = (bits(&self.start) + 3 * step).min(target + 8);
            let [low, high] = match ends.take() {
                Some(ends) => ends,
                None => {
                    let end = &self.start + IBig::ONE;
                    let precision = precision + self.guard_bits;
                    let low = f.near(&self.start, self.exponent, precision, meter).await;
                    [low, f.near(&end, self.exponent, precision, meter).await]
                }
            };
            let start = (&self.start << step) + secant_part(&low, &high, step);
            ends = self.try_part(f, start, step, precision, meter).await;
            self.step_bits = if ends.is_some() { 2 * step } else { step.div_ceil(2) };
            if ends.is_none() && step == 1 && !self.is_exact {
                // The root is not in the half that was tried, so it is in the other.
                self.start = (&self.start << 1) + (IBig::ONE - secant_part(&low, &high, 1));
                self.exponent -= 1;
            } else if ends.is_none() {
                ends = Some([low, high]);
            }
        }
    }

    /// Moves to the part at `start` if the root lies in it, and returns the values at its ends.
    async fn try_part(
        &mut self,
        f: &Univariate,
        start: IBig,
        step: usize,
        precision: usize,
        meter: &Meter,
    ) -> Option<[Ball; 2]> {
        let exponent = self.exponent - step as isize;
        let low = self.probe(f, &start, step, precision, -self.sign_above, meter).await?;
        let high =
            self.probe(f, &(&start + IBig::ONE), step, precision, self.sign_above, meter).await?;
        (self.start, self.exponent) = (start, exponent);
        Some([low, high])
    }

    /// The value at the end of a part, unless its sign puts the root on the wrong side.
    /// A point that is the root itself is recorded.
    async fn probe(
        &mut self,
        f: &Univariate,
        point: &IBig,
        step: usize,
        precision: usize,
        expected: Sign,
        meter: &Meter,
    ) -> Option<Ball> {
        let exponent = self.exponent - step as isize;
        // An end of the whole interval is on its own side, even if it is another root.
        let is_old_end = point.trailing_zeros().is_none_or(|zeros| zeros >= step);
        let mut doublings = 0;
        loop {
            let value =
                f.near(point, exponent, precision + (self.guard_bits << doublings), meter).await;
            if is_old_end {
                return Some(value);
            }
            if value.accuracy() > precision.saturating_sub(bits(point)) / 2 {
                self.guard_bits <<= doublings;
                return (value.centre.sign() == expected).then_some(value);
            }
            if doublings == 2 && f.has_root(point, exponent, meter).await {
                (self.start, self.exponent, self.is_exact) = (point.clone(), exponent, true);
                return None;
            }
            doublings += 1;
        }
    }
}

/// Which of `2^step` equal parts holds the zero of the secant through two values.
fn secant_part(low: &Ball, high: &Ball, step: usize) -> IBig {
    let unit = low.exponent.min(high.exponent);
    let [low, high] = [low, high].map(|end| shifted(&end.centre, end.exponent - unit).abs());
    (&low << step) / (low + high + IBig::ONE)
}
