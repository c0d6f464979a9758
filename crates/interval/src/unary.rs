//! The functions of one argument. The file of each one's family holds its [`Facts`].

use super::{Curvature, Family, Interval, Regularity};
use super::{audit, exponential, hyperbolic, piecewise, power, special, trigonometric};

/// All that interval arithmetic knows of a function `y = f(x)`. Proofs rest on every field but
/// `approximate`; the methods of [`Unary`] say what each promises.
pub(super) struct Facts {
    pub name: &'static str,
    pub description: &'static str,
    pub is_total: bool,
    pub image: fn(x: Interval) -> Interval,
    pub preimage: fn(x: Interval, y: Interval) -> Interval,
    pub regularity: fn(x: Interval) -> Regularity,
    /// An empty result counts as "unknown".
    pub derivative: fn(x: Interval, y: Interval) -> Interval,
    pub curvature: fn(x: Interval, y: Interval) -> Curvature,
    /// The value is NaN where the function is undefined.
    pub approximate: fn(x: f64) -> (f64, f64),
}

/// Each method is a `match` on constants, so that its calls are direct and can be inlined.
macro_rules! functions {
    ($($variant:ident => $facts:path,)*) => {
        /// A function of one real argument.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Unary {
            $($variant,)*
            /// The member of a family that has this order.
            Ordered(Family, u16),
        }

        impl Unary {
            /// All that have no order.
            pub const ALL: [Self; [$(Self::$variant),*].len()] = [$(Self::$variant),*];

            /// The name in the language.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $facts.name,)*
                    Self::Ordered(family, _) => family.name(),
                }
            }

            /// A sentence for `:help` and for editors.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $facts.description,)*
                    Self::Ordered(family, _) => family.description(),
                }
            }

            /// Whether the function is defined at every real number.
            pub fn is_total(self) -> bool {
                match self {
                    $(Self::$variant => $facts.is_total,)*
                    Self::Ordered(family, _) => family.is_total(),
                }
            }

            /// Encloses the values at the points of `x` where the function is defined.
            #[inline]
            pub fn image(self, x: Interval) -> Interval {
                audit::spend(|| self.work().into());
                match self {
                    $(Self::$variant => ($facts.image)(x),)*
                    Self::Ordered(family, order) => family.image(order.into(), x),
                }
            }

            /// The reverse operation: narrows `x` to the hull of the points where the function is
            /// defined and lies in `y`.
            #[inline]
            pub fn preimage(self, x: Interval, y: Interval) -> Interval {
                audit::spend(|| self.work().into());
                match self {
                    $(Self::$variant => ($facts.preimage)(x, y),)*
                    Self::Ordered(..) => special::preimage(self, x, y),
                }
            }

            #[inline]
            pub fn regularity(self, x: Interval) -> Regularity {
                match self {
                    $(Self::$variant => ($facts.regularity)(x),)*
                    Self::Ordered(family, _) => family.regularity(x),
                }
            }

            /// Encloses the difference quotient of any two points of `x`, given
            /// `y = self.image(x)`, when the function is Lipschitz there. A kink at an end of `x`
            /// counts with both its one-sided derivatives, so that a minimum on a kink passes the
            /// test for a zero derivative. Never empty.
            #[inline]
            pub fn derivative(self, x: Interval, y: Interval) -> Interval {
                audit::spend(|| self.work().into());
                let derivative = match self {
                    $(Self::$variant => ($facts.derivative)(x, y),)*
                    Self::Ordered(family, order) => family.derivative(order.into(), x),
                };
                derivative.non_empty().unwrap_or(Interval::ENTIRE)
            }

            /// The curvature over all of `x`, given a `y` that encloses the image of `x`. It is
            /// `Mixed` unless `x` lies in the closure of the function's domain.
            pub fn curvature(self, x: Interval, y: Interval) -> Curvature {
                audit::spend(|| self.work().into());
                match self {
                    $(Self::$variant => ($facts.curvature)(x, y),)*
                    Self::Ordered(family, order) => family.curvature(order.into(), x),
                }
            }

            /// The value and the derivative at `x` in plain floating point, which guide searches
            /// and prove nothing. Both are NaN where the function is undefined.
            pub fn approximate(self, x: f64) -> (f64, f64) {
                audit::spend(|| self.work().into());
                let (value, derivative) = match self {
                    $(Self::$variant => ($facts.approximate)(x),)*
                    Self::Ordered(family, order) => family.approximate(order.into(), x),
                };
                (value, if value.is_nan() { f64::NAN } else { derivative })
            }
        }
    };
}

functions! {
    Sqrt => power::SQRT,
    Exp => exponential::EXP,
    Log => exponential::LOG,
    Log10 => exponential::LOG10,
    Sin => trigonometric::SIN,
    Cos => trigonometric::COS,
    Tan => trigonometric::TAN,
    Asin => trigonometric::ASIN,
    Acos => trigonometric::ACOS,
    Atan => trigonometric::ATAN,
    Sinh => hyperbolic::SINH,
    Cosh => hyperbolic::COSH,
    Tanh => hyperbolic::TANH,
    Asinh => hyperbolic::ASINH,
    Acosh => hyperbolic::ACOSH,
    Atanh => hyperbolic::ATANH,
    Abs => piecewise::ABS,
    Sign => piecewise::SIGN,
    Floor => piecewise::FLOOR,
    Ceil => piecewise::CEIL,
    Cbrt => power::CBRT,
    Erf => special::ERF,
    Erfc => special::ERFC,
    Gamma => special::GAMMA,
    Lgamma => special::LGAMMA,
}

impl Unary {
    pub const DIGAMMA: Self = Self::Ordered(Family::Polygamma, 0);

    /// A call up to its argument: `sin(`, or `besselj(2, `.
    pub fn opening(self) -> String {
        match self {
            Self::Ordered(_, order) => format!("{}({order}, ", self.name()),
            _ => format!("{}(", self.name()),
        }
    }

    /// Roughly the nanoseconds of one image, with a share of the dearer reverse.
    pub fn work(self) -> u32 {
        match self {
            Self::Erf | Self::Erfc => 200,
            Self::Gamma | Self::Lgamma => 1500,
            Self::Ordered(Family::Polygamma, order) => 3000 + 50 * u32::from(order),
            Self::Ordered(_, order) => 1000 + 50 * u32::from(order),
            _ => 50,
        }
    }
}
