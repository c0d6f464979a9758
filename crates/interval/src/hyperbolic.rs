//! The hyperbolic functions and their inverses.

use pxfm::{f_acosh, f_asinh, f_atanh, f_cosh, f_sinh, f_tanh};

use super::calculus::{one_minus_square, reciprocal};
use super::estimate::increasing;
use super::power::sqrt;
use super::unary::Facts;
use super::{Curvature, Interval, Regularity};

const FROM_ONE: Interval = Interval::new(1.0, f64::INFINITY);

pub(super) const SINH: Facts = Facts {
    name: "sinh",
    description: "The hyperbolic sine.",
    is_total: true,
    image: sinh,
    preimage: |x, y| x.intersect(asinh(y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| cosh(x),
    curvature: |x, _| Curvature::by_sign(x),
    approximate: |x| (f_sinh(x), f_cosh(x)),
};

pub(super) const COSH: Facts = Facts {
    name: "cosh",
    description: "The hyperbolic cosine.",
    is_total: true,
    image: cosh,
    preimage: |x, y| x.narrow_magnitude(acosh(y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| sinh(x),
    curvature: |_, _| Curvature::Convex,
    approximate: |x| (f_cosh(x), f_sinh(x)),
};

pub(super) const TANH: Facts = Facts {
    name: "tanh",
    description: "The hyperbolic tangent.",
    is_total: true,
    image: tanh,
    preimage: |x, y| x.intersect(atanh(y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |_, y| one_minus_square(y, Interval::UNIT),
    curvature: |x, _| Curvature::by_sign(-x),
    approximate: |x| (f_tanh(x), f_cosh(x).powi(-2)),
};

pub(super) const ASINH: Facts = Facts {
    name: "asinh",
    description: "The inverse hyperbolic sine.",
    is_total: true,
    image: asinh,
    preimage: |x, y| x.intersect(sinh(y)),
    regularity: |_| Regularity::Lipschitz,
    derivative: |x, _| reciprocal(sqrt(Interval::ONE + x.square())),
    curvature: |x, _| Curvature::by_sign(-x),
    approximate: |x| (f_asinh(x), 1.0 / x.hypot(1.0)),
};

pub(super) const ACOSH: Facts = Facts {
    name: "acosh",
    description: "The inverse hyperbolic cosine, for x >= 1.",
    is_total: false,
    image: acosh,
    preimage: |x, y| x.intersect(y.intersect(Interval::NON_NEGATIVE).and_then(cosh)),
    regularity: |x| Regularity::of(x.lo >= 1.0, x.lo > 1.0 || x.is_point()),
    derivative: |x, _| reciprocal(sqrt(-one_minus_square(x, FROM_ONE))),
    curvature: |x, _| Curvature::Concave.only_if(x.lo >= 1.0),
    approximate: |x| (f_acosh(x), 1.0 / ((x - 1.0) * (x + 1.0)).sqrt()),
};

pub(super) const ATANH: Facts = Facts {
    name: "atanh",
    description: "The inverse hyperbolic tangent, for -1 < x < 1.",
    is_total: false,
    image: atanh,
    preimage: |x, y| inside_open_unit(x.intersect(tanh(y))),
    regularity: |x| Regularity::smooth_if(x.magnitude() < 1.0),
    derivative: |x, _| match x.magnitude() < 1.0 {
        true => reciprocal(one_minus_square(x, Interval::UNIT)),
        false => Interval::ENTIRE,
    },
    curvature: |x, _| Curvature::by_sign(x).only_if(x.magnitude() <= 1.0),
    approximate: |x| {
        let value = if x.abs() >= 1.0 { f64::NAN } else { f_atanh(x) };
        (value, 1.0 / ((1.0 - x) * (1.0 + x)))
    },
};

fn sinh(x: Interval) -> Interval {
    increasing(f_sinh, x)
}

fn cosh(x: Interval) -> Interval {
    if x == Interval::ZERO {
        return Interval::ONE;
    }
    increasing(f_cosh, x.abs()).intersect(FROM_ONE)
}

fn tanh(x: Interval) -> Interval {
    increasing(f_tanh, x).intersect(Interval::UNIT)
}

fn asinh(x: Interval) -> Interval {
    increasing(f_asinh, x)
}

fn acosh(x: Interval) -> Interval {
    x.intersect(FROM_ONE).and_then(|x| increasing(f_acosh, x))
}

fn atanh(x: Interval) -> Interval {
    inside_open_unit(x).and_then(|x| increasing(f_atanh, x))
}

/// The hull of the points of `x` strictly between -1 and 1.
fn inside_open_unit(x: Interval) -> Interval {
    if x.lo < 1.0 && x.hi > -1.0 { x.intersect(Interval::UNIT) } else { Interval::EMPTY }
}
