//! The functions of two arguments. The file of each one's family holds what is known of it.

use super::piecewise::{approximate_min, min, min_derivatives, narrow_min};
use super::{Interval, Regularity, angle, real_power};

/// A function of two real arguments, `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `a^b`, for `a > 0`, and for `a = 0` with `b > 0`.
    Pow,
    /// The angle in (-π, π] of the point with ordinate `a` and abscissa `b`, not the origin.
    Atan2,
    Min,
    Max,
}

impl Binary {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pow => "pow",
            Self::Atan2 => "atan2",
            Self::Min => "min",
            Self::Max => "max",
        }
    }

    /// Whether the function is defined at every pair of real numbers.
    pub fn is_total(self) -> bool {
        matches!(self, Self::Min | Self::Max)
    }

    /// Encloses the values at the points of the box where the function is defined.
    pub fn image(self, a: Interval, b: Interval) -> Interval {
        match self {
            Self::Pow => real_power::image(a, b),
            Self::Atan2 => angle::image(a, b),
            Self::Min => min(a, b),
            Self::Max => -min(-a, -b),
        }
    }

    /// Narrows the box around the points where the function is defined and lies in `y`.
    /// Either both sides come out empty, or neither does.
    pub fn preimage(self, a: Interval, b: Interval, y: Interval) -> (Interval, Interval) {
        match self {
            Self::Pow => real_power::preimage(a, b, y),
            Self::Atan2 => angle::preimage(a, b, y),
            Self::Min => narrow_min(a, b, y),
            Self::Max => {
                let (a, b) = narrow_min(-a, -b, -y);
                (-a, -b)
            }
        }
    }

    pub fn regularity(self, a: Interval, b: Interval) -> Regularity {
        match self {
            Self::Pow => real_power::regularity(a, b),
            Self::Atan2 => angle::regularity(a, b),
            Self::Min | Self::Max => Regularity::Lipschitz,
        }
    }

    /// Encloses the derivatives along `a` and along `b`, given `y = self.image(a, b)`, on the terms
    /// of [`Unary::derivative`](super::Unary::derivative).
    pub fn derivatives(self, a: Interval, b: Interval, y: Interval) -> (Interval, Interval) {
        match self {
            Self::Pow => real_power::derivatives(a, b, y),
            Self::Atan2 => angle::derivatives(a, b),
            Self::Min => min_derivatives(a, b),
            Self::Max => min_derivatives(-a, -b),
        }
    }

    /// The value and the two partial derivatives in plain floating point, which guide searches and
    /// prove nothing. All are NaN where the function is undefined.
    pub fn approximate(self, a: f64, b: f64) -> (f64, f64, f64) {
        const UNDEFINED: (f64, f64, f64) = (f64::NAN, f64::NAN, f64::NAN);
        match self {
            _ if a.is_nan() || b.is_nan() => UNDEFINED,
            Self::Pow => real_power::approximate(a, b).unwrap_or(UNDEFINED),
            Self::Atan2 => angle::approximate(a, b).unwrap_or(UNDEFINED),
            Self::Min => approximate_min(a, b),
            Self::Max => {
                let (least, by_a, by_b) = approximate_min(-a, -b);
                (-least, by_a, by_b)
            }
        }
    }
}
