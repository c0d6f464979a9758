//! Affine forms with one error term (Messine, 2002), each kept together with a plain interval.

use qmod_interval::round::{UNDERFLOW, accumulated, greater, lesser};
use qmod_interval::{Band, Interval};

use crate::tuning::relax::fit_affine::*;

/// Wherever it is defined, a value is in `range`, and within `error` of `centre + Σ slope * t`. Each
/// `t` is in `[-1, 1]`. Only the error may be infinite.
#[derive(Clone, Copy, Debug)]
pub(super) struct AffineForm<const N: usize> {
    pub centre: f64,
    pub slopes: [f64; N],
    pub error: f64,
    pub range: Interval,
    /// How much of the range is due to each `t`: a hint.
    pub smears: [f64; N],
}

impl<const N: usize> AffineForm<N> {
    #[inline(always)]
    pub fn constant(range: Interval) -> Self {
        let (centre, error) = range.centred();
        Self { centre, slopes: [0.0; N], error, range, smears: [0.0; N] }
    }

    /// The variable that `t[index]` stands for.
    pub fn variable(index: usize, range: Interval) -> Self {
        let mut form = Self::constant(range);
        form.smears[index] = lesser(form.error, LARGEST_SMEAR);
        if form.error.is_finite() {
            form.slopes[index] = std::mem::take(&mut form.error);
        }
        form
    }

    #[inline(always)]
    pub fn radius(&self) -> f64 {
        self.slopes.iter().fold(self.error, |sum, slope| sum + slope.abs())
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.centre.abs() + self.radius()
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        let sum = Self {
            centre: self.centre + other.centre,
            slopes: std::array::from_fn(|at| self.slopes[at] + other.slopes[at]),
            error: self.error + other.error,
            range: self.range + other.range,
            smears: std::array::from_fn(|at| self.smears[at] + other.smears[at]),
        };
        sum.rounded(self.size() + other.size())
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let reach = |form: &Self| {
            lesser(greater(form.range.hi - form.centre, form.centre - form.range.lo), form.radius())
        };
        let weight = |form: &Self| lesser(form.range.magnitude(), LARGEST_SMEAR);
        let product = Self {
            centre: self.centre * other.centre,
            slopes: std::array::from_fn(|at| {
                self.centre * other.slopes[at] + other.centre * self.slopes[at]
            }),
            error: self.centre.abs() * other.error
                + other.centre.abs() * self.error
                + reach(self) * reach(other),
            range: self.range * other.range,
            smears: std::array::from_fn(|at| {
                lesser(
                    weight(self) * other.smears[at] + weight(other) * self.smears[at],
                    LARGEST_SMEAR,
                )
            }),
        };
        product.settled(self.size() * other.size())
    }

    /// The product with a form that has no slopes.
    #[inline(always)]
    pub fn scaled(&self, factor: &Self) -> Self {
        let (weight, size) = (factor.centre, self.size());
        let product = Self {
            centre: weight * self.centre,
            slopes: self.slopes.map(|slope| weight * slope),
            error: weight.abs() * self.error + factor.error * size,
            range: self.range * factor.range,
            smears: self.smears.map(|smear| lesser(weight.abs() * smear, LARGEST_SMEAR)),
        };
        product.rounded(size * (weight.abs() + factor.error))
    }

    /// A function of the value, given its band over the range. The image may not be empty.
    #[inline(always)]
    pub fn through(&self, Band { image, slope, offset }: Band) -> Self {
        let (shift, error) = offset.centred();
        let smears = self.smears;
        let result = Self {
            centre: slope * self.centre + shift,
            slopes: self.slopes.map(|own| slope * own),
            error: slope.abs() * self.error + error,
            range: image,
            smears,
        };
        let result = result.settled(slope.abs() * self.size() + offset.magnitude());
        let stretch = lesser(0.5 * result.range.width(), LARGEST_SMEAR)
            / (smears.iter().sum::<f64>() + 1e-100);
        Self { smears: smears.map(|smear| stretch * smear), ..result }
    }

    /// Takes in the rounding of an operation whose terms add up to at most `size`.
    #[inline(always)]
    fn rounded(mut self, size: f64) -> Self {
        self.error += accumulated(N + 4) * size + (N + 4) as f64 * UNDERFLOW;
        if (size + self.error).is_finite() { self } else { self.flattened() }
    }

    /// The same, and the form and the range then improve each other.
    #[inline(always)]
    fn settled(self, size: f64) -> Self {
        let mut form = self.rounded(size);
        form.range = form
            .range
            .intersect(Interval::around(form.centre, form.radius() * (1.0 + accumulated(N))));
        if form.error <= 0.5 * USELESS_ERROR * form.range.width() { form } else { form.flattened() }
    }

    #[inline(always)]
    fn flattened(self) -> Self {
        Self { smears: self.smears, ..Self::constant(self.range) }
    }
}
