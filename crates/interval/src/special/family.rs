//! The functions that have a whole order beside their argument.

use super::{bessel, modified_bessel, polygamma};
use crate::{Curvature, Interval, Regularity};

/// The methods promise what those of [`Unary`](crate::Unary) do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    BesselJ,
    BesselY,
    BesselI,
    BesselK,
    Polygamma,
}

impl Family {
    pub const ALL: [Self; 5] =
        [Self::BesselJ, Self::BesselY, Self::BesselI, Self::BesselK, Self::Polygamma];

    /// The highest order that a model may name. An evaluation takes time in proportion to it.
    pub fn highest_order(self) -> u16 {
        if self == Self::Polygamma { 50 } else { 1000 }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::BesselJ => "besselj",
            Self::BesselY => "bessely",
            Self::BesselI => "besseli",
            Self::BesselK => "besselk",
            Self::Polygamma => "polygamma",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::BesselJ => "Bessel's function of the first kind, of a whole order n.",
            Self::BesselY => "Bessel's function of the second kind, of a whole order n, for x > 0.",
            Self::BesselI => "The modified Bessel function of the first kind, of a whole order n.",
            Self::BesselK => {
                "The modified Bessel function of the second kind, of a whole order n, for x > 0."
            }
            Self::Polygamma => {
                "The derivative n + 1 of lgamma; n = 0 is digamma. Undefined at 0, -1, -2, …"
            }
        }
    }

    pub fn is_total(self) -> bool {
        matches!(self, Self::BesselJ | Self::BesselI)
    }

    /// Whether Bessel's function of order `-n` is minus that of order `n`, and not the same.
    pub fn changes_sign(self, n: u16) -> bool {
        matches!(self, Self::BesselJ | Self::BesselY) && !n.is_multiple_of(2)
    }

    /// Twice a Bessel function's derivative is the order before plus the order after, with these signs.
    pub fn signs_of_neighbours(self) -> Option<[i8; 2]> {
        match self {
            Self::BesselJ | Self::BesselY => Some([1, -1]),
            Self::BesselI => Some([1, 1]),
            Self::BesselK => Some([-1, -1]),
            Self::Polygamma => None,
        }
    }

    pub fn regularity(self, x: Interval) -> Regularity {
        match self {
            Self::Polygamma => polygamma::regularity(x),
            _ => Regularity::smooth_if(self.is_total() || x.lo > 0.0),
        }
    }

    pub fn image(self, order: i32, x: Interval) -> Interval {
        // Only repeated derivatives pass the highest order.
        let is_known = |size: &u16| *size <= 2 * self.highest_order();
        let Some(size) = order.unsigned_abs().try_into().ok().filter(is_known) else {
            return Interval::ENTIRE;
        };
        let image = match self {
            Self::BesselJ => bessel::first_kind(size, x),
            Self::BesselY => bessel::second_kind(size, x),
            Self::BesselI => modified_bessel::first_kind(size, x),
            Self::BesselK => modified_bessel::second_kind(size, x),
            Self::Polygamma => polygamma::polygamma(size, x),
        };
        if order < 0 && self.changes_sign(size) { -image } else { image }
    }

    pub fn derivative(self, order: i32, x: Interval) -> Interval {
        self.differentiate(order, x, |order| self.image(order, x))
    }

    pub fn curvature(self, order: i32, x: Interval) -> Curvature {
        match self {
            _ if self.regularity(x) != Regularity::Lipschitz => Curvature::Mixed,
            Self::BesselI if order % 2 != 0 => Curvature::by_sign(x),
            Self::BesselI | Self::BesselK => Curvature::Convex,
            _ => {
                Curvature::by_sign(self.differentiate(order, x, |order| self.derivative(order, x)))
            }
        }
    }

    pub fn approximate(self, order: i32, x: f64) -> (f64, f64) {
        let point = Interval::point(x);
        if !x.is_finite() || self.regularity(point) != Regularity::Lipschitz {
            return (f64::NAN, f64::NAN);
        }
        (self.image(order, point).midpoint(), self.derivative(order, point).midpoint())
    }

    /// The derivative of what `of_order` encloses, from that of the neighbouring orders.
    fn differentiate(
        self,
        order: i32,
        x: Interval,
        of_order: impl Fn(i32) -> Interval,
    ) -> Interval {
        match self.signs_of_neighbours() {
            _ if self.regularity(x) != Regularity::Lipschitz => Interval::ENTIRE,
            None => of_order(order + 1),
            // The orders -1 and 1 give the same term.
            Some([_, after]) if order == 0 => of_order(1).scaled(after.into()),
            Some([before, after]) => {
                let half = |order, sign: i8| of_order(order).scaled(0.5 * f64::from(sign));
                half(order - 1, before) + half(order + 1, after)
            }
        }
    }
}
