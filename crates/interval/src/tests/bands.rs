//! Bands and the relative entropy hold the values that plain interval arithmetic gives at points.

use super::{for_samples, is_well_formed, unary_functions};
use crate::{Band, Interval, Unary, entropy};

#[track_caller]
fn assert_holds(band: Band, x: f64, value: Interval, what: &dyn std::fmt::Debug) {
    let line = Interval::point(x).scaled(band.slope) + band.offset;
    let is_held = value.is_empty() || band.image.overlaps(value) && line.overlaps(value);
    assert!(
        is_held && band.slope.is_finite() && is_well_formed(band.offset),
        "{what:?} at {x:e}: {band:?}"
    );
}

#[test]
fn a_band_holds_its_function() {
    for_samples(|sampler| {
        let x = sampler.number();
        let (point, domain) = (Interval::point(x), sampler.around(Interval::point(x)));
        for function in unary_functions() {
            assert_holds(
                Band::of_function(function, domain),
                x,
                function.image(point),
                &(function, domain),
            );
        }
        for exponent in [-3, -2, -1, 2, 3, 4] {
            assert_holds(
                Band::of_power(domain, exponent),
                x,
                point.powi(exponent),
                &(exponent, domain),
            );
        }
    });
}

#[test]
fn a_band_narrows_with_the_square_of_the_width() {
    let domain = Interval::new(1.0, 1.001);
    let functions = [Unary::Exp, Unary::Log, Unary::Sin, Unary::Cos, Unary::Atan, Unary::Sqrt];
    let powers = [-1, 2, 3].map(|exponent| Band::of_power(domain, exponent));
    for band in
        functions.map(|function| Band::of_function(function, domain)).into_iter().chain(powers)
    {
        assert!(band.offset.width() < 1e-6, "{band:?}");
    }
}

#[test]
fn the_relative_entropy_holds_its_product() {
    for_samples(|sampler| {
        let [x, y] = [(); 2].map(|()| Interval::point(sampler.number().abs()));
        let (xs, ys) = (sampler.around(x), sampler.around(y));
        if x.lo > 0.0 && y.lo > 0.0 {
            let value = x * (Unary::Log.image(x) - Unary::Log.image(y));
            let image = entropy::image(xs, ys);
            assert!(is_well_formed(image) && image.overlaps(value), "{xs:?} {ys:?} gave {image:?}");
            let (left, right) = entropy::preimage(xs, ys, value);
            assert!(x.is_subset_of(left) && y.is_subset_of(right), "{x:?} {y:?}");
        }
    });
}

#[test]
fn the_entropy_is_bounded_at_zero() {
    let image = entropy::image(Interval::new(0.0, 1.0), Interval::ONE);
    assert!((image.lo + (-1.0_f64).exp()).abs() < 1e-15 && image.hi < 1e-15, "{image:?}");
}
