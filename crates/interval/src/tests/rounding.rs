//! Directed rounding against exact rationals.

use dashu_ratio::RBig;

use super::for_samples;
use super::samples::edge_numbers;
use crate::round::{
    accumulated, product_down, product_up, quotient_down, quotient_up, sum_down, sum_up,
};
use crate::{Interval, Unary};

fn exact(x: f64) -> RBig {
    RBig::try_from(x).expect("a finite number")
}

fn exact_power(x: f64, k: i32) -> RBig {
    (0..k).fold(RBig::ONE, |power, _| power * exact(x))
}

fn encloses(bounds: Interval, value: &RBig) -> bool {
    (bounds.lo == f64::NEG_INFINITY || exact(bounds.lo) <= *value)
        && (bounds.hi == f64::INFINITY || *value <= exact(bounds.hi))
}

fn check_operations(a: f64, b: f64) {
    let sum = Interval::new(sum_down(a + b), sum_up(a + b));
    assert!(encloses(sum, &(exact(a) + exact(b))), "{a:e} + {b:e}");
    let tight = Interval::point(a).add_tightly(Interval::point(b));
    assert!(encloses(tight, &(exact(a) + exact(b))), "{a:e} + {b:e}, tightly");
    assert_eq!(
        tight.is_point(),
        (a + b).is_finite() && exact(a + b) == exact(a) + exact(b) || sum.is_point()
    );
    let product = exact(a) * exact(b);
    let bounds = Interval::new(product_down(a, b), product_up(a, b));
    assert!(encloses(bounds, &product), "{a:e} * {b:e}");
    assert!(encloses(Interval::point(a) * Interval::point(b), &product), "[{a:e}] * [{b:e}]");
    if b != 0.0 {
        let quotient = Interval::new(quotient_down(a, b), quotient_up(a, b));
        assert!(encloses(quotient, &(exact(a) / exact(b))), "{a:e} / {b:e}");
    }
}

#[test]
fn operations_on_edge_numbers_round_outward() {
    let edges = edge_numbers();
    for &a in &edges {
        for &b in &edges {
            check_operations(a, b);
        }
    }
}

#[test]
fn operations_on_random_numbers_round_outward() {
    for_samples(|sampler| check_operations(sampler.number(), sampler.number()));
}

#[test]
fn whole_powers_round_outward() {
    for_samples(|sampler| {
        let (x, k) = (sampler.number(), sampler.exponent() % 20);
        if x != 0.0 {
            let power = exact_power(x, k.abs());
            let power = if k < 0 { RBig::ONE / power } else { power };
            assert!(encloses(Interval::point(x).powi(k), &power), "{x:e}^{k}");
        }
    });
}

#[test]
fn a_centre_and_a_radius_cover_their_interval() {
    for_samples(|sampler| {
        let x = sampler.interval();
        let (centre, radius) = x.centred();
        assert!(centre.is_finite() && x.contains(centre), "{x:?}");
        assert!(x.is_subset_of(Interval::around(centre, radius)), "{x:?}");
        if radius.is_finite() {
            assert!(exact(centre) - exact(radius) <= exact(x.lo), "{x:?}");
            assert!(exact(centre) + exact(radius) >= exact(x.hi), "{x:?}");
        }
    });
}

#[test]
fn the_accumulated_bound_covers_a_sum_whose_every_step_rounds_one_way() {
    let (term, count) = (f64::EPSILON / 2.0, 1000_u16);
    let rounded = (0..count).fold(1.0, |sum, _| sum + term);
    let error = exact(1.0) + exact(term * f64::from(count)) - exact(rounded);
    assert!(error > RBig::ZERO && error <= exact(rounded * accumulated(count.into())));
}

#[test]
fn roots_round_outward() {
    for_samples(|sampler| {
        let (y, k) = (sampler.number().abs(), 2 + sampler.exponent().rem_euclid(8));
        let root = Interval::NON_NEGATIVE.narrow_base(k, Interval::point(y));
        assert!(exact_power(root.lo, k) <= exact(y), "root {k} of {y:e}");
        assert!(exact_power(root.hi, k) >= exact(y), "root {k} of {y:e}");
    });
}

#[test]
fn a_step_of_floor_keeps_its_end_where_doubles_are_sparse() {
    let huge = Interval::point(1e20);
    assert!(Unary::Floor.preimage(Interval::ENTIRE, huge).hi > huge.hi);
}

#[test]
fn tight_products_and_quotients_hold_their_corners_and_keep_exact_ones() {
    let ends = [0.0, 5e-324, 3e-170, 0.1, 1.0 / 3.0, 1.0, 3.0, 10.0, f64::MAX, f64::INFINITY];
    let ends: Vec<f64> = ends.into_iter().flat_map(|end| [-end, end]).collect();
    let pairs = ends.iter().flat_map(|&lo| ends.iter().map(move |&hi| Interval::new(lo, hi)));
    let intervals: Vec<_> = pairs.filter(|x| x.lo < x.hi || x.width() == 0.0).collect();
    let corners = |x: Interval| [x.lo, x.hi].map(|end| exact(end.clamp(f64::MIN, f64::MAX)));
    for (&x, &y) in intervals.iter().flat_map(|x| intervals.iter().map(move |y| (x, y))) {
        let (product, quotient) = (x.mul_tightly(y), x.div_tightly(y));
        for (a, b) in corners(x).iter().flat_map(|a| corners(y).map(|b| (a, b))) {
            assert!(encloses(product, &(a * &b)), "{x:?} * {y:?}");
            assert!(b.is_zero() || encloses(quotient, &(a / b)), "{x:?} / {y:?}");
        }
    }
    let (x, y) = (Interval::new(-3.0, 5.0), Interval::new(2.0, 10.0));
    assert_eq!(x.mul_tightly(y), Interval::new(-30.0, 50.0));
    assert_eq!(x.div_tightly(y), Interval::new(-1.5, 2.5));
    assert_eq!(y.div_tightly(Interval::new(2.0, f64::INFINITY)), Interval::new(0.0, 5.0));
}
