//! Bands: a function over an interval lies between two parallel lines.
//!
//! A slope is a mere double, near the secant's. The offset is then found by interval arithmetic.

use pxfm::{f_cos, f_sin};

use super::estimate::{above, below};
use super::exponential::{exp, log};
use super::round::{UNDERFLOW, accumulated};
use super::{Curvature, Interval, Regularity, Unary};

/// Beyond this radius a line tells nothing of a sine.
const WIDEST_ANGLE: f64 = 2.0;

/// Wherever the function is defined, it is in `image`, and in `slope * x + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub image: Interval,
    pub slope: f64,
    pub offset: Interval,
}

impl Band {
    fn flat(image: Interval) -> Self {
        Self { image, slope: 0.0, offset: image }
    }

    #[inline]
    pub fn of_function(function: Unary, x: Interval) -> Self {
        match function {
            _ if !x.width().is_finite() || x.is_point() => Self::flat(function.image(x)),
            Unary::Exp => Self::of_exp(x),
            Unary::Log if x.lo > 0.0 => Self::of_log(x),
            Unary::Sin | Unary::Cos if x.width() < 2.0 * WIDEST_ANGLE => Self::of_wave(function, x),
            _ => {
                let image = function.image(x);
                let curvature = match function.regularity(x) {
                    Regularity::Lipschitz => function.curvature(x, image),
                    _ => return Self::flat(image),
                };
                Self::of_smooth(
                    x,
                    image,
                    curvature,
                    |x| function.image(x),
                    |x, y| function.derivative(x, y),
                )
            }
        }
    }

    #[inline]
    pub fn of_power(x: Interval, exponent: i32) -> Self {
        let image = x.powi(exponent);
        if !image.is_bounded()
            || !x.width().is_finite()
            || x.is_point()
            || exponent < 0 && x.contains(0.0)
        {
            return Self::flat(image);
        }
        if exponent == 2 {
            let (centre, radius) = x.centred();
            let offset = Interval::new(0.0, Interval::point(radius).square().hi)
                - Interval::point(centre).square();
            return Self { image, slope: 2.0 * centre, offset };
        }
        if exponent == -1 && (1e-100..1e100).contains(&x.mignitude()) && x.magnitude() < 1e100 {
            // For positive `x`, `1 / x + s x` is at least `2 sqrt(s)`.
            let (ends, steepness) =
                ([x.mignitude(), x.magnitude()].map(Interval::point), 1.0 / (x.lo * x.hi));
            let [first, last] = ends.map(|end| (Interval::ONE.div(end) + end.scaled(steepness)).hi);
            let offset = Interval::new(
                Unary::Sqrt.image(Interval::point(4.0 * steepness)).lo,
                first.max(last),
            );
            return Self {
                image,
                slope: -steepness,
                offset: if x.lo > 0.0 { offset } else { -offset },
            };
        }
        let curvature = if exponent % 2 == 0 { Curvature::Convex } else { Curvature::by_sign(x) };
        Self::of_smooth(
            x,
            image,
            curvature,
            |x| x.powi(exponent),
            |x, _| x.powi(exponent - 1).scaled(exponent.into()),
        )
    }

    /// `exp(x) - s x` is least at `log(s)`, and greatest at an end.
    fn of_exp(x: Interval) -> Self {
        let image = exp(x);
        let slope = image.width() / x.width();
        if !(1e-290..1e290).contains(&slope) {
            return Self::flat(image);
        }
        let least = (Interval::ONE - log(Interval::point(slope))).scaled(slope).lo;
        // The image's lower end is within a few ulps of the function's, unless it was raised to 1.
        let first = Interval::point(image.lo).widened(accumulated(16) * image.lo + 2.0 * UNDERFLOW);
        let at = |y: Interval, x: f64| (y - Interval::point(x).scaled(slope)).hi;
        Self {
            image,
            slope,
            offset: Interval::new(least, at(first, x.lo).max(at(Interval::point(image.hi), x.hi))),
        }
    }

    /// `log(x) - s x` is greatest at `1 / s`, and least at an end.
    fn of_log(x: Interval) -> Self {
        let image = log(x);
        let slope = image.width() / x.width();
        if !(1e-290..1e290).contains(&slope) {
            return Self::flat(image);
        }
        let most = (-log(Interval::point(slope)) - Interval::ONE).hi;
        let last =
            Interval::point(image.hi).widened(accumulated(16) * image.hi.abs() + 4.0 * UNDERFLOW);
        let at = |y: Interval, x: f64| (y - Interval::point(x).scaled(slope)).lo;
        Self {
            image,
            slope,
            offset: Interval::new(at(Interval::point(image.lo), x.lo).min(at(last, x.hi)), most),
        }
    }

    /// At `c + d` it is `f(c) cos(d) + f'(c) sin(d)`. For `|d| <= r`, the cosine is at least
    /// `1 - r²/2 + r⁴/24 - r⁶/720`, and the sine is within `r³/24 + r⁵/120` of `(1 - r²/8) d`.
    fn of_wave(function: Unary, x: Interval) -> Self {
        let (centre, r) = x.centred();
        let enclosed = |estimate: f64| Interval::new(below(estimate), above(estimate));
        let (sin, cos) = (enclosed(f_sin(centre)), enclosed(f_cos(centre)));
        let (value, derivative) = if function == Unary::Sin { (sin, cos) } else { (cos, -sin) };
        let (square, slop) = (r * r, accumulated(12));
        let cos_d = Interval::new(
            1.0 - square * (0.5 - square * (1.0 / 24.0 - square / 720.0)) - 2.0 * slop,
            1.0,
        );
        let stray = r * (square * (1.0 / 24.0 + square / 120.0) + slop) * (1.0 + slop) + UNDERFLOW;
        let slopes = derivative.scaled(1.0 - square / 8.0);
        let (slope, doubt) = slopes.centred();
        let about_centre = value * cos_d
            + derivative * Interval::new(-stray, stray)
            + Interval::new(-r, r).scaled(doubt);
        Self {
            image: Interval::UNIT,
            slope,
            offset: about_centre - Interval::point(centre).scaled(slope),
        }
    }

    /// For a function that is Lipschitz on `x`.
    fn of_smooth(
        x: Interval,
        image: Interval,
        curvature: Curvature,
        function: impl Fn(Interval) -> Interval,
        derivative: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        let [left, middle, right] = [x.lo, x.midpoint(), x.hi].map(Interval::point);
        let [first, value, last] = [left, middle, right].map(function);
        let slope = (last.midpoint() - first.midpoint()) / x.width();
        if !(image.is_bounded() && slope.is_finite()) {
            return Self::flat(image);
        }
        let slopes = if curvature == Curvature::Mixed {
            derivative(x, image)
        } else {
            derivative(middle, value)
        };
        let tangent =
            value - middle.scaled(slope) + (slopes - Interval::point(slope)) * (x - middle);
        let ends = (first - left.scaled(slope)).hull(last - right.scaled(slope));
        let offset = match curvature {
            Curvature::Convex => Interval::new(tangent.lo, ends.hi),
            Curvature::Concave => Interval::new(ends.lo, tangent.hi),
            Curvature::Mixed => tangent,
        };
        Self { image, slope, offset }
    }
}
