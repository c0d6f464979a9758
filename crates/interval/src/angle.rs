//! `atan2(rise, run)`: the angle of a point in (-π, π], undefined at the origin.

use pxfm::f_atan2;

use super::estimate::{above_positive, below};
use super::round::greater;
use super::trigonometric::{ACOS_RANGE, RIGHT_ANGLE_UP, cos, sin};
use super::{Interval, Regularity};

pub(super) fn image(rise: Interval, run: Interval) -> Interval {
    let upper = if rise.hi >= 0.0 { upper_image(rise, run) } else { Interval::EMPTY };
    let lower = if rise.lo < 0.0 { -upper_image(-rise, run) } else { Interval::EMPTY };
    upper.hull(lower)
}

/// The angles of the part of the box on and above the axis.
fn upper_image(rise: Interval, run: Interval) -> Interval {
    if rise.hi == 0.0 {
        let ahead = if run.hi > 0.0 { Interval::ZERO } else { Interval::EMPTY };
        return if run.lo < 0.0 { ahead.hull(Interval::PI) } else { ahead };
    }
    let (low, high) = (greater(rise.lo, 0.0), rise.hi);
    let least = f_atan2(if run.hi > 0.0 { low } else { high }, run.hi);
    let most = f_atan2(if run.lo < 0.0 { low } else { high }, run.lo);
    Interval::new(below(least), above_positive(most)).intersect(ACOS_RANGE)
}

/// Each quadrant is reflected onto the first, narrowed there, and reflected back.
pub(super) fn preimage(rise: Interval, run: Interval, angle: Interval) -> (Interval, Interval) {
    let reflect = |x: Interval, is_reflected: bool| if is_reflected { -x } else { x };
    let (mut rises, mut runs) = Interval::EMPTY_PAIR;
    for (is_lower, is_left) in [(false, false), (false, true), (true, false), (true, true)] {
        let angle = reflect(angle, is_lower);
        let angle = if is_left { Interval::PI - angle } else { angle };
        if let Some((rise, run)) =
            narrow_first_quadrant(reflect(rise, is_lower), reflect(run, is_left), angle)
            // The axis belongs to the upper half, and the origin to neither.
            && (rise.hi > 0.0 || (!is_lower && run.hi > 0.0))
        {
            rises = rises.hull(reflect(rise, is_lower));
            runs = runs.hull(reflect(run, is_left));
        }
    }
    (rises, runs)
}

/// Projects `rise * cos(angle) = run * sin(angle)`.
fn narrow_first_quadrant(
    rise: Interval,
    run: Interval,
    angle: Interval,
) -> Option<(Interval, Interval)> {
    let non_negative = |x: Interval| x.intersect(Interval::NON_NEGATIVE).non_empty();
    let (rise, run) = (non_negative(rise)?, non_negative(run)?);
    let angle = angle.intersect(Interval::new(0.0, RIGHT_ANGLE_UP)).non_empty()?;
    let (sine, cosine) = (sin(angle), non_negative(cos(angle))?);
    let rise = rise.narrow_factor(cosine, run * sine).non_empty()?;
    Some((rise, run.narrow_factor(sine, rise * cosine).non_empty()?))
}

pub(super) fn regularity(rise: Interval, run: Interval) -> Regularity {
    if rise.contains(0.0) && run.contains(0.0) {
        Regularity::Partial
    } else if run.lo < 0.0 && rise.lo < 0.0 && rise.hi >= 0.0 {
        Regularity::Defined
    } else {
        Regularity::Lipschitz
    }
}

pub(super) fn derivatives(rise: Interval, run: Interval) -> (Interval, Interval) {
    if regularity(rise, run) != Regularity::Lipschitz {
        return (Interval::ENTIRE, Interval::ENTIRE);
    }
    let radius_squared = rise.square() + run.square();
    (run.div(radius_squared), (-rise).div(radius_squared))
}

pub(super) fn approximate(rise: f64, run: f64) -> Option<(f64, f64, f64)> {
    (rise != 0.0 || run != 0.0).then(|| {
        let radius = rise.hypot(run);
        // Adding zero turns -0 into +0, whose angle on the cut is +π.
        (f_atan2(rise + 0.0, run), run / radius / radius, -rise / radius / radius)
    })
}
