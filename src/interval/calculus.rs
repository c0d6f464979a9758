//! What can be proved of a function's shape over an interval: regularity, slopes and curvature.

use std::f64::consts::LOG10_E;

use super::exponential::{FROM_ONE, cosh, sinh};
use super::power::sqrt;
use super::trigonometric::{cos, holds_pole, sin};
use super::{Interval, Unary};

/// How well a function behaves over a whole box, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Regularity {
    /// It may be undefined somewhere.
    Partial,
    /// It is defined everywhere, but may jump or have an infinite slope.
    Defined,
    /// It is defined everywhere, and Lipschitz if the box is bounded.
    Lipschitz,
}

/// Which way a function bends over a whole interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Curvature {
    Convex,
    Concave,
    /// Neither was proved.
    Mixed,
}

impl Unary {
    #[inline]
    pub(crate) fn regularity(self, x: Interval) -> Regularity {
        let everywhere = |holds: bool| (holds, holds);
        let (is_defined, is_lipschitz) = match self {
            Self::Sqrt => (x.lo >= 0.0, x.lo > 0.0),
            Self::Log | Self::Log10 => everywhere(x.lo > 0.0),
            Self::Tan => everywhere(!holds_pole(x)),
            Self::Asin | Self::Acos => (x.magnitude() <= 1.0, x.magnitude() < 1.0),
            Self::Acosh => (x.lo >= 1.0, x.lo > 1.0),
            Self::Atanh => everywhere(x.magnitude() < 1.0),
            Self::Sign | Self::Floor | Self::Ceil => (true, self.image(x).is_point()),
            Self::Exp
            | Self::Sin
            | Self::Cos
            | Self::Atan
            | Self::Sinh
            | Self::Cosh
            | Self::Tanh
            | Self::Asinh
            | Self::Abs => everywhere(true),
        };
        match (is_defined, is_lipschitz) {
            (false, _) => Regularity::Partial,
            (true, false) => Regularity::Defined,
            (true, true) => Regularity::Lipschitz,
        }
    }

    /// Encloses the slope between any two points of `x`, given `y = self.image(x)`, when the
    /// function is Lipschitz there. A kink at an end of `x` counts with both its slopes, so that
    /// a minimum on a kink passes the test for a zero derivative. Never empty.
    #[inline]
    pub(crate) fn derivative(self, x: Interval, y: Interval) -> Interval {
        let reciprocal = |divisor: Interval| divisor.and_then(|divisor| Interval::ONE.div(divisor));
        let slopes = match self {
            Self::Sqrt => y.and_then(|y| Interval::point(0.5).div(y)),
            Self::Exp => y,
            Self::Log => reciprocal(x),
            Self::Log10 => Interval::new(LOG10_E.next_down(), LOG10_E.next_up()).div(x),
            Self::Sin => cos(x),
            Self::Cos => -sin(x),
            Self::Tan if y.is_bounded() => Interval::ONE + y.square(),
            Self::Asin => reciprocal(sqrt(one_minus_square(x, Interval::UNIT))),
            Self::Acos => -reciprocal(sqrt(one_minus_square(x, Interval::UNIT))),
            Self::Atan => reciprocal(Interval::ONE + x.square()),
            Self::Sinh => cosh(x),
            Self::Cosh => sinh(x),
            Self::Tanh => one_minus_square(y, Interval::UNIT),
            Self::Asinh => reciprocal(sqrt(Interval::ONE + x.square())),
            Self::Acosh => reciprocal(sqrt(-one_minus_square(x, FROM_ONE))),
            Self::Atanh if x.magnitude() < 1.0 => reciprocal(one_minus_square(x, Interval::UNIT)),
            Self::Abs if x.lo > 0.0 => Interval::ONE,
            Self::Abs if x.hi < 0.0 => -Interval::ONE,
            Self::Abs => Interval::UNIT,
            Self::Sign | Self::Floor | Self::Ceil if y.is_point() => Interval::ZERO,
            Self::Tan | Self::Atanh | Self::Sign | Self::Floor | Self::Ceil => Interval::ENTIRE,
        };
        slopes.non_empty().unwrap_or(Interval::ENTIRE)
    }

    /// The curvature over all of `x`, given a `y` that encloses the image of `x`. It is `Mixed`
    /// unless `x` lies in the closure of the function's domain.
    pub(crate) fn curvature(self, x: Interval, y: Interval) -> Curvature {
        // Each arm has the signs that the second derivative can take.
        let bending = match self {
            Self::Exp | Self::Cosh | Self::Abs => Interval::ONE,
            Self::Sqrt | Self::Log | Self::Log10 if x.lo >= 0.0 => -Interval::ONE,
            Self::Acosh if x.lo >= 1.0 => -Interval::ONE,
            Self::Sin | Self::Cos => -y,
            // The tangent takes both signs around a pole.
            Self::Tan => y,
            Self::Sinh => x,
            Self::Atan | Self::Tanh | Self::Asinh => -x,
            Self::Asin | Self::Atanh if x.magnitude() <= 1.0 => x,
            Self::Acos if x.magnitude() <= 1.0 => -x,
            _ => Interval::ENTIRE,
        };
        if bending.lo >= 0.0 {
            Curvature::Convex
        } else if bending.hi <= 0.0 {
            Curvature::Concave
        } else {
            Curvature::Mixed
        }
    }
}

/// `1 - x^2` over the part of `x` in `domain`, factored so that nothing cancels near 1.
fn one_minus_square(x: Interval, domain: Interval) -> Interval {
    x.intersect(domain).and_then(|x| {
        let factored = |size: Interval| (Interval::ONE - size) * (Interval::ONE + size);
        let (least, most) = (x.mignitude(), x.magnitude());
        let lo = if most.is_finite() { factored(Interval::point(most)).lo } else { -most };
        Interval::new(lo, factored(Interval::point(least)).hi)
    })
}
