//! Where a variable's domain is split.

use qmod_interval::Interval;

use crate::tuning::branch::split_point::*;

/// Beyond this, doubles cannot tell neighbouring integers apart.
pub(super) const LARGEST_INTEGER: f64 = 9e15;

pub(super) fn halves(bound: Interval, is_integer: bool) -> [Interval; 2] {
    halves_at(bound, split_point(bound), is_integer)
}

/// Between the middle and `x`, where a relaxation has its optimum, unless the domain is huge.
pub(super) fn halves_towards(bound: Interval, x: f64, is_integer: bool) -> [Interval; 2] {
    match bound.relative_width() < HUGE_WIDTH {
        true => halves_at(
            bound,
            0.5 * x.max(bound.lo).min(bound.hi) + 0.5 * bound.midpoint(),
            is_integer,
        ),
        false => halves(bound, is_integer),
    }
}

pub(super) fn halves_at(bound: Interval, point: f64, is_integer: bool) -> [Interval; 2] {
    let point = point.max(bound.lo.next_up()).min(bound.hi.next_down());
    if is_integer && point.abs() < LARGEST_INTEGER {
        let point = point.floor().max(bound.lo);
        return [Interval::new(bound.lo, point), Interval::new(point + 1.0, bound.hi)];
    }
    [Interval::new(bound.lo, point), Interval::new(point, bound.hi)]
}

fn split_point(bound: Interval) -> f64 {
    let near = bound.mignitude().max(1.0);
    if bound.hi < -bound.lo {
        -split_point(-bound)
    } else if bound.hi / near <= HUGE_RATIO {
        (1.0 - SHARE) * bound.lo + SHARE * bound.hi
    } else if bound.lo < -1.0 {
        0.0
    } else if bound.hi == f64::INFINITY {
        (16.0 * near * near).min(f64::MAX)
    } else {
        near.sqrt() * bound.hi.sqrt()
    }
}

#[cfg(test)]
mod tests {
    use qmod_testing::{for_seeds, pick, signed_unit};

    use super::*;

    #[test]
    fn the_halves_cover_the_domain_and_are_smaller() {
        for_seeds(2000, |random| {
            let sizes = [0.0, 1e-300, 1.0, 30.0, 1e16, 1e300, f64::INFINITY];
            let [a, b] = [(); 2].map(|()| signed_unit(random) * pick(random, &sizes));
            let is_integer = random.bool();
            let bound = Interval::new(a.min(b), a.max(b));
            let bound = if is_integer { bound.whole_numbers() } else { bound };
            if bound.lo.next_up() < bound.hi {
                let [lower, upper] = halves(bound, is_integer);
                assert_eq!([lower.lo, upper.hi], [bound.lo, bound.hi]);
                assert!(
                    lower.hi == upper.lo || is_integer && lower.hi + 1.0 == upper.lo,
                    "{bound:?}"
                );
                assert!(lower.hi < bound.hi && bound.lo < upper.lo, "{bound:?}");
            }
        });
    }
}
