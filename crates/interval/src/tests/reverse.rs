//! A reverse operation loses no planted point, and keeps no bound that is far from a solution.

use super::samples::Sampler;
use super::{BINARY, for_samples, is_well_formed, unary_functions};
use crate::Interval;

/// Plants a point where `forward` is defined, and expects `reverse` to keep it.
fn check_keeps_planted_point(
    sampler: &mut Sampler,
    label: &dyn std::fmt::Debug,
    forward: impl Fn(Interval) -> Interval,
    reverse: impl Fn(Interval, Interval) -> Interval,
) {
    let x = sampler.interval();
    let anywhere = reverse(x, sampler.interval());
    assert!(is_well_formed(anywhere) && anywhere.is_subset_of(x), "{label:?} on {x:?}");
    let point = sampler.point_in(x);
    if let Some(value) = forward(Interval::point(point)).non_empty() {
        let y = sampler.around(value);
        assert!(reverse(x, y).contains(point), "{label:?} lost {point:e} of {x:?} for {y:?}");
    }
}

/// Expects a value near `y` close to each bound that `reverse` returns, on modest intervals.
fn check_bounds_are_attained(
    sampler: &mut Sampler,
    label: &dyn std::fmt::Debug,
    forward: impl Fn(Interval) -> Interval,
    reverse: impl Fn(Interval, Interval) -> Interval,
) {
    let (x, y) = (modest_interval(sampler), modest_interval(sampler));
    let Some(narrowed) = reverse(x, y).non_empty() else {
        return;
    };
    for bound in [narrowed.lo, narrowed.hi] {
        let nearby = forward(Interval::around(bound, 1e-6).intersect(x));
        let target = y + Interval::new(-1e-6, 1e-6);
        assert!(nearby.overlaps(target), "{label:?} kept {bound:e} of {x:?} for {y:?}");
    }
}

/// Bounds are whole multiples of 1/8, up to 20: they often coincide with kinks and edges.
fn modest_interval(sampler: &mut Sampler) -> Interval {
    let mut bound = || (sampler.number() % 20.0 * 8.0).round() / 8.0;
    Interval::point(bound()).hull(Interval::point(bound()))
}

#[test]
fn unary_preimages_are_sound_and_tight() {
    for function in unary_functions() {
        let (forward, reverse) = (|x| function.image(x), |x, y| function.preimage(x, y));
        for_samples(|sampler| {
            check_keeps_planted_point(sampler, &function, forward, reverse);
            check_bounds_are_attained(sampler, &function, forward, reverse);
        });
    }
}

#[test]
fn narrowed_bases_are_sound_and_tight() {
    for_samples(|sampler| {
        let k = sampler.exponent();
        let (forward, reverse) = (|x: Interval| x.powi(k), |x: Interval, y| x.narrow_base(k, y));
        check_keeps_planted_point(sampler, &k, forward, reverse);
        if k.unsigned_abs() < 10 {
            check_bounds_are_attained(sampler, &k, forward, reverse);
        }
    });
}

#[test]
fn narrowed_factors_are_sound_and_tight() {
    for_samples(|sampler| {
        let cofactors = sampler.interval();
        let cofactor = Interval::point(sampler.point_in(cofactors));
        let reverse = |x: Interval, y| x.narrow_factor(cofactors, y);
        check_keeps_planted_point(sampler, &cofactors, |x| x * cofactor, reverse);
        let cofactors = modest_interval(sampler);
        let reverse = |x: Interval, y| x.narrow_factor(cofactors, y);
        check_bounds_are_attained(sampler, &cofactors, |x| x * cofactors, reverse);
    });
}

#[test]
fn binary_preimages_keep_planted_points() {
    for function in BINARY {
        for_samples(|sampler| {
            let (a, b) = (sampler.interval(), sampler.interval());
            let (first, second) = function.preimage(a, b, sampler.interval());
            assert!(is_well_formed(first) && is_well_formed(second), "{function:?} {a:?} {b:?}");
            assert!(first.is_subset_of(a) && second.is_subset_of(b), "{function:?} {a:?} {b:?}");
            assert_eq!(first.is_empty(), second.is_empty(), "{function:?} {a:?} {b:?}");

            let (p, q) = (sampler.point_in(a), sampler.point_in(b));
            if let Some(value) = function.image(Interval::point(p), Interval::point(q)).non_empty()
            {
                let y = sampler.around(value);
                let (first, second) = function.preimage(a, b, y);
                assert!(
                    first.contains(p) && second.contains(q),
                    "{function:?} lost ({p:e}, {q:e}) of {a:?} {b:?} for {y:?}"
                );
            }
        });
    }
}

#[test]
fn binary_preimages_are_tight() {
    for function in BINARY {
        for_samples(|sampler| {
            let other = modest_interval(sampler);
            let (forward, reverse) =
                (|a| function.image(a, other), |a, y| function.preimage(a, other, y).0);
            check_bounds_are_attained(sampler, &(function, "first", other), forward, reverse);
            let (forward, reverse) =
                (|b| function.image(other, b), |b, y| function.preimage(other, b, y).1);
            check_bounds_are_attained(sampler, &(function, "second", other), forward, reverse);
        });
    }
}
