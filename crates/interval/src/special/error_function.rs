//! The error function and its complement.

use std::f64::consts::FRAC_2_SQRT_PI;

use pxfm::{f_erf, f_erfc, f_exp};

use super::preimage;
use crate::estimate::{above_positive, below, increasing};
use crate::exponential::exp;
use crate::unary::Facts;
use crate::{Curvature, Interval, Regularity, Unary};

pub(crate) const ERF: Facts = Facts {
    name: "erf",
    description: "The error function.",
    is_total: true,
    image: |x| increasing(f_erf, x).intersect(Interval::UNIT),
    preimage: |x, y| short_of(Interval::UNIT, y).and_then(|y| preimage(Unary::Erf, x, y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| bell(x),
    curvature: |x, _| Curvature::by_sign(-x),
    approximate: |x| (f_erf(x), FRAC_2_SQRT_PI * f_exp(-x * x)),
};

pub(crate) const ERFC: Facts = Facts {
    name: "erfc",
    description: "1 - erf(x), with all its digits where that is tiny.",
    is_total: true,
    image: |x| Interval::new(below(f_erfc(x.hi)), above_positive(f_erfc(x.lo)).min(2.0)),
    preimage: |x, y| short_of(Interval::new(0.0, 2.0), y).and_then(|y| preimage(Unary::Erfc, x, y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| -bell(x),
    curvature: |x, _| Curvature::by_sign(x),
    approximate: |x| (f_erfc(x), -FRAC_2_SQRT_PI * f_exp(-x * x)),
};

fn bell(x: Interval) -> Interval {
    Interval::new(FRAC_2_SQRT_PI.next_down(), FRAC_2_SQRT_PI.next_up()) * exp(-x.square())
}

/// The limits at infinity are never reached, though enclosures soon hold them.
fn short_of(limits: Interval, y: Interval) -> Interval {
    if y.lo < limits.hi && y.hi > limits.lo { y } else { Interval::EMPTY }
}
