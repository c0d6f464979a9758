//! What can be proved of a function's shape over an interval, and what the derivatives share.

use super::Interval;

/// How well a function behaves over a whole box, from worst to best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Regularity {
    /// It may be undefined somewhere.
    #[default]
    Partial,
    /// It is defined everywhere, but may jump or have an infinite derivative.
    Defined,
    /// It is defined everywhere, and Lipschitz if the box is bounded. So is a function that stays at
    /// a steep point, as `sqrt(0*x)` does; its derivative there is unbounded.
    Lipschitz,
}

impl Regularity {
    /// For a function that is Lipschitz wherever it is defined.
    #[inline]
    pub(super) fn smooth_if(is_defined: bool) -> Self {
        Self::of(is_defined, true)
    }

    #[inline]
    pub(super) fn of(is_defined: bool, is_lipschitz: bool) -> Self {
        match (is_defined, is_lipschitz) {
            (false, _) => Self::Partial,
            (true, false) => Self::Defined,
            (true, true) => Self::Lipschitz,
        }
    }
}

/// Which way a function bends over a whole interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Curvature {
    Convex,
    Concave,
    /// Neither was proved.
    Mixed,
}

impl Curvature {
    /// For a function whose second derivative takes no signs but those in `signs`.
    pub(super) fn by_sign(signs: Interval) -> Self {
        if signs.lo >= 0.0 {
            Self::Convex
        } else if signs.hi <= 0.0 {
            Self::Concave
        } else {
            Self::Mixed
        }
    }

    pub(super) fn only_if(self, is_in_domain: bool) -> Self {
        if is_in_domain { self } else { Self::Mixed }
    }
}

#[inline]
pub(super) fn reciprocal(divisor: Interval) -> Interval {
    divisor.and_then(|divisor| Interval::ONE.div(divisor))
}

/// `1 - x^2` over the part of `x` in `domain`, factored so that nothing cancels near 1.
pub(super) fn one_minus_square(x: Interval, domain: Interval) -> Interval {
    x.intersect(domain).and_then(|x| {
        let factored = |size: Interval| (Interval::ONE - size) * (Interval::ONE + size);
        let (least, most) = (x.mignitude(), x.magnitude());
        let lo = if most.is_finite() { factored(Interval::point(most)).lo } else { -most };
        Interval::new(lo, factored(Interval::point(least)).hi)
    })
}
