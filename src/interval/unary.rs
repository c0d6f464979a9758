//! The functions of one argument: their images and their reverses.

use super::Interval;
use super::exponential::{
    acosh, asinh, atanh, cosh, exp, exp10, inside_open_unit, log, log10, sinh, tanh,
};
use super::piecewise::{floor, narrow_floor, narrow_sign, sign};
use super::power::sqrt;
use super::trigonometric::{
    ACOS_RANGE, ASIN_RANGE, acos, asin, atan, cos, narrow_atan, narrow_cos, narrow_sin, narrow_tan,
    sin, tan,
};

/// A function of one real argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Abs,
    Sign,
    Floor,
    Ceil,
}

impl Unary {
    pub(crate) const ALL: [Self; 20] = [
        Self::Sqrt,
        Self::Exp,
        Self::Log,
        Self::Log10,
        Self::Sin,
        Self::Cos,
        Self::Tan,
        Self::Asin,
        Self::Acos,
        Self::Atan,
        Self::Sinh,
        Self::Cosh,
        Self::Tanh,
        Self::Asinh,
        Self::Acosh,
        Self::Atanh,
        Self::Abs,
        Self::Sign,
        Self::Floor,
        Self::Ceil,
    ];

    /// The name in the language.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Log10 => "log10",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Atan => "atan",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Asinh => "asinh",
            Self::Acosh => "acosh",
            Self::Atanh => "atanh",
            Self::Abs => "abs",
            Self::Sign => "sign",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
        }
    }

    /// Whether the function is defined at every real number.
    pub(crate) fn is_total(self) -> bool {
        use Unary::{Acos, Acosh, Asin, Atanh, Log, Log10, Sqrt, Tan};
        !matches!(self, Sqrt | Log | Log10 | Tan | Asin | Acos | Acosh | Atanh)
    }

    /// Encloses the values at the points of `x` where the function is defined.
    #[inline]
    pub(crate) fn image(self, x: Interval) -> Interval {
        match self {
            Self::Sqrt => sqrt(x),
            Self::Exp => exp(x),
            Self::Log => log(x),
            Self::Log10 => log10(x),
            Self::Sin => sin(x),
            Self::Cos => cos(x),
            Self::Tan => tan(x),
            Self::Asin => asin(x),
            Self::Acos => acos(x),
            Self::Atan => atan(x),
            Self::Sinh => sinh(x),
            Self::Cosh => cosh(x),
            Self::Tanh => tanh(x),
            Self::Asinh => asinh(x),
            Self::Acosh => acosh(x),
            Self::Atanh => atanh(x),
            Self::Abs => x.abs(),
            Self::Sign => sign(x),
            Self::Floor => floor(x),
            Self::Ceil => -floor(-x),
        }
    }

    /// Narrows `x` to the hull of the points where the function is defined and lies in `y`.
    #[inline]
    pub(crate) fn preimage(self, x: Interval, y: Interval) -> Interval {
        let non_negative = || y.intersect(Interval::NON_NEGATIVE);
        match self {
            Self::Sqrt => x.intersect(non_negative().and_then(Interval::square)),
            Self::Exp => x.intersect(log(y)),
            Self::Log => x.intersect(exp(y)).unless_zero(),
            Self::Log10 => x.intersect(exp10(y)).unless_zero(),
            Self::Sin => narrow_sin(x, y),
            Self::Cos => narrow_cos(x, y),
            Self::Tan => narrow_tan(x, y),
            Self::Asin => x.intersect(y.intersect(ASIN_RANGE).and_then(sin)),
            Self::Acos => x.intersect(y.intersect(ACOS_RANGE).and_then(cos)),
            Self::Atan => narrow_atan(x, y),
            Self::Sinh => x.intersect(asinh(y)),
            Self::Cosh => x.narrow_magnitude(acosh(y)),
            Self::Tanh => x.intersect(atanh(y)),
            Self::Asinh => x.intersect(sinh(y)),
            Self::Acosh => x.intersect(non_negative().and_then(cosh)),
            Self::Atanh => inside_open_unit(x.intersect(tanh(y))),
            Self::Abs => x.narrow_magnitude(non_negative()),
            Self::Sign => narrow_sign(x, y),
            Self::Floor => narrow_floor(x, y),
            Self::Ceil => -narrow_floor(-x, -y),
        }
    }
}
