//! The tightest images under sine, cosine and tangent, straight from MPFR.
//!
//! inari finds quadrants with a π of 53 bits, so it sees extremes and poles that lie just outside
//! an interval. Only its results on unbounded intervals are used.

use std::sync::LazyLock;

use qmod_interval::{Interval, Unary};
use rug::float::{Constant, Round};
use rug::{Float, Integer};

/// Enough to place the largest double in its quadrant, with hundreds of bits to spare.
const PRECISION: u32 = 1400;

static QUARTER_TURN: LazyLock<Float> =
    LazyLock::new(|| Float::with_val(PRECISION, Constant::Pi) / 2);

/// The image of a bounded `x`; the whole line exactly when the tangent has a pole in it.
pub fn image(function: Unary, x: Interval) -> Interval {
    let ends = at_point(function, x.lo).hull(at_point(function, x.hi));
    let quarters = |angle: f64, round| -> Integer {
        let count = Float::with_val(PRECISION, angle) / &*QUARTER_TURN;
        count.to_integer_round(round).expect("a finite angle").0
    };
    let (first, last) = (quarters(x.lo, Round::Up), quarters(x.hi, Round::Down));
    let axes = (0..4).map(|step| first.clone() + step).filter(|axis: &Integer| *axis <= last);
    axes.fold(ends, |image, axis| match (function, axis.mod_u(4)) {
        (Unary::Sin, 1) | (Unary::Cos, 0) => image.hull(Interval::ONE),
        (Unary::Sin, 3) | (Unary::Cos, 2) => image.hull(-Interval::ONE),
        (Unary::Tan, 1 | 3) => Interval::ENTIRE,
        _ => image,
    })
}

fn at_point(function: Unary, angle: f64) -> Interval {
    let bound = |round| {
        let mut value = Float::with_val(f64::MANTISSA_DIGITS, angle);
        match function {
            Unary::Sin => value.sin_round(round),
            Unary::Cos => value.cos_round(round),
            _ => value.tan_round(round),
        };
        value.to_f64_round(round)
    };
    Interval::new(bound(Round::Down), bound(Round::Up))
}
