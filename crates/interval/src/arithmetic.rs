//! Sums, products and quotients. Operands are never empty; zero bounds stay exact.

use std::ops::{Add, Mul, Neg, Sub};

use super::Interval;
use super::round::{
    UNDERFLOW, greater, lesser, product_down, product_up, quotient_down, quotient_up, sum_down,
    sum_up,
};

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        // No lower bound is +inf and no upper bound -inf, so `inf - inf` cannot arise.
        Self::new(sum_down(self.lo + other.lo), sum_up(self.hi + other.hi))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.lo * other.lo, self.lo * other.hi);
        let (c, d) = (self.hi * other.lo, self.hi * other.hi);
        let lo = lesser(lesser(a, b), lesser(c, d));
        let hi = greater(greater(a, b), greater(c, d));
        if ((a + b) + (c + d)).is_finite() && lesser(lo.abs(), hi.abs()) > UNDERFLOW {
            Self::new(lo - lo.abs() * f64::EPSILON, hi + hi.abs() * f64::EPSILON)
        } else {
            self.careful_product(other)
        }
    }
}

impl Interval {
    /// The product when a zero, an infinity or an underflow is involved.
    fn careful_product(self, other: Self) -> Self {
        other.scaled(self.lo).hull(other.scaled(self.hi))
    }

    /// The sum, in which a bound that is exact stays exact.
    #[inline]
    pub fn add_tightly(self, other: Self) -> Self {
        // Of the two differences, the one that takes off the larger operand is itself exact.
        let is_exact = |a: f64, b: f64| (a + b) - a == b && (a + b) - b == a;
        let loose = self + other;
        Self::new(
            if is_exact(self.lo, other.lo) { self.lo + other.lo } else { loose.lo },
            if is_exact(self.hi, other.hi) { self.hi + other.hi } else { loose.hi },
        )
    }

    /// The product, in which a bound that is exact stays exact.
    pub fn mul_tightly(self, other: Self) -> Self {
        self.over_corners(other, |a, b| match is_product(a, b, a * b) {
            true => Self::point(a * b),
            false => Self::new(product_down(a, b), product_up(a, b)),
        })
    }

    /// The quotient, likewise unless the divisor holds zero or both operands are unbounded.
    pub fn div_tightly(self, divisor: Self) -> Self {
        if divisor.contains(0.0) || !(self.is_bounded() || divisor.is_bounded()) {
            return self.div(divisor);
        }
        self.over_corners(divisor, |a, b| match is_product(a / b, b, a) {
            true => Self::point(a / b),
            false => Self::new(quotient_down(a, b), quotient_up(a, b)),
        })
    }

    fn over_corners(self, other: Self, image: impl Fn(f64, f64) -> Self) -> Self {
        let edge = |a| image(a, other.lo).hull(image(a, other.hi));
        edge(self.lo).hull(edge(self.hi))
    }

    /// The product with one number.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        let (least, most) = if factor < 0.0 { (self.hi, self.lo) } else { (self.lo, self.hi) };
        Self::new(product_down(least, factor), product_up(most, factor))
    }

    #[inline]
    pub fn square(self) -> Self {
        let (least, most) = (self.mignitude(), self.magnitude());
        Self::new(product_down(least, least), product_up(most, most))
    }

    /// The hull of `x / y` over every nonzero `y`: empty when the divisor is zero alone.
    #[inline]
    #[expect(clippy::should_implement_trait, reason = "`/` would hide that this is partial")]
    pub fn div(self, divisor: Self) -> Self {
        if divisor.lo >= 0.0 {
            self.div_non_negative(divisor)
        } else if divisor.hi <= 0.0 {
            (-self).div_non_negative(-divisor)
        } else if self == Self::ZERO {
            Self::ZERO
        } else {
            Self::ENTIRE
        }
    }

    #[inline]
    fn div_non_negative(self, divisor: Self) -> Self {
        if divisor.hi == 0.0 {
            return Self::EMPTY;
        }
        let (near, far) = (divisor.lo.abs(), divisor.hi);
        Self::new(
            quotient_down(self.lo, if self.lo >= 0.0 { far } else { near }),
            quotient_up(self.hi, if self.hi <= 0.0 { far } else { near }),
        )
    }

    /// Narrows `self` to the `x` with `x * y` in `product` for some `y` in `cofactor`.
    #[inline]
    pub fn narrow_factor(self, cofactor: Self, product: Self) -> Self {
        if !cofactor.contains(0.0) {
            return self.intersect(product.div(cofactor));
        }
        if product.contains(0.0) {
            return self;
        }
        let by_negative = self.intersect(product.div(Self::new(cofactor.lo, 0.0)));
        let by_positive = self.intersect(product.div(Self::new(0.0, cofactor.hi)));
        // An unbounded cofactor brings the quotient to 0 in the limit, but 0 is no solution.
        by_negative.unless_zero().hull(by_positive.unless_zero())
    }

    /// Empty if zero is the only point.
    #[inline]
    pub(super) fn unless_zero(self) -> Self {
        if self == Self::ZERO { Self::EMPTY } else { self }
    }
}

/// Whether `a * b` is certainly `product`. Of a smaller one, the residual could underflow.
fn is_product(a: f64, b: f64, product: f64) -> bool {
    product.abs() > 1e-290 && a.mul_add(b, -product) == 0.0
}
