//! Values and derivatives in plain floating point. They guide searches and prove nothing.

use std::f64::consts::LOG10_E;

use pxfm::{
    f_acos, f_acosh, f_asin, f_asinh, f_atan, f_atan2, f_atanh, f_cosh, f_exp, f_log, f_log10,
    f_pow, f_sincos, f_sinh, f_tan, f_tanh,
};

use super::piecewise::sign_of;
use super::{Binary, Unary};

const UNDEFINED: (f64, f64, f64) = (f64::NAN, f64::NAN, f64::NAN);

impl Unary {
    /// The value and the derivative at `x`; NaN where the function is undefined.
    pub(crate) fn approximate(self, x: f64) -> (f64, f64) {
        let arcsine_slope = || 1.0 / ((1.0 - x) * (1.0 + x)).sqrt();
        let (value, slope) = match self {
            Self::Log | Self::Log10 if x <= 0.0 => return (f64::NAN, f64::NAN),
            Self::Atanh if x.abs() >= 1.0 => return (f64::NAN, f64::NAN),
            Self::Sqrt => (x.sqrt(), 0.5 / x.abs().sqrt()),
            Self::Exp => {
                let value = f_exp(x);
                (value, value)
            }
            Self::Log => (f_log(x), 1.0 / x),
            Self::Log10 => (f_log10(x), LOG10_E / x),
            Self::Sin => f_sincos(x),
            Self::Cos => {
                let (sine, cosine) = f_sincos(x);
                (cosine, -sine)
            }
            Self::Tan => {
                let value = f_tan(x);
                (value, 1.0 + value * value)
            }
            Self::Asin => (f_asin(x), arcsine_slope()),
            Self::Acos => (f_acos(x), -arcsine_slope()),
            Self::Atan => (f_atan(x), 1.0 / (1.0 + x * x)),
            Self::Sinh => (f_sinh(x), f_cosh(x)),
            Self::Cosh => (f_cosh(x), f_sinh(x)),
            Self::Tanh => (f_tanh(x), f_cosh(x).powi(-2)),
            Self::Asinh => (f_asinh(x), 1.0 / x.hypot(1.0)),
            Self::Acosh => (f_acosh(x), 1.0 / ((x - 1.0) * (x + 1.0)).sqrt()),
            Self::Atanh => (f_atanh(x), 1.0 / ((1.0 - x) * (1.0 + x))),
            Self::Abs => (x.abs(), sign_of(x)),
            Self::Sign => (sign_of(x), 0.0),
            Self::Floor => (x.floor(), 0.0),
            Self::Ceil => (x.ceil(), 0.0),
        };
        if value.is_nan() { (value, f64::NAN) } else { (value, slope) }
    }
}

impl Binary {
    /// The value and the two partial derivatives; NaN where the function is undefined.
    pub(crate) fn approximate(self, a: f64, b: f64) -> (f64, f64, f64) {
        match self {
            _ if a.is_nan() || b.is_nan() => UNDEFINED,
            Self::Pow if a > 0.0 => {
                let power = f_pow(a, b);
                (power, b * power / a, power * f_log(a))
            }
            Self::Pow if a == 0.0 && b > 0.0 => (0.0, b * f_pow(0.0, b - 1.0), 0.0),
            Self::Atan2 if a != 0.0 || b != 0.0 => {
                let radius = a.hypot(b);
                // Adding zero turns -0 into +0, whose angle on the cut is +π.
                (f_atan2(a + 0.0, b), b / radius / radius, -a / radius / radius)
            }
            Self::Pow | Self::Atan2 => UNDEFINED,
            Self::Min if a <= b => (a, 1.0, 0.0),
            Self::Max if a >= b => (a, 1.0, 0.0),
            Self::Min | Self::Max => (b, 0.0, 1.0),
        }
    }
}
